"""The continuous subproblem: with floors, turns and who lies on which side of whom fixed, put all exactly in place.

What is not linear (area, and a damage curve's plateau) is replaced by a convex function that lies above it and touches
it at the current layout. So each LP can only lower the true cost, and a few in a row settle it.
"""

import math
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import highspy
import numpy as np

from plotplan.solvers.compiled.costs import reprice
from plotplan.solvers.compiled.state import Frame, Spot, State, no_change, tables_of
from plotplan.solvers.problem import FREE, NO_GAP, Part, Problem

Linear = Any  # a number, or a highspy variable or expression
LEGAL = 1e-5
AXES = (0, 1)
RELATIVE_KNOTS = (1e-3, 0.5, 0.8, 0.93, 0.98, 0.995, 0.999, 1, 1.001, 1.005, 1.02, 1.07, 1.25, 2, 10)


def polish(problem: Problem, state: State, seconds: float, rigid: bool = False) -> tuple[float, State] | None:
    """The cheapest legal state reached, and its cost. `state` may break rules slightly. `rigid` moves modules only."""
    deadline = time.monotonic() + seconds
    tables, change = tables_of(problem), no_change(problem)
    cost, breach = reprice(tables, state, change)
    best = (cost, state) if breach < LEGAL else None
    for _ in range(12):
        started = time.monotonic()
        moved = _Subproblem(problem, state, cost, rigid).solve(deadline) if started < deadline else None
        if moved is None:
            break
        state, (cost, breach) = moved, reprice(tables, moved, change)
        if breach >= LEGAL or (best and cost > best[0] * (1 + 1e-9)):
            break
        gain, best = best[0] - cost if best else math.inf, (cost, state)
        if gain <= 1e-6 * cost or 2 * time.monotonic() - started > deadline:
            break
    return best


class _Subproblem:
    def __init__(self, problem: Problem, state: State, cost: float, rigid: bool) -> None:
        self.problem, self.state, self.rigid = problem, state, rigid
        self.spots = [Spot(*row) for row in zip(*(state.spots[name].tolist() for name in Spot._fields), strict=True)]
        self.frames = [
            Frame(*row) for row in zip(*(state.frames[name].tolist() for name in Frame._fields), strict=True)
        ]
        self.lp = highspy.Highs()
        self.lp.silent()
        self.objective: list[Linear] = []
        self.unit = (cost or 1) / (1e3 * len(problem.parts))  # of money, so that no currency strains the tolerances
        self.on_site = len(problem.modules) > 1
        self.at = [[self.position(b, axis) for axis in AXES] for b in range(len(problem.bodies))]
        self.side = [[self.side_variable(m, axis) for axis in AXES] for m in range(len(problem.modules))]
        self.origin = [[self.variable() if self.on_site else 0 for _ in AXES] for _ in problem.modules]
        self.site = [
            [self.to_site(body.module, self.at[b], axis) for axis in AXES] for b, body in enumerate(problem.bodies)
        ]

    def solve(self, deadline: float) -> State | None:
        for m in range(len(self.frames)):
            if not self.rigid:
                self.edge_margin(m)
                self.keep_out(m)
                self.free_area(m)
                self.max_imbalance(m)
                self.land(m)
        if self.on_site:
            self.module_gap()
            self.open_land()
        self.connection()
        for i, j in self.neighbours():
            self.gap(i, j)
            self.exposure(i, j)
            self.exposure(j, i)
        self.lp.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.01))
        self.lp.minimize(self.lp.qsum(self.objective) * (1 / self.unit))
        return self.read() if self.lp.getModelStatus() == highspy.HighsModelStatus.kOptimal else None

    def read(self) -> State:
        values, state = np.array(self.lp.getSolution().col_value), self.state.copy()

        def read_pairs(pairs: list[list[Linear]]) -> Any:
            return values[[[variable.index for variable in pair] for pair in pairs]]

        state.spots["at"] = read_pairs([self.at[part.body] for part in self.problem.parts])
        state.frames["side"] = read_pairs(self.side)
        state.frames["origin"] = read_pairs(self.origin) if self.on_site else 0
        return state

    def variable(self, low: float = -math.inf, high: float = math.inf) -> Linear:
        return self.lp.addVariable(low, high)

    def at_least(self, expression: Linear, value: float) -> None:
        # `addConstr` would raise where HiGHS merely drops a tiny coefficient.
        columns, coefficients = (expression := 1.0 * expression).unique_elements()
        self.lp.addRow(value - (expression.constant or 0), math.inf, len(columns), columns, coefficients)

    def largest(self, expressions: list[Linear], price: float) -> None:
        """Adds `price` × the largest of the expressions, or 0, to the cost."""
        bound = self.variable(0)
        for expression in expressions:
            self.at_least(bound - expression, 0)
        self.objective.append(price * bound)

    def position(self, b: int, axis: int) -> Linear:
        body = self.problem.bodies[b]
        pin = self.spots[body.parts[0]].at[axis] if self.rigid else body.pin[axis]
        return self.variable() if pin == FREE else self.variable(pin, pin)

    def side_variable(self, m: int, axis: int) -> Linear:
        module, now = self.problem.modules[m], self.frames[m].side
        if self.rigid or (module.side_step and self.on_site):
            return self.variable(now[axis], now[axis])
        is_short = now.index(min(now)) == axis
        side = self.variable(0, min(module.max_side[axis], module.max_short_side if is_short else math.inf))
        if module.side_step:
            self.lp.addConstr(side - module.side_step * self.lp.addIntegral() == 0)
        self.objective.append(1e-5 * self.unit * side)  # keeps the footprint tight where land is free
        return side

    def to_site(self, m: int, point: list[Linear], axis: int) -> Linear:
        frame = self.frames[m]
        return self.origin[m][axis] + frame.sign[axis] * point[axis ^ frame.swap]

    def members(self, m: int) -> Iterator[tuple[Part, Spot]]:
        rows = slice(*self.problem.modules[m].parts)
        return zip(self.problem.parts[rows], self.spots[rows], strict=True)

    def neighbours(self) -> Iterator[tuple[int, int]]:
        """Pairs of parts in different bodies that a gap or a hazard may come to bind."""
        parts, site = self.problem.parts, self.state.spots["site"]
        radius, module, body, group = (
            np.array([getattr(p, key) for p in parts]) for key in ("radius", "module", "body", "group")
        )
        for i, part in enumerate(parts):
            near = np.abs(site - site[i]).max(axis=1) < 1.2 * np.maximum(radius, part.radius)
            bound = near | ((group > 0) & (part.group > 0))
            bound = np.where(module == part.module, not self.rigid, bound) & (body > part.body)
            yield from ((i, j) for j in np.flatnonzero(bound).tolist())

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

    def open_land(self) -> None:
        """The site's whole box is priced here; `land` gives back what the modules cover."""
        sides = [self.variable(0, limit) for limit in self.problem.terms.max_site]
        for m, side in enumerate(self.side):
            for axis in AXES:
                for edge in (self.origin[m][axis], self.to_site(m, side, axis)):
                    self.at_least(edge, 0)
                    self.at_least(sides[axis] - edge, 0)
        centres, halves = self.state.frames["site"], self.state.frames["site_half"]
        self.area(
            sides,
            ((centres + halves).max(axis=0) - (centres - halves).min(axis=0)).tolist(),
            self.problem.terms.open_land,
        )
        self.objective += [1e-5 * self.unit * side for side in sides]

    def land(self, m: int) -> None:
        module, terms = self.problem.modules[m], self.problem.terms
        built = module.floors
        if module.built_as_used:
            built = max(spot.floor + (1 if module.overhang else part.span) for part, spot in self.members(m))
        price = terms.land + terms.floor_area * built - terms.open_land * self.on_site
        self.area(self.side[m], list(self.frames[m].side), price)

    def area(self, sides: list[Linear], now: list[float], price: float) -> None:
        """The area grows by at most the square of the sides' mean growth."""
        growth = sides[0] * (0.5 / now[0]) + sides[1] * (0.5 / now[1])
        if price > 0:
            self.largest([(a + b) * growth - a * b for a, b in pairwise(RELATIVE_KNOTS)], price * math.prod(now))
        else:
            self.objective.append(2 * price * math.prod(now) * growth)

    def connection(self) -> None:
        prices: dict[tuple[int, int], float] = {}
        for i, link in self.problem.lines():
            prices[i, link.other] = prices.get((i, link.other), 0) + link.flat_price
        for (i, j), price in prices.items():
            for offset in self.offsets(i, j)[0]:
                self.largest([offset, -offset], price)

    def exposure(self, i: int, j: int) -> None:
        hazard, price = self.problem.parts[i], self.spots[i].loss_rate * self.problem.parts[j].value
        height = self.height_between(i, j)
        if not price or height >= hazard.radius:
            return
        offsets, now = self.offsets(i, j)
        # The distance's tangent never exceeds the distance.
        if self.problem.terms.euclidean:
            reach = math.hypot(*now, height)
            slopes = [offset / (reach or 1) for offset in (*now, height)]
        else:
            reach = abs(now[0]) + abs(now[1]) + height
            slopes = [math.copysign(1, now[0]), math.copysign(1, now[1]), 1]
        distance = slopes[0] * offsets[0] + slopes[1] * offsets[1] + slopes[2] * height
        knots = self.problem.knots[slice(*hazard.knots)]
        share = np.interp(reach, *zip(*knots, strict=True))
        pieces = []
        for near, far in pairwise(knots):
            slope = (far.share - near.share) / (far.distance - near.distance)
            # Of a plateau and the ramp that meet here, take the ramp: it shows the way out.
            passed = far.distance <= reach + 1e-9 and far.share > 0.5
            if not passed and near.share + slope * (reach - near.distance) <= share + 1e-9:
                pieces.append(near.share + slope * (distance - near.distance))
        self.largest(pieces, price)
