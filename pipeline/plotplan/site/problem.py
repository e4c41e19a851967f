"""The whole plant in numbers, with the look-ups by module that the site stage needs."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.execution.pins import Pins
from plotplan.plant.schema import Plant
from plotplan.solvers.building_pins import pinned_problem
from plotplan.solvers.compiled.pricing import LEGAL, reprice, violations
from plotplan.solvers.compiled.state import State, data_of, no_change
from plotplan.solvers.problem import FEATURE, FREE, Problem

Mask = NDArray[np.bool_]  # by module
Points = NDArray[np.float64]  # by module, then by axis


class Solution(NamedTuple):
    """A layout of the whole plant, at the solvers' own price. It may still break rules."""

    state: State
    cost: float
    violation: float

    @property
    def legal(self) -> bool:
        return self.violation < LEGAL

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return 0 if self.legal else round(self.violation, 6), self.cost


class SiteProblem:
    @classmethod
    def of(cls, plant: Plant, pins: Pins) -> "SiteProblem":
        return cls(pinned_problem(plant, pins.items), pins.modules.keys())

    def __init__(self, problem: Problem, kept: Set[str] = frozenset()) -> None:
        self.problem, self.data = problem, data_of(problem)
        self.features: Mask = self.data.modules["role"] == FEATURE  # the last rows
        self.shaped: Mask = np.diff(self.data.modules["outline"]).ravel() > 0  # the features that are no boxes
        self.kept = self.features | self.mask(kept)  # these stay exactly as they are
        # These do not move whole.
        self.pinned: Mask = self.kept | (self.data.modules["has_site_pins"] & ~self.features)
        # These may move, but only whole, since a repeat of theirs is kept.
        self.frozen: Mask = np.array([self.kept[problem.repeats(m)].any() for m in range(len(self.kept))])
        self.reach = np.maximum(self.data.modules["reach"], self.data.modules["beyond"])
        self.bodies = np.diff(self.data.modules["bodies"]).ravel()
        free = self.data.bodies["module"][self.data.bodies["site_pin"][:, 0] == FREE]
        # The edges around pinned bodies count as one more.
        self.free_bodies = (np.bincount(free, minlength=len(self.kept)) + self.pinned) * ~self.kept
        self.interlocked = bool(problem.row_members or problem.spaces)  # so that modules resist a new shape
        self.module_of = self.data.items["module"]
        self.separated = np.zeros_like(self.kept)  # modules with an item that a blast, the wind or `near` bears on
        items = self.data.items
        bound = (items["separations"][:, 1] > items["separations"][:, 0]) | (items["fence_distance"] > 0)
        self.separated[self.module_of[bound]] = True
        # Pairs of items that a rule ties together, however far apart they are.
        ties = [(rule.above, rule.below) for rule in problem.elevations]
        nears = [(rule.item, j) for rule in problem.nears for j in problem.near_items[slice(*rule.others)]]
        self.ties = np.array(ties + nears, np.int64).reshape(-1, 2)
        self.separated[[m for pair in self.module_of[self.ties[len(ties) :]] if pair[0] != pair[1] for m in pair]] = (
            True
        )
        crossing = [(i, link) for i, link in problem.lines() if self.module_of[i] != self.module_of[link.other]]
        # The lines between modules: their two items, and the price of a level metre.
        self.line_ends = np.array([(i, link.other) for i, link in crossing], np.int64).reshape(-1, 2)
        self.line_prices = np.array([link.flat_price for _, link in crossing])

    def mask(self, names: Set[str]) -> Mask:
        return np.array([name in names for name in self.problem.members] + [False] * int(self.features.sum()))

    @property
    def hub(self) -> NDArray[np.float64]:
        """Where the lines to features draw the plant; without any, the middle of the site."""
        settings, ends = self.problem.settings, self.module_of[self.line_ends]
        lines, end = np.nonzero(self.features[ends])
        if not self.line_prices[lines].sum():
            return np.add(settings.area_low, settings.area_high) / 2
        centres = self.data.modules["corner"][ends[lines, end]] + self.data.items["half"][self.line_ends[lines, end]]
        return np.average(centres, axis=0, weights=self.line_prices[lines])

    def pinned_first(self, order: list[int]) -> list[int]:
        return sorted(order, key=lambda m: self.problem.modules[m].corner.count(FREE))

    def sides(self, state: State) -> NDArray[np.float64]:
        """Of the box around all footprints."""
        lows, highs = (each[: self.problem.settings.movers] for each in corners(state))
        return highs.max(axis=0) - lows.min(axis=0)

    def priced(self, state: State) -> Solution:
        return Solution(state, *reprice(self.data, state, no_change(self.problem)))

    def at_fault(self, state: State) -> Mask:
        found = np.zeros(len(self.kept))
        violations(self.data, state, no_change(self.problem), found[: self.problem.settings.movers])
        return found > LEGAL / len(found)

    def items(self, module: int) -> slice:
        return slice(*self.problem.modules[module].items)


def corners(state: State) -> tuple[Points, Points]:
    """The low and the high corner of each module on the site."""
    centres, halves = state.frames["site"], state.frames["site_half"]
    return centres - halves, centres + halves


def gaps_to(state: State, low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.float64]:
    """From each module to a box."""
    lows, highs = corners(state)
    return np.maximum(*np.maximum(lows - high, low - highs).T)
