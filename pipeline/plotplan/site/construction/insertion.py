"""Puts modules on the site one by one, each where its lines and the land that it adds cost least.

With rectilinear lines and boxes, a best place touches a neighbour or lines up with a line's other end along each axis.
So all such places are priced at once: every x against every y. Then the cheapest are tried against the other rules.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.plant.orientation import ANY_ORIENTATION, ORIENTATIONS, hand_of
from plotplan.site.construction.legal_places import first_legal
from plotplan.site.problem import Mask, SiteProblem, Solution, corners
from plotplan.solvers.compiled.state import State, orientation_of
from plotplan.solvers.problem import AXES, FREE, NO_GAP, Pair

Numbers = NDArray[np.float64]
FIRST_PLACES = 32  # along each axis, nearest to where its lines want the module; doubled until one will do
GRID = 48  # further places along each axis of an anchored site, since a slanted fence or a blast has no edge to touch
SLACK = 1e-7  # metres
EITHER_WAY = (1.0, -1.0)


class Strip(NamedTuple):
    """A band of the plane that is filled from `start`. On an anchored site it widens where it must."""

    depth: float
    axis: int = 0  # along which it runs
    air: float = 0  # between modules, beyond what the rules ask
    start: Pair = (0, 0)
    tight: bool = False  # row upon row from a corner of the site, whatever it costs


class _Facing(NamedTuple):
    """Orientations of a module that are priced together: the signs that it may have along each axis."""

    swap: int
    signs: tuple[tuple[float, ...], ...] = (EITHER_WAY, EITHER_WAY)


class _Choice(NamedTuple):
    violation: float
    overrun: float
    cost: float
    swap: int
    corner: Numbers
    sign: list[float]


def inserted(site: SiteProblem, state: State, homeless: Mask) -> Solution:
    """With these modules put among the others."""
    inserter = Inserter(site, site.priced(state).state, ~homeless)
    for m in site.pinned_first(np.flatnonzero(homeless).tolist()):
        inserter.insert(m)
    return site.priced(state)


class Inserter:
    """Works on `state` in place."""

    def __init__(self, site: SiteProblem, state: State, placed: Mask, strip: Strip | None = None) -> None:
        self.site, self.state, self.placed, self.strip = site, state, placed | site.features, strip
        self.settings, built = site.problem.settings, placed & ~site.features
        self.lows, self.highs = corners(state)
        self.last = np.array(strip.start if strip else site.hub, float)
        if built.any():
            self.last = state.frames["site"][built].mean(axis=0)
        self.holds = np.zeros((len(placed), len(site.data.spacing)), bool)  # by module and spacing group
        self.holds[site.module_of, site.data.items["group"]] = True
        self.line_modules = site.module_of[site.line_ends]

    def insert(self, m: int) -> bool:
        """False if it has no legal place, and so stands at the nearest miss."""
        choice = min((self._best(m, facing) for facing in self._facings(m)), key=lambda choice: choice[:3])
        frame, rows = self.state.frames[m], self.site.items(m)
        size, sign = frame["side"][[choice.swap, 1 - choice.swap]], np.array(choice.sign)
        frame["swap"], frame["sign"], frame["origin"] = choice.swap, sign, choice.corner + size * (sign < 0)
        self.state.positions["site"][rows] = frame["origin"] + sign * self._offsets(rows, choice.swap)
        halves, across = self.site.data.items["half"][rows], self.state.positions["turned"][rows] != choice.swap
        self.state.positions["site_half"][rows] = np.where(across[:, None], halves[:, ::-1], halves)
        self.lows[m], self.highs[m], self.placed[m] = choice.corner, choice.corner + size, True
        self.last = choice.corner + size / 2
        return not choice.violation

    def _facings(self, m: int) -> list[_Facing]:
        """Each orientation apart, if a rule tells mirror images apart."""
        allowed = self.site.problem.modules[m].orientations
        if (repeat := next((n for n in self.site.problem.repeats(m)[1:] if self.placed[n]), None)) is not None:
            allowed &= hand_of(orientation_of(self.state.frames[repeat]))
        if allowed == ANY_ORIENTATION and not self.site.separated[m]:
            return [_Facing(swap) for swap in AXES]
        allowed = allowed or self.site.problem.modules[m].orientations
        return [_Facing(each.swap, tuple(zip(each.signs))) for each in ORIENTATIONS if allowed >> each.number & 1]

    def _offsets(self, items: slice | NDArray[np.int64], swap: int) -> Numbers:
        return self.state.positions["at"][items][:, [swap, 1 - swap]]

    def _best(self, m: int, facing: _Facing) -> _Choice:
        size = self.state.frames["side"][m][[facing.swap, 1 - facing.swap]]
        _, others, prices = self._lines(m)
        wanted = np.average(self.state.positions["site"][others], axis=0, weights=prices) if prices.sum() else self.last
        wanted = (np.array(self.strip.start) if self.strip and self.strip.tight else wanted) - size / 2
        gaps = self._gaps(m)[:, None]
        barred = self.lows[self.placed] - gaps - size, self.highs[self.placed] + gaps  # for its low corner
        places, count = [self._places(m, axis, size[axis], wanted[axis], barred) for axis in AXES], FIRST_PLACES
        boxes = ~self.site.shaped[self.placed]
        while True:
            some, all_tried = [each[:count] for each in places], count >= max(map(len, places))
            if (free := _free(some, (barred[0][boxes], barred[1][boxes]))).any():
                if not (choice := self._cheapest(m, facing, some, free, wanted)).violation or all_tried:
                    return choice
            elif all_tried:
                choice = self._cheapest(m, facing, some, ~free, wanted)
                return choice._replace(violation=choice.violation + size.sum())
            count *= 2

    def _cheapest(
        self, m: int, facing: _Facing, places: list[Numbers], free: NDArray[np.bool_], wanted: Numbers
    ) -> _Choice:
        size, (own, others, prices) = self.state.frames["side"][m][[facing.swap, 1 - facing.swap]], self._lines(m)
        offsets, ends = self._offsets(own, facing.swap), self.state.positions["site"][others]
        pipes, signs, spans = [], [], []
        for axis, at in enumerate(places):
            nozzles = [offsets[:, axis] if sign > 0 else size[axis] - offsets[:, axis] for sign in facing.signs[axis]]
            each_way = np.abs(at[:, None, None] + np.array(nozzles) - ends[:, axis]) @ prices
            pipes.append(each_way.min(axis=1) + 1e-6 * (prices.sum() or 1) * np.abs(at - wanted[axis]))
            signs.append(np.array(facing.signs[axis])[each_way.argmin(axis=1)])
            low, high = self._extent(axis)
            spans.append(np.maximum(high, at + size[axis]) - np.minimum(low, at))
        # A strip is filled up before it is made longer, whatever land costs, or it might outgrow the site's limits.
        overruns = [np.maximum(0, span - self._limit(axis, size) - SLACK) for axis, span in enumerate(spans)]
        if self.strip and self.settings.anchored:  # nor does it grow backwards, round its own first modules
            along = self.strip.axis
            overruns[along] += np.maximum(0, self.strip.start[along] - places[along]) * (not self.strip.tight)
        overrun = np.where(free, np.add.outer(*overruns), math.inf)
        cost = np.add.outer(*pipes) + self.settings.open_land * np.outer(*spans)
        if self.strip and self.strip.tight:
            reaches = [np.abs(at - wanted[k]) + size[k] / 2 for k, at in enumerate(places)]
            cost = np.add.outer(*(reach * (1e-2 if k == self.strip.axis else 1) for k, reach in enumerate(reaches)))
        if self.site.problem.fence or self.site.problem.outlines or self.site.separated[m]:
            xs, ys = np.nonzero(free)
            order = np.lexsort((cost[xs, ys], overrun[xs, ys].round(6)))
            frame, tried = self.state.frames[m], np.column_stack([places[0][xs[order]], places[1][ys[order]]])
            frame["swap"], frame["sign"] = facing.swap, [each[0] for each in facing.signs]
            k, violation = first_legal(self.site.data, self.state, m, self.placed, tried)
            x, y = xs[order[k]], ys[order[k]]
        else:
            least = np.where(overrun > overrun.min() + SLACK, math.inf, cost).argmin()
            (x, y), violation = np.unravel_index(least, cost.shape), 0
        corner, sign = np.array([places[0][x], places[1][y]]), [signs[0][x], signs[1][y]]
        return _Choice(violation, round(float(overrun[x, y]), 6), float(cost[x, y]), facing.swap, corner, sign)

    def _lines(self, m: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Numbers]:
        """Those to modules that are placed: its own items, the other ends and the prices."""
        lines, own_end = np.nonzero((self.line_modules == m) & self.placed[self.line_modules[:, ::-1]])
        ends = self.site.line_ends
        return ends[lines, own_end], ends[lines, 1 - own_end], self.site.line_prices[lines]

    def _gaps(self, m: int) -> Numbers:
        """To each placed module. Spacing is kept between the footprints, which is more than enough."""
        by_group = self.site.data.spacing[self.holds[m]].max(axis=0)
        spacing = np.where(self.holds[self.placed], by_group, NO_GAP).max(axis=1)
        modules, air = self.site.data.modules, self.strip.air if self.strip else 0
        access = np.maximum(modules["beyond"], modules["beyond"][m]) * ~modules["is_road"]
        footprint_gaps = np.maximum(modules["footprint_gap"], access) + air * ~self.site.features
        return np.maximum(spacing, footprint_gaps[self.placed])

    def _extent(self, axis: int) -> tuple[float, float]:
        """Of the site so far. A strip counts as being paid for at its full depth."""
        low, high, built = math.inf, -math.inf, self.placed & ~self.site.features
        if self.strip:
            low, high = self.strip.start[axis], self.strip.start[axis] + self.strip.depth * (axis != self.strip.axis)
        return self.lows[built, axis].min(initial=low), self.highs[built, axis].max(initial=high)

    def _limit(self, axis: int, size: Numbers) -> float:
        limit, strip = self.settings.max_site[axis], self.strip
        return limit if not strip or strip.tight or axis == strip.axis else min(limit, max(strip.depth, size.min()))

    def _places(self, m: int, axis: int, size: float, wanted: float, barred: tuple[Numbers, Numbers]) -> Numbers:
        """For its low corner: without a fence first the outermost, which are free, then the nearest to `wanted`."""
        if (pin := self.site.problem.modules[m].corner[axis]) != FREE:
            return np.array([pin])
        low, high = self._extent(axis)
        flush = (self.lows[self.placed, axis], self.highs[self.placed, axis] - size)
        edges = [[wanted, low, high - size], *flush, *(each[:, axis] for each in barred)]
        places = np.unique(np.concatenate([*edges, self._far_places(m, axis, size, low, high)]))
        places = places[np.isfinite(places)]
        if self.site.problem.fence:
            places = np.unique(places.clip(self.settings.area_low[axis], self.settings.area_high[axis] - size))
        elif self.strip and not self.settings.anchored and not self.site.separated[m]:
            within = (places >= 0) & ((axis == self.strip.axis) | (places <= high - size + SLACK))
            places = np.union1d(places[within], [0])
        distances = np.abs(places - wanted)
        if not self.site.problem.fence:
            distances[[0, -1]] = -1
        return places[np.argsort(distances, kind="stable")]

    def _far_places(self, m: int, axis: int, size: float, low: float, high: float) -> Numbers:
        """By the fence's corners, and on a grid over all the ground that its separations may send it to."""
        settings, fence = self.settings, self.site.data.fence["start"][:, axis]
        if len(fence):
            fence = fence[:: 1 + len(fence) // GRID]
            grid = np.linspace(settings.area_low[axis], settings.area_high[axis] - size, GRID)
            return np.concatenate([fence + settings.setback, fence - settings.setback - size, grid])
        if not self.site.separated[m]:
            return np.zeros(0)
        furthest = self.site.data.separations["distance"].max(initial=0) + size
        low, high = self.lows[self.placed, axis].min(initial=low), self.highs[self.placed, axis].max(initial=high)
        return np.linspace(low - furthest - size, high + furthest, GRID) if low <= high else np.zeros(0)


def _free(places: list[Numbers], barred: tuple[Numbers, Numbers]) -> NDArray[np.bool_]:
    """By x and by y. A place is taken if one and the same module bars both."""
    low, high = barred
    x, y = ((low[:, k] + SLACK < at[:, None]) & (at[:, None] < high[:, k] - SLACK) for k, at in enumerate(places))
    return x.astype(np.float32) @ y.T.astype(np.float32) == 0
