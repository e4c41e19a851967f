"""Fails when a rule is missing from a layer or the docs. Each layer is asked alone, so none covers for another."""

import math

import pytest
from masters import least_in, plain_master
from plants import AMPLE, ROOT, item, line, plant_of, solve
from sites import WORKED

from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.layout.pricing import price
from plotplan.plant.records.site import Site
from plotplan.plant.records.structure import ModuleSettings, Structure, StructureOverride
from plotplan.plant.rules import rule_keys, rules_of
from plotplan.plant.schema import Item, Line, Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.state import layout_of, state_of
from plotplan.solvers.polish import _solve_lp
from plotplan.solvers.search.anneal import Annealer, AnnealParams

RULES = {
    *rule_keys(Plant),
    *rule_keys(Structure),
    *rule_keys(Item),
    *rule_keys(Line),
    *(f"site.{key}" for key in rule_keys(Site)),
}
RULES |= {f"modules.{key}" for key in rule_keys(ModuleSettings)}
NO_RULES = {
    Plant: "format name currency structure modules prices site risk types equipment connections piping title_block",
    Structure: "floors floor_height floors_built overhang access_beyond",
    Item: "id name type module length width height cost weight exposure_radius damage_factor dow blast protection "
    "frequency scenarios shape attributes",
    Line: "source target name pipe_cost horizontal_cost rise_cost fall_cost from_height to_height size diameter "
    "gravity from_side to_side piping_class service insulation attributes",
    Site: "drawing drawing_units layers crs grid wind_from roads",  # roads are planned for a layout: see tests/streets
    ModuleSettings: "structure road",
}


def two(a=None, b=None, structure=None, **keys):
    """A and B are best side by side on one floor, unless a rule says otherwise."""
    items = item("A", **a or {}), item("B", **b or {})
    return plant_of(
        *items, structure={"floors": 2} | (structure or {}), prices={"land": 1}, connections=[line("A", "B")], **keys
    )


# A plant in which the rule costs something.
BINDING = {
    "min_gap": two(structure={"min_gap": 1}),
    "edge_margin": two(structure={"edge_margin": 1}),
    "maintenance_strip": two(structure={"maintenance_strip": 3}),
    "free_area": two(structure={"free_area": [{"floor_of": "A", "fraction": 0.5}]}),
    "max_length": two(structure={"max_length": 3, "max_width": 2}),
    "max_width": two(structure={"max_length": 2, "max_width": 3}),
    "side_step": two(structure={"side_step": 3}),
    "keep_out": two(structure={"keep_out": [{"x": 0, "y": 0, "length": 1, "width": 9}]}),
    "max_imbalance": two({"weight": 3}, {"weight": 1}, {"max_imbalance": 0}),
    "clearance": two({"clearance": 1}),
    "rotatable": two({"length": 8, "rotatable": False}, {"width": 8, "at": {"rotated": False}}),
    "floors": two({"floors": [2]}, {"at": {"floor": 1}}),
    "at": two({"at": {"x": 5, "y": 1}}),
    "stacks": two(stacks=[["A", "B"]]),
    "spacing": two(spacing=[{"between": ["A", "B"], "gap": 4}]),
    "elevation": two(elevation=[{"above": "A", "below": "B", "by": 1}]),
    "access": two({"access": {"front": 3}}),
    "open_above": two({"open_above": True, "floors": [1]}, {"floors": [2]}),
    "max_from_edge": two({"length": 10, "width": 10}, {"max_from_edge": 1, "floors": [2]}),
    "rows": two({"length": 8}, {"width": 8}, rows=[["A", "B"]]),
    "side_by_side": plant_of(item("PA", 8, side_by_side=True), item("PB", 2, 8), prices={"land": 1}),
    "near": two(
        {"exposure_radius": 9, "damage_factor": 1}, {"cost": 999}, near=[{"keep": "A", "of": "B", "within": 1}]
    ),
    "drop": plant_of(item("A"), item("B"), structure={"floors": 2}, connections=[line("A", "B", drop=1)]),
    "site.module_gap": two(b={"module": "n"}, site={"module_gap": 1}),
    "site.max_length": two(site={"max_length": 3, "max_width": 2}),
    "site.max_width": two(site={"max_length": 2, "max_width": 3}),
}


def test_every_key_is_a_rule_or_is_known_to_be_none():
    for model, others in NO_RULES.items():
        assert model.model_fields.keys() - rule_keys(model).keys() == set(others.split())
    assert StructureOverride.model_fields.keys() == Structure.model_fields.keys()


@pytest.mark.parametrize("key", sorted(RULES))
def test_the_rule_is_in_the_docs_and_has_a_case(key):
    table = (ROOT / "docs" / "model.md").read_text(encoding="utf-8").partition("## Rules")[2].partition("###")[0]
    documented = "".join(row.split("|")[1] for row in table.splitlines() if row.startswith("|"))
    assert f"`{key}`" in documented or f"`equipment.{key}`" in documented, "docs/model.md"
    assert key in BINDING or key in WORKED or key == "max_weight"  # which only the partition can keep


@pytest.mark.parametrize("key", sorted(RULES & WORKED.keys()))
def test_the_rule_of_a_site_is_in_every_layer_but_the_master(key):
    plant, least = WORKED[key]
    [stated] = [rule for rule in rules_of(plant) if rule.key == key]
    careless = solve(stated.drop(plant), solver="search", work_limit=0.5) if key != "site.features" else None
    layout = careless.layout if careless else {"m": ModuleLayout(2, 2, {"A": Placement(1, 1, 1)})}
    assert key in {violation.rule for violation in audit(plant, layout)}, "the audit"

    problem = build_problem(plant)
    search = Annealer(problem, AnnealParams("slide", 40_000, start=state_of(problem, layout)))
    search.cool(AMPLE)
    assert search.best_cost < math.inf and not audit(plant, layout_of(problem, search.chain.best)), "the search"

    moved = layout_of(problem, _solve_lp(problem, search.chain.best, least, rigid=False, budget=AMPLE))
    assert not audit(plant, moved) and price(plant, moved).total <= search.best_cost + 1e-6, "the linear form"


@pytest.mark.parametrize("key", sorted(BINDING))
def test_the_rule_is_in_every_layer(key):
    plant = BINDING[key]
    [stated] = [rule for rule in rules_of(plant) if rule.key == key]
    careless = solve(stated.drop(plant), solver="search")
    assert key in {violation.rule for violation in audit(plant, careless.layout)}, "the audit"

    problem = build_problem(plant)
    several = len(plant.members) > 1
    search = Annealer(
        problem, AnnealParams("slide", 20_000, start=state_of(problem, careless.layout) if several else None)
    )
    search.cool(AMPLE)
    layout = layout_of(problem, search.chain.best)
    assert search.best_cost < math.inf and not audit(_either_way_round(plant), layout), "the search's violation"

    moved = _solve_lp(problem, search.chain.best, price(plant, layout).total, rigid=False, budget=AMPLE)
    assert not audit(_either_way_round(plant), layout_of(problem, moved)), "the linear form"

    if not several:  # a master holds one module
        bound, _ = least_in(plain_master(problem))
        assert 1.01 * careless.pricing.total < bound <= search.best_cost + 1e-4, "the master"


def _either_way_round(plant):
    """A lone module is turned to fit the site only later."""
    if plant.site.max_length:
        longer = max(plant.site.max_length, plant.site.max_width)
        return plant.replace(site=plant.site.replace(max_length=longer, max_width=longer))
    return plant
