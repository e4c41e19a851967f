"""Each rule of racks, just met and just broken."""

import math

import pytest
from plants import item, line
from surveyed import block, on_any_grid, plot, point, street, surveyed

from plotplan.layout.pipework import Rack
from plotplan.layout.rack_audit import of_racks
from plotplan.layout.roads import Road
from plotplan.plant.box import Box

pytestmark = on_any_grid

# Three modules north of a rack that lies from (0, 0) to (40, 2). The heater A is 9 m from it.
LAYOUT = {"m": plot("A", 0, 7), "n": plot("B", 30, 7), "o": plot("C", 60, 7)}
EQUIPMENT = item("A", type="heater"), item("B", module="n"), item("C", module="o")
PIPING = {"rack": {"sizes": [{"width": 2}, {"width": 6}]}}
ALONG = ((1, 1, 7), (39, 1, 7))
MM = 0.001


def along_x(x=0, y=0, length=40, width=2):
    return Rack(Box(x, y, length, width), 0)


def along_y(x, y, length, width=2):
    return Rack(Box(x, y, width, length), 1)


def faults(grid, racks=None, routes=(), roads=(), **keys):
    plant = surveyed(grid, *EQUIPMENT, piping=PIPING, **keys)
    return [*of_racks(plant, LAYOUT, racks or [along_x()], dict(enumerate(routes)), roads)]


def broken(*given, **keys):
    return [(fault.rule, *fault.ids) for _, fault in faults(*given, **keys)]


def words(*given, **keys):
    [(_, fault)] = faults(*given, **keys)
    return fault.message


def test_a_rack_has_a_width_on_offer_and_a_length(grid):
    assert broken(grid, [along_x(), along_y(50, 0, 1, width=6)]) == []
    assert words(grid, [along_x(width=4)]) == "rack 1 is 4 m wide, not 2 or 6 m wide"
    assert words(grid, [along_x(length=0)]) == "rack 1 has no length"


def test_a_rack_stays_inside_a_slanted_fence(grid):
    fence = [(0, -10), (30, -10), (80, 40), (0, 40)]  # through (40, 0)
    assert broken(grid, fence=fence) == []
    assert broken(grid, [along_x(x=MM)], fence=fence) == [("site.boundary", "rack 1")]


def test_a_rack_overlaps_no_footprint(grid):
    assert broken(grid, [along_y(4, 2, 5)]) == []
    assert words(grid, [along_y(4, 2, 5.25)]) == "rack 1 overlaps m by 0.25 m"


def test_a_rack_overlaps_only_what_is_crossable_or_a_gate(grid):
    tank = point("tank", 43, 6, diameter=10)  # it touches the rack's corner
    assert (
        broken(grid, features=[tank, point("G", 9, 1, type="gate"), block("ditch", 5, -5, 2, 9, crossable=True)]) == []
    )
    assert broken(grid, features=[tank | {"diameter": 10.002}]) == [("piping.rack", "rack 1", "tank")]
    assert broken(grid, features=[point("tie", 9, 1)]) == [("piping.rack", "rack 1", "tie")]


def test_racks_overlap_no_rack_new_or_existing(grid):
    old = street((-20, -3), (60, -3), id="old", type="rack", width=6, clearance=5)
    assert broken(grid, [along_x(), along_y(4, 2, 5)], features=[old]) == []
    [(position, fault)] = faults(grid, [along_x(), along_y(4, 1.5, 5)])
    assert (position, fault.message) == (1, "rack 2 overlaps rack 1 by 0.5 m")
    assert broken(grid, [along_x(y=-MM)], features=[old]) == [("piping.rack", "rack 1", "old")]


@pytest.mark.parametrize("as_outline", [False, True])
@pytest.mark.parametrize(("degrees", "is_legal"), [(0, True), (60, True), (60.1, False)])
def test_a_rack_crosses_a_road_at_up_to_60_degrees_from_square(grid, degrees, is_legal, as_outline):
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    road = street((20 - 30 * sin, -30 * cos), (20 + 30 * sin, 30 * cos))
    if as_outline:
        corners = [(20 + a * sin + b * cos, a * cos - b * sin) for a, b in Box(-30, -4, 60, 8).corners]
        road = road | {"outline": corners, "width": 0}
        del road["path"]
    assert broken(grid, features=[road]) == [("piping.rack", "rack 1", "street")] * (not is_legal)


@pytest.mark.parametrize("kind", ["path", "outline", "new"])
@pytest.mark.parametrize(
    ("rack", "covered"),
    [
        (along_x(0, -16), None),  # beside it
        (along_x(0, -16 - MM), 40),  # over a sliver
        (along_x(0, -19.5), 40),  # between a kerb and the centre line
        (along_x(0, -21), 40),
        (along_x(0, -17, length=4), None),
        (along_x(0, -17, length=4.1), 4.1),
        (along_y(20, -30, 20), None),
        (along_y(49, -30, 20), None),  # across its very end
        (along_y(48, -30, 20), None),
        (along_x(45, -21), 5),  # into its end
    ],
)
def test_a_rack_overlaps_a_road_only_to_cross_it(grid, kind, rack, covered):
    road = {
        "path": {"features": [street((-10, -20), (50, -20))]},
        "outline": {"features": [block("street", -10, -24, 60, 8, type="road", crossable=True)]},
        "new": {"roads": [Road((-6, -20), (46, -20), 8)]},
    }
    found = [(fault.required, fault.actual) for _, fault in faults(grid, [rack], **road[kind])]
    assert found == ([(4, pytest.approx(covered, abs=1e-4))] if covered else [])


def test_each_crossing_of_a_winding_road_counts_alone(grid):
    hairpin = street((5, 30), (5, -20), (20, -20), (20, 30), (35, 30), (35, -20))
    assert broken(grid, features=[hairpin]) == []
    along_its_bend = words(grid, [along_x(0, -25)], features=[hairpin])
    assert along_its_bend == "rack 1 runs along street for 25 m; a crossing covers at most 4 m"


def test_a_rack_keeps_a_clearance_unless_all_its_lines_end_at_the_feature(grid):
    tank = point("tank", 46, 10, diameter=10, clearance=5)  # 10 m from the rack's corner to its centre
    assert broken(grid, features=[tank, block("ditch", 0, -3, 9, 2, crossable=True, clearance=9)]) == []
    keys = {"features": [tank | {"clearance": 6}], "connections": [line("A", "tank"), line("A", "B")]}
    assert words(grid, **keys) == "rack 1 and tank are 5 m apart; a gap of 6 m is required"
    assert broken(grid, routes=[ALONG], **keys) == []
    assert broken(grid, routes=[ALONG, ALONG], **keys) == [("site.features", "rack 1", "tank")]


@pytest.mark.parametrize(
    ("other", "is_carried"),
    [
        (((9, 2, 7), (9, 6, 7)), False),  # it only touches
        (((9, 2 - MM, 7), (9, 6, 7)), True),
        (((9, 2, 7), (19, 2, 7)), True),
        (((9, 2 + MM, 7), (19, 2 + MM, 7)), False),
        (((9, 1, 7), (9, 1, 9)), True),
    ],
)
def test_a_rack_keeps_its_spacing_unless_all_its_lines_serve_that_module(grid, other, is_carried):
    keys = {"spacing": [{"between": ["heater", "rack"], "gap": 9.1}], "connections": [line("B", "A"), line("B", "C")]}
    assert broken(grid, routes=[ALONG, other], **keys) == [("spacing", "rack 1", "A")] * is_carried


def test_spacing_holds_from_items_features_and_roads_but_not_from_racks(grid):
    features = [
        point("flare", 20, -9),
        street((0, -13), (40, -13)),
        street((0, 4), (40, 4), id="old", type="rack", width=2),
    ]
    keys = {"features": features, "roads": [Road((52, 0), (52, 5), 6)], "connections": [line("B", "flare")]}

    def too_near(gap, routes=()):
        rules = [{"between": ["rack", name], "gap": gap} for name in ("heater", "flare", "road", "rack", "old")]
        return {each[2] for each in broken(grid, routes=routes, spacing=rules, **keys)}

    assert too_near(9) == set()
    assert too_near(9 + MM) == {"A", "flare", "street", "road 1"}
    assert too_near(9 + MM, [ALONG]) == {"A", "street", "road 1"}
