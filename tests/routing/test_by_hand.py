"""Small cases whose best routes can be worked out on paper. A bend costs 2 m, and the gap is 0.1 m."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from piped import LOW, auditor, costs, module, routed, two_modules
from plants import item, line, plant_of
from pytest import approx

from plotplan.layout.pipework import price_pipework, price_route

TOO_HIGH = "leaves A at 0.85 m or lower, but must meet B at 5.25 m or higher; a drop would prevent that"


def in_a_row(*lines, block=None, piping=LOW, height=2, **structure):
    """A and B are 2 m square, with 8 m between them."""
    items = [item("A", height=height), item("B", height=height), *([item("C", *block)] if block else [])]
    places = {"A": (1, 5), "B": (11, 5)} | ({"C": (6, 5)} if block else {})
    plant = plant_of(*items, structure={"floor_height": 30} | structure, connections=lines, piping=piping)
    return plant, {"m": module(12, 10, **places)}


def test_straight_from_face_to_face():
    assert costs(*in_a_row(line("A", "B"))) == approx([10 * 8])


def test_round_a_block():
    """Out of the side of A, 1.2 m to clear the block, 8.2 m along it, and back in to B."""
    assert costs(*in_a_row(line("A", "B"), block=(2, 4, 20))) == approx([10 * (1.2 + 8.2 + 1.2 + 2 * 2)])


def test_insulation_thickens_a_pipe_for_the_router_and_the_audit():
    """Its centre line keeps 0.1 m further from everything."""
    bare, layout = in_a_row(line("A", "B"), block=(2, 4, 20))
    insulated, _ = in_a_row(line("A", "B", insulation=0.1), block=(2, 4, 20))
    assert costs(insulated, layout) == approx([10 * (1.3 + 8.4 + 1.3 + 2 * 2)])
    assert list(auditor(insulated, layout, ()).of_routes(routed(bare, layout).routes))


def test_over_a_block_that_fills_the_width():
    """From 0.85 m, the highest that the nozzles allow, to 3.2 m."""
    assert costs(*in_a_row(line("A", "B"), block=(2, 10, 3))) == approx([10 * (8 + 2 * 2.35 + 4 * 2)])


def test_headroom_is_kept_beyond_reach_and_pumping_is_paid():
    """From 0.85 m up to 2.3 m, and down again."""
    pumped = line("A", "B", horizontal_cost=1, rise_cost=100, fall_cost=7)
    assert costs(*in_a_row(pumped, piping={"diameter": 0.2})) == approx([10 * (8 + 2.9 + 4 * 2) + 8 + 107 * 1.45])


@pytest.mark.parametrize("prices", [(10, 30), (30, 10)])
def test_of_two_lines_that_must_cross_the_cheaper_hops(prices):
    """Each is 9 m long and lies on the ground. The hop is 0.3 m high, and has four bends."""
    lines = line("W", "E", prices[0]), line("S", "N", prices[1])
    plant = plant_of(*(item(tag, 1, 1, 0.2) for tag in "WESN"), connections=lines, piping=LOW)
    layout = {"m": module(11, 11, W=(0.5, 5.5), E=(10.5, 5.5), S=(5.5, 0.5), N=(5.5, 10.5))}
    assert sorted(costs(plant, layout)) == approx([10 * (9 + 0.6 + 4 * 2), 30 * 9])
    alone = routed(plant, layout).alone
    assert [price_route(each, plant.piping, alone[k]).metres for k, each in enumerate(plant.connections)] == approx(
        [9, 9]
    )


def test_a_gravity_line_falls_if_it_can():
    """From 5.25 m to 3.75 m. With the block, the way over the top would be shorter."""
    falling = line("A", "B", from_height=6, to_height=3, gravity=True)
    assert costs(*in_a_row(falling, height=8)) == approx([10 * (8 + 1.5 + 2 * 2)])
    [route] = routed(*in_a_row(falling, height=8, block=(2, 9, 7))).routes.values()
    assert all(b[2] <= a[2] for a, b in pairwise(route))


@pytest.mark.parametrize(
    ("heights", "case", "rise"),
    [
        ({"to_height": 6}, {}, TOO_HIGH),
        ({}, {"piping": {}}, "every way from A to B rises somewhere"),
        ({}, {"block": (2, 10, 3)}, "every way from A to B rises somewhere"),
    ],
    ids=["its end is higher", "headroom", "a block"],
)
def test_a_gravity_line_that_cannot_fall_is_named(heights, case, rise):
    lines = line("A", "B", name="drain", gravity=True, **heights), line("A", "B", **heights)
    pipework = routed(*in_a_row(*lines, height=8, **case), notices := [])
    assert [*pipework.routes] == [1]
    assert notices == [f"No route for line 1 (drain, A to B): it is a gravity line, and {rise}."]


@pytest.mark.parametrize(
    ("piping", "gravity", "cause"),
    [
        ({"headroom": 11}, False, "no way for a pipe of 0.2 m keeps 11 m of headroom, with racks that end at 10 m"),
        ({"rack": {"high": 6.1}}, False, "a pipe of 0.2 m does not fit on a rack between 6 and 6.1 m"),
        ({"rack": {"high": 6.1}}, True, "a pipe of 0.2 m does not fit on a rack between 6 and 6.1 m"),
        ({"rack": {"low": 9}}, True, "leaves A at 7.75 m or lower, but the racks begin at 9 m"),
        ({"rack": {"low": 3, "high": 5}}, True, "must meet C at 6.25 m or higher, but the racks end at 5 m"),
    ],
)
def test_the_setting_that_bars_a_line_is_named(piping, gravity, cause):
    plant, layout = two_modules(**piping)
    plant = plant.replace(connections=(plant.connections[0].replace(gravity=gravity),))
    assert cause in routed(plant, layout).causes[0]


def test_headroom_is_not_blamed_for_want_of_room():
    plant = plant_of(item("A"), item("B"), connections=[line("A", "B")], piping={})
    [cause] = routed(plant, {"m": module(4, 2, A=(1, 1), B=(3, 1))}).causes.values()
    assert cause.startswith("the footprint leaves no way between its nozzles for a pipe of 0.3 m; a larger min_gap")


def test_two_lines_that_are_cheaper_on_one_rack():
    """On its own rack each is 24 m long. To share one, at best one goes 4.3 m aside and back, with two bends."""
    plant, layout = two_modules(rack={"cost": 1})
    apart = routed(plant, layout)
    assert ([rack.length for rack in apart.racks], price_pipework(plant, apart).cost) == ([20, 20], approx(2 * 2400))

    plant, layout = two_modules(rack={"cost": 1000})
    priced = price_pipework(plant, shared := routed(plant, layout))
    assert ([rack.length for rack in shared.racks], priced.rack_cost) == ([20], 20_000)
    assert 1 <= priced.cost / (2 * 2400 + 100 * (2 * 4.3 + 0.2 + 2 * 2)) < 1.01


def test_a_rack_goes_round_a_third_module():
    plant, layout = two_modules(rack={"cost": 1000})
    plant = plant.replace(equipment=(*plant.equipment, plant.equipment[0].replace(id="E", module="between")))
    pipework = routed(plant, layout | {"between": module(8, 18, (12, 0), E=(3, 3))})
    assert len(pipework.routes) == 2
    assert all(
        min(point[1] for point in route) < 0 or max(point[1] for point in route) > 18
        for route in pipework.routes.values()
    )


def test_what_blocks_a_line_is_named_and_nothing_else():
    items = item("A", 1, 1), item("B"), item("east", 1, 3, 9), item("north", 1, 2, 9), item("far")
    plant = plant_of(*items, structure={"floor_height": 10}, connections=[line("A", "B")], piping={})
    layout = {"m": module(12, 3, A=(0.5, 0.5), east=(1.5, 1.5), north=(0.5, 2), far=(6, 1), B=(10, 1))}
    assert routed(plant, layout).causes == {
        0: "every way inside the module for a pipe of 0.3 m is blocked by east, north"
    }


def test_what_blocks_a_rack_is_named():
    plant, layout = two_modules()
    site = {
        "boundary": [(0, 0), (32, 0), (32, 18), (0, 18)],
        "features": [{"id": "canal", "x": 14, "y": 2, "length": 2, "width": 14}],
    }
    plant = plant.model_validate(plant.model_dump() | {"site": site})
    pipework = routed(plant, layout)
    assert set(pipework.causes.values()) == {"every way for a rack 6 m wide is blocked by the fence, canal"}
    assert pipework.racks == ()


def test_modules_that_touch_keep_their_pipes_apart():
    items = [item(f"{tag}{name}", 2, 0.2, 0.2, name) for name in "mn" for tag in "AB"]
    plant = plant_of(*items, connections=[line(f"A{name}", f"B{name}") for name in "mn"], piping=LOW)
    south = module(12, 2, Am=(1, 1.9), Bm=(11, 1.9))
    north = replace(module(12, 2, An=(3.5, 0.1), Bn=(8.5, 0.1)), pose=replace(south.pose, y=2))
    assert len(routed(plant, {"m": south, "n": north}).routes) == 2


def facing(*lines, turns=0, pose=(), **a):
    """A and B are 4 m cubes, 12 m apart along x, in a roomy module."""
    items = item("A", 4, 4, 4, **a), item("B", 4, 4, 4)
    plant = plant_of(
        *items, structure={"floor_height": 9}, connections=lines, piping=LOW | {"reach": 1.5, "headroom": 2}
    )
    return plant, {"m": module(30, 20, pose, A=(8, 10, 1, turns), B=(20, 10))}


@pytest.mark.parametrize("pose", [(), (5, 5, 1, True)], ids=["plain", "mirrored"])
@pytest.mark.parametrize(
    ("side", "turns", "point", "way"),
    [
        ("front", 0, (10, 10, 3), (1, 0, 0)),
        ("front", 2, (6, 10, 3), (-1, 0, 0)),
        ("left", 0, (8, 12, 3), (0, 1, 0)),
        ("right", 1, (10, 10, 3), (1, 0, 0)),
        ("top", 3, (8, 10, 4), (0, 0, 1)),
    ],
)
@pytest.mark.parametrize("sends", [True, False])
def test_a_route_leaves_square_to_its_side(side, turns, point, way, pose, sends):
    keys = {"from_height": 3, "to_height": 3}
    pipe = line("A", "B", from_side=side, **keys) if sends else line("B", "A", to_side=side, **keys)
    plant, layout = facing(pipe, turns=turns, pose=pose)
    route, frame = routed(plant, layout).routes[0][:: 1 if sends else -1], layout["m"].pose
    step = np.subtract(route[1], route[0])
    assert step / np.abs(step).sum() == approx((*frame.orientation.point(*way[:2]), way[2]))
    assert np.abs(np.subtract(route[0], (*frame.point(*point[:2]), point[2]))).max() <= 0.75 + 1e-6
    other = plant.replace(connections=(plant.connections[0].replace(**{"from_side" if sends else "to_side": "back"}),))
    assert "nozzle" in {each.rule for each in auditor(other, layout, []).of_route(0, route[:: 1 if sends else -1])}


def test_only_its_own_lines_enter_an_access_space_and_only_within_reach():
    pipe = line("A", "B", from_side="front", from_height=1, to_height=1)
    plain, layout = facing(pipe)
    plain = plain.replace(piping=plain.piping.replace(headroom=2, reach=5))
    straight = routed(plain, layout).routes[0]
    assert len(straight) == 2

    plant = plain.replace(equipment=facing(pipe, access={"front": 7})[0].equipment)
    assert [each.message for each in auditor(plant, layout, []).of_route(0, straight)] == [
        "it enters the access space of A"
    ]
    assert len(routed(plant, layout).routes[0]) > 2
    within_reach = plant.replace(piping=plant.piping.replace(reach=7))
    assert routed(within_reach, layout).routes[0] == straight
