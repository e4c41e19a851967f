"""Solving around pins, and `--keep items`."""

import math
import random
from contextlib import suppress
from dataclasses import replace

import pytest
from legal_plants import plant_and_layout
from piped import module
from plants import NO_HURRY, ROOT, chain, example, item, line, plant_of, solve
from pytest import approx
from street_sites import roomy_site

from plotplan.errors import ImpossibleError, InputError, NotFoundInTimeError
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.outcome import Start
from plotplan.execution.store import Store
from plotplan.execution.workers import Workers
from plotplan.formats.layout_file import read_layout
from plotplan.layout.all_in import price_all_in
from plotplan.layout.audit import audit
from plotplan.layout.layout import Placement, Pose
from plotplan.layout.placed import place
from plotplan.layout.pricing import price
from plotplan.plant.orientation import ORIENTATIONS
from plotplan.plant.schema import Plant
from plotplan.stages import solve_again

QUICK = {"solver": "search", "work_limit": 0.3}
LAND = {"land": 1}


def again(plant, layout, items=(), modules=(), work=0.2, report=lambda context: None):
    start = Start(layout, plant, pinned_items=frozenset(items), pinned_modules=frozenset(modules))
    with Workers(2) as workers:
        options = Options(time_limit=NO_HURRY, work_limit=work)
        context = Context(options, workers, report=lambda step: report(context), notify=pytest.fail, start=start)
        return solve_again(plant, context)


def keeping(plant, layout, **settings):
    """The outcome, the items that moved, and the notices."""
    notices = []
    outcome = solve(plant, start=Start(layout, None, "items"), notify=notices.append, **QUICK | settings)
    assert audit(outcome.plant, outcome.layout) == []
    return outcome, moved(layout, outcome.layout), notices


def moved(before, after):
    def places(layout):
        return {
            tag: (*each.pose.point(at.x, at.y), at.floor, *at.orientation.then(each.pose.orientation).point(1, 0))
            for each in layout.values()
            for tag, at in each.placements.items()
        }

    old, new = places(before), places(after)
    return {tag for tag in old.keys() & new.keys() if math.dist(old[tag], new[tag]) > 1e-6}


@pytest.mark.parametrize("orientation", ORIENTATIONS, ids=str)
def test_a_footprint_grows_on_the_side_that_suits(orientation):
    """A tie-in draws the new item to beyond the low-x edge."""
    pose = Pose(50, 60, *orientation)
    tie = dict(zip("xy", pose.point(-30, 1), strict=True), id="T")
    lines = [line("new", "T", 2), line("A", "new", 3)]
    plant = plant_of(item("A"), item("new"), connections=lines, prices=LAND, site={"features": [tie]})
    outcome, gone, notices = keeping(plant, {"m": replace(module(2, 2, A=(1, 1)), pose=pose)}, work_limit=0.1)
    assert (gone, notices) == (set(), [])
    assert place(plant, outcome.layout)["new"].site_box.centre == approx(pose.point(-1, 1))


def test_and_shrinks_around_a_pin_in_a_lone_module():
    plant = plant_of(item("A"), item("B"), connections=[line("A", "B")], prices=LAND)
    layout = {"m": module(30, 30, (5, 7), A=(15, 15), B=(1, 1))}
    outcome = again(plant, layout, items=["A"])
    assert (moved(layout, outcome.layout), outcome.pricing.total) == ({"B"}, approx(8 + 20))
    assert outcome.lower_bound is None


def test_a_new_spare_joins_its_row():
    pumps = [item(f"P-1{letter}", side_by_side=True) for letter in "ABC"]
    plant = plant_of(*pumps, prices=LAND, structure={"min_gap": 1})
    outcome, gone, notices = keeping(plant, {"m": module(2, 5, **{"P-1A": (1, 4), "P-1B": (1, 1)})})
    assert (gone, notices, outcome.layout["m"].site_box) == (set(), [], approx((0, -3, 2, 8)))


def test_one_item_moves_rather_than_its_two_neighbours(tmp_path):
    plant = plant_of(item("A"), item("B", 3, 3), item("C"), item("D"), prices=LAND)
    layout = {"m": module(8, 2, A=(1, 1), B=(3, 1), C=(5, 1), D=(7, 1))}
    (_, gone, notices), (*_, of_a_rerun) = (keeping(plant, layout, store=Store(tmp_path)) for _ in range(2))
    assert gone == {"B"} and of_a_rerun[-1].startswith("B cannot be kept in place")
    assert notices == ["B cannot be kept in place: A and B overlap by 0.5 m; a gap of 0 m is required (min_gap)."]


def test_the_lightest_item_makes_room_where_the_footprint_cannot_grow():
    items = item("A", weight=9), item("B", weight=1), item("new", 4, 2)
    plant = plant_of(*items, structure={"max_length": 8, "max_width": 2})
    _, gone, notices = keeping(plant, {"m": module(7, 2, A=(1, 1), B=(6, 1))}, work_limit=1)
    assert (gone, [notice.split(":")[0] for notice in notices]) == ({"B"}, ["B cannot be kept in place"])


def test_pins_leave_no_trace_in_bounds_or_stored_work(tmp_path):
    plant = plant_of(item("A"), item("B"), item("C"), connections=[line("A", "B")], prices=LAND)
    kept, gone, _ = keeping(plant, {"m": module(20, 2, A=(1, 1), B=(19, 1))}, solver="oa", store=Store(tmp_path))
    free = solve(plant, store=Store(tmp_path), work_limit=0.3)
    assert (gone, kept.plant, kept.pricing.total, free.pricing.total) == (set(), plant, approx(220), approx(32))
    assert kept.lower_bound <= 32 + 1e-6 and kept.modules["m"].standalone_cost == approx(32)


def test_pins_that_break_a_rule_are_named():
    plant = plant_of(item("A"), item("B"), item("C", module="n"), structure={"min_gap": 1}, site={"module_gap": 5})
    layout = {"m": module(4.5, 2, A=(1, 1), B=(3.5, 1)), "n": module(2, 2, (0, 4), C=(1, 1))}
    with pytest.raises(ImpossibleError, match=r"A and B are 0.5 m apart.*\(min_gap\)"):
        again(plant, layout, items="AB")
    with pytest.raises(ImpossibleError, match=r"n and m are 2 m apart.*\(site.module_gap\)"):
        again(plant, layout, items="A", modules="n")
    with pytest.raises(InputError, match="Z cannot be pinned"):
        again(plant, layout, items="Z")
    assert "A" not in moved(layout, again(plant, layout, items="A").layout)


def test_pins_that_leave_no_room_give_the_nearest_miss():
    plant = plant_of(item("A"), item("B"), item("C"), structure={"max_length": 6, "max_width": 2})
    with pytest.raises(NotFoundInTimeError, match=r"(?s)around the pins.*A and C overlap"):
        again(plant, {"m": module(5, 2, A=(1, 1), B=(4, 1), C=(2, 1))}, items="AB", work=0.1)


def test_repeats_grow_alike_around_their_own_pins():
    """The lines draw both new items west, until the second module meets the first."""
    items = [item(f"{tag}{k}", module=f"m{k}") for k in (1, 2) for tag in ("A", "new")]
    lines = [line("new1", "T"), line("new2", "T")]
    site = {"features": [{"id": "T", "x": -30, "y": 1}]}
    plant = plant_of(*items, connections=lines, prices=LAND, site=site, modules={"m2": {"same_as": "m1"}})
    layout = {"m1": module(2, 2, A1=(1, 1)), "m2": module(2, 2, (10, 0), A2=(1, 1))}
    outcome, gone, notices = keeping(plant, layout)
    assert (gone, notices, outcome.layout["m2"].site_box) == (set(), [], approx((2, 0, 10, 2)))


def test_a_stop_ends_it_with_the_best_so_far():
    plant = chain(6)
    layout = solve(plant, solver="search", work_limit=0.01).layout
    outcome = again(plant, layout, work=NO_HURRY, report=Context.stop)
    assert outcome.pricing.total == approx(price(plant, layout).total)


def test_with_racks_and_roads_it_is_never_dearer_all_in():
    earlier = solve(roomy_site(3), solver="search", work_limit=0.1)
    outcome = again(earlier.plant, earlier.layout, items=["m0a"], modules=["m1"], work=0.1)
    assert "m0a" not in moved(earlier.layout, outcome.layout) and outcome.layout["m1"] == earlier.layout["m1"]
    before, after = (price_all_in(each.plant, each.pricing, each.streets).cost for each in (earlier, outcome))
    assert after <= before


def test_a_footprint_does_not_grow_across_the_only_road():
    """A tie-in draws the new item into the lane east of its module, which leads to the other."""
    road, tie = {"id": "main", "type": "road", "x": 0, "y": 0, "length": 14, "width": 6}, {"id": "T", "x": 14, "y": 11}
    site = {"boundary": [(0, 0), (14, 0), (14, 80), (0, 80)], "features": [road, tie], "roads": {"width": 6}}
    items = item("A", 7, 4), item("new", 4, 4), item("B", module="n")
    plant = plant_of(*items, connections=[line("new", "T", 100)], prices=LAND, site=site)
    outcome, gone, notices = keeping(
        plant, {"m": module(7, 4, (0, 9), A=(3.5, 2)), "n": module(2, 2, (0, 70), B=(1, 1))}
    )
    assert (gone, notices, outcome.layout["m"].site_box.length) == (set(), [], approx(7))


def test_an_exchanger_is_added_to_the_gas_plant_and_no_other_item_moves():
    plant, layout = read_layout(example("gas-plant"), ROOT / "tests" / "data" / "gas-plant-layout.csv")
    document, ends = plant.document(), {"size": "6 in", "from_height": 1, "to_height": 1}
    document["equipment"].append(item("E-403", 6, 1.2, 1.8, "cryo", type="exchanger"))
    document["connections"] += [{"from": "V-401", "to": "E-403", **ends}, {"from": "E-403", "to": "T-401", **ends}]
    outcome, gone, notices = keeping(Plant.model_validate(document), layout, work_limit=0.5)
    assert (gone, notices, outcome.streets.violations, outcome.streets.pipework.causes) == (set(), [], (), {})


@pytest.mark.seeds(8)
def test_pins_hold_on_any_plant(seed):
    """The layout that the plant was built around keeps them, so they are never impossible."""
    (plant, layout), draw = plant_and_layout(seed), random.Random(seed)
    items, modules = ({each for each in names if draw.random() < 0.4} for names in (plant.items, layout))
    outcome = again(plant, layout, items, modules, work=0.1)
    assert audit(plant, outcome.layout) == [] and outcome.pricing.total <= price(plant, layout).total * (1 + 1e-9)
    assert not moved(layout, outcome.layout) & items and all(outcome.layout[name] == layout[name] for name in modules)

    for name in (name for name in layout if name not in modules):
        tag = draw.choice([*layout[name].placements])
        if tag not in items:
            layout[name].placements[tag] = Placement(-3, 1, 1)
    try:
        outcome = again(plant, layout, items, modules, work=0.3)
    except NotFoundInTimeError:
        return  # its rules are as tight as can be
    assert audit(plant, outcome.layout) == [] and not moved(layout, outcome.layout) & items


@pytest.mark.seeds(8)
def test_no_item_moves_unless_a_notice_names_it(seed):
    (plant, layout), draw = plant_and_layout(seed), random.Random(seed)
    if len(plant.items) > 1:
        new = draw.choice(plant.equipment)
        del layout[new.module].placements[new.id]
    with suppress(NotFoundInTimeError):  # its rules are as tight as can be
        _, gone, notices = keeping(plant, {name: each for name, each in layout.items() if each.placements})
        assert all(tag in " ".join(notices) for tag in gone) or "arranged anew" in notices[0]
