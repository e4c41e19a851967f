"""A document as the rows of each table."""

from plotplan.formats import limits, tables
from plotplan.formats.draft import Document, KeyPath, Parsed
from plotplan.formats.keys import key_of
from plotplan.formats.writers.document import flattened
from plotplan.plant.schema import Plant

Cells = dict[KeyPath, Parsed]


def rows_by_table(document: Document) -> dict[tables.Table, list[Cells]]:
    """All but the settings."""
    modules = document.get("modules", {})
    structures = {None: document["structure"]} | {name: keys.get("structure", {}) for name, keys in modules.items()}
    things = {thing["id"]: thing for thing in (*document["equipment"], *_entries(document, tables.FEATURES))}
    types, lists = document.get("types", {}), (table for table in tables.LISTS if table is not tables.TYPES)
    defaults = {name: _cells(keys, ("types", name)) for name, keys in types.items()}
    protection, scenarios = ("risk", "protection"), ("equipment", 0, "scenarios")
    return {table: [_row(entry, table) for entry in _entries(document, table)] for table in lists} | {
        **{table: _points(_entries(document, tables.FEATURES), key) for table, key in tables.OF_SHAPES.items()},
        tables.TYPES: [{("type",): name} | cells for name, cells in defaults.items() if cells],
        tables.MODULES: [_module(name, keys) for name, keys in modules.items()],
        tables.PROTECTION: _owned({None: document.get("risk", {})} | things, "item", protection)
        + _owned(types, "for_type", protection),
        tables.SCENARIOS: _owned(things, "item", scenarios) + _owned(types, "for_type", scenarios),
        tables.FREE_AREA: _owned(structures, "module", ("structure", "free_area")),
        tables.KEEP_OUT: _owned(structures, "module", ("structure", "keep_out")),
    }


def settings_of(document: Document) -> Cells:
    return _cells({key: value for key, value in document.items() if not isinstance(value, list)}, ())


def _entries(document: Document, table: tables.Table) -> list[Parsed]:
    for key in table.section:
        document = document.get(key, {})
    return document.get(table.path[-1], [])


def _points(features: list[Document], key: str) -> list[Cells]:
    points = ((feature["id"], point) for feature in features for point in feature.get(key, ()))
    rows: list[Cells] = [{("feature",): tag, ("x",): x, ("y",): y} for tag, (x, y) in points]
    if len(rows) >= limits.LINES:
        raise ValueError(f"a sheet cannot hold the {len(rows):,} points of the features' {key}s; write YAML or JSON")
    return rows


def _row(entry: Parsed, table: tables.Table) -> Cells:
    if table is tables.SPACING:
        entry = *entry["between"], entry["gap"]
    if table is tables.FEATURES:
        cells = _cells(entry, (*table.path, 0))
        return {(tables.CIRCLE,) if path == ("diameter",) else path: value for path, value in cells.items()}
    return _cells(entry, (*table.path, 0)) if isinstance(entry, dict) else dict(zip(table.columns, entry, strict=False))


def _cells(record: Document, where: KeyPath) -> Cells:
    """Lists of records have sheets of their own. An empty one has no row there, so it stays as []."""
    key = key_of(Plant).at(where)
    return {path: value for path, value in flattened(record, key) if key.at(path).fits_a_cell or value == "[]"}


def _module(name: str, keys: Document) -> Cells:
    own = _cells(keys | {"structure": {}}, ("modules", name))
    return {("module",): name} | _cells(keys.get("structure", {}), ("structure",)) | own


def _owned(owners: dict[str | None, Document], column: str, where: KeyPath) -> list[Cells]:
    """The entries of a list that each item, type or module may have, with the owner's name in `column`."""
    entries = ((name, entry) for name, keys in owners.items() for entry in keys.get(where[-1], ()))
    return [{(column,): name} | _cells(entry, (*where, 0)) for name, entry in entries]
