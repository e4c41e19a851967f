"""The site stage sees a window through a subproblem. That must be as good as seeing the whole plant."""

import math

import numpy as np
import pytest
from plants import AMPLE, chain, solve

from plotplan.execution.store import Store
from plotplan.layout.audit import audit
from plotplan.layout.layout import site_box
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_alone
from plotplan.plant.records.site import SITE
from plotplan.site.construction.rough_layouts import rough_layout
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.improvement.subproblem import Subproblem
from plotplan.site.improvement.windows import cover, window_at
from plotplan.site.problem import SiteProblem, gaps_to
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.pricing import reprice
from plotplan.solvers.compiled.state import data_of, layout_of, no_change, state_of
from plotplan.solvers.search.anneal import Annealer, AnnealParams


def in_a_strip(plant):
    site = SiteProblem(build_problem(plant))
    layout = {name: rough_layout(module_alone(plant, name), 200, AMPLE).layout[name] for name in plant.members}
    return site, StripPacking(site, state_of(site.problem, layout)).first()


@pytest.fixture(scope="module")
def long_strip():
    plant = chain(24, spacing=[{"between": ["U3-1", "U4-2"], "gap": 4}])
    return plant, *in_a_strip(plant)


@pytest.mark.parametrize("seed", range(12))
def test_what_a_window_saves_in_its_subproblem_is_saved_in_the_whole_plant(long_strip, seed):
    plant, site, before = long_strip
    subproblem = Subproblem(site, before.state, window_at(site, before.state, 2 * seed, bodies=9, axis=0))
    assert len(subproblem.problem.items) < len(plant.equipment) / 2
    was, _ = reprice(data_of(subproblem.problem), subproblem.state.copy(), no_change(subproblem.problem))
    now, state = Annealer(subproblem.problem, AnnealParams("slide", 20_000, seed, start=subproblem.state)).solve(AMPLE)

    layout = layout_of(site.problem, subproblem.paste(before.state, state))
    assert audit(plant, layout) == []
    assert now < was
    assert before.cost - price(plant, layout).total == pytest.approx(was - now)


def test_windows_cover_every_module_and_those_of_a_wave_are_out_of_reach():
    site, solution = in_a_strip(chain(40))
    waves = cover(site, solution.state, ~site.kept, 9, np.random.default_rng(0))
    assert {m for wave in waves for window in wave for m in window.movers} == set(range(40))
    assert len(waves[0]) >= 5
    for wave in waves:
        for k, window in enumerate(wave):
            gaps = gaps_to(solution.state, *window.box(solution.state))
            assert all(gaps[other.movers].min() > 12 for other in wave[k + 1 :])


@pytest.mark.parametrize("seed", range(10))
def test_the_modules_at_fault_are_those_that_the_audit_names(seed):
    site, solution = in_a_strip(plant := chain(8))
    solution.state.positions["at"][2 * seed] -= 3
    broken = site.priced(solution.state)
    ids = {tag for violation in audit(plant, layout_of(site.problem, broken.state)) for tag in violation.ids}
    at_fault = {name for name, fault in zip(plant.members, site.at_fault(broken.state), strict=True) if fault}
    assert at_fault == {plant.items[tag].module for tag in ids}


@pytest.mark.parametrize("site", [{}, {"max_length": 40}, {"max_length": 70, "max_width": 60}], ids=str)
def test_a_layout_comes_before_any_module_is_solved_and_only_improves(site):
    plant = chain(20, site={"module_gap": 2} | site)
    outcome = solve(plant, work_limit=2, report=(steps := []).append)
    costs = [step.cost for step in steps if step.module == SITE]
    assert steps[0].module == SITE
    assert costs == sorted(costs, reverse=True)
    assert outcome.pricing.total <= costs[-1] * (1 + 1e-9) < outcome.assembled_cost
    assert site_box(outcome.layout).length <= site.get("max_length", math.inf) + 1e-4


def test_a_run_that_is_cut_off_is_carried_on(tmp_path):
    class Crash(BaseException):
        pass

    before, after, plant = [], [], chain(10)

    def crash_later(step):
        if step.module == SITE:
            if len(before) == 2:
                raise Crash
            before.append(step.cost)

    with pytest.raises(Crash):
        solve(plant, store=Store(tmp_path), work_limit=3, report=crash_later)
    notices = []
    solve(plant, store=Store(tmp_path), work_limit=3, report=after.append, notify=notices.append, enough=math.inf)
    assert (after[0].module, after[0].cost) == (SITE, pytest.approx(before[-1]))
    assert notices == ["Carrying on from the stored layout of the whole plant."]
