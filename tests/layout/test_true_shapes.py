"""The rules and the routes take a feature for its true shape, and not for the box around it."""

import math

import pytest
from piped import auditor
from plants import item, line
from sites import AT_10_M, KILO
from surveyed import block, on_any_grid, plot, point, street, surveyed

from plotplan.layout.audit import audit
from plotplan.layout.relations import among_features

pytestmark = on_any_grid

# The footprint lies from (0, 0) to (10, 10), and A from (4, 4) to (6, 6).
LAYOUT = {"m": plot("A", 0, 0)}
MM = 0.001


def broken(grid, feature, a=None, **keys):
    plant = surveyed(grid, item("A", **a or {}), features=[feature], **keys)
    return [(each.rule, each.actual) for each in audit(plant, LAYOUT)]


def off_the_corner(at, kind, **keys):
    """It is 5 m from the point (at, at), on the far side from the origin."""
    if kind == "circle":
        return point("T", at + 12, at + 16, diameter=30, **keys)
    along = [(at + 3 + 4 * k, at + 4 - 3 * k) for k in (-5, 5)]
    if kind == "path":
        return {"id": "T", "path": [(x + 0.6, y + 0.8) for x, y in along], "width": 2, **keys}
    return {"id": "T", "outline": [*along, (at + 30, at + 30)], **keys}


any_shape = pytest.mark.parametrize("kind", ["circle", "path", "outline"])


@any_shape
def test_a_clearance_is_a_straight_distance(grid, kind):
    assert broken(grid, off_the_corner(10, kind, clearance=5)) == []
    assert broken(grid, off_the_corner(10, kind, clearance=5 + MM)) == [("site.features", pytest.approx(5))]


@any_shape
def test_spacing_and_near_are_straight_distances(grid, kind):
    def rules(gap, within):
        spacing, near = [{"between": ["A", "T"], "gap": gap}], [{"keep": "A", "of": "T", "within": within}]
        found = broken(grid, off_the_corner(6, kind), spacing=spacing, near=near)
        return [each for each in found if each[0] != "site.features"]

    assert rules(5, 5) == []
    assert rules(5 + MM, 5 - MM) == [("spacing", pytest.approx(5)), ("near", pytest.approx(5))]


def test_a_rectangle_along_the_grid_keeps_the_gap_between_boxes(grid):
    assert broken(grid, block("T", 13, 14, 5, 5, clearance=4)) == []
    assert broken(grid, block("T", 13, 14, 5, 5, clearance=4.5)) == [("site.features", pytest.approx(4))]


def test_a_footprint_may_stand_in_the_crook_of_a_building(grid):
    def ell(inner):
        return {"id": "T", "outline": [(inner, 0), (20, 0), (20, 20), (0, 20), (0, 10), (inner, 10)]}

    assert broken(grid, ell(10)) == []
    assert broken(grid, ell(9.5)) == [("site.features", pytest.approx(-0.5))]


def test_overpressure_is_taken_at_the_nearest_point(grid):
    house = point("T", 5 + 12, 5 + 16, diameter=20)
    assert broken(grid, house | {"max_overpressure": AT_10_M + 0.001}, KILO) == []
    assert broken(grid, house | {"max_overpressure": 19.9}, KILO) == [
        ("max_overpressure", pytest.approx(AT_10_M, 1e-5))
    ]


def test_an_access_space_may_touch_a_feature(grid):
    keys = {"a": {"access": {"front": 9}}, "structure": {"access_beyond": 5}}  # its corner is at (15, 6)
    assert broken(grid, point("T", 18, 10, diameter=10), **keys) == []
    assert broken(grid, point("T", 18, 10, diameter=10.2), **keys) == [("access", pytest.approx(-0.1))]
    assert broken(grid, point("T", 18, 10, diameter=10.2, type="road"), **keys) == []


def test_between_features_too_and_racks_or_roads_may_join(grid):
    tanks = [point("T", 30, 0, diameter=4, type="tank"), point("U", 36, 8, diameter=6, type="tank")]
    ways = [street((50, 0), (60, y), id=f"{kind}{y}", type=kind) for kind in ("road", "rack") for y in (9, -9)]
    rules = [{"between": [kind, kind], "gap": 5 + MM} for kind in ("tank", "road", "rack")]
    [found] = among_features(surveyed(grid, features=tanks + ways, spacing=rules))
    assert (found.ids, found.actual) == (("T", "U"), pytest.approx(5))
    assert len([*among_features(surveyed(grid, features=ways, spacing=[{"between": ["road", "rack"], "gap": 1}]))]) == 4


# A line leaves A eastwards at y = 5 and z = 7, and meets the tank's shell at x = 26.
TANK = point("T", 30, 8, diameter=10, height=9)
OLD_RACK = street((10, 5), (24.8, 5), id="old", type="rack", width=2, height=12)


def breaches(grid, *bends, features=(TANK, OLD_RACK), reach=1.5, z=7, **keys):
    lines, piping = [line("A", "T", **{"from_height": z, "to_height": z} | keys)], {"diameter": 0.2, "reach": reach}
    plant = surveyed(grid, item("A", height=12), features=features, connections=lines, piping=piping)
    route = tuple((*at, z)[:3] for at in [(6, 5), *bends])
    return {breach.rule for breach in auditor(plant, LAYOUT, ()).of_routes({0: route})}


def test_a_route_ends_on_the_outline(grid):
    assert breaches(grid, (26, 5)) == set()
    assert breaches(grid, (26 - MM, 5)) == breaches(grid, (26 + MM, 5)) == breaches(grid, (25, 5)) == {"nozzle"}
    assert breaches(grid, (26, 5), to_height=7.76) == {"nozzle"}


def test_a_route_arrives_level_and_from_outside(grid):
    assert breaches(grid, (34, 5), reach=99) == {"nozzle"}  # through the tank
    assert breaches(grid, (20, 5), (20, 3), (30, 3), reach=99) == {"nozzle"}  # along a tangent
    assert "nozzle" in breaches(grid, (20, 5), (20, 5, 9.5), (26, 5, 9.5), (26, 5), reach=99)
    assert breaches(grid, (20, 5), (20, 2), (27, 2), (27, 4), reach=99) == set()


def test_a_route_does_not_pass_through_one_wing_to_end_on_another(grid):
    def wings(south):
        outline = [(20, south), (22, south), (22, 9), (26, 9), (26, 0), (30, 0), (30, 12), (20, 12)]
        return [{"id": "T", "outline": outline, "height": 9}]

    assert breaches(grid, (26, 5), features=wings(5.1), reach=99) == set()
    assert breaches(grid, (26, 5), features=wings(5.1 - MM), reach=99) == {"gap"}


def test_a_side_of_a_round_feature_is_where_its_box_has_it(grid):
    assert breaches(grid, (20, 5), (20, 8), (25, 8), reach=99, to_side="back") == set()
    assert breaches(grid, (20, 5), (20, 7.3), (30 - math.sqrt(25 - 0.49), 7.3), reach=99, to_side="back") == set()
    assert breaches(grid, (26, 5), to_side="back") == {"nozzle"}
    assert breaches(grid, (20, 5), (20, 8), (25, 8), reach=99, to_side="front") == {"nozzle"}


def test_a_pipe_keeps_its_gap_from_the_shell_of_another_tank(grid):
    def passing(diameter, height=9):  # the bend's corner is at (20.1, 5.1)
        other = point("U", 20.1 + 0.6, 5.1 + 0.8, diameter=diameter, height=height)
        return breaches(grid, (20, 5), (20, 2), (27, 2), (27, 4), features=[TANK, other], reach=99)

    assert passing(1.8) == passing(1.802, height=6.8) == set()
    assert passing(1.802) == {"gap"}


def test_reach_is_taken_from_the_outline(grid):
    def rack_to(x):
        return [TANK, OLD_RACK | {"path": [(10, 5), (x, 5)]}]

    within_reach = 30 - math.sqrt(6.5**2 - 3**2)
    assert breaches(grid, (26, 5), features=rack_to(within_reach)) == set()
    assert breaches(grid, (26, 5), features=rack_to(within_reach - MM)) == {"rack"}
    down = [[(x, 5), (x, 5, 1), (26, 5, 1)] for x in (within_reach, within_reach - MM)]
    assert breaches(grid, *down[0], to_height=1) == set()
    assert breaches(grid, *down[1], to_height=1) == {"headroom", "rack"}


def test_a_slanted_rack_carries_pipes_between_the_heights_of_racks(grid):
    def slanted(x):  # it slopes by 3 in 4 and is 12 m wide, so it holds 20 m of a pipe along x
        return [point("T", 31.5, 5), street((x - 16, -7), (x + 16, 17), id="old", type="rack", width=12, height=12)]

    assert breaches(grid, (31.5, 5), features=slanted(20)) == set()
    assert breaches(grid, (31.5, 5), features=slanted(20 + MM)) == {"rack"}
    assert breaches(grid, (31.5, 5), features=slanted(20), z=10.1) == {"rack"}
    assert breaches(grid, (20, 5), (20, 5, 10), (31.5, 5, 10), features=slanted(20)) == set()
    assert breaches(grid, (20, 5), (20, 5, 5.9), (31.5, 5, 5.9), features=slanted(20)) == {"rack"}
