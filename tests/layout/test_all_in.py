"""The prices of racks and roads, and the all-in cost, worked out on paper."""

import pytest
from plants import item, line, plant_of
from surveyed import plot

from plotplan.layout.all_in import price_all_in
from plotplan.layout.pipework import Pipework, Rack, price_rack
from plotplan.layout.pricing import price
from plotplan.layout.roads import Road, price_road
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.plant.box import Box

PLANT = plant_of(
    item("A"),
    item("B", module="n"),
    connections=[line("A", "B", 10, rise_cost=3), line("B", "A", 20)],
    prices={"land": 1, "open_land": 0, "hook_up": 50},
    site={"roads": {"cost": 9, "piece_cost": 100}},
    piping={"rack": {"piece_cost": 1000, "sizes": [{"width": 6, "cost": 50}, {"width": 2, "cost": 20}]}},
)
LAYOUT = {"m": plot("A", 0, 0), "n": plot("B", 30, 0)}
RACKS = Rack(Box(10, 4, 20, 2), 0), Rack(Box(15, 6, 6, 2), 1)
ROADS = Road((0, -3), (40, -3), 6), Road((0, -13), (0, -3), 6)
ESTIMATE = 2 * 100 + 30 * (10 + 20) + 2 * 50  # land, pipes and hook-ups


def test_a_rack_is_priced_by_its_size_and_its_length():
    assert [price_rack(rack, PLANT.piping.rack) for rack in RACKS] == [20 * 20 + 1000, 2 * 50 + 1000]


def test_a_road_is_priced_by_its_centre_line():
    assert [price_road(road, PLANT.site.roads) for road in ROADS] == [40 * 9 + 100, 10 * 9 + 100]


def test_a_route_replaces_its_estimate_and_keeps_its_hook_up():
    route = (6, 5, 0.5), (7, 5, 0.5), (7, 5, 7.5), (33, 5, 7.5), (33, 5, 0.5), (34, 5, 0.5)
    streets = Streets(Pipework({0: route}, {}, {1: "it is walled in"}, RACKS), ROADS)
    routed = 10 * (28 + 14 + 4 * 2) + 3 * 7  # level, upright and four bends; and the rise
    all_in = price_all_in(PLANT, price(PLANT, LAYOUT), streets)
    assert all_in == pytest.approx((ESTIMATE, routed - 300, 2500, 650))
    assert all_in.cost == pytest.approx(4571)


def test_without_streets_it_is_the_total_cost():
    assert price_all_in(PLANT, price(PLANT, LAYOUT), NO_STREETS).cost == ESTIMATE
