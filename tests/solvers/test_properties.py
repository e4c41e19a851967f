"""What must hold on any plant, checked on seeded random ones that mix the rules."""

import math

import pytest
from plants import random_plant, random_site

from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.layout.repeats import with_repeats
from plotplan.plant.derive import module_to_solve
from plotplan.site.strips import Strips
from plotplan.site.survey import Survey
from plotplan.solvers.compiled.costs import LEGAL, reprice
from plotplan.solvers.compiled.state import layout_of, state_of
from plotplan.solvers.evolution import ga_sqp, pso
from plotplan.solvers.posing import pose_problem
from plotplan.solvers.search.anneal import Annealer, Recipe, anneal
from plotplan.solvers.search.metropolis import Stage, Tally, run_stage

ONE_JOB = {
    "slide": lambda problem: anneal(problem, Recipe("slide", 20_000), 20),
    "pack": lambda problem: anneal(problem, Recipe("pack", 5000), 20),
    "pso": lambda problem: pso.swarm(problem, 0, 20),
    "ga-sqp": lambda problem: ga_sqp.breed(problem, 0, 20),
}


@pytest.mark.parametrize("method", ONE_JOB)
def test_what_a_solver_proposes_is_legal_and_rightly_priced(method):
    """Before the driver's audit has had the chance to drop it."""
    plants = [random_plant(seed) for seed in range(40 if method in ("slide", "pack") else 5)]
    found = [(plant, candidate) for plant in plants if (candidate := ONE_JOB[method](pose_problem(plant)))]
    assert len(found) > len(plants) / 2
    for plant, candidate in found:
        assert audit(plant, candidate.layout) == []
        assert candidate.cost == pytest.approx(price(plant, candidate.layout).total, rel=1e-9)


@pytest.mark.seeds(30)
@pytest.mark.parametrize("sited", [False, True])
def test_pricing_only_what_moves_agrees_with_the_independent_audit_and_price(seed, sited):
    plant = random_site(seed) if sited else random_plant(seed, items=9, modules=1 + seed % 3)
    plant = plant.replace(risk=plant.risk.replace(protection=plant.risk.protection[:1]))  # a stage keeps its protection
    alone = {}
    for name in plant.members:
        problem = pose_problem(module_to_solve(plant, name))
        alone |= layout_of(problem, Annealer(problem, Recipe("slide", 1)).chain.now)
    problem = pose_problem(plant)
    annealer = Annealer(
        problem,
        Recipe("slide", 1, start=Strips(Survey(problem), state_of(problem, with_repeats(plant, alone))).first().state),
    )
    annealer.run(0)
    for penalty in (3.0, 3000.0):
        before = Tally(*reprice(annealer.tables, annealer.chain.now, annealer.chain.change), math.inf)
        after = run_stage(annealer.tables, annealer.chain, Stage(5000, seed, True, 5.0, 10.0, penalty, 1.0), before)
        layout = layout_of(annealer.problem, annealer.chain.now)
        fresh = reprice(annealer.tables, annealer.chain.now, annealer.chain.change)
        assert (after.cost, after.breach) == pytest.approx(fresh, abs=1e-6)
        assert after.cost == pytest.approx(price(plant, layout).total)
        assert (after.breach < LEGAL) == (audit(plant, layout, tolerance=1e-6) == [])
