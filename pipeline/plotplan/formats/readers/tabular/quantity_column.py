"""A row with a quantity stands for several items: P-101A/B is P-101A and P-101B."""

import re
from collections.abc import Mapping
from dataclasses import replace
from string import ascii_uppercase

from plotplan.formats.checking.coercion import as_text
from plotplan.formats.draft import Findings, KeyPath, Node, listed, quoted
from plotplan.formats.readers.tabular.cells import NOT_APPLICABLE

_QUANTITY = re.compile(
    r"(total )?(qty|qnty|quantity|quant|count|no off|(no|number) (of )?(units|items|req\w*)|数量|수량)"
    r"( req\w*| installed| total)?( (nos?|ea|each|pcs|sets?|units?))?"
)
_COUNT = re.compile(r"(\d{1,6})(?:[.,]0+)? ?(?:[x×](?: ?\d+ ?%)?|nos?\.?|ea|each|off|pcs?|sets?|units?)?", re.I)
_EACH, _ALL = re.compile(r"\b(unit|each|item)\b"), re.compile(r"\b(total|extended)\b")
_LETTERS = re.compile(r"(.*\d[- ]?)([A-Z](?: ?[/,&+] ?[A-Z])+|[A-Z] ?[-–~] ?[A-Z])", re.IGNORECASE)


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.lower().replace("'", "")))


def find(titles: Mapping[int, str]) -> int | None:
    return next((index for index, title in titles.items() if _QUANTITY.fullmatch(_words(title))), None)


def totals_beside_unit_values(titles: Mapping[int, str], paths: Mapping[int, KeyPath]) -> set[int]:
    """Beside "Unit cost" and a quantity, "Cost" is the product of the two."""
    each = {index for index, path in paths.items() if path in (("cost",), ("weight",)) and _is_each(titles[index])}
    return {index for index, path in paths.items() if index not in each and any(paths[at] == path for at in each)}


def _is_each(title: str) -> bool:
    return bool(_EACH.search(_words(title)))


def items_of(record: Node, quantity: Node, titles: Mapping[KeyPath, str], findings: Findings) -> list[Node]:
    """`titles` are those of the columns that the record was read from."""
    keys: dict[str, Node] = record.value
    tag, written = as_text(keys["id"].value) or "", as_text(quantity.value) or ("" if quantity.value is None else "?")
    match = _COUNT.fullmatch(written)
    count = int(match[1]) if match else 1 if not written or written in NOT_APPLICABLE else 0
    if not 1 <= count <= len(ascii_uppercase):
        findings.problem(
            quantity.place, f"{tag[:200]}: the quantity must be a whole number from 1 to 26, not {quoted(written)}"
        )
        return [record]
    if count == 1 or not tag:
        return [record]
    tags = _tags(tag, count)
    if len(tags) != count:
        advice = "write a tag such as P-101A/B, or a row for each"
        findings.problem(quantity.place, f"{tag[:200]}: the tag does not name {count} items; {advice}")
        return [record]
    for name in ("cost", "weight"):
        if name not in keys or keys[name].value is None:
            continue
        title = titles[name,]
        if _ALL.search(_words(title)):
            keys[name] = replace(keys[name], notation=keys[name].notation._replace(shared_by=count))
        elif name == "cost" and not _is_each(title):
            cause = f"cannot tell whether {quoted(title)} is for one item or for all {count}"
            findings.problem(quantity.place, f"{tag[:200]}: {cause}; call it Unit cost or Total cost")
    findings.notice(quantity.place, f"{tag[:200]}: read as {listed([name[:200] for name in tags])}")
    return [Node(keys | {"id": Node(name, keys["id"].place)}, record.place) for name in tags]


def names_several(tag: str) -> bool:
    return bool(_LETTERS.fullmatch(tag)) and "/" in tag


def _tags(tag: str, count: int) -> list[str]:
    if match := _LETTERS.fullmatch(tag):
        letters = re.findall("[A-Za-z]", match[2])
        if re.search("[-–~]", match[2]):
            letters = [chr(code) for code in range(ord(letters[0]), ord(letters[1]) + 1)]
        return [match[1].rstrip() + letter for letter in letters]
    parts = [part.strip() for part in re.split("[/,&+]", tag)]
    if len(parts) == 1:
        return [tag + letter for letter in ascii_uppercase[:count]] if tag[-1].isdigit() else []
    if all(part.isdecimal() for part in parts[1:]) and parts[0][-max(map(len, parts[1:])) :].isdecimal():
        return [parts[0], *(parts[0][: -len(part)] + part for part in parts[1:])]  # E-101/102
    return parts if all(re.fullmatch(r"\S*[A-Za-z]\S*\d\S*", part) for part in parts) else []
