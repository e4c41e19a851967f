import math

import pytest
from plants import item, plant_of

from plotplan.layout.audit import audit
from plotplan.layout.layout import ModuleLayout, Placement, Pose

# A and B are 2 m apart on floor 1, 1 m from the edges of an 8 × 4 m footprint. C's module lies 1 m beyond it.
LAYOUT = {
    "m": ModuleLayout(8, 4, {"A": Placement(2, 2, 1, turns=1), "B": Placement(6, 2, 1)}),
    "n": ModuleLayout(2, 2, {"C": Placement(1, 1, 2)}, Pose(9, 0)),
}


def broken(a=None, structure=None, layout=LAYOUT, **keys):
    equipment = item("A", weight=3, **a or {}), item("B", weight=1, type="pump"), item("C", module="n")
    plant = plant_of(*equipment, structure={"floors": 2}, modules={"m": {"structure": structure or {}}}, **keys)
    return {(violation.rule, violation.required, violation.actual) for violation in audit(plant, layout)}


def test_rules_that_are_just_met_pass():
    limits = {
        "min_gap": 2,
        "edge_margin": 1,
        "maintenance_strip": 1,
        "max_length": 8,
        "side_step": 4,
        "max_imbalance": 1,
    }
    assert broken(structure=limits, site={"module_gap": 1, "max_length": 11}) == set()


@pytest.mark.parametrize(
    ("change", "violation"),
    [
        ({"structure": {"min_gap": 2.5}}, ("min_gap", 2.5, 2)),
        ({"structure": {"edge_margin": 1.5}}, ("edge_margin", 1.5, 1)),
        ({"structure": {"maintenance_strip": 3}}, ("maintenance_strip", 3, 1)),
        ({"structure": {"free_area": [{"floor_of": "A", "fraction": 0.8}]}}, ("free_area", 0.8, 0.75)),
        ({"structure": {"max_length": 7}}, ("max_length", 7, 8)),
        ({"structure": {"max_width": 3}}, ("max_width", 3, 4)),
        ({"structure": {"side_step": 8}}, ("side_step", 8, 4)),
        ({"structure": {"keep_out": [{"x": 2.5, "y": 0, "length": 1, "width": 4}]}}, ("keep_out", 0, -0.5)),
        ({"structure": {"max_imbalance": 0.5}}, ("max_imbalance", 0.5, 1)),
        ({"a": {"clearance": 1.5}}, ("clearance", 1.5, 1)),
        ({"a": {"rotatable": False}}, ("rotatable", None, None)),
        ({"a": {"floors": [2]}}, ("floors", None, 1)),
        ({"a": {"at": {"x": 3, "y": 2}}}, ("at", 3, 2)),
        ({"spacing": [{"between": ["pump", "C"], "gap": 5}, {"between": ["B", "C"], "gap": 3}]}, ("spacing", 5, 2)),
        ({"elevation": [{"above": "C", "below": "A", "by": 6}]}, ("elevation", 6, 5)),
        ({"site": {"module_gap": 2}}, ("site.module_gap", 2, 1)),
        ({"site": {"max_length": 10}}, ("site.max_length", 10, 11)),
        ({"site": {"max_width": 3}}, ("site.max_width", 3, 4)),
    ],
)
def test_each_rule_is_reported_with_what_it_requires(change, violation):
    assert broken(**change) == {violation}


def test_a_stack_shares_a_centre_on_consecutive_floors():
    assert broken(stacks=[["A", "B"]]) == {("stacks", 0, 4), ("stacks", 2, 1)}


def test_a_missing_item_or_a_coordinate_that_is_no_number_never_passes():
    for placements in ({}, {"C": Placement(math.nan, 1, 1)}):
        assert broken(layout=LAYOUT | {"n": ModuleLayout(2, 2, placements)}) == {("module", None, None)}


def test_an_item_that_faces_against_its_pin_is_caught():
    assert broken({"at": {"turns": 1}}) == set()
    assert broken({"at": {"turns": 3}}) == {("at", 3, 1)}  # though its box is the same
