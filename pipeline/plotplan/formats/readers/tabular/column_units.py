"""Works out each column's unit from its header, the labels above it and the table's notes.

Each of these gives a hint. The hint nearest to the column wins, and one whose scope is unclear is an error.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from plotplan.formats.draft import Findings, KeyPath, Place, listed, quoted
from plotplan.formats.measures.units import agree, is_unit, label, unit_of
from plotplan.formats.readers.tabular.header_rows import Header, Label, is_unit_cell
from plotplan.formats.readers.tabular.unit_notes import UnitMention, mentions, subjects_of

_SIZES = ("length", "width", "height", "diameter")
_NOTE = re.compile(r"\(?(all |notes?\b|units?\b(?! (cost|price))|(dim\w*|sizes|costs|prices|weights) (are )?in )", re.I)
_OWN, _ABOVE, _BY_NAME, _GENERAL, _PERHAPS, _UNCLEAR = range(6)
"""The priorities of hints, highest first. The last two may not be meant for the column: any other hint overrides
`_PERHAPS`, and only the column's own header overrides `_UNCLEAR`."""


class Measure(NamedTuple):
    """A column, or a setting, that takes a unit."""

    title: str
    path: KeyPath
    expected: str
    unit: str
    needs_unit: bool  # some of its numbers have none of their own


class UnitHint(NamedTuple):
    priority: int
    unit: str
    text: str
    place: Place


UnitHints = Iterator[tuple[int, UnitHint]]


def hints_of_note(text: str, place: Place, measures: Mapping[int, Measure], whole_table: bool = True) -> UnitHints:
    for mention in mentions(text):
        priority = _UNCLEAR if not (mention.is_general and whole_table) else _BY_NAME if mention.subjects else _GENERAL
        for index in _covered(mention, measures):
            yield index, UnitHint(priority, mention.unit, text, place)
        if mention.subjects == {"length"}:  # which may mean every length
            for index in _covered(mention._replace(subjects=frozenset()), measures):
                yield index, UnitHint(_PERHAPS, mention.unit, text, place)


def hints_of_header(header: Header, measures: Mapping[int, Measure]) -> UnitHints:
    for cell in header.labels:
        first = cell.over[0]
        place = header.grid.at(cell.row, first)
        if is_unit_cell(cell.text):
            yield from _of_unit_cell(cell, place, header, measures)
        elif cell.text != header.titles.get(first):
            yield from _of_group(cell, place, header, measures)
        elif first not in header.paths and _NOTE.match(cell.text):  # beside the header
            yield from hints_of_note(cell.text, place, measures)


def _of_unit_cell(cell: Label, place: Place, header: Header, measures: Mapping[int, Measure]) -> UnitHints:
    unit = cell.text.strip("()[]")
    if unit in ("", "-", "–", "—"):
        return
    for index in cell.over:
        measure = measures.get(index)
        if measure and index == cell.over[0] and (is_unit(unit) or cell.row is header.rows[-1]):
            yield index, UnitHint(_OWN, unit, cell.text, place)
        elif measure and unit_of(unit, measure.expected):
            yield index, UnitHint(_ABOVE if index in cell.surely_over else _PERHAPS, unit, cell.text, place)


def _of_group(cell: Label, place: Place, header: Header, measures: Mapping[int, Measure]) -> UnitHints:
    for mention in mentions(cell.text):
        covered = _covered(mention, measures)
        heads_some = any(index in cell.over and not header.table.is_later(measures[index].path) for index in covered)
        is_note = bool(_NOTE.match(cell.text))
        is_of_sizes = mention.kind == "m" and "m" in subjects_of(re.findall(r"\w+", cell.text.lower()))
        for index in covered:
            if index in cell.over:
                priority = _OWN if index == cell.over[0] and not is_note else _ABOVE
            elif mention.is_general and (is_note or mention.subjects):
                priority = _GENERAL
            elif is_of_sizes:  # a label may be centred over its columns, but may as well not be meant for this one
                priority = _GENERAL if heads_some and measures[index].path[-1] in _SIZES else _PERHAPS
            elif heads_some and mention.kind == "m":
                priority = _PERHAPS
            else:
                continue
            yield index, UnitHint(priority, mention.unit, cell.text, place)


def _covered(mention: UnitMention, measures: Mapping[int, Measure]) -> list[int]:
    return [index for index, measure in measures.items() if mention.covers(measure.path, measure.expected)]


def applies_to_lines(hinted: tuple[int, UnitHint], measures: Mapping[int, Measure]) -> bool:
    """Diameters and insulation seldom share a unit with a list's lengths, so only their own header speaks for them."""
    index, hint = hinted
    is_small = measures[index].path in (("diameter",), ("insulation",))
    return not is_small or (hint.priority == _OWN and bool(unit_of(hint.unit, "m")))


def resolve_units(
    measures: Mapping[int, Measure], hints: Iterable[tuple[int, UnitHint]], findings: Findings
) -> dict[int, str]:
    by_measure: dict[int, list[UnitHint]] = {index: [] for index in measures}
    for index, hint in hints:
        by_measure[index].append(hint)
    units = {index: _resolve(measures[index], found, findings) for index, found in by_measure.items()}
    said: dict[UnitHint, list[int]] = {}
    for index, found in by_measure.items():
        for hint in found:
            said.setdefault(hint, []).append(index)
    for hint, indexes in said.items():
        if hint.priority in (_BY_NAME, _GENERAL):
            _report(hint, [(measures[index], units[index]) for index in indexes], findings)
    bare = [measure for measure in measures.values() if measure.path[-1] in _SIZES and measure.needs_unit]
    apart = [quoted(measure.title) for index, measure in measures.items() if measure in bare and not units[index]]
    for hint, (index, *_) in said.items():
        if apart and hint.priority == _OWN and measures[index] in bare and not agree(hint.unit, "", "m"):
            findings.notice(hint.place, f"{quoted(hint.text)} is not taken for {listed(apart)}, which stay in metres")
    return units


def _resolve(measure: Measure, hints: list[UnitHint], findings: Findings) -> str:
    nearest = _OWN if measure.unit else min((hint.priority for hint in hints), default=_OWN)
    unit = measure.unit
    for hint in sorted(hints, key=lambda hint: hint.priority):
        is_unclear = (hint.priority == _UNCLEAR and nearest != _OWN) or hint.priority == nearest == _PERHAPS
        if (hint.priority != nearest and not is_unclear) or (hint.priority != _OWN and not measure.needs_unit):
            continue
        if not unit_of(hint.unit, measure.expected) and not (hint.priority == _OWN and "money" in measure.expected):
            cause = f"the unit {quoted(hint.unit)} is not known for {quoted(measure.title)}"
            findings.problem(hint.place, f"{cause}; give it in {label(measure.expected, '')}")
        elif is_unclear and not agree(unit, hint.unit, measure.expected):
            cause = f"cannot tell whether {quoted(hint.text)} holds for {quoted(measure.title)}"
            findings.problem(hint.place, f"{cause}; put the unit in that column's header, or in a column of units")
        elif unit and not agree(unit, hint.unit, measure.expected):
            cause = f"{quoted(measure.title)} is given both in {unit} and in {hint.unit}"
            findings.problem(hint.place, f"{cause}; remove one")
        elif not is_unclear:
            unit = unit or hint.unit
    return unit


def _report(hint: UnitHint, covered: list[tuple[Measure, str]], findings: Findings) -> None:
    """Tells the user that a note was applied. A note that every column contradicts is an error."""
    following = [measure for measure, unit in covered if agree(unit, hint.unit, measure.expected)]
    others = [measure for measure, _ in covered if measure.unit and measure.needs_unit and measure not in following]
    if not following and others and not any(word in hint.text.lower() for word in ("unless", "except", "uno")):
        cause = f"{quoted(hint.text)} disagrees with {listed([quoted(measure.title) for measure in others], most=5)}"
        findings.problem(hint.place, f"{cause}; remove one")
    changed = [measure for measure in following if not measure.unit and not agree("", hint.unit, measure.expected)]
    if changed:
        titles = listed([quoted(measure.title) for measure in changed], most=10)
        findings.notice(hint.place, f"read in {hint.unit}: {titles}")
