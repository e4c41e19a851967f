"""A genetic algorithm for the arrangement, then sequential quadratic programming, after Ku et al. (2012)."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM
from scipy.optimize import Bounds, OptimizeResult, minimize

from plotplan.execution.budget import Budget
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import State
from plotplan.solvers.evolution.genes import GENERATION_WORK, Fitness
from plotplan.solvers.evolution.restarts import restart
from plotplan.solvers.problem import Problem
from plotplan.solvers.rules import add_linear_rules


def ga_sqp(attempt: Attempt) -> None:
    restart(attempt, breed)


def breed(problem: Problem, seed: int, budget: Budget) -> Candidate | None:
    fitness = Fitness(problem, strictness=0.5)
    ga = GA(pop_size=80, crossover=UniformCrossover(), mutation=PM(prob=1.0, eta=4), eliminate_duplicates=False)
    fitness.evolve(ga, 25 * len(problem.bodies), seed, budget.share(0.8))
    refined = _sqp(problem, fitness, fitness.state_of(ga.opt[0].X), budget)
    return Candidate.of(
        problem, min(filter(None, (refined, fitness.best)), key=lambda found: found[0], default=None), "ga-sqp"
    )


def _sqp(problem: Problem, fitness: Fitness, start: State, budget: Budget) -> tuple[float, State] | None:
    """Positions and sides, on the compiled price, within the linear rules of the fittest arrangement."""
    add_linear_rules(rules := Arrangement(problem, start))
    matrix, least = rules.matrix().toarray(), np.array(rules.least)
    first = np.append(start.positions["at"][[body.items[0] for body in problem.bodies]], start.frames["side"])
    scale = reprice(fitness.data, start, fitness.change)[0] / 100 or 1

    def watch_the_clock(intermediate_result: OptimizeResult) -> None:
        budget.spend(GENERATION_WORK)
        if not budget.left:
            raise StopIteration

    result = minimize(
        lambda values: reprice(fitness.data, rules.state_at(values), fitness.change)[0] / scale,
        first,
        method="SLSQP",
        bounds=Bounds(*np.array(rules.bounds).T),
        constraints={"type": "ineq", "fun": lambda values: matrix @ values - least, "jac": lambda _: matrix},
        callback=watch_the_clock,
        options={"maxiter": 60},
    )
    state = rules.state_at(result.x)
    cost, violation = reprice(fitness.data, state, fitness.change)
    return (cost, state) if violation < LEGAL else None
