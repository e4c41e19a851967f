"""A workbook: one sheet for each table, and one for the settings."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from plotplan.formats.checking.coercion import as_text
from plotplan.formats.checking.piping_checks import are_valid_prices, needs_sizes
from plotplan.formats.draft import Findings, KeyPath, Node, Place, input_error, listed
from plotplan.formats.readers.tabular.cells import Grid, Row
from plotplan.formats.readers.tabular.column_units import Measure, hints_of_note, resolve_units
from plotplan.formats.readers.tabular.grid import read_table
from plotplan.formats.readers.tabular.header_rows import find_header
from plotplan.formats.readers.tabular.headers import column_of, normalised
from plotplan.formats.readers.tabular.id_column import ids_named
from plotplan.formats.readers.tabular.later_sheets import IN_DOUBT, meant_for_us
from plotplan.formats.readers.tabular.settings import read_settings
from plotplan.formats.readers.tabular.sheets import sheet_grids
from plotplan.formats.tables import (
    EQUIPMENT,
    FEATURES,
    FREE_AREA,
    KEEP_OUT,
    LATER_SHEETS,
    LINES,
    LISTS,
    MODULES,
    OF_SHAPES,
    OF_THINGS,
    PIPE_PRICES,
    PROTECTION,
    SCENARIOS,
    SETTING_NAMES,
    SETTINGS,
    SHEETS,
    TYPES,
    Table,
)

_HAZARDS = {"exposure_radius", "damage_factor", "dow", "blast"}


def read_workbook(data: bytes, place: Place, findings: Findings) -> Node:
    grids, in_doubt = _assigned(sheet_grids(data, place, findings), place, findings)
    settings = grids.pop(SETTINGS, Grid(place, []))
    draft = read_settings(_with_noted_units(list(_settings(settings, findings)), settings, findings), place, findings)
    prices = grids.pop(PIPE_PRICES, None)
    rows = {table: read_table(grid, table, findings) for table, grid in grids.items() if table not in OF_THINGS}
    named = ids_named((table.plant_key, node) for table, node in rows.items())
    named |= {row.text(at) for table, grid in in_doubt if table in OF_SHAPES for row in grid.rows for at in row.cells}
    rows |= {table: read_table(grids[table], table, findings, named) for table in OF_THINGS if table in grids}
    for table in LISTS:
        if table in rows and (rows[table].value or table not in LATER_SHEETS):
            _put(draft, table.path, rows[table], findings)
    for table, grid in meant_for_us(in_doubt, draft, findings):
        if table in OF_SHAPES:
            _add_points(draft, OF_SHAPES[table], read_table(grid, table, findings), findings)
        elif (node := read_table(grid, table, findings)).value:
            _put(draft, table.path, node, findings)
    if prices:
        _add_prices(draft, prices, findings)
    nothing = Node([], place)
    for module, records in _by(rows.get(MODULES, nothing), "module").items():
        for record in records:
            if module:
                if not draft.get(("site", "roads")) and not findings.names_later_keys and "road" in record.value:
                    findings.notice(record.value.pop("road").place, "road: ignored, as no roads are planned")
                for key in [key for key in ("at", "same_as", "road") if key in record.value]:
                    _put(draft, ("modules", module, key), record.value.pop(key), findings)
                _put(draft, ("modules", module, "structure"), record, findings)
            else:
                findings.problem(record.place, "module: is missing")
    for table, key in ((FREE_AREA, "free_area"), (KEEP_OUT, "keep_out")):
        for module, records in _by(rows.get(table, nothing), "module").items():
            owner = ("modules", module) if module else ()
            _put(draft, (*owner, "structure", key), Node(records, records[0].place), findings)
    _add_owned(draft, "protection", rows.get(PROTECTION, nothing), findings)
    _add_owned(draft, "scenarios", rows.get(SCENARIOS, nothing), findings)
    return draft


def sheet_for(table: Table, data: bytes, place: Place, findings: Findings) -> Grid:
    """From a workbook that is named for one table only."""
    grids = sheet_grids(data, place, findings)
    fitting = [grid for grid in grids if _has_title(grid, table)] or _with_header(grids, table)
    if len(fitting) != 1:
        raise _no_sheet(table, grids, place)
    return fitting[0]


def _has_title(grid: Grid, table: Table) -> bool:
    return normalised(grid.place.sheet) in map(normalised, [table.title, *filter(None, table.other_titles.split(","))])


def _with_header(grids: list[Grid], table: Table) -> list[Grid]:
    return [grid for grid in grids if find_header(grid, table).named >= 3]


def _no_sheet(table: Table, grids: list[Grid], place: Place) -> Exception:
    names = listed([grid.place.sheet for grid in grids], most=20)
    text = f"cannot tell which sheet holds the {table.title.lower()}: name one of {names} {table.title}"
    return input_error(place, text)


def _why_not(grid: Grid, table: Table) -> str:
    if table not in LATER_SHEETS:
        return ""
    if not (header := find_header(grid, table)).named:
        return f"no header row names {listed(table.recognised_by)}"
    keys = {path[0] for path in header.paths.values()}
    if table is TYPES and keys <= {"type", "name"}:
        return "it only names them"
    if table in IN_DOUBT and any(_with_header([grid], main) for main in (EQUIPMENT, LINES) if table not in OF_SHAPES):
        return "its header is that of an equipment list or a line list"
    if table is SCENARIOS and keys.isdisjoint(_HAZARDS):
        return "no column gives an exposure radius, dow or blast"
    return "its header is that of a line list" if table is PIPE_PRICES and _with_header([grid], LINES) else ""


def _assigned(
    grids: list[Grid], place: Place, findings: Findings
) -> tuple[dict[Table, Grid], list[tuple[Table, Grid]]]:
    """Sheets go by their names. The two main ones, under other names, go by their headers.

    Also gives those that only the rest of the workbook can show to be ours.
    """
    assigned: dict[Table, Grid] = {}
    others, in_doubt = [], []
    for grid in grids:
        table = next((table for table in SHEETS if _has_title(grid, table)), None)
        if table and grid.rows and (cause := _why_not(grid, table)):
            findings.notice(grid.place, f"not read as the {table.title.lower()}: {cause}")
            table = None
        if table is None:
            others += [grid] if grid.rows else []
        elif table in IN_DOUBT:
            in_doubt += [(table, grid)] if grid.rows else []
        elif assigned.setdefault(table, grid) is not grid:
            findings.problem(grid.place, f"sheet {assigned[table].place.sheet} holds this table already")
    for table in (LINES, EQUIPMENT):
        if table not in assigned and len(fitting := _with_header(others, table)) == 1:
            assigned[table] = fitting[0]
            others.remove(fitting[0])
            findings.notice(fitting[0].place, f"read as the {table.title.lower()}")
    if EQUIPMENT not in assigned:
        raise _no_sheet(EQUIPMENT, grids, place)
    if others:
        titles = [table.title for table in SHEETS if table not in assigned]
        names = [grid.place.sheet + findings.hint(grid.place.sheet, titles, closeness=0.65) for grid in others]
        findings.notice(place, f"ignored, as not needed: sheet {listed(names, most=20)}")
    return assigned, in_doubt


def _settings(grid: Grid, findings: Findings) -> Iterator[tuple[str, Node]]:
    if not grid.rows:
        return
    for record in read_table(_headed(grid), SETTINGS, findings).value:
        cells = {name: node for name, node in record.value.items() if name != "note"}
        name, unit = (as_text(cells[key].value) or "?" if key in cells else "" for key in ("setting", "unit"))
        value = cells.get("value") or Node(None, record.place)
        if name and (value.value is not None or column_of(name, SETTING_NAMES)):  # else it is a subheading
            yield name, Node(value.value, value.place, value.notation._replace(unit=unit.strip("-")))
        elif value.value is not None:
            findings.problem(value.place, "this value has no setting beside it")


def _with_noted_units(settings: list[tuple[str, Node]], grid: Grid, findings: Findings) -> list[tuple[str, Node]]:
    """A title or subheading may give the unit of the settings that have none."""
    measures = {}
    for position, (name, node) in enumerate(settings):
        if (column := column_of(name, SETTING_NAMES)) and (expected := SETTING_NAMES.columns[column.path].unit):
            bare = Row(0, {0: node.value}).lacks_unit(0)
            measures[position] = Measure(name, column.path, expected, column.unit or node.notation.unit, bare)
    notes = [(row.text(*row.cells), grid.at(row)) for row in grid.rows if len(row.cells) == 1]
    notes = [(text, place) for text, place in notes if not column_of(text, SETTING_NAMES)]
    hints = (hint for text, place in notes for hint in hints_of_note(text, place, measures))
    for position, unit in resolve_units(measures, hints, findings).items():
        node = settings[position][1]
        node.notation = node.notation._replace(unit=unit)
    return settings


def _headed(grid: Grid) -> Grid:
    """Two plain columns of names and values need no header."""
    if find_header(grid, SETTINGS).named:
        return grid
    first = min(min(row.cells) for row in grid.rows)
    return replace(grid, rows=[Row(0, {first: "Setting", first + 1: "Value"}), *grid.rows])


def _by(rows: Node, key: str) -> dict[str | None, list[Node]]:
    """The rows, without this column, grouped by it."""
    groups: dict[str | None, list[Node]] = {}
    for record in rows.value:
        cell = record.value.pop(key, None)
        owner = None if cell is None or cell.value is None else as_text(cell.value) or "?"
        groups.setdefault(owner, []).append(record)
    return groups


def _put(draft: Node, path: KeyPath, node: Node, findings: Findings) -> None:
    if not draft.put(path, node):
        findings.problem(node.place, f"{'.'.join(path)} is given twice")


def _add_prices(draft: Node, grid: Grid, findings: Findings) -> None:
    """A plant that does without them is not refused for their faults."""
    if not needs_sizes(draft):
        trial = Findings(lambda _: None)
        if not are_valid_prices(read_table(grid, PIPE_PRICES, trial)) or trial.problems:
            findings.notice(grid.place, "ignored, as not understood, and every line has a price of its own")
            return
    if (rows := read_table(grid, PIPE_PRICES, findings)).value:
        _put(draft, PIPE_PRICES.path, rows, findings)


def _add_points(draft: Node, key: str, rows: Node, findings: Findings) -> None:
    """Gives each feature the rows that name it, as its outline or its path."""
    listing = draft.get(FEATURES.path)
    entries = listing.value if listing and isinstance(listing.value, list) else ()
    features = {as_text(row.at(("id",)).value) or "": row for row in entries}
    for above, row in pairwise(rows.value):
        if "feature" in above.value:
            row.value.setdefault("feature", above.value["feature"])
    for tag, records in _by(rows, "feature").items():
        points = [Node([record.value["x"], record.value["y"]], record.place) for record in records]
        if tag in features:
            _put(features[tag], (key,), Node(points, points[0].place), findings)
        else:
            cause = f"there is no feature {tag[:200]}{findings.hint(tag, features)}" if tag else "names no feature"
            findings.problem(points[0].place, f"{key}: {cause}")


def _add_owned(draft: Node, key: str, rows: Node, findings: Findings) -> None:
    """Gives each item, feature or type the rows that name it."""
    listings = (node.value for table in OF_THINGS if (node := draft.get(table.path)))
    items = {as_text(row.at(("id",)).value) or "": row for rows in listings if isinstance(rows, list) for row in rows}
    for name, of_type in _by(rows, "for_type").items():
        for tag, records in _by(Node(of_type, rows.place), "item").items():
            node = Node(records, records[0].place)
            if name and tag:
                findings.problem(node.place, f"{key}: is for both the item {tag} and the type {name}; give one")
            elif name:
                _put(draft, ("types", name, key), node, findings)
            elif tag in items:
                _put(items[tag], (key,), node, findings)
            elif tag:
                is_a_type = any(as_text(item.at(("type",)).value) == tag for item in items.values())
                more = "; a type goes under For type" if is_a_type else findings.hint(tag, items)
                findings.problem(node.place, f"{key}: there is no item {tag}{more}")
            elif key == "protection":
                _put(draft, ("risk", key), node, findings)
            else:
                findings.problem(node.place, f"{key}: names neither an item nor a type")
