"""A document as the rows of each table."""

from typing import Any

from plotplan.formats import tables
from plotplan.formats.draft import KeyPath
from plotplan.formats.keys import key_of
from plotplan.formats.writers.document import flattened
from plotplan.plant.records.hazards import Protection
from plotplan.plant.records.piping import PipePrice
from plotplan.plant.records.quantities import Record
from plotplan.plant.schema import (
    Elevation,
    Feature,
    FreeArea,
    Item,
    KeepOut,
    Line,
    ModuleSettings,
    Plant,
    Structure,
    Upwind,
)

Cells = dict[KeyPath, Any]


def rows_by_table(document: dict[str, Any]) -> dict[tables.Table, list[Cells]]:
    """All but the settings."""
    modules, site = document.get("modules", {}), document.get("site", {})
    structures = {None: document["structure"]} | {name: keys.get("structure", {}) for name, keys in modules.items()}
    things = [*document["equipment"], *site.get("features", ())]
    protected = {None: document.get("risk", {})} | {thing["id"]: thing for thing in things}
    return {
        tables.EQUIPMENT: [_cells(item, Item) for item in document["equipment"]],
        tables.LINES: [_cells(line, Line) for line in document.get("connections", ())],
        tables.MODULES: [_module(name, keys) for name, keys in modules.items()],
        tables.PROTECTION: _owned(protected, "item", "protection", Protection),
        tables.STACKS: [dict(zip(tables.STACKS.columns, stack, strict=False)) for stack in document.get("stacks", ())],
        tables.SPACING: [
            dict(zip(tables.SPACING.columns, (*rule["between"], rule["gap"]), strict=True))
            for rule in document.get("spacing", ())
        ],
        tables.ELEVATION: [_cells(rule, Elevation) for rule in document.get("elevation", ())],
        tables.FREE_AREA: _owned(structures, "module", "free_area", FreeArea),
        tables.KEEP_OUT: _owned(structures, "module", "keep_out", KeepOut),
        tables.BOUNDARY: [{("x",): x, ("y",): y} for x, y in site.get("boundary", ())],
        tables.FEATURES: [_cells(feature, Feature) for feature in site.get("features", ())],
        tables.UPWIND: [_cells(rule, Upwind) for rule in document.get("upwind", ())],
        tables.PIPE_PRICES: [_cells(price, PipePrice) for price in document.get("prices", {}).get("pipe", ())],
    }


def settings_of(document: dict[str, Any]) -> Cells:
    return _cells({key: value for key, value in document.items() if not isinstance(value, list)}, Plant)


def _cells(record: dict[str, Any], model: type[Record]) -> Cells:
    """Lists of records have sheets of their own. An empty one has no row there, so it stays as []."""
    key = key_of(model)
    return {path: value for path, value in flattened(record, key) if key.at(path).fits_a_cell or value == "[]"}


def _module(name: str, keys: dict[str, Any]) -> Cells:
    own = _cells(keys | {"structure": {}}, ModuleSettings)
    return {("module",): name} | _cells(keys.get("structure", {}), Structure) | own


def _owned(owners: dict[Any, dict[str, Any]], column: str, key: str, model: type[Record]) -> list[Cells]:
    return [{(column,): name} | _cells(entry, model) for name, keys in owners.items() for entry in keys.get(key, ())]
