"""Sites that are worked out on the plant grid, and handed in as a surveyor would give them."""

import pytest
from plants import item, plant_of

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.plant.box import Box
from plotplan.plant.grid import Grid

on_any_grid = pytest.mark.parametrize("grid", [Grid(), Grid(25, (512_300.5, 3_541_200.25))], ids=["square", "turned"])


def block(tag, x, y, length, width, **keys):
    return {"id": tag, "outline": Box(x, y, length, width).corners, **keys}


def point(tag, x, y, **keys):
    return {"id": tag, "x": x, "y": y, **keys}


def street(*path, **keys):
    return {"id": "street", "type": "road", "path": path, "width": 8, "crossable": True} | keys


def surveyed(grid, *equipment, features=(), fence=None, site=None, **keys):
    """Without any equipment given, it has A in the module m."""

    def in_survey(feature):
        moved = {key: [grid.in_survey(*at) for at in feature[key]] for key in ("outline", "path") if key in feature}
        return feature | (moved or dict(zip("xy", grid.in_survey(feature["x"], feature["y"]), strict=True)))

    ground = {
        "grid": {"angle": grid.degrees, "origin": grid.origin},
        "features": [*map(in_survey, features)],
        "boundary": fence and [grid.in_survey(*corner) for corner in fence],
    }
    return plant_of(*equipment or [item("A")], site=ground | (site or {}), **keys)


def plot(tag, x, y, turns=0, mirrored=False):
    """A footprint of 10 × 10 m from this low corner, with the item in its middle."""
    box = Pose(0, 0, turns, mirrored).box(Box(0, 0, 10, 10))
    return ModuleLayout(10, 10, {tag: Placement(5, 5, 1)}, Pose(x - box.x, y - box.y, turns, mirrored))
