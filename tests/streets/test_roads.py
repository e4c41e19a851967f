"""Roads for given layouts, worked out by hand. An existing road lies along y = 0 to 8, and a metre costs 100."""

import pytest
from piped import module
from plants import item, plant_of
from pytest import approx

from plotplan.execution.workers import Workers
from plotplan.layout.audit import audit
from plotplan.routing.stage import route

ROAD = {"id": "main", "type": "road", "x": 0, "y": 0, "length": 200, "width": 8}


def planned(*features, at=(40, 50), roads=(), site=(), **keys):
    """A module of 20 × 10 m."""
    site = {"features": features or [ROAD], "roads": {"cost": 100, **dict(roads)}, **dict(site)}
    plant, layout = plant_of(item("A", type="heater"), site=site, **keys), {"m": module(20, 10, at, A=(10, 2))}
    assert audit(plant, layout) == []
    with Workers(1) as workers:
        return route(plant, layout, workers)


def lengths(streets):
    assert streets.violations == ()
    return sorted(round(road.length, 3) for road in streets.roads)


def test_a_road_stops_as_far_off_as_it_may():
    """6 m from the south side, so 33 m from the kerb. 4 m across and its two swollen ends make half of that side."""
    assert lengths(planned()) == [4, 33]
    assert lengths(planned(roads={"reach": 10})) == [4, 29]


def test_one_longer_piece_is_cheaper_than_two():
    """Along a short side, until its end covers 5 m of that."""
    assert lengths(planned(roads={"piece_cost": 1000})) == [50 + 5 - 3 - 8]


def test_a_stub_is_not_worth_a_small_saving():
    """It would save 7 m, or 700, for a piece of 150."""
    assert lengths(planned(roads={"piece_cost": 150})) == [44]


def test_a_module_within_reach_of_an_existing_road_needs_none():
    assert lengths(planned(at=(40, 14))) == []
    assert lengths(planned(at=(40, 14.1))) != []
    assert lengths(planned(at=(190, 14))) == []  # just half of its side
    assert lengths(planned(at=(190.1, 14))) != []


def test_a_module_may_do_without():
    assert lengths(planned(modules={"m": {"road": False}})) == []


def test_the_road_lies_along_the_maintenance_strip():
    """It passes a short side, and comes back along half of the north one."""
    streets = planned(structure={"maintenance_strip": 3})
    [north] = [road for road in streets.roads if road.start[1] == road.end[1]]
    assert (len(lengths(streets)), north.start[1] >= 63) == (2, True)
    assert sum(lengths(streets)) == approx(63 - 8 + 10, abs=3)  # it is worth that much to have a verge


def test_a_road_starts_half_a_width_from_a_gate():
    gate, fence = {"id": "gate", "type": "gate", "x": 50, "y": 0}, [(0, 0), (100, 0), (100, 100), (0, 100)]
    assert lengths(planned(gate, site={"boundary": fence})) == [4, 41 - 3]


def test_a_road_keeps_its_spacing():
    """The heater is 1 m from the south side, and 9 m from the short ones."""
    assert lengths(planned(spacing=[{"between": ["heater", "road"], "gap": 12}])) == [44]


def test_a_road_keeps_a_clearance_and_crosses_what_may_be_crossed():
    ditch = {"id": "ditch", "x": 0, "y": 20, "length": 70, "width": 2, "clearance": 5}
    assert lengths(planned(ROAD, ditch | {"crossable": True})) == [4, 33]
    assert lengths(planned(ROAD, ditch)) == [70 + 5 + 3 - 69, 44]  # round its end, and head on to the east side


def test_a_dead_end_that_would_be_too_long_becomes_a_loop():
    assert lengths(planned(roads={"max_dead_end": 37})) == [4, 33]
    assert sum(lengths(planned(roads={"max_dead_end": 20}))) > 37 + 12


def test_a_slanted_road_is_met_at_its_kerb():
    slanted = {"id": "main", "type": "road", "path": [(0, 0), (200, 20)], "width": 8}
    [road] = planned(slanted, roads={"piece_cost": 1000}).roads
    assert road.start[1] == approx(road.start[0] / 10 + 4 * 1.01**0.5)


@pytest.mark.parametrize(
    ("features", "keys", "cause"),
    [
        ([{"id": "canal", "x": 0, "y": 20, "length": 200, "width": 2}], {}, "is blocked by the fence, canal"),
        ([], {"spacing": [{"between": ["heater", "road"], "gap": 30}]}, "is blocked by the spacing from A"),
    ],
)
def test_a_module_that_can_front_no_road_is_named_with_the_cause(features, keys, cause):
    site = {"boundary": [(0, 0), (200, 0), (200, 100), (0, 100)]}
    [violation] = planned(ROAD, *features, site=site, **keys).violations
    assert (violation.rule, violation.ids) == ("site.roads", ("m",))
    assert violation.message.endswith(f"every way for a new road 6 m wide {cause}")
