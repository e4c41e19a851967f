"""The master's variables, and the linear expressions that rules and costs are written in.

Each variable has one true value in each layout. A relation may be stated if the true values keep it.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from plotplan.solvers.least_sizes import insets, least_half
from plotplan.solvers.outer_approximation.disjunctive import Disjunctive, Relation
from plotplan.solvers.problem import AXES, FREE, Linear, Problem

Range = tuple[float, float]
NARROW = 0.5  # of the other axis
ByFloors = Callable[[int, int], float]


class Limits(NamedTuple):
    """On the footprint."""

    sides: tuple[Range, Range]
    area: Range
    ratio: Range  # ln(length / width)
    beyond: float  # a bound on the layouts outside them; infinite if none of those can be cheaper


class Variables(Disjunctive):
    def __init__(self, problem: Problem, limits: Limits) -> None:
        super().__init__()
        self.problem, self.limits, self.module, self.items = problem, limits, problem.modules[0], problem.items
        self.bodies = range(len(problem.bodies))
        self.insets = [[insets(problem, b, axis) for axis in AXES] for b in self.bodies]

        self.side = [self.real("side", *limits.sides[axis]) for axis in AXES]
        self.area = self.real("area", *limits.area)
        self.at = [[self.real("at", *self.span(b, axis)) for axis in AXES] for b in self.bodies]
        self.abreast = {
            self.items[first.item].row: self.one_of("row", [*product(problem.turns_of(first.item), (True, False))])
            for first, *_ in problem.rows(0)
        }  # by row: whether it makes so many turns and runs to the left
        self.facing = {
            i: self._facing(i) for i, item in enumerate(self.items) if item.faces or item.row in self.abreast
        }
        self.turned, self.flipped = zip(*map(self._turned_and_flipped, range(len(self.items))), strict=True)
        self._reaches = [self._floor_binaries(problem.floors_of(b)) for b in self.bodies]
        self.distances: dict[tuple[int, int, int], Linear] = {}  # by bodies a < b and axis
        self.not_understated: set[tuple[int, int, int]] = set()  # of `distances`
        self.not_overstated: set[tuple[int, int, int]] = set()
        self._tensions = tensions(problem)
        self.heights: dict[tuple[int, int], Linear] = {}  # by items i < j

    def _facing(self, i: int) -> dict[int, Linear]:
        """For each number of quarter turns, whether item i makes it."""
        if row := self.abreast.get(self.items[i].row):
            return {turns: row[turns, True] + row[turns, False] for turns in self.problem.turns_of(i)}
        return self.one_of("turns", self.problem.turns_of(i))

    def _turned_and_flipped(self, i: int) -> tuple[Linear, Linear]:
        if i in self.facing:
            return self.by_turns(i, {1: 1, 3: 1}), self.by_turns(i, {2: 1, 3: 1})
        (least, most), flips = self.items[i].turns, self.items[i].flips
        return least if least == most else self.binary("turned"), flips[0]

    def by_turns(self, i: int, values: dict[int, float]) -> Linear:
        """The value for the quarter turns that an item which faces a way makes; 0 for those not given."""
        return sum(values[turns] * made for turns, made in self.facing[i].items() if values.get(turns))

    def span(self, body: int, axis: int) -> tuple[float, float]:
        """Where the body's centre can be."""
        pin, (low, high) = self.problem.bodies[body].pin[axis], self.insets[body][axis]
        return (low, self.limits.sides[axis][1] - high) if pin == FREE else (pin, pin)

    def furthest(self, a: int, b: int, axis: int) -> float:
        (a_low, a_high), (b_low, b_high) = self.span(a, axis), self.span(b, axis)
        return max(a_high - b_low, b_high - a_low, 0)

    def is_long(self, a: int, b: int, axis: int) -> bool:
        """Whether this axis can give much of the distance between two bodies."""
        return self.furthest(a, b, axis) >= NARROW * self.furthest(a, b, 1 - axis)

    def half(self, i: int, axis: int) -> Linear:
        half = self.items[i].half
        return half[axis] + (half[1 - axis] - half[axis]) * self.turned[i]

    def least_half(self, i: int, axis: int) -> float:
        return least_half(self.problem, i, axis)

    def offset(self, a: int, b: int, axis: int) -> Linear:
        return self.at[b][axis] - self.at[a][axis]

    def at_least_apart(self, a: int, b: int, axis: int) -> Linear:
        """At least the distance between two bodies' centres, for where short distances pay."""
        if a == b:
            return 0
        key, distance = self._distance(a, b, axis)
        if key not in self.not_understated:
            self.not_understated.add(key)
            self.require("distance", distance >= self.offset(*key), distance >= -self.offset(*key))
        return distance

    def at_most_apart(self, a: int, b: int, axis: int) -> Linear:
        """For where long distances pay. Held from below too, it would cost the simplex a pivot at each crossing."""
        if a == b:
            return 0
        key, distance = self._distance(a, b, axis)
        if key not in self.not_overstated:
            self.not_overstated.add(key)
            stake = self._tensions[key[:2]] * self.furthest(*key) * self.is_long(*key)
            self.either("ahead", [distance <= self.offset(*key)], [distance <= -self.offset(*key)], stake=stake)
        return distance

    def _distance(self, a: int, b: int, axis: int) -> tuple[tuple[int, int, int], Linear]:
        if (key := (min(a, b), max(a, b), axis)) not in self.distances:
            self.distances[key] = self.real("apart", 0, self.furthest(*key))
        return key, self.distances[key]

    def _floor_binaries(self, floors: list[int]) -> dict[int, Linear]:
        """For each floor that a body may stand on, whether it stands there or higher."""
        binaries = [self.binary("reaches_floor") for _ in floors[1:]]
        self.require("floors", *(higher <= lower for lower, higher in pairwise(binaries)))
        return dict(zip(floors, [1, *binaries], strict=True))

    def floors(self, i: int) -> list[int]:
        """Those that item i may stand on."""
        return [floor + self.items[i].lift for floor in self._reaches[self.items[i].body]]

    def reaches(self, i: int, floor: int) -> Linear:
        """Whether item i stands on this floor or a higher one."""
        item = self.items[i]
        return next((binary for own, binary in self._reaches[item.body].items() if own + item.lift >= floor), 0)

    def occupies(self, i: int, floor: int) -> Linear:
        return self.by_floor(i, [0 <= floor - own < self.items[i].span for own in self.floors(i)])

    def by_floor(self, i: int, values: list[float]) -> Linear:
        """The value of the floor that item i stands on, given one for each of its `floors`."""
        steps = zip(pairwise([0, *values]), self._reaches[self.items[i].body].values(), strict=True)
        return sum((higher - lower) * binary for (lower, higher), binary in steps if abs(higher - lower) > 1e-12)

    def floor(self, i: int) -> Linear:
        return self.by_floor(i, list(self.floors(i)))

    def floors_over(self, i: int, j: int, floors: int) -> list[Relation]:
        """Item i stands at least so many floors higher than item j."""
        relations = []
        for floor in self.floors(j):
            if floor + floors > self.floors(i)[0]:
                relations.append(self.reaches(i, floor + floors) >= self.reaches(j, floor))
            if floor + floors > self.floors(i)[-1]:
                break
        return relations

    def planes_under(self, i: int, j: int, value: ByFloors) -> list[Linear]:
        """Expressions of which the highest is `value(floor of i, floor of j)`: one for each floor of either item."""
        table = np.array([[value(f, g) for g in self.floors(j)] for f in self.floors(i)], float)
        if self.items[i].body == self.items[j].body:
            return [self.by_floor(i, table.diagonal().tolist())]
        sums = [((table - row).min(axis=1), row) for row in table]
        sums += [(column, (table.T - column).min(axis=1)) for column in table.T]
        planes = {np.add.outer(*pair).round(9).tobytes(): pair for pair in sums}
        return [self.by_floor(i, own.tolist()) + self.by_floor(j, other.tolist()) for own, other in planes.values()]

    def by_floors(self, name: str, i: int, j: int, value: ByFloors, at_most: bool = False) -> Linear:
        """At least `value(floor of i, floor of j)`, or at most that."""
        sign = -1 if at_most else 1
        if len(planes := self.planes_under(i, j, lambda f, g: sign * value(f, g))) == 1:
            return sign * planes[0]
        values = [value(f, g) for f in self.floors(i) for g in self.floors(j)]
        variable = self.real(name, min(values), max(values))
        self.require(f"{name}_by_floors", *(sign * variable >= plane for plane in planes))
        return variable

    def height_between(self, i: int, j: int, f: int, g: int) -> float:
        """Between the nearest floors of two items that stand on floors f and g."""
        return self.module.floor_height * max(0, f - g - self.items[j].span + 1, g - f - self.items[i].span + 1)

    def height(self, i: int, j: int) -> Linear:
        """At most the height between two items."""
        i, j = sorted((i, j))
        if (i, j) not in self.heights:
            self.heights[i, j] = self.by_floors("height", i, j, partial(self.height_between, i, j), at_most=True)
        return self.heights[i, j]


def tensions(problem: Problem) -> dict[tuple[int, int], float]:
    """For pairs of bodies a < b, about how much money a metre between them moves, either way."""
    pull = dict.fromkeys(combinations(range(len(problem.bodies)), 2), 0.0)
    for i, link in problem.lines():
        if (pair := (problem.items[i].body, problem.items[link.other].body)) in pull:
            pull[pair] += link.flat_price
    for a, b in combinations(problem.items, 2):
        for hazard, other in ((a, b), (b, a)):
            if hazard.radius and a.body != b.body:
                pull[a.body, b.body] += problem.options[hazard.options[0]].loss_rate * other.value / hazard.radius
    return pull
