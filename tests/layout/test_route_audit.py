"""A legal route, and then one breach of each rule."""

import pytest
from piped import auditor, module
from plants import item, line, plant_of

from plotplan.layout.pipework import Rack
from plotplan.layout.rack_audit import of_racks
from plotplan.plant.box import Box

PLANT = plant_of(
    item("A"),
    item("B"),
    item("C", 1, 1, 9),
    item("D", module="n", height=8),
    item("E", module="third"),
    structure={
        "floors": 2,
        "maintenance_strip": 1,
        "keep_out": [{"x": 5, "y": 0, "length": 2, "width": 2, "floors": [1]}],
    },
    site={
        "boundary": [(-5, -5), (50, -5), (50, 30), (-5, 30)],
        "features": [{"id": "tie", "x": 16, "y": 5}, {"id": "shed", "x": 14, "y": 20, "length": 2, "width": 2}],
    },
    connections=[line("A", "B"), line("A", "B", gravity=True), line("A", "D", to_height=7), line("A", "tie")],
    piping={"diameter": 0.2},
)
LAYOUT = {
    "m": module(12, 10, A=(1, 5), B=(11, 5), C=(6, 7)),
    "n": module(6, 10, (30, 0), D=(3, 5)),
    "third": module(4, 4, (20, 8), E=(3, 1)),
}
RACK = Rack(Box(12, 2, 18, 6), 0)


def arch(y=5, z=2.3, up_at=2.5, nozzle=0.5):
    return (2, y, nozzle), (up_at, y, nozzle), (up_at, y, z), (9.5, y, z), (9.5, y, nozzle), (10, y, nozzle)


def aside(y, z=2.3):
    return (1, 4, 0.5), (1, 3.5, 0.5), (1, 3.5, z), (1, y, z), (11, y, z), (11, 3.5, z), (11, 3.5, 0.5), (11, 4, 0.5)


def across(z=7.5, y=5):
    return (2, y, 0.5), (2.5, y, 0.5), (2.5, y, z), (32, y, z)


def broken(routes, racks=(RACK,)):
    return {breach.rule for breach in auditor(PLANT, LAYOUT, racks).of_routes(routes)}


def test_rules_that_are_just_met_pass():
    to_the_tie = (*across(y=4.1)[:3], (15, 4.1, 7.5), (15, 4.1, 3), (15, 5, 3), (16, 5, 3))
    assert broken({0: arch(y=5.3, nozzle=0.85), 2: across(z=7.3)}) == set()
    assert broken({0: aside(0.1), 3: to_the_tie}, [RACK._replace(box=Box(12, 2, 2.5, 6))]) == set()
    assert [*of_racks(PLANT, LAYOUT, [Rack(Box(12, -1, 18, 6), 0)], {}, ())] == []


@pytest.mark.parametrize(
    ("rule", "routes"),
    [
        ("shape", {0: ((2, 5, 0.5), (10, 5.5, 0.5))}),
        ("shape", {0: arch(up_at=2.19)}),
        ("shape", {0: ((2, 5, 0.5), (2.2, 5, 0.5), *arch()[1:])}),
        ("nozzle", {0: arch(nozzle=0.86)}),
        ("nozzle", {0: ((2.1, 5, 0.5), *arch()[1:])}),
        ("nozzle", {0: arch(y=3.9)}),
        ("nozzle", {0: ((1, 5, 2), (1, 5, 2.3), *arch()[3:])}),
        ("nozzle", {3: (*across()[:3], (15.9, 5, 7.5))}),
        ("gravity", {1: arch()}),
        ("gap", {0: arch(y=5.29), 2: across()}),
        ("gap", {0: (*arch()[:3], (2.5, 6.31, 2.3), (9.5, 6.31, 2.3), *arch()[3:])}),
        ("gap", {0: (*arch()[:3], (11, 5, 2.3), (11, 5, 1), (11, 3.5, 1), (11, 3.5, 0.5), (11, 4, 0.5))}),
        ("headroom", {0: arch(z=2.29)}),
        ("headroom", {0: arch(z=7.29)}),
        ("headroom", {0: arch(z=4.95)}),
        ("headroom", {0: arch(up_at=3.51)}),
        ("riser", {0: (*aside(1)[:4], (6, 1, 2.3), (6, 1, 3), *aside(1, z=3)[4:])}),
        ("riser", {0: (*arch()[:3], (2.5, 8.95, 2.3), (2.5, 8.95, 3), (9.5, 8.95, 3), *arch(z=3)[3:])}),
        ("footprint", {0: aside(0.09)}),
        ("footprint", {2: (*across()[:3], (13, 5, 7.5), (13, 7.95, 7.5), (29, 7.95, 7.5), (29, 5, 7.5), (32, 5, 7.5))}),
        ("rack", {2: (*across(z=10.1)[:3], (31, 5, 10.1), (31, 5, 7.5), (32, 5, 7.5))}),
    ],
)
def test_a_breach_is_caught(rule, routes):
    assert broken(routes) == {rule}


def test_a_gap_between_a_rack_and_a_module_is_caught():
    assert broken({2: across()}, [Rack(Box(12, 2, 17.9, 6), 0)]) == {"rack"}


@pytest.mark.parametrize(
    ("box", "words"),
    [
        (Box(12, 2, 18, 5), "not 6 m wide"),
        (Box(11.9, 2, 18, 6), "overlaps m"),
        (Box(12, 17, 18, 6), "overlaps shed"),
        (RACK.box, "overlaps tie"),
        (Box(12, -5.1, 18, 6), "leaves the fence"),
    ],
)
def test_a_rack_in_the_wrong_place_is_caught(box, words):
    assert any(words in fault.message for _, fault in of_racks(PLANT, LAYOUT, [Rack(box, 0)], {}, ()))
