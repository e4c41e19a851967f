"""The whole plant in numbers, with the look-ups by module that the site stage needs."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.solvers.compiled.costs import LEGAL, breaches, reprice
from plotplan.solvers.compiled.state import State, no_change, tables_of
from plotplan.solvers.problem import ANY_POSE, FEATURE, FREE, MIRRORED, Problem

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
        self.features: Mask = self.tables.modules["role"] == FEATURE  # the last rows
        self.kept = self.features | self.mask(kept)  # these stay exactly as they are
        # These may move, but only whole, since a twin of theirs is kept.
        self.frozen: Mask = np.array([self.kept[problem.family(m)].any() for m in range(len(self.kept))])
        self.reach = self.tables.modules["reach"]
        self.bodies = np.diff(self.tables.modules["bodies"]).ravel()
        self.module_of = self.tables.parts["module"]
        self.tied = np.zeros_like(self.kept)  # modules with a part that a blast or the wind bears on
        parts = self.tables.parts
        self.tied[self.module_of[(parts["ties"][:, 1] > parts["ties"][:, 0]) | (parts["fence_distance"] > 0)]] = True
        crossing = [(i, link) for i, link in problem.lines() if self.module_of[i] != self.module_of[link.other]]
        # The lines between modules: their two parts, and the price of a level metre.
        self.line_ends = np.array([(i, link.other) for i, link in crossing], np.int64).reshape(-1, 2)
        self.line_prices = np.array([link.flat_price for _, link in crossing])

    def mask(self, names: Set[str]) -> Mask:
        return np.array([name in names for name in self.problem.members] + [False] * int(self.features.sum()))

    @property
    def hub(self) -> NDArray[np.float64]:
        """Where the lines to features draw the plant; without any, the middle of the site."""
        terms, ends = self.problem.terms, self.module_of[self.line_ends]
        lines, end = np.nonzero(self.features[ends])
        if not self.line_prices[lines].sum():
            return np.add(terms.arena_low, terms.arena_high) / 2
        centres = (
            self.tables.modules["corner"][ends[lines, end]] + self.tables.parts["half"][self.line_ends[lines, end]]
        )
        return np.average(centres, axis=0, weights=self.line_prices[lines])

    def pinned_first(self, order: list[int]) -> list[int]:
        return sorted(order, key=lambda m: self.problem.modules[m].corner.count(FREE))

    def sides(self, state: State) -> NDArray[np.float64]:
        """Of the box around all footprints."""
        lows, highs = (each[: self.problem.terms.movers] for each in corners(state))
        return highs.max(axis=0) - lows.min(axis=0)

    def priced(self, state: State) -> Plan:
        return Plan(state, *reprice(self.tables, state, no_change(self.problem)))

    def at_fault(self, state: State) -> Mask:
        found = np.zeros(len(self.kept))
        breaches(self.tables, state, no_change(self.problem), found[: self.problem.terms.movers])
        return found > LEGAL / len(found)

    def parts(self, module: int) -> slice:
        return slice(*self.problem.modules[module].parts)


def corners(state: State) -> tuple[Points, Points]:
    """The low and the high corner of each module on the site."""
    centres, halves = state.frames["site"], state.frames["site_half"]
    return centres - halves, centres + halves


def hand_of(state: State, m: int) -> int:
    """The poses that are mirrored, or those that are not, as this module is."""
    return MIRRORED if (state.frames["sign"][m].prod() < 0) != state.frames["swap"][m] else ANY_POSE ^ MIRRORED


def gaps_to(state: State, low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.float64]:
    """From each module to a box."""
    lows, highs = corners(state)
    return np.maximum(*np.maximum(lows - high, low - highs).T)
