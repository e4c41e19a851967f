"""The master of one module: a relaxation, so its bound holds for every legal layout within its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse

from plotplan.solvers.compiled.state import State, blank_state
from plotplan.solvers.costs import COSTS
from plotplan.solvers.outer_approximation.matrix import Disjunctions, Matrix, Reader
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.outer_approximation.valid_cuts import add_valid_cuts
from plotplan.solvers.outer_approximation.variables import Limits, Variables
from plotplan.solvers.problem import Problem
from plotplan.solvers.rules import IN_MASTER


class Cut(NamedTuple):
    approximation: int
    at: float


def formulate(problem: Problem, limits: Limits, symmetry: Symmetry, cuts: tuple[Cut, ...] = ()) -> Variables:
    """Cuts come last and in order, so that more of them leave the numbers of all disjuncts as they were."""
    v = Variables(problem, limits)
    v.minimise(sum(cost.master(v) for cost in COSTS))
    for rule in IN_MASTER:
        rule.master(v)
    add_valid_cuts(v)
    v.require("symmetry", *(v.at[a][axis] <= v.at[b][axis] for a, b, axis in symmetry.ordered))
    if symmetry.lengthwise:
        v.require("symmetry", v.side[0] >= v.side[1])
    for cut in cuts:
        v.approximations[cut.approximation].cut(cut.at)
    return v


@dataclass(frozen=True)
class Master:
    """As arrays, which travel to the workers faster than Pyomo could build it there."""

    matrix: Matrix
    disjunctions: Disjunctions
    layout: scipy.sparse.csr_array  # times a point: the sides, then x, y, floor, turn and flip of each item
    watched: scipy.sparse.csr_array  # times a point: what the approximations watch
    separators: list[tuple[Callable[..., float | None], int]]  # with the number of their arguments

    @classmethod
    def of(cls, v: Variables) -> "Master":
        reader = Reader(v.columns)
        positions = [
            term for i, item in enumerate(v.items) for term in (*v.at[item.body], v.floor(i), v.turned[i], v.flipped[i])
        ]
        return cls(
            *reader.read(v),
            layout=reader.table([*v.side, *positions]),
            watched=reader.table(term for each in v.approximations for term in each.watched),
            separators=[(each.separate, len(each.watched)) for each in v.approximations],
        )

    def state(self, problem: Problem, point: np.ndarray) -> State:
        """Area, free area and straight lines are only approximate in it."""
        state, values = blank_state(problem), self.layout @ point
        positions = values[2:].reshape(-1, 5)
        state.frames["side"], state.positions["at"] = values[:2], positions[:, :2]
        state.positions["floor"], state.positions["turned"], state.positions["flipped"] = positions[:, 2:].round().T
        return state

    def cuts_at(self, point: np.ndarray) -> list[Cut]:
        """Those that make the master exact there."""
        values = iter((self.watched @ point).tolist())
        places = (separate(*(next(values) for _ in range(count))) for separate, count in self.separators)
        return [Cut(k, float(f"{at:.7g}")) for k, at in enumerate(places) if at is not None]
