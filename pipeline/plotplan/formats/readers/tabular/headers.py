"""Which key a column's header stands for, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from plotplan.formats.attributes import is_marked
from plotplan.formats.draft import Findings, KeyPath, Place, listed, quoted
from plotplan.formats.measures.units import is_percent, label, unit_of
from plotplan.formats.tables import CLASS_OF_PRICE, EQUIPMENT, FEATURES, LINES, TYPES, WITH_ATTRIBUTES, Table

_LONGEST = 100
_Id = TypeVar("_Id")
_IN_FULL = {
    short: word
    for word, shorts in {
        "description": "desc descr",
        "destination": "dest",
        "diameter": "dia diam",
        "equipment": "eq eqp eqpt equip equipt",
        "height": "ht hgt",
        "length": "len lg lgth",
        "nominal": "nom",
        "number": "no nr num nbr",
        "operating": "op oper operation operational",
        "weight": "wt wgt",
        "width": "wd wdth",
    }.items()
    for short in shorts.split()
}
_ABBREVIATED = 1000  # added to the rank, so that any name in full comes first
_GROUPING = re.compile(r"(plant|process)?(area|unit|section|zone|skid|package|train|block)(no|number|name|code|id)?")


class Column(NamedTuple):
    path: KeyPath
    rank: int  # 0 under the key's own name; then its synonyms, in order
    unit: str = ""


def normalised(name: str) -> str:
    return re.sub(r"[\s_\-–.,:*#°\ufeff\u200b]", "", unicodedata.normalize("NFKC", name).casefold())


@cache
def _names(table: Table) -> dict[str, Column]:
    synonyms = {
        normalised(name): Column(tuple(key.split(".")), rank)
        for key, names in table.synonyms.items()
        for rank, name in reversed(list(enumerate(names.split(","), 1)))
    }
    own = (path for path in table.columns if path != ("service",))  # see `is_service`
    return synonyms | {normalised("".join(path)): Column(path, 0) for path in own}


def is_service(column: Column) -> bool:
    """Of a line list. Since release 1.0, Service names the lines where nothing better does. It is their service too."""
    return column == _names(LINES)["service"]


@lru_cache(maxsize=4096)
def column_of(header: str, table: Table) -> Column | None:
    if len(header) > _LONGEST:
        return None
    header = unicodedata.normalize("NFKC", header).strip(" *:")
    if column := _column_of(header, table):
        return column
    in_full = re.sub("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", lambda word: _IN_FULL.get(word[0].lower(), word[0]), header)
    column = _column_of(in_full, table) if in_full != header else None
    return column and column._replace(rank=column.rank + _ABBREVIATED)


def _column_of(header: str, table: Table) -> Column | None:
    for name, unit, bracketed in _readings(header):
        per_length = re.search(r"/|\bper\b", unit) and _names(table).get(normalised(name) + "/")
        if not (column := _names(table).get(normalised(name)) or per_length):
            continue
        expected = table.columns[column.path].unit
        if table is LINES and column.path == ("diameter",) and unit and not unit_of(unit, expected):
            continue  # a bore, or a nominal size in words of its own
        if table.columns[column.path].takes_percent and is_percent(unit):
            return column._replace(unit=unit)
        if table.is_later(column.path) and expected and not unit_of(unit, expected):
            continue  # as in "Frequency (Hz)" and "Drop (bar)"
        if not unit or (expected and (bracketed or unit_of(unit, expected))):
            return column._replace(unit=unit)
        if bracketed and not unit_of(unit, "m"):  # a remark, as in "Rotatable (yes/no)"; but "ID (mm)" is a bore
            return column
    return None


def _readings(header: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to cut the header into a name and a unit."""
    yield header, "", False
    if match := re.fullmatch(r"([^(\[]*)[(\[]([^)\]]*)[)\]] ?[(\[](.*)[)\]]", header):
        yield match[1] + match[2], match[3].strip(), True  # "Weight (dry) (t)"
    if match := re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]", header, re.DOTALL):
        yield match[1] + match[2], "", False  # "Cost (each)"
        yield match[1], match[2].strip(), True
        yield from ((name, f"{match[2]} {unit}", True) for name, unit in _cuts(match[1]) if re.match("/|per ", unit))
    yield from ((name, unit, False) for name, unit in _cuts(header))


def _cuts(header: str) -> Iterator[tuple[str, str]]:
    for gap in reversed(list(re.finditer(r"[\s_,]+|(?=/)", header))):
        yield header[: gap.start()], header[gap.end() :].replace("_", " ").strip()


def match_columns(
    headers: Mapping[_Id, tuple[str, Place]], table: Table, findings: Findings, passed_over: Collection[_Id] = ()
) -> dict[_Id, Column]:
    """The headers that are read. The others get one notice."""
    found = {at: column for at, (header, _) in headers.items() if (column := column_of(header, table))}
    found = {at: column for at, column in found.items() if at not in passed_over}
    findings.names_later_keys |= any(headers[at][0].startswith(("access.", CLASS_OF_PRICE)) for at in found)
    if table is LINES:
        _service_beside_a_name(found)
    if table in (EQUIPMENT, TYPES):
        _depth_as_length(found, headers)
    chosen: dict[KeyPath, _Id] = {}
    for at, column in sorted(found.items(), key=lambda entry: (is_vague(entry[1]), entry[1].rank)):
        first = chosen.setdefault(column.path, at)
        if first != at and found[first].rank == column.rank and not table.is_later(column.path):
            text = f"{quoted(headers[first][0])} and {quoted(headers[at][0])} both give {'.'.join(column.path)}"
            findings.problem(headers[at][1], f"{text}; remove or rename one")
    columns = {at: found[at] for at in headers if at in chosen.values()}
    if table is FEATURES and ("diameter",) in chosen:
        header, place = headers[chosen["diameter",]]
        text = "gives a square box from the low corner x, y; for a circle about x, y, name it Circle diameter"
        findings.notice(place, f"{quoted(header)} {text}")
    others = [entry for at, entry in headers.items() if at not in columns]
    _report_ignored(
        [entry for entry in others if not (table in WITH_ATTRIBUTES and is_marked(entry[0]))], table, chosen, findings
    )
    return {at: _with_known_unit(column, headers[at][1], table, findings) for at, column in columns.items()}


def is_vague(column: Column) -> bool:
    """A bare "Frequency" may be a motor's, a bare "Drop" one of pressure, and a bare "Class" a flange's."""
    return column in (Column(("frequency",), 0), Column(("drop",), 0), Column(("class",), 0))


def _service_beside_a_name(found: dict[_Id, Column]) -> None:
    names = sorted((at for at in found if found[at].path == ("name",)), key=lambda at: found[at].rank)
    for at in names[1:]:
        if is_service(found[at]):
            found[at] = Column(("service",), 0)


def _depth_as_length(found: dict[_Id, Column], headers: Mapping[_Id, tuple[str, Place]]) -> None:
    """A list that gives width, depth and height has its length under Depth."""
    widths = [at for at, column in found.items() if column.path == ("width",)]
    if len(widths) == 2 and not any(column.path == ("length",) for column in found.values()):
        for at in widths:
            if normalised(headers[at][0]).startswith("depth"):
                found[at] = found[at]._replace(path=("length",))


def _with_known_unit(column: Column, place: Place, table: Table, findings: Findings) -> Column:
    expected = table.columns[column.path].unit
    # A unit of money may be the plant's own currency, so it is judged with each value.
    if expected.startswith("money") or unit_of(column.unit, expected):
        return column
    if table.columns[column.path].takes_percent and is_percent(column.unit):
        return column
    findings.problem(place, f"the unit {quoted(column.unit)} is not known; give it in {label(expected, '')}")
    return column._replace(unit="")


def _report_ignored(
    ignored: list[tuple[str, Place]], table: Table, chosen: Mapping[KeyPath, object], findings: Findings
) -> None:
    unused = [".".join(path) for path in table.columns if path not in chosen]
    plain = [name for name in unused if "." not in name]
    blocks = tuple(f"{path[0]}." for path in table.columns if len(path) > 1)
    names = []
    for header, place in ignored:
        if header.lower().startswith(blocks):  # meant for us, so a typo
            findings.problem(place, f"unknown key {quoted(header)}{findings.hint(header, unused)}")
        elif table is EQUIPMENT and "module" in unused and _GROUPING.fullmatch(normalised(header)):
            findings.notice(place, f"{quoted(header)} is ignored; if it names each item's module, rename it Module")
        else:
            names.append(quoted(header) + findings.hint(header.partition("(")[0].strip(), plain, closeness=0.8))
    if names:
        fate = "ignored in the layout, and kept as attributes" if table in WITH_ATTRIBUTES else "ignored, as not needed"
        findings.notice(ignored[0][1]._replace(column=0), f"{fate}: {listed(names, most=50)}")
