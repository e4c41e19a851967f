"""Each rule of roads, just met and just broken."""

import pytest
from plants import item
from surveyed import block, on_any_grid, plot, point, street, surveyed

from plotplan.layout.pipework import Rack
from plotplan.layout.road_audit import of_roads
from plotplan.layout.roads import Road
from plotplan.plant.box import Box

pytestmark = on_any_grid

STREET = street((-100, -4), (200, -4))  # its north kerb is at y = 0
FAR = {"m": plot("A", 500, 500)}
MM = 0.001


def road(x0, y0, x1, y1, width=6):
    return Road((x0, y0), (x1, y1), width)


SPUR = road(0, 0, 0, 50)  # it covers x from -3 to 3, and y up to 53


def faults(grid, *roads, features=(STREET,), layout=FAR, dead_end=None, **keys):
    """Of the pieces, as the module needs no road."""
    site = {"roads": {"max_dead_end": dead_end}}
    plant = surveyed(grid, features=features, site=site, modules={"m": {"road": False}}, **keys)
    return [*of_roads(plant, layout, (), roads)]


def broken(*given, **keys):
    return [(fault.rule, *fault.ids) for fault in faults(*given, **keys)]


def test_nothing_is_asked_without_site_roads(grid):
    assert [*of_roads(surveyed(grid), FAR, (), [road(0, 0, 5, 5)])] == []


@pytest.mark.parametrize("piece", [road(0, 0, MM, 50), road(0, 50, 0, 0), road(0, 0, 0, 0), road(0, 0, 0, 50, 5.9)])
def test_a_piece_lies_along_the_grid_and_has_the_width(grid, piece):
    assert [fault.ids for fault in faults(grid, SPUR, piece)] == [("road 2",)]


def test_a_road_stays_inside_the_fence(grid):
    fence = [(-50, -20), (76, -20), (-50, 106)]  # through (3, 53)
    assert broken(grid, SPUR, fence=fence) == []
    assert broken(grid, road(0, 0, 0, 50 + MM), fence=fence) == [("site.boundary", "road 1")]


def test_a_road_crosses_the_fence_only_at_a_gate(grid):
    keys = {"fence": [(-50, -50), (50, 50), (-50, 90)], "features": [point("G", 0, 0, type="gate", clearance=4)]}
    assert broken(grid, SPUR, **keys) == []
    # The corners at the far end of the branch are at (x + 3, ±3), which is 12 m from the gate at x = 8.619.
    assert broken(grid, SPUR, road(0, 0, 8.618, 0), **keys) == []
    assert broken(grid, SPUR, road(0, 0, 8.62, 0), **keys) == [("site.boundary", "road 2")]


def test_a_road_overlaps_no_footprint(grid):
    assert broken(grid, SPUR, layout={"m": plot("A", 3, 9)}) == []
    assert [fault.message for fault in faults(grid, SPUR, layout={"m": plot("A", 2.5, 9)})] == [
        "road 1 overlaps m by 0.5 m"
    ]


def test_a_road_keeps_off_features_but_for_roads_racks_and_what_is_crossable(grid):
    kinds = {"type": "road"}, {"type": "rack"}, {"crossable": True}
    free = [block(f"F{k}", -9, 9 * k, 20, 4, clearance=9, **keys) for k, keys in enumerate(kinds)]
    tank = point("tank", 9, 61, diameter=10, clearance=5)  # 10 m from the road's corner to its centre
    assert broken(grid, SPUR, features=[*free, tank]) == []
    assert broken(grid, SPUR, features=[STREET, tank | {"clearance": 5 + MM}]) == [("site.features", "road 1", "tank")]
    assert broken(grid, SPUR, features=[STREET, point("tie", 2.9, 9)]) == [("site.features", "road 1", "tie")]


def test_spacing_holds_from_items_and_racks_but_not_from_roads(grid):
    keys = {"features": [STREET, block("old", -12, 9, 2, 30, type="rack")], "layout": {"m": plot("A", 6, 9)}}

    def too_near(gap):
        rules = [{"between": [name, "road"], "gap": gap} for name in ("A", "rack", "road", "street")]
        return broken(grid, SPUR, road(0, 20, 0, 60), spacing=rules, **keys)

    assert too_near(7) == []
    assert set(too_near(7 + MM)) == {("spacing", f"road {k}", name) for k in (1, 2) for name in ("A", "old")}


@pytest.mark.parametrize(
    ("features", "pieces", "cut_off"),
    [
        ([STREET], [SPUR, road(0, 20, 30, 20), road(20, 10, 20, 40), road(30, 20, 50, 20)], []),
        ([STREET], [SPUR, road(MM, 20, 30, 20), road(20, 10, 20, 40)], [2, 3]),
        ([STREET], [SPUR, road(0, 50 + 1e-6, 30, 50 + 1e-6), road(1e-6, 40, 1e-6, 70)], []),
        ([STREET], [road(0, MM, 0, 50)], [1]),
        ([street((-40, -35), (40, 25))], [SPUR], []),  # it slopes by 3 in 4, so its kerb is 5 m above (0, -5)
        ([street((-40, -35 - MM), (40, 25 - MM))], [SPUR], [1]),
        ([point("island", 3, -4, diameter=10, type="road")], [SPUR], []),
        ([point("G", 1.8, -2.4, type="gate")], [SPUR], []),
        ([point("G", 1.8, -2.4 - MM, type="gate")], [SPUR], [1]),
        ([point("G", 0, 25, type="gate")], [SPUR], [1]),  # it passes the gate, and does not end there
        ([block("G", -9, 53, 10, 4, type="gate")], [SPUR], []),
        ([], [SPUR], [1]),
    ],
)
def test_each_piece_leads_to_an_existing_road_or_a_gate(grid, features, pieces, cut_off):
    assert broken(grid, *pieces, features=features) == [("site.roads", f"road {k}") for k in cut_off]


RING = [road(-20, 50, 20, 50), road(-20, 50, -20, 80), road(20, 50, 20, 80), road(-20, 80, 20, 80)]


@pytest.mark.parametrize(
    ("more", "pieces", "drive"),
    [
        ([], [SPUR], 50),
        ([], [road(0, -4, 0, 50)], 50),  # from the kerb
        ([], [road(0, -70, 0, 50)], 62),
        ([], [SPUR, road(-10, 30, 35, 30)], 65),
        ([], [SPUR, SPUR, road(0, 10, 0, 60)], 60),  # pieces that lie on each other are no loop
        ([], [SPUR, *RING], 25),  # halfway to the ring
        ([], [SPUR, *RING, road(0, 80, 0, 110)], 30),
        ([], [SPUR, road(0, 50, 90, 50), road(90, 0, 90, 57)], 7),  # back to the street
        ([point("G", 0, 43, type="gate")], [road(0, 0, 0, 40), road(0, 20, 9, 20)], 9),
        ([street((-50, 44), (50, 44), id="lane")], [SPUR], 2),
    ],
)
def test_the_longest_dead_end(grid, more, pieces, drive):
    assert broken(grid, *pieces, features=[STREET, *more], dead_end=drive) == []
    [fault] = faults(grid, *pieces, features=[STREET, *more], dead_end=drive - MM)[-1:]
    assert (fault.rule, fault.actual) == ("site.roads.max_dead_end", pytest.approx(drive, abs=1e-4))


def frontage(grid, m=None, features=(STREET,), racks=(), roads=(), n=None, **keys):
    """m lies from (0, 6) to (10, 16), unless it is given."""
    equipment, site = [item("A"), item("B", module="n")], {"roads": {}}
    plant = surveyed(grid, *equipment, features=features, site=site, modules={"n": {"road": False}}, **keys)
    found = [*of_roads(plant, {"m": m or plot("A", 0, 6), "n": n or plot("B", 500, 500)}, racks, roads)]
    assert [(fault.rule, fault.ids) for fault in found] in ([], [("site.roads", ("m",))])
    return found[0].message.replace("plant ", "").removeprefix("m fronts no road: ") if found else None


def test_a_road_lies_within_reach(grid):
    assert frontage(grid) is None
    assert frontage(grid, plot("A", 0, 6.01)) == "none lies within 6 m of any side; the nearest, street, is 6.01 m away"
    assert frontage(grid, features=[]) == "the site has no road or gate from which one could start"


def test_a_new_road_serves_half_a_side(grid):
    assert frontage(grid, plot("A", 9, 48), roads=[SPUR]) is None
    cause = "its best side, the west side, reaches one within 6 m along 4.999 m of its 10 m, and needs 5 m"
    assert frontage(grid, plot("A", 9, 48 + MM), roads=[SPUR]) == cause


def test_frontage_on_a_slanted_road_is_exact(grid):
    slanted = [street((-40, 25), (40, -35))]  # its kerb is y = -0.75 x, which is 6 m below the module at x = 0
    assert frontage(grid, plot("A", -5, 6), slanted) is None
    upside_down = {"features": slanted, "structure": {"maintenance_strip": 1}}
    assert frontage(grid, plot("A", -5, 6, turns=2), **upside_down) is None
    assert "along 4.999 m" in frontage(grid, plot("A", -5 + MM, 6, turns=2), **upside_down)


def test_the_half_may_be_made_of_several_stretches(grid):
    shed, tank = block("shed", 1, 2, 2, 2), point("tank", 7, 3, diameter=3)
    assert frontage(grid, features=[STREET, shed, tank, point("tie", 5, 3), block("wall", 0, 5, 10, 0)]) is None
    assert frontage(grid, features=[STREET, shed, tank | {"diameter": 3.01}]) == (
        "its best side, the south side, reaches one within 6 m along 4.99 m of its 10 m, and needs 5 m; "
        "shed, tank are in the way"
    )


def test_footprints_and_racks_block_a_road_that_lies_behind_them(grid):
    old = block("old", -9, 1, 30, 2, type="rack", crossable=True)
    assert frontage(grid, features=[STREET, old]).endswith("along 0 m of its 10 m, and needs 5 m; old is in the way")
    assert frontage(grid, racks=[Rack(Box(4, 2, 9, 2), 0)]).endswith("; rack 1 is in the way")
    assert frontage(grid, racks=[Rack(Box(2, -20, 6, 26), 1)]).endswith("; rack 1 is in the way")
    assert frontage(grid, racks=[Rack(Box(2, -20, 6, 20), 1)]) is None  # it begins where the road does
    assert frontage(grid, n=plot("B", 5, -6)) is None
    assert frontage(grid, n=plot("B", 5 - MM, -6)).endswith("; n is in the way")


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(("turns", "side"), [(0, "north"), (1, "west"), (2, None), (3, "east")])
def test_the_side_is_that_of_the_maintenance_strip(grid, turns, mirrored, side):
    cause = frontage(grid, plot("A", 0, 6, turns, mirrored), structure={"maintenance_strip": 1})
    assert cause == (side and f"none lies within 6 m of its {side} side, which has the maintenance strip")
