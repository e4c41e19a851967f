"""Puts modules on the site one by one, each where its lines and the land that it adds cost least.

With rectilinear lines and boxes, a best place touches a neighbour or lines up with a line's other end along each axis.
So all such places are tried at once: every x against every y.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.site.survey import Mask, Plan, Survey, corners
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import AXES, NO_GAP

Numbers = NDArray[np.float64]
FIRST_PLACES = 32  # along each axis, nearest to where its lines want the module; doubled until one is free
SLACK = 1e-7  # metres


class Strip(NamedTuple):
    """A band of the plane that is filled from one end."""

    depth: float
    axis: int = 0  # along which it runs
    air: float = 0  # between modules, beyond what the rules ask


class _Choice(NamedTuple):
    overrun: float
    cost: float
    swap: int
    corner: Numbers
    sign: list[float]


def inserted(survey: Survey, state: State, homeless: Mask) -> Plan:
    """With these modules put among the others."""
    inserter = Inserter(survey, survey.priced(state).state, ~homeless)
    for m in np.flatnonzero(homeless).tolist():
        inserter.insert(m)
    return survey.priced(state)


class Inserter:
    """Works on `state` in place."""

    def __init__(self, survey: Survey, state: State, placed: Mask, strip: Strip | None = None) -> None:
        self.survey, self.state, self.placed, self.strip = survey, state, placed.copy(), strip
        self.terms = survey.problem.terms
        self.lows, self.highs = corners(state)
        self.last = np.zeros(2) if not placed.any() else state.frames["site"][placed].mean(axis=0)
        self.holds = np.zeros((len(placed), len(survey.tables.spacing)), bool)  # by module and spacing group
        self.holds[survey.module_of, survey.tables.parts["group"]] = True
        self.line_modules = survey.module_of[survey.line_ends]

    def insert(self, m: int) -> None:
        choice = min((self._best(m, swap) for swap in AXES), key=lambda choice: choice[:2])
        frame, rows = self.state.frames[m], self.survey.parts(m)
        size, sign = frame["side"][[choice.swap, 1 - choice.swap]], np.array(choice.sign)
        frame["swap"], frame["sign"], frame["origin"] = choice.swap, sign, choice.corner + size * (sign < 0)
        self.state.spots["site"][rows] = frame["origin"] + sign * self._offsets(rows, choice.swap)
        self.lows[m], self.highs[m], self.placed[m] = choice.corner, choice.corner + size, True
        self.last = choice.corner + size / 2

    def _offsets(self, parts: slice | NDArray[np.int64], swap: int) -> Numbers:
        return self.state.spots["at"][parts][:, [swap, 1 - swap]]

    def _best(self, m: int, swap: int) -> _Choice:
        size = self.state.frames["side"][m][[swap, 1 - swap]]
        own, others, prices = self._lines(m)
        offsets, ends = self._offsets(own, swap), self.state.spots["site"][others]
        wanted = (np.average(ends, axis=0, weights=prices) if prices.sum() else self.last) - size / 2
        gaps = self._gaps(m)[:, None]
        barred = self.lows[self.placed] - gaps - size, self.highs[self.placed] + gaps  # for its low corner
        places = [self._places(axis, size[axis], wanted[axis], barred) for axis in AXES]
        count = FIRST_PLACES
        while (free := _free(some := [each[:count] for each in places], barred)).sum() == 0:
            count *= 2

        pipes, signs, spans = [], [], []
        for axis, at in enumerate(some):
            nozzles = at[:, None, None] + np.array([offsets[:, axis], size[axis] - offsets[:, axis]])
            both_ways = np.abs(nozzles - ends[:, axis]) @ prices
            pipes.append(both_ways.min(axis=1) + 1e-6 * (prices.sum() or 1) * np.abs(at - wanted[axis]))
            signs.append(1.0 - 2 * both_ways.argmin(axis=1))
            low, high = self._extent(axis)
            spans.append(np.maximum(high, at + size[axis]) - np.minimum(low, at))
        # A strip is filled up before it is made longer, whatever land costs, or it might outgrow the site's limits.
        overruns = [np.maximum(0, span - self._limit(axis, size) - SLACK) for axis, span in enumerate(spans)]
        overrun = np.where(free, np.add.outer(*overruns), math.inf)
        cost = np.add.outer(*pipes) + self.terms.open_land * np.outer(*spans)
        cost[overrun > overrun.min() + SLACK] = math.inf
        x, y = np.unravel_index(cost.argmin(), cost.shape)
        corner = np.array([some[0][x], some[1][y]])
        return _Choice(round(float(overrun[x, y]), 6), float(cost[x, y]), swap, corner, [signs[0][x], signs[1][y]])

    def _lines(self, m: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Numbers]:
        """Those to modules that are placed: its own parts, the other ends and the prices."""
        lines, own_end = np.nonzero((self.line_modules == m) & self.placed[self.line_modules[:, ::-1]])
        ends = self.survey.line_ends
        return ends[lines, own_end], ends[lines, 1 - own_end], self.survey.line_prices[lines]

    def _gaps(self, m: int) -> Numbers:
        """To each placed module. Spacing is kept between the footprints, which is more than enough."""
        by_group = self.survey.tables.spacing[self.holds[m]].max(axis=0)
        spacing = np.where(self.holds[self.placed], by_group, NO_GAP).max(axis=1)
        return np.maximum(spacing, self.terms.module_gap + (self.strip.air if self.strip else 0))

    def _extent(self, axis: int) -> tuple[float, float]:
        """Of the site so far. A strip counts as being paid for at its full depth."""
        low, high = (math.inf, -math.inf) if self.strip is None else (0, self.strip.depth * (axis != self.strip.axis))
        return self.lows[self.placed, axis].min(initial=low), self.highs[self.placed, axis].max(initial=high)

    def _limit(self, axis: int, size: Numbers) -> float:
        limit = self.terms.max_site[axis]
        return limit if self.strip is None or axis == self.strip.axis else min(limit, max(self.strip.depth, size.min()))

    def _places(self, axis: int, size: float, wanted: float, barred: tuple[Numbers, Numbers]) -> Numbers:
        """For its low corner: first the one beyond all others, which is always free, then the nearest to `wanted`."""
        low, high = self._extent(axis)
        flush = (self.lows[self.placed, axis], self.highs[self.placed, axis] - size)
        places = np.unique(np.concatenate([[wanted, low, high - size], *flush, *(each[:, axis] for each in barred)]))
        places = places[np.isfinite(places)]
        if self.strip:
            places = places[(places >= 0) & ((axis == self.strip.axis) | (places <= max(0, high - size) + SLACK))]
        distances = np.abs(places - wanted)
        distances[[0, -1]] = -1
        return places[np.argsort(distances, kind="stable")]


def _free(places: list[Numbers], barred: tuple[Numbers, Numbers]) -> NDArray[np.bool_]:
    """By x and by y. A place is taken if one and the same module bars both."""
    low, high = barred
    x, y = ((low[:, k] + SLACK < at[:, None]) & (at[:, None] < high[:, k] - SLACK) for k, at in enumerate(places))
    return x.astype(np.float32) @ y.T.astype(np.float32) == 0
