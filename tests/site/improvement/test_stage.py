import pytest
from plants import example, item, line, plant_of, solve

from plotplan.layout.layout import site_box

APART = {"site": {"module_gap": 1}, "prices": {"land": 1}, "connections": [line("A", "B")]}


@pytest.mark.parametrize(
    ("keys", "optimum"),
    [
        ({}, 30 + 10),
        ({"prices": {"land": 1, "open_land": 5}}, 30 + 8 + 10),
        ({"spacing": [{"between": ["A", "B"], "gap": 7}]}, 90 + 22),
        ({"elevation": [{"above": "A", "below": "B", "by": 5}], "structure": {"floors": 2}}, 80 + 10),
        ({"site": {"module_gap": 1, "max_length": 2}}, 30 + 10),
    ],
    ids=["module_gap", "open_land", "spacing", "elevation", "max_length"],
)
def test_rules_between_modules(keys, optimum):
    outcome = solve(plant_of(item("A"), item("B", module="n"), **APART | keys), solver="search")
    assert outcome.pricing.total == pytest.approx(optimum, rel=1e-3)
    assert site_box(outcome.layout)[:2] == pytest.approx((0, 0))


def test_a_module_is_laid_out_anew_for_its_neighbour():
    """Alone, A and B each stand on the floor of their partner. Together, the dear line puts all on one."""
    pinned = [item("P", at={"floor": 1}), item("A"), item("Q", module="n", at={"floor": 3}), item("B", module="n")]
    lines = [line("P", "A", 1), line("Q", "B", 1), line("A", "B", 100)]
    outcome = solve(plant_of(*pinned, structure={"floors": 3}, connections=lines), solver="search")
    assert outcome.assembled_cost == pytest.approx(4 + 100 * (10 + 2))
    assert outcome.pricing.total == pytest.approx(10 + 100 * 2)
    assert [module.standalone_cost for module in outcome.modules.values()] == pytest.approx([2, 2])


def test_the_practical_example_solves():
    outcome = solve(example("practical"), work_limit=0.3)
    assert outcome.lower_bound <= outcome.pricing.total
    assert {hazard.hazard.events[0].model for hazard in outcome.pricing.hazards} >= {"dow", "blast"}
