import math

import numpy as np
import pytest
from piped import module
from plants import item, line, plant_of

from plotplan.streets.building import build_streets
from plotplan.streets.planner import Planner

EVERYWHERE, BOTH = (-math.inf, math.inf), np.ones(2, bool)


@pytest.fixture
def planner():
    """A rack of 20 m joins two modules, and one of them has a line to a tie-in 50 m to the north."""
    items = item("A", 4, 4, 10, "west"), item("B", 4, 4, 10, "east")
    site = {"module_gap": 6, "features": [{"id": "tie", "x": 5, "y": 60}]}
    lines = [line("A", "B", 10), line("A", "tie", 10)]
    plant = plant_of(
        *items, structure={"floor_height": 12}, site=site, connections=lines, piping={"rack": {"cost": 100}}
    )
    streets = build_streets(
        plant, {"west": module(10, 10, A=(5, 5)), "east": module(10, 10, (30, 0), B=(5, 5))}, (0, 0)
    )
    (planner := Planner(streets.data, streets.frames)).plan()
    return planner


def moved_north(planner, metres):
    for key in ("origin", "site"):
        planner.frames[key][:, 1] += metres


def test_a_translation_takes_the_network_along(planner):
    before, place = planner.cost, planner.network.ways["at"][0, 0]
    moved_north(planner, 30)
    assert planner.translate(BOTH, 1, EVERYWHERE, 30, allowance=0)
    assert (planner.cost, planner.network.ways["at"][0, 0]) == pytest.approx((before - 30 * 100, place + 30))


def test_one_that_is_too_dear_leaves_the_ways_as_they_were(planner):
    before, places = planner.cost, planner.network.ways["at"].copy()
    moved_north(planner, -30)
    assert not planner.translate(BOTH, 1, EVERYWHERE, -30, allowance=2000)
    assert planner.cost == before and (planner.network.ways["at"] == places).all()
