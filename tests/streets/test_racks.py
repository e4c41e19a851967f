"""Racks for given layouts, worked out by hand. `routed` has the audit pass them and their routes."""

import math

import pytest
from piped import module, routed
from plants import item, line, plant_of
from pytest import approx

from plotplan.layout.pipework import price_pipework

SIZES = [{"width": 2, "cost": 100}, {"width": 4, "cost": 170}, {"width": 6, "cost": 250}]


def apart(*features, lines=1, rack=(), extra=(), **keys):
    """Two modules of 10 × 10 m, with 100 m between them along y = 0 to 10."""
    items = [item(tag, 4, 8, 9, name) for tag, name in (("A", "west"), ("B", "east"))]
    pipes = [line("A", "B", 10, from_height=7, to_height=7)] * lines
    site, piping = {"module_gap": 6, "features": features}, {"rack": {"sizes": SIZES, **dict(rack)}}
    plant = plant_of(
        *items, structure={"floor_height": 12}, site=site, connections=[*pipes, *extra], piping=piping, **keys
    )
    pipework = routed(plant, {"west": module(10, 10, A=(5, 5)), "east": module(10, 10, (110, 0), B=(5, 5))})
    assert pipework.causes == {}
    return plant, pipework


def sizes(pipework):
    return sorted((round(rack.length, 6), round(rack.width, 6)) for rack in pipework.racks)


@pytest.mark.parametrize(("lines", "width", "cost"), [(1, 2, 100), (8, 2, 100), (9, 4, 170)])
def test_a_rack_is_as_narrow_as_its_lines_allow(lines, width, cost):
    """Two tiers, a fifth spare: 2 m hold eight pipes of 0.3 m with their gaps."""
    plant, pipework = apart(lines=lines, rack={"piece_cost": 500})
    assert (sizes(pipework), price_pipework(plant, pipework).rack_cost) == ([(100, width)], approx(100 * cost + 500))


def test_an_existing_rack_is_used_and_made_longer():
    old = {"id": "old", "type": "rack", "x": 30, "y": 2, "length": 70, "width": 6, "height": 10}
    assert sizes(apart(old)[1]) == [(10, 2), (20, 2)]


def test_an_existing_rack_to_one_side_is_worth_two_stubs():
    old = {"id": "old", "type": "rack", "x": 0, "y": 14, "length": 120, "width": 6}
    assert sizes(apart(old)[1]) == [(4, 2), (4, 2)]


def test_a_rack_crosses_a_road_but_does_not_run_along_one():
    road = {"id": "road", "type": "road", "crossable": True}
    assert sizes(apart(road | {"x": 50, "y": -50, "length": 8, "width": 100})[1]) == [(100, 2)]
    [rack] = apart(road | {"x": 20, "y": 0, "length": 80, "width": 10})[1].racks
    assert rack.box.y in (approx(-2), approx(10))  # flush with both modules and the road


def test_only_a_rack_that_serves_a_feature_alone_enters_its_clearance():
    tank = {"id": "tank", "x": 55, "y": 20, "length": 10, "width": 10, "height": 9, "clearance": 17}
    plant, pipework = apart(tank, extra=[line("A", "tank", 10, from_height=7, to_height=7)])
    main, spur = sorted(pipework.racks, key=lambda rack: -rack.length)
    assert (plant.shapes["tank"].gap(main.box), plant.shapes["tank"].gap(spur.box)) == (approx(17), approx(1.5))


def test_a_rack_keeps_its_spacing_from_all_but_the_module_that_it_serves():
    _, pipework = apart(spacing=[{"between": ["A", "rack"], "gap": 15}])
    assert sizes(pipework) == [(100, 2)]
    heater = {"id": "H", "type": "heater", "x": 58, "y": 15, "length": 4, "width": 4}
    [rack] = apart(heater, spacing=[{"between": ["heater", "rack"], "gap": 12}])[1].racks
    assert rack.box.y + rack.width <= 3 + 1e-6


@pytest.mark.parametrize("y", [5, 40])
def test_a_line_ends_on_the_shell_of_a_round_tank(y):
    tank = {"id": "tank", "x": -60, "y": y, "diameter": 50, "height": 20}
    _, pipework = apart(tank, extra=[line("A", "tank", 10, to_height=1)] * 2)
    assert [math.dist(pipework.routes[k][-1][:2], (-60, y)) for k in (1, 2)] == approx([25, 25])


def test_a_rack_passes_through_the_box_around_a_slanted_building():
    corners = [(40, 14), (90, 60), (120, 60), (120, -40), (118, -40), (118, 58), (91, 58), (41, 12)]
    wall = {"id": "wall", "outline": [(x - 5 * (x < 100) + 15 * (x > 100), y) for x, y in corners], "height": 30}
    assert sizes(apart(wall)[1]) == [(100, 2)]


def test_a_line_from_a_feature_to_itself_needs_no_rack():
    tank = {"id": "tank", "x": 50, "y": 40, "length": 10, "width": 10, "height": 9}
    _, pipework = apart(tank, extra=[line("tank", "tank", from_height=1, to_height=8)])
    assert (sizes(pipework), len(pipework.routes)) == ([(100, 2)], 2)


def test_a_long_line_is_routed_in_stages_and_a_crowded_rack_takes_all_its_lines():
    """Round two corners. Pipes that cut both would fill the rack's ten levels, and shut out the rest."""
    items = [item(tag, 8, 8, 10, name) for tag, name in (("A", "west"), ("B", "east"))]
    walls = [(-20, 20, 80, 60), (66, -20, 90, 60)]
    features = [dict(zip(("x", "y", "length", "width"), box, strict=True), id=str(box)) for box in walls]
    site = {"module_gap": 6, "features": features, "boundary": [(0, 0), (140, 0), (140, 60), (0, 60)]}
    pipes = [line("A", "B", 10, from_height=2 + k / 2, to_height=2 + k / 2) for k in range(13)]
    plant = plant_of(
        *items, structure={"floor_height": 12}, site=site, connections=pipes, piping={"rack": {"cost": 1e4}}
    )
    pipework = routed(plant, {"west": module(14, 14, A=(7, 7)), "east": module(14, 14, (126, 46), B=(7, 7))})
    assert (len(pipework.routes), len(pipework.racks)) == (13, 3)


def test_pipes_keep_their_lanes_through_the_jogs_of_a_full_rack():
    """It winds between walls, so each pipe that cut the corners would take one of the ten tiers for itself."""
    items = [item(tag, 12, 12, 10, name) for tag, name in (("A", "west"), ("B", "east"))]
    walls = [(50 + 40 * k, 12 if k % 2 else -40, 10, 58) for k in range(5)]
    features = [dict(zip(("x", "y", "length", "width"), box, strict=True), id=str(box)) for box in walls]
    site = {"module_gap": 6, "features": features, "boundary": [(0, 0), (290, 0), (290, 30), (0, 30)]}
    pipes = [line("A", "B", 10, from_height=2 + k / 4, to_height=2 + k / 4) for k in range(24)]
    plant = plant_of(
        *items, structure={"floor_height": 12}, site=site, connections=pipes, piping={"rack": {"cost": 1e4}}
    )
    pipework = routed(plant, {"west": module(20, 20, A=(10, 10)), "east": module(20, 20, (270, 5), B=(10, 10))})
    assert (len(pipework.routes), pipework.causes) == (24, {})
    assert len(pipework.racks) <= 11  # one rack, with a jog at each wall
