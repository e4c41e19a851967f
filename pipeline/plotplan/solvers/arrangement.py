"""The variables of an LP, once floors, turns and who lies on which side of whom are fixed."""

import math
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np

from plotplan.solvers.compiled.state import Frame, Spot, State
from plotplan.solvers.problem import AXES, FREE, Linear, Part, Problem

RELATIVE_KNOTS = (1e-3, 0.5, 0.8, 0.93, 0.98, 0.995, 0.999, 1, 1.001, 1.005, 1.02, 1.07, 1.25, 2, 10)


class Arrangement:
    """An LP, as yet without rules or costs, whose points are the layouts arranged like `state`.

    `rigid` moves whole modules only. `integral` lets sides on a column grid change, which makes it a MILP.
    """

    def __init__(self, problem: Problem, state: State, rigid: bool = False, integral: bool = False) -> None:
        self.problem, self.state, self.rigid, self.integral = problem, state, rigid, integral
        self.spots = [Spot(*row) for row in zip(*(state.spots[name].tolist() for name in Spot._fields), strict=True)]
        self.frames = [
            Frame(*row) for row in zip(*(state.frames[name].tolist() for name in Frame._fields), strict=True)
        ]
        self.highs = highspy.Highs()
        self.highs.silent()
        self.on_site = len(problem.modules) > 1
        self.at = [[self.position(b, axis) for axis in AXES] for b in range(len(problem.bodies))]
        self.side = [[self.variable(now, now) for now in frame.side] for frame in self.frames]  # `sides` frees them
        self.origin = [[self.variable() if self.on_site else 0 for _ in AXES] for _ in problem.modules]
        self.site = [
            [self.to_site(body.module, self.at[b], axis) for axis in AXES] for b, body in enumerate(problem.bodies)
        ]
        self.site_side = [self.variable(0, limit) for limit in problem.terms.max_site] if self.on_site else []

    def state_at(self, values: np.ndarray) -> State:
        """Fields that follow from others are left for `reprice` to fill in."""
        state = self.state.copy()

        def read_pairs(pairs: list[list[Linear]]) -> Any:
            return values[[[variable.index for variable in pair] for pair in pairs]]

        state.spots["at"] = read_pairs([self.at[part.body] for part in self.problem.parts])
        state.frames["side"] = read_pairs(self.side)
        state.frames["origin"] = read_pairs(self.origin) if self.on_site else 0
        return state

    def can_move_apart(self, i: int, j: int) -> bool:
        a, b = self.problem.parts[i], self.problem.parts[j]
        return a.module != b.module if self.rigid else a.body != b.body

    def variable(self, low: float = -math.inf, high: float = math.inf) -> Linear:
        return self.highs.addVariable(low, high)

    def at_least(self, expression: Linear, value: float) -> None:
        # `addConstr` would raise where HiGHS merely drops a tiny coefficient.
        columns, coefficients = (expression := 1.0 * expression).unique_elements()
        self.highs.addRow(value - (expression.constant or 0), math.inf, len(columns), columns, coefficients)

    def position(self, b: int, axis: int) -> Linear:
        body = self.problem.bodies[b]
        pin = self.spots[body.parts[0]].at[axis] if self.rigid else body.pin[axis]
        return self.variable() if pin == FREE else self.variable(pin, pin)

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
