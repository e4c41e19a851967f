"""Columns that give each row's unit: "Unit", "UOM", "Weight unit", "Currency"."""

import re
from collections.abc import Mapping

from plotplan.formats.draft import Findings, Place, quoted
from plotplan.formats.measures.units import agree, is_unit, kind_of, label, unit_of
from plotplan.formats.readers.tabular.cells import NOT_APPLICABLE, Row
from plotplan.formats.readers.tabular.column_units import Measure
from plotplan.formats.readers.tabular.unit_notes import subjects_of

_TITLE = re.compile(r"\b(units?|uom|u o m|u m|currency|单位|単位|단위)\b")


def unit_columns(titles: Mapping[int, str], measures: Mapping[int, Measure], rows: list[Row]) -> dict[int, list[int]]:
    """Among these titles the columns of units, each with the columns that it is for.

    "Unit" may as well be a process unit, or "each", so the cells decide.
    """
    words = {index: re.findall(r"[^\W_]+", title.lower()) for index, title in titles.items()}
    titled = [index for index in titles if _TITLE.search(" ".join(words[index]))]
    scopes = {}
    for index in titles:
        cells = {row.text(index) for row in rows if index in row.cells} - NOT_APPLICABLE
        if index not in titled and not (cells and all(cell.islower() and unit_of(cell, "m") for cell in cells)):
            continue
        subjects = subjects_of(words[index])
        kinds = {_kind(kind_of(cell, "")) or "m" for cell in cells if _is_unit(cell)}
        if subjects and cells and not any(row.has_number(index) for row in rows):
            scopes[index] = [at for at, measure in measures.items() if _is_named(measure, subjects)]
        elif not subjects and subjects_of(words.get(index - 1, [])) != {"other"}:  # as after "Capacity"
            scopes[index] = [at for at, measure in measures.items() if _kind(measure.expected) in kinds]
    found = {index: _nearest(index, scopes) for index in scopes}
    return {index: [at for at in scope if not measures[at].unit] or scope for index, scope in found.items() if scope}


def _nearest(index: int, scopes: Mapping[int, list[int]]) -> list[int]:
    """Where several could be for one column, the narrowest is; of equals, the next on its side."""
    rivals = [source for source, scope in scopes.items() if scope == scopes[index]]
    first, last = min(rivals), max(rivals)

    def fit(source: int, at: int) -> tuple[int, bool, int]:
        leads = first < min(scopes[source]) and last < max(scopes[source])
        return len(scopes[source]), (source < at) != leads, abs(source - at)

    return [
        at
        for at in scopes[index]
        if index == min((source for source in scopes if at in scopes[source]), key=lambda source: fit(source, at))
    ]


def _is_unit(cell: str) -> bool:
    """A lone capital is rather the letter of a process unit."""
    return is_unit(cell) and (len(cell) > 1 or not cell.isupper())


def _kind(unit: str) -> str:
    return unit.partition("/")[0]


def _is_named(measure: Measure, subjects: set[str]) -> bool:
    """A "Length unit" is for every length that has no other."""
    kinds = subjects | {"m"} if "length" in subjects else subjects
    return _kind(measure.expected) in kinds or measure.path[-1] in subjects


def unit_in_row(cell: str, place: Place, measure: Measure, of_column: str, findings: Findings) -> str:
    """The unit of a bare number, from the cell of units that is for it, or else its column's."""
    kind = _kind(measure.expected)
    if not cell or cell in NOT_APPLICABLE or (_kind(kind_of(cell, kind)) not in ("", kind)):
        if not of_column and kind != "money":
            findings.problem(place, f"the unit of {quoted(measure.title)} is missing")
    elif not unit_of(cell, measure.expected):
        cause = f"the unit {quoted(cell)} is not known for {quoted(measure.title)}"
        findings.problem(place, f"{cause}; give it in {label(measure.expected, '')}")
    elif kind == "money" and of_column and agree(cell, "", measure.expected):
        return of_column  # a bare currency leaves the column's "thousands" in force
    elif measure.unit and not agree(cell, measure.unit, measure.expected):
        findings.problem(place, f"{quoted(measure.title)} is given both in {measure.unit} and in {cell}; remove one")
    else:
        return cell
    return of_column
