"""A layout as numbers between 0 and 1, priced a population at a time.

The genes are the two sides, then x, y and floor for each body, then a turn for each item.
"""

import math

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem as PymooProblem

from plotplan.execution.budget import Budget
from plotplan.solvers.compiled.change import touch_whole_module
from plotplan.solvers.compiled.jit import entry, inlined
from plotplan.solvers.compiled.pricing import LEGAL, reprice
from plotplan.solvers.compiled.state import Change, ProblemData, Records, State, blank_state, data_of, no_change
from plotplan.solvers.outer_approximation.limits import limits_of
from plotplan.solvers.problem import FREE, Problem
from plotplan.solvers.rules.free_area import free_area_width
from plotplan.solvers.search.item_moves import on_grid, room_needed
from plotplan.solvers.search.row_moves import line_up

GENERATION_WORK = 0.004  # seconds


class Fitness(PymooProblem):
    """The cost, raised by a share for each metre of violation. It remembers the best legal layout that it has seen."""

    def __init__(self, problem: Problem, strictness: float) -> None:
        super().__init__(n_var=2 + 3 * len(problem.bodies) + len(problem.items), n_obj=1, xl=0.0, xu=1.0)
        self.data, self.state, self.change = data_of(problem), blank_state(problem), no_change(problem)
        self.sides = np.array(limits_of(problem).sides)
        self.penalty = strictness / np.mean([sum(item.half) for item in problem.items])
        self.best: tuple[float, State] | None = None

    def scores(self, population: np.ndarray) -> np.ndarray:
        """Cost and violation for each row. The last row's layout is left in `state`."""
        scores = np.zeros((len(population), 2))
        _price_all(self.data, self.state, self.change, self.sides, np.ascontiguousarray(population), scores)
        return scores

    def state_of(self, genes: np.ndarray) -> State:
        self.scores(genes[np.newaxis])
        return self.state.copy()

    def evolve(self, algorithm: Algorithm, generations: int, seed: int, budget: Budget) -> None:
        algorithm.setup(self, termination=("n_gen", generations), seed=seed)
        algorithm.next()
        while algorithm.has_next() and budget.left and not (self.best and self.best[0] == 0):
            algorithm.next()
            budget.spend(GENERATION_WORK)

    def _evaluate(self, population: np.ndarray, out: dict[str, np.ndarray], *_: object, **__: object) -> None:
        cost, violation = self.scores(population).T
        out["F"] = (cost + 1e-9) * (1 + self.penalty * violation)
        legal = np.where(violation < LEGAL, cost, math.inf)
        if legal.min() < (self.best[0] if self.best else math.inf):
            self.best = float(legal.min()), self.state_of(population[legal.argmin()])


@entry
def _price_all(
    data: ProblemData, state: State, change: Change, sides: Records, population: Records, scores: Records
) -> None:
    for k in range(len(population)):
        _express(data, state, sides, population[k])
        touch_whole_module(data, change, 0)
        line_up(data, state, state, change, True)
        scores[k, 0], scores[k, 1] = reprice(data, state, change)


@inlined
def _express(data: ProblemData, state: State, sides: Records, genes: Records) -> None:
    module, frame = data.modules[0], state.frames[0]
    for i in range(len(data.items)):
        item = data.items[i]
        floors = data.bodies[item.body].floors
        choice = min(floors[0] + int(genes[4 + 3 * item.body] * (floors[1] - floors[0])), floors[1] - 1)
        state.positions[i].floor = data.floors[choice] + item.lift
        quarter = min(3, int(4 * genes[2 + 3 * len(data.bodies) + i]))
        state.positions[i].turned, state.positions[i].flipped = item.turns[quarter >> 1], item.flips[quarter & 1]
    for axis in range(2):
        side = sides[axis, 0] * (sides[axis, 1] / sides[axis, 0]) ** genes[axis]
        frame.side[axis] = on_grid(
            module, max(side, free_area_width(data, state, module, frame.side[0]) if axis else 0.0)
        )
        for b in range(len(data.bodies)):
            body = data.bodies[b]
            low, high = room_needed(data, state, body, axis)
            at = low + genes[2 + 3 * b + axis] * (frame.side[axis] - low - high)
            for i in range(body.items[0], body.items[1]):
                state.positions[i].at[axis] = at if body.pin[axis] == FREE else body.pin[axis]
