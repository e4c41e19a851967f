"""What is refused in shapes, the grid, roads and rack sizes, and what is warned of."""

import json

import pytest

from plotplan.formats import limits
from plotplan.plant.records.site import Site

SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]]
GATE = {"id": "G", "type": "gate", "x": 0, "y": 50}
SIZES = [{"width": 2, "cost": 5}, {"width": 4, "cost": 9}]


def plant(site=None, **keys):
    items = [{"id": tag, "module": tag[0], "length": 2, "width": 1, "height": 1} for tag in ("a1", "a2", "b1")]
    return {
        "structure": {"floors": 1, "floor_height": 5, "min_gap": 2},
        "site": {"module_gap": 6} | (site or {}),
        "equipment": items,
        "connections": [{"from": "a1", "to": tag, "pipe_cost": 1} for tag in ("a2", "b1")],
        "rows": [["a1", "a2"]],
    } | keys


def shaped(**keys):
    return plant({"features": [{"id": "F"} | keys]})


def racks(**rack):
    return plant(piping={"rack": rack})


def old_rack(angle, **shape):
    return plant({"grid": {"angle": angle}, "features": [{"id": "R", "type": "rack"} | shape]}, piping={})


@pytest.mark.parametrize(
    ("document", "problem"),
    [
        (shaped(outline=SQUARE, x=0, width=3), "F, outline: gives the whole shape, so leave out x and width"),
        (shaped(outline=SQUARE, path=SQUARE), "F, outline: gives the whole shape, so leave out path"),
        (shaped(path=SQUARE, width=3, diameter=4), "F, path: gives the whole shape, so leave out diameter"),
        (shaped(x=0, y=0, diameter=4, length=4), "F, diameter: gives the whole shape, so leave out length"),
        (shaped(x=0, diameter=4), "F: y is missing"),
        (shaped(outline=[]), "F, outline: the outline needs at least three distinct corners, and this has 0"),
        (shaped(outline=[[0, 0], [1, 1], [3, 3]]), "the outline encloses no area"),
        (shaped(outline=[[0, 0], [4, 4], [4, 0], [0, 4]]), "the outline crosses or touches itself at (2, 2)"),
        (shaped(outline=[*SQUARE, [1]]), "F, outline, corner 5: must be a pair [x, y], not one value"),
        (shaped(outline=[[0, n] for n in range(limits.CORNERS + 1)]), "more than 5,000 corners"),
        (shaped(path=[[0, 0], [5, "far"]], width=1), "F, path, point 2, y: 'far' is not a number"),
        (shaped(path=[[0, 0], [0, 0]], width=1), "F, path: needs at least two distinct points"),
        (shaped(path=[], width=1), "F, path: needs at least two distinct points"),
        (shaped(path=SQUARE), "F, width: is missing; path needs it"),
        (shaped(path=SQUARE, width=-1), "F, width: must be at least 0, not -1"),
        (plant({"grid": {"angle": "auto"}}), "site.boundary: is missing; site.grid.angle: auto follows it"),
        (plant({"grid": {"angle": "NE"}}), "site.grid.angle: 'NE' is not a number, nor auto"),
        (plant({"grid": {"angle": 400}}), "site.grid.angle: must be at most 360, not 400"),
        (plant({"grid": {"origin": [1, 2, 3]}}), "site.grid.origin: must be a pair [x, y], not 3 values"),
        (plant({"layers": {"roads": "V-ROAD*"}}), "site.drawing: is missing; site.layers needs it"),
        (plant({"roads": {}}), "site.roads: has nowhere to start from: no feature has the type road or gate"),
        (plant({"roads": {}, "features": [GATE | {"type": "Gate"}]}), "road or gate; Gate is another type"),
        (plant({"roads": {}}, modules={"a": {"road": False}}), "has nowhere to start from"),
        (plant(modules={"a": {"road": True}}), "site.roads: is missing; modules.a.road needs it"),
        (racks(sizes=SIZES, width=3), "piping.rack.width: piping.rack.sizes gives each size its width"),
        (racks(sizes=SIZES, cost=3), "piping.rack.cost: piping.rack.sizes gives each size its cost"),
        (racks(sizes=[*SIZES, {"width": 2}]), "an earlier size is 2 m wide too"),
        (racks(sizes=[*SIZES, {"cost": 2}]), "width is missing"),
        (racks(sizes=[{"width": 8}]), "piping.rack.sizes: a rack 8 m wide does not fit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_is_one_problem_and_no_shape_is_built(problems, monkeypatch, document, problem):
    monkeypatch.setattr(Site, "on_grid", property(lambda _: pytest.fail("a faulty site was put on the grid")))
    [found] = problems(document)
    assert problem in found


def test_a_fault_in_a_shape_names_its_line(write, problems):
    text = json.dumps(shaped(outline=SQUARE[:2]), indent=1)
    line = text[: text.index('"outline"')].count("\n") + 1
    assert problems(write("p.json", text))[0].startswith(f"p.json, line {line}, column 5: F, outline: ")


@pytest.mark.parametrize(
    "document",
    [
        plant({"roads": {}}, modules={name: {"road": False} for name in "ab"}),
        plant({"roads": {}, "features": [GATE]}, modules={"a": {"road": True}}),
        racks(sizes=SIZES),
        shaped(outline=[*SQUARE, SQUARE[0]]),
        shaped(path=[*SQUARE, SQUARE[0]], width=6),
        shaped(x=0, y=0, diameter=4)
        | {"connections": [{"from": "F", "to": tag, "pipe_cost": 1, "from_side": "top"} for tag in ("a1", "a2", "b1")]},
        old_rack(45, path=[[0, 0], [50, 50], [0, 100]], width=6),
        old_rack(0, outline=[[0, 0], [50, 0], [50, 50], [44, 50], [44, 6], [0, 6]]),
    ],
)
def test_what_is_allowed_loads_again_from_its_document(load, notices, document):
    loaded = load(document)
    assert load(loaded.document()) == loaded
    assert not notices


@pytest.mark.parametrize(
    ("document", "warning"),
    [
        (old_rack(25, x=0, y=0, length=50, width=6), "R: pipes cannot use this rack where it does not lie along"),
        (old_rack(0, path=[[0, 0], [50, 1]], width=6), "the plant grid, which is turned by 0°"),
        (racks(sizes=[{"width": 0.1}, {"width": 0.2}]), "a rack 0.2 m wide has no room for a pipe of 0.3 m"),
        (racks(sizes=[*SIZES, {"width": 6}]), "a rack 6 m wide costs 0, less than one of 4 m"),
        (plant({"features": [GATE | {"type": "Rack"}]}, piping={}), "G, type: Rack is not used as a rack; write rack"),
        (plant({"roads": None}), "site.roads: is empty, so no roads are planned"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_likely_mistake_is_one_warning(load, notices, document, warning):
    load(document)
    [notice] = notices
    assert warning in notice
