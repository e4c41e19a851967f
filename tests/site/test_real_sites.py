"""Fences, features, blasts, wind, pins, repeats and weights."""

import pytest
from plants import chain, example, item, line, plant_of, solve
from sites import AT_10_M, ELL, KILO, SQUARE, WIND, WORKED, pair, repeats, tied_to

from plotplan.errors import ImpossibleError, NotFoundInTimeError
from plotplan.execution.outcome import Start
from plotplan.layout.audit import audit
from plotplan.layout.layout import site_box
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant


@pytest.mark.parametrize("name", WORKED)
def test_the_optimum_of_a_small_site(name):
    plant, least = WORKED[name]
    lone_items = len(plant.members) == len(plant.equipment)  # then no proof has to follow
    outcome = solve(plant, work_limit=2, enough=least * (1 + 1e-5) if lone_items else None)
    assert audit(plant, outcome.layout) == []
    assert outcome.pricing.total == pytest.approx(least, rel=2e-5)
    assert outcome.lower_bound <= least * (1 + 1e-6)


@pytest.mark.parametrize("solver", ["search", "ga-sqp", "pso"])
def test_every_solver_keeps_the_site(solver):
    plant, least = WORKED["slanted fence"]
    assert solve(plant, solver=solver, work_limit=1).pricing.total == pytest.approx(least)


def test_limits_hold_when_risk_has_no_weight():
    plant, least = WORKED["max_overpressure"]
    assert solve(plant, risk_weight=0, work_limit=0.5).pricing.total == pytest.approx(least, rel=2e-5)


def test_what_a_feature_adds_belongs_to_the_site():
    scopes = solve(WORKED["feature as a hazard"][0], work_limit=0.5).pricing.scopes
    assert (scopes["m"].total, scopes[SITE].connection, scopes[SITE].risk) == pytest.approx((0, 200, 30))


def test_the_example_is_legal_and_its_trains_are_solved_once():
    steps, plant = [], example("lng-site")
    outcome = solve(plant, solver="search", work_limit=0.3, report=steps.append)
    assert audit(plant, outcome.layout) == []
    assert {step.module for step in steps} == {SITE, *(name for name in plant.members if not name.startswith("B-"))}
    a, b = (outcome.modules[f"{train}-mr-mche"] for train in "AB")
    assert (b.standalone_cost, b.seconds) == (pytest.approx(a.standalone_cost), 0)


def test_a_repeat_with_lines_of_its_own_has_a_bound_of_its_own():
    modules = solve(repeats(connections=[line("A", "B"), line("C", "D", 30)]), work_limit=10).modules
    assert (modules["m"].lower_bound, modules["n"].lower_bound) == pytest.approx((20, 60), rel=2e-3)


def test_a_repeat_is_mirrored_as_its_original_is():
    outcome = solve(repeats(modules={"m": {"at": {"mirrored": True}}, "n": {"same_as": "m"}}), work_limit=0.5)
    assert [module.pose.mirrored for module in outcome.layout.values()] == [True, True]


def test_a_crowded_fence_with_a_road_through_it():
    road = {"id": "road", "x": 14, "y": 0, "length": 2, "width": 11, "clearance": 0.5}
    plant = chain(10, site={"module_gap": 1, "boundary": ELL, "features": [road]})
    assert audit(plant, solve(plant, solver="search", work_limit=1).layout) == []


def test_a_train_is_added_to_a_site_that_stays():
    before = repeats(site={"boundary": SQUARE, "module_gap": 1}, prices={"land": 1})
    earlier = solve(before, work_limit=0.5).layout
    keys = before.model_dump(exclude_defaults=True)
    keys["equipment"] += item("E", module="o"), item("F", module="o")
    keys["modules"]["o"] = {"same_as": "n"}
    after = Plant.model_validate(keys)
    layout = solve(after, start=Start(earlier, before, keep="modules"), work_limit=0.5).layout
    assert audit(after, layout) == []
    assert {name: layout[name] for name in earlier} == earlier


def test_a_layout_from_open_ground_moves_inside_a_new_fence():
    before = chain(4)
    fence = [[x + 5e5, y + 6e6] for x, y in SQUARE]
    after = before.replace(site=before.site.replace(boundary=tuple(map(tuple, fence))))
    start = Start(solve(before, work_limit=0.5).layout, before)
    box = site_box(solve(after, start=start, work_limit=1, notify=lambda notice: None).layout)
    assert box.x >= 5e5 - 1e-4 and box.y >= 6e6 - 1e-4


def unlabelled(*tags, **keys):
    return plant_of(*(item(tag, module=None, weight=1) for tag in tags), **keys)


def parts(outcome):
    return sorted("".join(module.placements) for module in outcome.layout.values())


def test_the_partition_keeps_to_the_weight():
    lines = [line("A", "B", 30), line("B", "C")]
    plant = unlabelled(*"ABC", structure={"max_weight": 2}, site={"module_gap": 5}, connections=lines)
    outcome = solve(plant, work_limit=10)
    assert (parts(outcome), outcome.pricing.total) == (["AB", "C"], pytest.approx(60 + 70))


@pytest.mark.parametrize(("hook_up", "modules"), [(0, ["AB", "C"]), (1000, ["A", "BC"])])
def test_the_partition_cuts_fewer_lines_where_hook_ups_are_dear(hook_up, modules):
    lines = [line("A", "B", 50), *[line("B", "C")] * 3]
    plant = unlabelled(*"ABC", site={"module_gap": 5}, prices={"hook_up": hook_up}, connections=lines)
    assert parts(solve(plant, module_size=2, work_limit=0.5)) == modules


def test_the_partition_parts_a_building_from_a_blast_and_leaves_repeats_alone():
    loose = item("E", module=None, **KILO), item("F", module=None, max_overpressure=AT_10_M)
    keys = repeats(connections=[line("A", "E"), line("E", "F")]).model_dump(exclude_defaults=True)
    plant = Plant.model_validate(keys | {"equipment": [*keys["equipment"], *loose]})
    assert parts(solve(plant, work_limit=0.5)) == ["AB", "CD", "E", "F"]


ROAD = {"id": "road", "x": 0, "y": 15, "length": 40, "width": 10, "clearance": 2}
BIG = {"length": 14, "width": 14}
CONFLICTS = {
    "setback": (tied_to(0, 0, BIG, site={"boundary": ELL}), "module m needs at least 14 × 14 m.*site.boundary"),
    "road": (pair(BIG, site={"boundary": SQUARE, "features": [ROAD]}), "module m .*site.boundary.*2 m from road"),
    "pin outside": (
        pair(site={"boundary": SQUARE}, modules={"n": {"at": {"x": 39}}}),
        "module n .*x = 39.*site.boundary",
    ),
    "pin far outside": (
        pair(site={"boundary": SQUARE}, modules={"n": {"at": {"x": -900}}}),
        "module n .*site.boundary",
    ),
    "pin on a road": (pair(site={"features": [ROAD]}, modules={"n": {"at": {"x": 5, "y": 12}}}), "module n .*road"),
    "two pins": (
        pair(modules={name: {"at": {"x": 1, "y": k}} for k, name in enumerate("mn")}),
        "m and n .*overlapping",
    ),
    "area": (
        pair(*[{"length": 30, "width": 30}] * 2, site={"boundary": SQUARE}),
        "modules m, n cover at least 1800 m²",
    ),
    "fence": (pair(KILO, site={"boundary": ELL, "fence_overpressure": AT_10_M}), "A of module m .*10 m from the fence"),
    "building": (pair(KILO, {"max_overpressure": 1}, site={"boundary": SQUARE}), "B of module n .* from A of module m"),
    "wind": (pair(site={"wind_from": 0}, upwind=[WIND, {"keep": "B", "of": "A"}]), "A stands 7 m.*, and B stands 0 m"),
    "wind within a type": (
        plant_of(
            *(item(tag, type="p") for tag in "ABCD"), site={"wind_from": 0}, upwind=[WIND | {"keep": "p", "of": "p"}]
        ),
        "A stands 7 m or more upwind of B.*, and B stands 7 m",
    ),
    "lee": (
        tied_to(20, 38, site={"boundary": SQUARE, "wind_from": 0}, upwind=[WIND | {"of": "T"}]),
        "A of .*upwind of T",
    ),
    "weight": (pair({"weight": 3}, structure={"max_weight": 2}), "items of m is 3 kg.*max_weight"),
    "repeats": (
        repeats(structure={"floors": 2}, elevation=[{"above": a, "below": b, "by": 1} for a, b in ("AB", "DC")]),
        "n repeats m",
    ),
}


@pytest.mark.parametrize("name", CONFLICTS)
def test_a_plant_that_does_not_fit_names_rules_and_modules(name):
    plant, words = CONFLICTS[name]
    with pytest.raises(ImpossibleError, match=words):
        solve(plant)


@pytest.mark.parametrize("setback", [0, 1.5])
def test_an_exact_fit_is_no_conflict(setback):
    side = 40 - 2 * setback
    plant = tied_to(0, 0, {"length": side, "width": side}, site={"boundary": SQUARE, "setback": setback})
    assert plain_conflicts(plant) == []
    assert solve(plant, work_limit=0.5).pricing.total == pytest.approx(400)


def test_a_module_that_outgrows_the_fence_names_the_fence():
    plant = pair({"length": 30, "width": 30}, {"module": "m", "length": 12, "width": 12}, site={"boundary": SQUARE})
    with pytest.raises(ImpossibleError, match=r"(?s)in module m.*40 m long inside the fence \(site.boundary"):
        solve(plant, work_limit=10)


def test_where_nothing_is_proven_the_nearest_miss_is_named():
    """Each fits in the corner of the L, and neither in an arm."""
    fence = [[0, 0], [60, 0], [60, 5], [15, 5], [15, 15], [5, 15], [5, 60], [0, 60]]
    with pytest.raises(NotFoundInTimeError, match=r"(?s)nearest miss.*\b[mn] .*\(site\.(boundary|module_gap)\)"):
        solve(pair(BIG, BIG, site={"boundary": fence}), work_limit=2)
