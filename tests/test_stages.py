"""A plant of any shape ends in a legal layout, or in a true explanation."""

import math

import pytest
from plants import case, item, line, maintained_plant, odd_plant, plant_of, random_plant, random_site, solve

from plotplan.errors import ImpossibleError, NoLayoutError, NotFoundInTimeError
from plotplan.execution.outcome import Outcome
from plotplan.layout.audit import audit
from plotplan.plant.derive import relabelled
from plotplan.plant.records.piping import Piping


def ending(plant, **settings):
    try:
        outcome = solve(plant, **settings)
    except NoLayoutError as error:
        return error
    assert audit(outcome.plant, outcome.layout) == []
    assert (outcome.lower_bound or 0) <= outcome.pricing.total * (1 + 1e-6)
    return outcome


# Of the first 24, with the rule that leaves no layout. All the others have one.
ODD_AND_IMPOSSIBLE = {3: "side_step", 5: "(stacks)", 16: "side_step", 17: "pinned at y = 6", 21: "pinned at x = 9"}


@pytest.mark.seeds(24)
def test_odd_plants(seed):
    result = ending(plant := odd_plant(seed), work_limit=0.7, module_size=4)
    if seed < 24:
        assert type(result) is (ImpossibleError if seed in ODD_AND_IMPOSSIBLE else Outcome)
        assert seed not in ODD_AND_IMPOSSIBLE or ODD_AND_IMPOSSIBLE[seed] in str(result)
    if isinstance(result, ImpossibleError):  # then no other partition, solver or seed may find a layout
        for size in (1, 12):
            assert isinstance(ending(plant, solver="search", seed=1, work_limit=0.5, module_size=size), NoLayoutError)


@pytest.mark.seeds(8)
def test_random_sites(seed):
    """A site of this size has room, so only a module by itself, or the limits of the site's box, can be at fault."""
    result = ending(plant := random_site(seed), solver="search", work_limit=3, enough=math.inf)
    if isinstance(result, NoLayoutError):
        assert "in module" in str(result) or "of module" in str(result) or plant.site.max_length or plant.site.max_width


@pytest.mark.seeds(4)
def test_random_plants_that_face_a_way_are_laid_out_and_routed(seed):
    plant = maintained_plant(seed, items=6, modules=2).replace(near=())  # most would be nearer than modules may be
    roomy = {"structure": plant.structure.replace(min_gap=1), "site": plant.site.replace(module_gap=6)}
    result = ending(plant.replace(piping=Piping(), **roomy), work_limit=0.5, notify=len)
    if isinstance(result, Outcome):
        assert result.streets.pipework.causes == {}
    else:
        assert type(result) is ImpossibleError


# Both have a plot of at most 8 m on a grid of 3 m, which leaves 6 m.
IMPOSSIBLE = {
    4: ["U0 is pinned at y = 6", "(side_step)", "(max_width)"],
    9: ["(edge_margin)", "(side_step)", "(max_width)"],
}


@pytest.mark.parametrize("seed", range(10))
def test_whole_plants_that_mix_the_rules(seed):
    result = ending(random_plant(seed, items=6, modules=2), work_limit=60 if seed in IMPOSSIBLE else 1)
    assert type(result) is (ImpossibleError if seed in IMPOSSIBLE else Outcome)
    assert all(words in str(result) for words in IMPOSSIBLE.get(seed, ()))


def test_a_module_that_no_line_touches():
    assert solve(case("unconnected-module")).pricing.total == pytest.approx(400)


def test_modules_are_cut_until_they_fit_a_lorry():
    outcome = solve(case("road-modules"), work_limit=3)
    assert len(outcome.modules) == 3
    assert outcome.pricing.total <= 12_450 * (1 + 1e-9)


def test_identical_items_find_the_plain_grid():
    assert solve(case("identical-skids"), solver="search", work_limit=0.3).pricing.total == pytest.approx(10_836)


def conflict_lines(error):
    return [text.strip() for text in str(error).splitlines()]


TWO = item("A"), item("B", module="n")
SMALL_SITE = "the site is at most 5 m long (site.max_length)", "the site is at most 5 m wide (site.max_width)"


@pytest.mark.parametrize(
    ("keys", "rules"),
    [
        ({"site": {"module_gap": 1.2}}, ["modules keep 1.2 m apart (site.module_gap)"]),
        (
            {"site": {"module_gap": 0.5}, "spacing": [{"between": ["A", "B"], "gap": 2}]},
            ["A and B keep 2 m apart (spacing)"],
        ),
        ({"structure": {"side_step": 3, "min_gap": 1}}, ["both sides are multiples of 3 m (side_step)"]),
    ],
    ids=["module_gap", "spacing", "side_step"],
)
def test_a_conflict_between_modules_is_named(keys, rules):
    site = keys.get("site", {}) | {"max_length": 5, "max_width": 5}
    with pytest.raises(ImpossibleError) as raised:
        solve(plant_of(item("C", 0.1, 0.1, module="other"), *TWO, **keys | {"site": site}), work_limit=1)
    headline = "Impossible: no layout satisfies these rules together, between modules m, n."
    assert conflict_lines(raised.value) == [headline, *rules, *SMALL_SITE]


def test_a_floor_that_another_module_forces_is_named():
    """B must be on the upper floor, where C leaves it no room."""
    structure = {"floors": 2, "max_length": 3, "max_width": 3}
    rise = [{"above": "B", "below": "A", "by": 3}]
    with pytest.raises(ImpossibleError, match=r"(?s)modules m, n.*C may stand only on floor 2.*B must be 3 m above A"):
        solve(plant_of(*TWO, item("C", module="n", floors=[2]), structure=structure, elevation=rise), work_limit=1)


def test_what_the_partition_chose_is_never_called_impossible():
    site = {"module_gap": 1.2, "max_length": 5, "max_width": 5}
    plant = relabelled(plant_of(*TWO, site=site, connections=[line("A", "B")]), {"A": None, "B": None})
    with pytest.raises(NotFoundInTimeError, match=r"(?s)site\.module_gap.*--module-size"):
        solve(plant, module_size=1, work_limit=1)
    assert solve(plant).pricing.total == pytest.approx(20)


def test_nor_is_a_number_of_modules_that_is_too_small():
    with pytest.raises(NotFoundInTimeError, match=r"(?s)max_length.*--modules"):
        solve(case("road-modules"), modules=2, work_limit=3)
