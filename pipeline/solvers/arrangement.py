"""The rules as linear constraints, once floors, turns and who lies on which side of whom are fixed."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import highspy
import numpy as np

from plotplan.solvers.compiled.state import Frame, Spot, State
from plotplan.solvers.problem import FREE, NO_GAP, Part, Problem

Linear = Any  # a number, or a highspy variable or expression
AXES = (0, 1)
RELATIVE_KNOTS = (1e-3, 0.5, 0.8, 0.93, 0.98, 0.995, 0.999, 1, 1.001, 1.005, 1.02, 1.07, 1.25, 2, 10)


class Arrangement:
    """An LP, as yet without costs, whose points are the legal layouts arranged like `state`.

    `rigid` moves whole modules only. `integral` lets sides on a column grid change, which makes it a MILP.
    """

    def __init__(self, problem: Problem, state: State, rigid: bool = False, integral: bool = False) -> None:
        self.problem, self.state, self.rigid, self.integral = problem, state, rigid, integral
        self.spots = [Spot(*row) for row in zip(*(state.spots[name].tolist() for name in Spot._fields), strict=True)]
        self.frames = [
            Frame(*row) for row in zip(*(state.frames[name].tolist() for name in Frame._fields), strict=True)
        ]
        self.lp = highspy.Highs()
        self.lp.silent()
        self.on_site = len(problem.modules) > 1
        self.at = [[self.position(b, axis) for axis in AXES] for b in range(len(problem.bodies))]
        self.side = [[self.side_variable(m, axis) for axis in AXES] for m in range(len(problem.modules))]
        self.origin = [[self.variable() if self.on_site else 0 for _ in AXES] for _ in problem.modules]
        self.site = [
            [self.to_site(body.module, self.at[b], axis) for axis in AXES] for b, body in enumerate(problem.bodies)
        ]
        self.site_side = [self.variable(0, limit) for limit in problem.terms.max_site] if self.on_site else []
        for m in range(0 if rigid else len(problem.modules)):
            for rule in (self.edge_margin, self.keep_out, self.free_area, self.max_imbalance):
                rule(m)
        if self.on_site:
            self.module_gap()
            self.site_limits()
        for i, j in self.gap_pairs():
            self.gap(i, j)

    def state_at(self, values: np.ndarray) -> State:
        """Fields that follow from others are left for `reprice` to fill in."""
        state = self.state.copy()

        def read_pairs(pairs: list[list[Linear]]) -> Any:
            return values[[[variable.index for variable in pair] for pair in pairs]]

        state.spots["at"] = read_pairs([self.at[part.body] for part in self.problem.parts])
        state.frames["side"] = read_pairs(self.side)
        state.frames["origin"] = read_pairs(self.origin) if self.on_site else 0
        return state

    def gap_pairs(self) -> set[tuple[int, int]]:
        within = (pair for module in self.problem.modules for pair in combinations(range(*module.parts), 2))
        spaced = combinations((i for i, part in enumerate(self.problem.parts) if part.group), 2)
        return {(i, j) for i, j in (*within, *spaced) if self.can_move_apart(i, j)}

    def can_move_apart(self, i: int, j: int) -> bool:
        a, b = self.problem.parts[i], self.problem.parts[j]
        return a.module != b.module if self.rigid else a.body != b.body

    def variable(self, low: float = -math.inf, high: float = math.inf) -> Linear:
        return self.lp.addVariable(low, high)

    def at_least(self, expression: Linear, value: float) -> None:
        # `addConstr` would raise where HiGHS merely drops a tiny coefficient.
        columns, coefficients = (expression := 1.0 * expression).unique_elements()
        self.lp.addRow(value - (expression.constant or 0), math.inf, len(columns), columns, coefficients)

    def position(self, b: int, axis: int) -> Linear:
        body = self.problem.bodies[b]
        pin = self.spots[body.parts[0]].at[axis] if self.rigid else body.pin[axis]
        return self.variable() if pin == FREE else self.variable(pin, pin)

    def side_variable(self, m: int, axis: int) -> Linear:
        module, now = self.problem.modules[m], self.frames[m].side
        if self.rigid or (module.side_step and not self.integral):
            return self.variable(now[axis], now[axis])
        is_short = now.index(min(now)) == axis
        side = self.variable(0, min(module.max_side[axis], module.max_short_side if is_short else math.inf))
        if module.side_step:
            self.lp.addConstr(side - module.side_step * self.lp.addIntegral() == 0)
        return side

    def to_site(self, m: int, point: list[Linear], axis: int) -> Linear:
        frame = self.frames[m]
        return self.origin[m][axis] + frame.sign[axis] * point[axis ^ frame.swap]

    def members(self, m: int) -> Iterator[tuple[Part, Spot]]:
        rows = slice(*self.problem.modules[m].parts)
        return zip(self.problem.parts[rows], self.spots[rows], strict=True)

    def keep_apart(self, offsets: list[Linear], now: list[float], needed: list[float]) -> None:
        """Along the axis on which two rectangles are clearest of each other now."""
        axis = int(abs(now[1]) - needed[1] > abs(now[0]) - needed[0])
        self.at_least(math.copysign(1, now[axis]) * offsets[axis], needed[axis])

    def offsets(self, i: int, j: int) -> tuple[list[Linear], list[float]]:
        """From part i to part j on the site: as expressions, and as they are now."""
        a, b = self.site[self.problem.parts[i].body], self.site[self.problem.parts[j].body]
        return [b[0] - a[0], b[1] - a[1]], [self.spots[j].site[axis] - self.spots[i].site[axis] for axis in AXES]

    def height_between(self, i: int, j: int) -> float:
        return max(0, self.spots[i].foot - self.spots[j].top, self.spots[j].foot - self.spots[i].top)

    def gap(self, i: int, j: int) -> None:
        a, b = self.problem.parts[i], self.problem.parts[j]
        gap = self.problem.gap(a, b, a.module == b.module and not self.height_between(i, j))
        if gap != NO_GAP:
            needed = [self.spots[i].site_half[axis] + self.spots[j].site_half[axis] + gap for axis in AXES]
            self.keep_apart(*self.offsets(i, j), needed)

    def edge_margin(self, m: int) -> None:
        for part, spot in self.members(m):
            for axis in AXES:
                at = self.at[part.body][axis]
                self.at_least(at, spot.half[axis] + part.low_margin)
                self.at_least(self.side[m][axis] - at, spot.half[axis] + part.high_margin[axis])

    def keep_out(self, m: int) -> None:
        for zone in self.problem.zones[slice(*self.problem.modules[m].zones)]:
            for part, spot in self.members(m):
                if 0 <= zone.floor - spot.floor < part.span:
                    self.keep_apart(
                        [self.at[part.body][axis] - zone.centre[axis] for axis in AXES],
                        [spot.at[axis] - zone.centre[axis] for axis in AXES],
                        [spot.half[axis] + zone.half[axis] + part.clearance for axis in AXES],
                    )

    def free_area(self, m: int) -> None:
        """(1 − fraction) · width ≥ strip + taken / length is convex, so its chords are safe."""
        module, (length, width) = self.problem.modules[m], self.side[m]
        for rule in self.problem.free_areas[slice(*module.free_areas)]:
            floor = rule.floor if rule.floor_of < 0 else self.spots[rule.floor_of].floor
            taken = sum(4 * math.prod(p.half) for p, spot in self.members(m) if 0 <= floor - spot.floor < p.span)
            knots = {self.frames[m].side[0] * knot for knot in RELATIVE_KNOTS}
            if taken and 0 < (usable := (1 - rule.fraction) * module.max_side[1] - module.strip) < math.inf:
                knots.add(taken / usable)  # exact where the width is at its limit
            for short, long in pairwise(sorted(knots)):
                chord = taken * (short + long - length) * (1 / (short * long))
                self.at_least((1 - rule.fraction) * width - chord, module.strip)

    def max_imbalance(self, m: int) -> None:
        limit, total = self.problem.modules[m].max_imbalance, sum(part.weight for part, _ in self.members(m))
        for axis in AXES if limit < math.inf else ():
            centre = self.lp.qsum(part.weight / total * self.at[part.body][axis] for part, _ in self.members(m))
            for sign in (1, -1):
                self.at_least(sign * (centre - 0.5 * self.side[m][axis]), -limit)

    def module_gap(self) -> None:
        centres = [
            [self.to_site(m, [0.5 * s for s in side], axis) for axis in AXES] for m, side in enumerate(self.side)
        ]
        for m, a in enumerate(self.frames):
            for n, b in enumerate(self.frames[:m]):
                clear = [abs(a.site[axis] - b.site[axis]) - a.site_half[axis] - b.site_half[axis] for axis in AXES]
                axis = clear.index(max(clear))
                apart = math.copysign(1, a.site[axis] - b.site[axis]) * (centres[m][axis] - centres[n][axis])
                halves = 0.5 * (self.side[m][axis ^ a.swap] + self.side[n][axis ^ b.swap])
                self.at_least(apart - halves, self.problem.terms.module_gap)

    def site_limits(self) -> None:
        for m, side in enumerate(self.side):
            for axis in AXES:
                for edge in (self.origin[m][axis], self.to_site(m, side, axis)):
                    self.at_least(edge, 0)
                    self.at_least(self.site_side[axis] - edge, 0)
