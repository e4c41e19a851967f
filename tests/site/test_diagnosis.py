"""No plant that has a layout is called impossible, by any of the arguments behind that word."""

import pytest
from legal_plants import plant_and_layout
from plants import AMPLE, ROOT, case

import plotplan
from plotplan.execution.options import Options
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_to_solve, only, relabelled, rules_only
from plotplan.plant.rules import rules_of
from plotplan.site.diagnosis import relaxations
from plotplan.solvers.methods import solve_here


def has_layout(alone):
    """By the proof alone, which ends at the first layout or when it has shown that there is none."""
    return solve_here(rules_only(alone), Options(warm_start=False), AMPLE).best is not None


@pytest.mark.seeds(40)
def test_it_has_no_plain_conflict(seed):
    plant, _ = plant_and_layout(seed, most_items=8)
    assert plain_conflicts(plant) == []
    assert all(plain_conflicts(only(plant, plant.members.keys() - {name})) == [] for name in plant.members)
    if len({plant.structure_of(name) for name in plant.members}) == 1:  # so its own modules are one way to part it
        unlabelled = relabelled(plant, dict.fromkeys(plant.items))
        assert plain_conflicts(unlabelled.replace(structure=plant.structure_of("m0"))) == []


@pytest.mark.parametrize("seed", [99, 138, 180, 340, 400, 450])
def test_a_small_site_is_not_lost_in_rounding(seed):
    assert plain_conflicts(plant_and_layout(seed)[0]) == []


@pytest.mark.seeds(40)
def test_each_relaxation_has_a_layout(seed):
    plant, _ = plant_and_layout(seed)
    for alone in (*relaxations(rules_only(plant)), *(module_to_solve(plant, name) for name in plant.members)):
        assert has_layout(alone), [rule.words for rule in rules_of(alone)]


@pytest.mark.filterwarnings("ignore:.*leaves its pose open")
def test_the_gap_within_modules_does_not_hold_between_them():
    plant = case("false-impossible")
    assert plotplan.evaluate(plant, ROOT / "tests" / "data" / "cases" / "false-impossible-layout.csv").violations == []
    assert [each.structure.min_gap for each in relaxations(plant)] == [0, 0]
