import pytest
from plants import item, line, plant_of

from plotplan.plant.conflicts import plain_conflicts

THREE_FLOORS = {"floors": 3}


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (
            plant_of(
                item("V-1"),
                item("P-1"),
                structure=THREE_FLOORS,
                elevation=[{"above": "V-1", "below": "P-1", "by": 5}, {"above": "P-1", "below": "V-1", "by": 1}],
            ),
            ["V-1 must be 5 m above P-1", "P-1 must be 1 m above V-1"],
        ),
        (
            plant_of(item("L-101", 22.7), structure={"max_length": 20, "max_width": 20}),
            ["L-101 is 22.7 m long", "20 m"],
        ),
        (plant_of(item("A", 9), site={"max_length": 8, "max_width": 5}), ["A is 9 m long", "site.max_length"]),
        (plant_of(item("A", floors=[1], at={"floor": 2}), structure=THREE_FLOORS), ["(floors)", "pinned to floor 2"]),
        (plant_of(item("A", height=12, floors=[2]), structure=THREE_FLOORS), ["3 of the 3 floors tall", "floor 2"]),
        (plant_of(item("A"), structure={"side_step": 6, "max_width": 5}), ["side_step", "5 m wide"]),
        (plant_of(item("A", at={"x": 0.5})), ["A is pinned at x = 0.5"]),
        (plant_of(item("A", at={"x": 9}), structure={"max_length": 9}), ["beyond the plot's 9 m"]),
        (plant_of(item("A", at={"x": 2, "y": 2}), item("B", at={"x": 3, "y": 2})), ["A and B are pinned overlapping"]),
        (
            plant_of(item("A", at={"x": 2}), item("B", at={"x": 3}), structure=THREE_FLOORS, stacks=[["A", "B"]]),
            ["A and B share a centre"],
        ),
        (plant_of(*map(item, "ABC"), structure={"max_length": 3, "max_width": 3}), ["cover 12 m²", "has 9 m²"]),
    ],
)
def test_plain_conflicts_are_named_before_solving(plant, words):
    (conflict,) = plain_conflicts(plant)
    assert all(word in conflict for word in words)


PUMPS = item("PA", side_by_side=True), item("PB")
NEAR = {"keep": "A", "of": "B", "within": 2}
REPEATED = {"modules": {"n": {"same_as": "m"}}, "stacks": [["A", "B"]], "structure": THREE_FLOORS}


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (
            plant_of(item("A", access={"front": 9}), structure={"max_length": 8, "max_width": 8}),
            "11 × 2 m with its margins and access",
        ),
        (plant_of(item("A", max_from_edge=1), structure={"edge_margin": 2}), "within 1 m of the edge (max_from_edge)"),
        (plant_of(item("A", at={"turns": 1}), item("B", rotatable=False), rows=[["A", "B"]]), "face one way"),
        (
            plant_of(PUMPS[0] | {"floors": [1]}, PUMPS[1] | {"floors": [2]}, structure=THREE_FLOORS),
            "PA and PB stand in a row",
        ),
        (plant_of(*PUMPS, connections=[line("PA", "PB", drop=1)], structure=THREE_FLOORS), "must drop by 1 m (drop)"),
        (
            plant_of(item("A"), item("B"), connections=[line("A", "B", gravity=True)], piping={"drop": 0.5}),
            "drop by 0.5 m",
        ),
        (plant_of(item("A"), connections=[line("A", "A", drop=1)]), "drop by 1 m"),
        (
            plant_of(item("A"), item("B", module="n", clearance=1), site={"module_gap": 2}, near=[NEAR]),
            "A stands within 2 m of B (near), and 3 m or more from it (site.module_gap",
        ),
        (plant_of(item("A"), item("B"), spacing=[{"between": ["A", "B"], "gap": 3}], near=[NEAR]), "from it (spacing)"),
        (
            plant_of(item("A"), site={"features": [{"id": "B", "x": 0, "y": 0, "clearance": 3}]}, near=[NEAR]),
            "(site.features",
        ),
        (plant_of(item("A", type="p"), near=[{"keep": "p", "of": "p", "within": 1}]), "another p (near)"),
        (
            plant_of(item("A"), item("B"), item("C", module="n", open_above=True), item("D", module="n"), **REPEATED),
            "D stands above C",
        ),
    ],
)
def test_conflicts_with_the_rules_of_maintenance_are_named(plant, words):
    assert words in plain_conflicts(plant)[0]
