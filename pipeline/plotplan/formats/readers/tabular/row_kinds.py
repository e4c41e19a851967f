"""Tells a table's entries from what people put between them: headings, notes, totals, rules and code fences."""

import re
from collections.abc import Collection

from plotplan.formats.readers.tabular.cells import NOT_APPLICABLE, Row
from plotplan.formats.readers.tabular.header_rows import Header
from plotplan.formats.tables import LINES, PIPE_PRICES
from plotplan.plant import sizes

_RULE = re.compile(r"(```|~~~)\w*|[-=_*+:–— ]+")
_TOTALS = r"(sub|grand)?[ -]?totals?|summe|gesamt|合计|总计|小计|合計|小計|합계|소계|итого"
_TOTAL = re.compile(rf"({_TOTALS}|sum) ?(\(.*\))?:?|sub-?total\b.*|.* sub-?total:?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"({_TOTALS})\b.*|.*\b({_TOTALS}):?", re.IGNORECASE)
_NOTE = re.compile(r"(notes?|remarks?|nb|n\.b\.|legend|source)(\W|$)|(#|//|\*+) ?[^\d\s]|[^:]+:( |$)", re.IGNORECASE)
_TAG = re.compile(r"(?![\d.]+\)? \D)(?!(?i:area|unit|section|train|module|zone|rev|page))(?:[A-Z]{1,3} )?\S*\d\S*")
_UNKNOWN = re.compile(r"tb[acd]|hold|later|\?+", re.IGNORECASE)


class RowClassifier:
    """A row that may be an entry with its numbers still missing stays an entry, so that it is reported as one."""

    def __init__(self, header: Header, rows: list[Row], named: Collection[str]) -> None:
        keys = {index: header.table.columns[path] for index, path in header.paths.items()}
        if header.table in (LINES, PIPE_PRICES):  # their later columns make no row an entry that was none
            keys = {index: key for index, key in keys.items() if not header.table.is_later(header.paths[index])}
        self.read = keys.keys()
        self.sure = {index for index in keys if not header.table.is_later(header.paths[index])}
        self.numeric = {index for index, key in keys.items() if key.is_numeric}
        self.required = {index for index in self.numeric if keys[index].required and len(header.paths[index]) == 1}
        own = (key for path, key in header.table.columns.items() if len(path) == 1)
        self.needs_numbers = any(key.required and key.is_numeric for key in own)
        self.names = {index for index, path in header.paths.items() if path[0] in header.table.recognised_by}
        if header.table is PIPE_PRICES:  # its entries go by their sizes
            self.names = self.read - self.numeric
            named = {*filter(sizes.inches_or_none, (row.text(index) for row in rows for index in self.names))}
        self.named, self.last = named, rows[-1] if rows else None
        entries = (row for row in rows if any(map(row.has_number, self.numeric)))
        self.tags = {row.text(index) for row in entries for index in self.names if index in row.cells}
        self.tags = {tag for tag in self.tags if not _TOTAL_OF.fullmatch(tag)}
        self.shapes = {_shape(tag) for tag in self.tags}

    def kind(self, row: Row) -> str:
        """What the row is, in words for a notice; empty for an entry."""
        names = [row.text(index) for index in self.names if index in row.cells]
        if any(name in self.named for name in names):
            return ""
        if all(_RULE.fullmatch(row.text(index)) for index in row.cells):
            return "a rule or code fence"
        if self.sure.isdisjoint(row.cells):
            return "a heading or note"
        if (self.numeric or not names) and self._is_total(row, names):
            return "a row of totals"
        return "a heading or note" if self.tags and self._is_text(row, names) else ""

    def _is_total(self, row: Row, names: list[str]) -> bool:
        words = [index for index in row.cells if index not in self.numeric and not row.has_number(index)]
        label = names[0] if len(names) == 1 else row.text(words[0]) if words and not names else ""
        is_whole = bool(names) and self.required <= row.cells.keys()
        if _TOTAL.fullmatch(label):
            return not is_whole or (len(self.read & words) == 1 and (row is self.last or label.lower() != "sum"))
        has_amount = any(map(row.has_number, self.numeric))
        return bool(_TOTAL_OF.fullmatch(label)) and has_amount and not is_whole and _shape(label) not in self.shapes

    def _is_text(self, row: Row, names: list[str]) -> bool:
        indexes = sorted(row.cells)
        first = row.text(indexes[0])
        if _NOTE.match(first) and not any(map(self._may_be_tag, names[:1])):
            return sum(map(row.has_number, self.numeric)) < 2
        if any(map(row.has_number, self.numeric)) or any(map(self._may_be_tag, names)):
            return False
        if names and any(row.has_number(index) for index in indexes if index > min(self.names)):
            return False  # such as a quantity; a number before a heading only counts it
        texts = [row.text(index) for index in indexes]
        if any(text in NOT_APPLICABLE or _UNKNOWN.fullmatch(text) for text in texts):
            return False
        is_sentence_with_commas = (
            self.needs_numbers and first.count(" ") > 1 and indexes[-1] - indexes[0] < len(indexes)
        )
        return len(set(texts)) == 1 or len(self.read & indexes) == 1 or is_sentence_with_commas

    def _may_be_tag(self, text: str) -> bool:
        tag = _TAG.match(text)
        is_note_on_an_item = tag and tag[0].rstrip(":") in self.tags and text.count(" ") > 2
        is_code = re.fullmatch(r"[A-Z]+([-_][A-Z]+)+", text)
        return _shape(text) in self.shapes or bool(is_code) or (bool(tag) and not is_note_on_an_item)


def _shape(text: str) -> str:
    """The same for V-101 and PK-7, for Pump 1 and Pump 2, and for Flare and Feed drum."""
    if len(words := text.split()) <= 3 and all(word.isalpha() for word in words):
        return "WORDS" if text.isupper() else "words"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]{1,3}(?![^\W\d])", "A", text) if " " not in text else text)
