"""The variables of an LP, once floors, turns and who lies on which side of whom are fixed."""

import math
from collections.abc import Iterator

import numpy as np

from plotplan.plant.orientation import Orientation
from plotplan.solvers.compiled.state import Frame, Position, State
from plotplan.solvers.problem import AXES, FEATURE, FREE, PUSHED, Item, Linear, Pair, Problem
from plotplan.solvers.program import Program

RELATIVE_KNOTS = (1e-3, 0.5, 0.8, 0.93, 0.98, 0.995, 0.999, 1, 1.001, 1.005, 1.02, 1.07, 1.25, 2, 10)


class Arrangement(Program):
    """An LP, as yet without rules or costs, whose points are the layouts arranged like `state`.

    `rigid` moves whole modules only. `integral` lets sides on a column grid change, which makes it a MILP.
    """

    def __init__(self, problem: Problem, state: State, rigid: bool = False, integral: bool = False) -> None:
        super().__init__()
        self.problem, self.state, self.rigid, self.integral = problem, state, rigid, integral
        self.positions = [Position(*row) for row in _rows(state.positions, Position._fields)]
        self.frames = [Frame(*row) for row in _rows(state.frames, Frame._fields)]
        self.on_site, self.movers = problem.settings.on_site, range(problem.settings.movers)
        self.footprints = [m for m, module in enumerate(problem.modules) if module.role != FEATURE]
        self.push: Linear = self.variable() if problem.settings.push_axis in AXES else 0
        self.at = [[self.position(b, axis) for axis in AXES] for b in range(len(problem.bodies))]
        # `sides` frees these.
        self.side = [[self.variable(now, now) for now in self.frames[m].side] for m in self.movers]
        self.origin = [[self.variable() if self.on_site else 0 for _ in AXES] for _ in self.movers]
        self.site = [[self.on_the_site(i, axis) for axis in AXES] for i in range(len(problem.items))]
        self.edges = [[self._edges_of(m, axis) for axis in AXES] for m in range(len(self.frames))]
        self.site_side = [self.variable(0, limit) for limit in problem.settings.max_site] if self.on_site else []

    def state_at(self, values: np.ndarray) -> State:
        """Fields that follow from others are left for `reprice` to fill in."""
        state = self.state.copy()

        def read_pairs(pairs: list[list[Linear]]) -> np.ndarray:
            return values[[[variable.column for variable in pair] for pair in pairs]]

        items, modules = self.problem.items[: self.problem.modules[self.movers[-1]].items[1]], len(self.movers)
        state.positions["at"][: len(items)] = read_pairs([self.at[item.body] for item in items])
        state.frames["side"][:modules] = read_pairs(self.side)
        state.frames["origin"][:modules] = read_pairs(self.origin) if self.on_site else 0
        if pushed := [m for m, module in enumerate(self.problem.modules) if module.role == PUSHED]:
            state.frames["origin"][pushed, self.problem.settings.push_axis] += values[self.push.column]
        return state

    def can_move_apart(self, i: int, j: int) -> bool:
        a, b = self.problem.items[i], self.problem.items[j]
        return a.body != b.body and not (self.rigid and a.module == b.module)

    def position(self, b: int, axis: int) -> Linear:
        body = self.problem.bodies[b]
        pin = self.positions[body.items[0]].at[axis] if self.rigid else body.pin[axis]
        return self.variable() if pin == FREE else self.variable(pin, pin)

    def to_site(self, m: int, point: list[Linear], axis: int) -> Linear:
        frame = self.frames[m]
        return self.origin[m][axis] + frame.sign[axis] * point[axis ^ frame.swap]

    def push_of(self, m: int, axis: int) -> Linear:
        return self.push if self.problem.modules[m].role == PUSHED and axis == self.problem.settings.push_axis else 0

    def on_the_site(self, i: int, axis: int) -> Linear:
        item = self.problem.items[i]
        if item.module in self.movers:
            return self.to_site(item.module, self.at[item.body], axis)
        return self.positions[i].site[axis] + self.push_of(item.module, axis)

    def _edges_of(self, m: int, axis: int) -> tuple[Linear, Linear]:
        """A module's low edge and high edge on the site."""
        frame = self.frames[m]
        if m not in self.movers:
            centre = frame.site[axis] + self.push_of(m, axis)
            return centre - frame.site_half[axis], centre + frame.site_half[axis]
        near, far = self.origin[m][axis], self.to_site(m, self.side[m], axis)
        return (near, far) if frame.sign[axis] > 0 else (far, near)

    def members(self, m: int) -> Iterator[tuple[Item, Position]]:
        rows = slice(*self.problem.modules[m].items)
        return zip(self.problem.items[rows], self.positions[rows], strict=True)

    def keep_apart(self, offsets: list[Linear], now: list[float], needed: list[float]) -> None:
        """Along the axis on which two rectangles are clearest of each other now."""
        axis = int(abs(now[1]) - needed[1] > abs(now[0]) - needed[0])
        self.at_least(math.copysign(1, now[axis]) * offsets[axis], needed[axis])

    def turns(self, i: int) -> int:
        return self.positions[i].turned + 2 * self.positions[i].flipped

    def gap_to_edge(self, i: int, direction: int) -> Linear:
        """Directions are +x, +y, −x, −y."""
        item, axis = self.problem.items[i], direction % 2
        at = self.at[item.body][axis]
        return (at if direction >= 2 else self.side[item.module][axis] - at) - self.positions[i].half[axis]

    def gaps_to_edges(self, i: int) -> list[float]:
        """By direction, as they are now."""
        position, (length, width) = self.positions[i], self.frames[self.problem.items[i].module].side
        to_edges = length - position.at[0], width - position.at[1], *position.at
        return [gap - position.half[direction % 2] for direction, gap in enumerate(to_edges)]

    def gap_between(self, i: int, j: int) -> float:
        a, b = self.positions[i], self.positions[j]
        return max(abs(a.site[axis] - b.site[axis]) - a.site_half[axis] - b.site_half[axis] for axis in AXES)

    def nozzle(self, i: int, offset: Pair, axis: int) -> Linear:
        """On the site."""
        frame = self.frames[self.problem.items[i].module]
        return self.site[i][axis] + frame.sign[axis] * Orientation(self.turns(i)).point(*offset)[axis ^ frame.swap]

    def offsets(self, i: int, j: int) -> tuple[list[Linear], list[float]]:
        """From item i to item j on the site: as expressions, and as they are now."""
        a, b = self.site[i], self.site[j]
        return [b[0] - a[0], b[1] - a[1]], [
            self.positions[j].site[axis] - self.positions[i].site[axis] for axis in AXES
        ]

    def height_between(self, i: int, j: int) -> float:
        return max(0, self.positions[i].foot - self.positions[j].top, self.positions[j].foot - self.positions[i].top)


def _rows(records: np.ndarray, fields: tuple[str, ...]) -> Iterator[tuple]:
    """In plain numbers, which are far quicker to reckon with than numpy's."""
    return zip(*(records[name].tolist() for name in fields), strict=True)
