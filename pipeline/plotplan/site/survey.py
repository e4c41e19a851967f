"""The whole plant in numbers, with the look-ups by module that the site stage needs."""

import math
from collections.abc import Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.solvers.compiled.costs import LEGAL, breaches, reprice
from plotplan.solvers.compiled.state import State, no_change, tables_of
from plotplan.solvers.problem import Problem

Mask = NDArray[np.bool_]  # by module
Points = NDArray[np.float64]  # by module, then by axis


class Plan(NamedTuple):
    """A layout of the whole plant, at the solvers' own price. It may still break rules."""

    state: State
    cost: float
    breach: float

    @property
    def legal(self) -> bool:
        return self.breach < LEGAL

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return 0 if self.legal else round(self.breach, 6), self.cost


class Survey:
    def __init__(self, problem: Problem, kept: Set[str] = frozenset()) -> None:
        self.problem, self.tables = problem, tables_of(problem)
        self.kept: Mask = np.array([name in kept for name in problem.members])  # these stay exactly as they are
        self.reach = self.tables.modules["reach"]
        self.bodies = np.diff(self.tables.modules["bodies"]).ravel()
        self.module_of = self.tables.parts["module"]
        crossing = [(i, link) for i, link in problem.lines() if self.module_of[i] != self.module_of[link.other]]
        # The lines between modules: their two parts, and the price of a level metre.
        self.line_ends = np.array([(i, link.other) for i, link in crossing], np.int64).reshape(-1, 2)
        self.line_prices = np.array([link.flat_price for _, link in crossing])

    def priced(self, state: State) -> Plan:
        return Plan(state, *reprice(self.tables, state, no_change(self.problem)))

    def at_fault(self, state: State) -> Mask:
        found = np.zeros(len(self.kept))
        breaches(self.tables, state, no_change(self.problem), found)
        return found > LEGAL / len(found)

    def parts(self, module: int) -> slice:
        return slice(*self.problem.modules[module].parts)


def corners(state: State) -> tuple[Points, Points]:
    """The low and the high corner of each module on the site."""
    centres, halves = state.frames["site"], state.frames["site_half"]
    return centres - halves, centres + halves


def gaps_to(state: State, low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.float64]:
    """From each module to a box."""
    lows, highs = corners(state)
    return np.maximum(*np.maximum(lows - high, low - highs).T)


def site_sides(state: State) -> NDArray[np.float64]:
    lows, highs = corners(state)
    return highs.max(axis=0, initial=-math.inf) - lows.min(axis=0, initial=math.inf)
