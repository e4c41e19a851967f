"""What must hold on any plant, checked on seeded random ones that mix the rules."""

import math
import random

import pytest
from plants import AMPLE, NO_HURRY, maintained_plant, random_plant, random_site, with_maintenance

from plotplan.execution.budget import Budget
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.layout.repeats import with_repeats
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_to_solve
from plotplan.site.construction.strip_packing import StripPacking
from plotplan.site.problem import SiteProblem
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import layout_of, state_of
from plotplan.solvers.evolution import ga_sqp, pso
from plotplan.solvers.search.anneal import Annealer, AnnealParams, anneal
from plotplan.solvers.search.metropolis import Stage, Totals, run_stage

ONE_JOB = {
    "slide": lambda problem: anneal(problem, AnnealParams("slide", 20_000), AMPLE),
    "pack": lambda problem: anneal(problem, AnnealParams("pack", 5000), AMPLE),
    "pso": lambda problem: pso.swarm(problem, 0, Budget.of(NO_HURRY, work=0.3)),
    "ga-sqp": lambda problem: ga_sqp.breed(problem, 0, Budget.of(NO_HURRY, work=0.3)),
}


@pytest.mark.parametrize("method", ONE_JOB)
def test_what_a_solver_proposes_is_legal_and_rightly_priced(method):
    """Before the driver's audit has had the chance to drop it."""
    seeds = range(40 if method in ("slide", "pack") else 5)
    plants = [*map(random_plant, seeds), *map(maintained_plant, seeds[: len(seeds) // 2])]
    found = [(plant, candidate) for plant in plants if (candidate := ONE_JOB[method](build_problem(plant)))]
    assert len(found) > len(plants) / 2
    for plant, candidate in found:
        assert audit(plant, candidate.layout) == []
        assert candidate.cost == pytest.approx(price(plant, candidate.layout).total, rel=1e-9)


@pytest.mark.seeds(30)
@pytest.mark.parametrize("sited", [False, True], ids=["open", "sited"])
@pytest.mark.parametrize("maintained", [False, True], ids=["plain", "maintained"])
def test_pricing_only_what_moves_agrees_with_the_independent_audit_and_price(seed, sited, maintained):
    plant = random_site(seed) if sited else random_plant(seed, items=9, modules=1 + seed % 3)
    if maintained:
        draw, plain = random.Random(seed), plant
        while plain_conflicts(plant := with_maintenance(plain, draw)):
            pass
    plant = plant.replace(risk=plant.risk.replace(protection=plant.risk.protection[:1]))  # a stage keeps its protection
    alone = {}
    for name in plant.members:
        problem = build_problem(module_to_solve(plant, name))
        alone |= layout_of(problem, Annealer(problem, AnnealParams("slide", 1)).chain.now)
    problem = build_problem(plant)
    annealer = Annealer(
        problem,
        AnnealParams(
            "slide",
            1,
            start=StripPacking(SiteProblem(problem), state_of(problem, with_repeats(plant, alone))).first().state,
        ),
    )
    annealer.run(0)
    for penalty in (3.0, 3000.0):
        before = Totals(*reprice(annealer.data, annealer.chain.now, annealer.chain.change), math.inf)
        after = run_stage(annealer.data, annealer.chain, Stage(5000, seed, True, 5.0, 10.0, penalty, 1.0), before)
        layout = layout_of(annealer.problem, annealer.chain.now)
        fresh = reprice(annealer.data, annealer.chain.now, annealer.chain.change)
        assert (after.cost, after.violation) == pytest.approx(fresh, abs=1e-6)
        assert after.cost == pytest.approx(price(plant, layout).total)
        assert (after.violation < LEGAL) == (audit(plant, layout, tolerance=1e-6) == [])
