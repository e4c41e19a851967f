"""The audit catches a breach of each rule of a real site, and passes one that is just met."""

from dataclasses import replace

import pytest
from plants import item, line, plant_of
from sites import AT_10_M, KILO

from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pricing import price
from plotplan.layout.relations import among_features

# A's centre is at (11, 11). B's module, turned, lies from (21, 10) to (23, 12). The fence is 10 m from both.
LAYOUT = {
    "m": ModuleLayout(2, 2, {"A": Placement(1, 1, 1)}, Pose(10, 10)),
    "n": ModuleLayout(2, 2, {"B": Placement(1, 1, 1)}, Pose(23, 10, turns=1)),
}
FENCE = [[0, 0], [33, 0], [33, 22], [0, 22]]
TANK = {"id": "T", "x": 10, "y": 15, "length": 2, "width": 2}


def plant(a=None, b=None, **keys):
    return plant_of(item("A", weight=5, **a or {}), item("B", module="n", **b or {}), **keys)


def broken(layout=LAYOUT, **keys):
    return [(each.rule, each.ids, each.required, each.actual) for each in audit(plant(**keys), layout)]


def test_rules_that_are_just_met_pass():
    site = {"boundary": FENCE, "setback": 10, "wind_from": 90, "features": [TANK | {"clearance": 3}]}
    keys = {"a": KILO, "b": {"max_overpressure": AT_10_M}, "upwind": [{"keep": "B", "of": "A", "by": 11}]}
    modules = {"n": {"same_as": "m", "at": {"x": 21, "y": 10, "turns": 1, "mirrored": False}}}
    assert (
        broken(site=site | {"fence_overpressure": AT_10_M}, modules=modules, structure={"max_weight": 5}, **keys) == []
    )


@pytest.mark.parametrize(
    ("keys", "rule", "ids", "numbers"),
    [
        ({"site": {"boundary": [[0, 0], [22, 0], [22, 22], [0, 22]]}}, "site.boundary", ("n",), (0, 2)),
        (
            {"site": {"boundary": [[0, 0], [0, 40], [22, 40], [22, 11], [23, 40], [40, 40], [40, 0]]}},
            "site.boundary",
            ("n",),
            None,
        ),
        (
            {"site": {"boundary": [[0, 0], [40, 0], [40, 40], [15, 40], [7, 16]], "setback": 5}},
            "site.setback",
            ("m",),
            None,
        ),
        ({"site": {"features": [TANK | {"clearance": 4}]}}, "site.features", ("m", "T"), (4, 3)),
        ({"site": {"features": [{"id": "T", "x": 11, "y": 11}]}}, "site.features", ("m", "T"), (0, -1)),
        ({"site": {"features": [TANK]}, "spacing": [{"between": ["T", "A"], "gap": 4}]}, "spacing", ("A", "T"), (4, 3)),
        ({"a": KILO, "b": {"max_overpressure": 19}}, "max_overpressure", ("B", "A"), (19, AT_10_M)),
        (
            {"b": KILO, "site": {"features": [TANK | {"y": 10, "max_overpressure": 19}]}},
            "max_overpressure",
            ("T", "B"),
            (19, AT_10_M),
        ),
        (
            {"a": KILO, "site": {"boundary": [[1, 0], *FENCE[1:3], [1, 22]], "fence_overpressure": 19}},
            "site.fence_overpressure",
            ("A",),
            (19, AT_10_M),
        ),
        ({"site": {"wind_from": 270}, "upwind": [{"keep": "B", "of": "A"}]}, "upwind", ("B", "A"), (0, -11)),
        ({"modules": {"n": {"at": {"x": 23}}}}, "modules.at", ("n",), (23, 21)),
        ({"modules": {"n": {"at": {"turns": 3}}}}, "modules.at", ("n",), (3, 1)),
        ({"modules": {"n": {"at": {"mirrored": True}}}}, "modules.at", ("n",), (1, 0)),
        ({"structure": {"max_weight": 4}}, "max_weight", ("m",), (4, 5)),
    ],
)
def test_a_breach_is_caught(keys, rule, ids, numbers):
    [found] = [each for each in broken(**keys) if each[0] == rule]
    assert found[1] == ids
    assert numbers is None or found[2:] == pytest.approx(numbers, rel=1e-5)


@pytest.mark.parametrize(
    "change",
    [
        {"length": 3},
        {"pose": Pose(23, 10, mirrored=True)},
        {"placements": {"B": Placement(1, 1, 2)}},
        {"placements": {"B": Placement(1, 1, 1, turns=1)}},
    ],
    ids=str,
)
def test_a_repeat_that_differs_is_caught(change):
    layout = LAYOUT | {"n": replace(LAYOUT["n"], **change)}
    found = broken(layout, modules={"n": {"same_as": "m"}}, structure={"floors": 2})
    assert found == [("modules.same_as", ("n", "m"), None, None)]


def test_a_rule_between_features_is_no_fault_of_the_layout():
    house = TANK | {"id": "H", "x": 13, "max_overpressure": 1}
    fixed = plant(site={"features": [TANK | KILO, house]}, spacing=[{"between": ["T", "H"], "gap": 2}])
    assert audit(fixed, LAYOUT) == []
    assert [each.rule for each in among_features(fixed)] == ["spacing", "max_overpressure"]


def test_each_line_that_leaves_a_module_pays_a_hook_up():
    lines = [line("A", "B"), line("A", "T"), line("A", "A")]
    pricing = price(plant(site={"features": [TANK]}, prices={"hook_up": 7, "open_land": 1}, connections=lines), LAYOUT)
    assert [each.cost for each in pricing.lines] == [117, 57, 0]
    assert (pricing.scopes["site"].connection, pricing.scopes["site"].land) == (174, 18)  # T is not in the site's box
