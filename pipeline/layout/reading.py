"""Reads a layout to evaluate."""

import csv
from pathlib import Path

from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout, ModuleLayout, Placement
from plotplan.plant.derive import module_alone, relabelled
from plotplan.plant.schema import Plant


def read_layout(plant: Plant, path: Path) -> tuple[Plant, Layout]:
    rows = csv.DictReader(Path(path).read_text().splitlines())
    at = {r["id"]: Placement(float(r["x"]), float(r["y"]), int(r["floor"]), r["rotated"] == "true") for r in rows}
    module = plant.items[next(iter(at))].module
    if module is None:
        module = "plant"
        plant = relabelled(plant, dict.fromkeys(plant.items, module))
    if len(plant.members) > 1:
        plant = module_alone(plant, module)
    return plant, {module: ModuleLayout(*smallest_footprint(plant, module, at), at)}
