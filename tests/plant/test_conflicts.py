import pytest
from plants import item, plant_of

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
