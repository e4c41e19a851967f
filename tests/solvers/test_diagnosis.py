import pytest
from plants import item, line, plant_of, solve

from plotplan.errors import ImpossibleError, NotFoundInTimeError


@pytest.mark.parametrize("solver", ["oa", "search"])
def test_a_deeper_conflict_is_narrowed_to_the_rules_that_cause_it(solver):
    plant = plant_of(
        item("A", rotatable=False),
        item("B", clearance=0.1),
        structure={"max_length": 8, "max_width": 8, "min_gap": 1, "edge_margin": 0.2},
        spacing=[{"between": ["A", "B"], "gap": 5}],
    )
    with pytest.raises(ImpossibleError) as raised:
        solve(plant, solver=solver)
    assert [line.strip() for line in str(raised.value).splitlines()[1:]] == [
        "A and B keep 5 m apart (spacing)",
        "the plot is at most 8 m long (max_length)",
        "the plot is at most 8 m wide (max_width)",
    ]


def test_so_is_one_among_the_rules_of_maintenance():
    """B must be both above A and over it."""
    rules = {
        "near": [{"keep": "A", "of": "B", "within": 0.5}],
        "structure": {"floors": 2, "max_length": 3, "max_width": 3},
    }
    plant = plant_of(
        item("A", open_above=True, max_from_edge=3, access={"front": 1}),
        item("B"),
        connections=[line("B", "A", drop=1)],
        **rules,
    )
    with pytest.raises(ImpossibleError) as raised:
        solve(plant)
    named = [text.strip() for text in str(raised.value).splitlines()[1:]]
    assert named == [
        "A has nothing above it (open_above)",
        "the plot is at most 3 m long (max_length)",
        "the plot is at most 3 m wide (max_width)",
        "the line from B to A drops by 1 m (drop)",
    ]


def test_a_layout_that_was_only_missed_is_not_called_impossible():
    full = plant_of(*(item(f"U{k}", 1, 1) for k in range(16)), structure={"max_length": 4, "max_width": 4})
    with pytest.raises(NotFoundInTimeError, match="found in time"):
        solve(full, solver="pso", work_limit=0.1)


def test_modules_that_do_not_fit_the_site_together_are_never_handed_on():
    plant = plant_of(item("A"), item("B", module="n"), site={"module_gap": 2, "max_length": 5, "max_width": 5})
    with pytest.raises(ImpossibleError, match=r"site\.max_"):
        solve(plant, work_limit=1)
