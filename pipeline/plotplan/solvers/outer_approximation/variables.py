"""The master's variables, and the linear expressions that rules and costs are written in."""

import itertools
import math
from collections.abc import Callable, Hashable
from typing import Any

import pyomo.core as pyo

from plotplan.solvers.outer_approximation.region import Region, insets
from plotplan.solvers.outer_approximation.symmetry import Symmetry
from plotplan.solvers.problem import AXES, FREE, Linear


class Variables:
    def __init__(self, symmetry: Symmetry, region: Region) -> None:
        self.symmetry, self.problem, self.region = symmetry, symmetry.problem, region
        self.module, self.parts = self.problem.modules[0], self.problem.parts
        self.bodies = range(len(self.problem.bodies))
        self.model = pyo.ConcreteModel()
        self.decisions: dict[Hashable, Linear] = {}  # the integer variables, under keys that outlast cuts
        self.contradiction = False  # a rule came out false whatever the variables
        self.insets = [[insets(self.problem, b, axis) for axis in AXES] for b in self.bodies]

        self.side = [self.real("side", *region.sides[axis]) for axis in AXES]
        self.area = self.real("area", *(length * width for length, width in zip(*region.sides, strict=True)))
        self.at = [[self.real("at", *self.span(b, axis)) for axis in AXES] for b in self.bodies]
        self.turned = [
            part.turns[0] if part.turns[0] == part.turns[1] else self.binary("turned") for part in self.parts
        ]
        self.on_floor = [
            dict(zip(floors, self.choice("on_floor", len(floors)), strict=True)) for floors in region.floors
        ]
        self._joint: dict[tuple[int, int], dict[tuple[int, int], Linear]] = {}
        self._apart: dict[tuple[int, int, int], Linear] = {}
        self._exact: set[tuple[int, int, int]] = set()

    def real(self, name: str, low: float = 0.0, high: float = math.inf) -> Linear:
        variable = self._list(name, pyo.VarList).add()
        self.contradiction |= low > high + 1e-7
        variable.bounds = (low, max(low, high))
        return variable

    def integer(self, name: str, low: int, high: int, key: Hashable = None) -> Linear:
        """Give a `key` if cuts can add variables of this name, which would upset their numbering."""
        variable = self.real(name, low, high)
        variable.domain = pyo.Integers
        self.decisions[name, key or variable.index()] = variable
        return variable

    def binary(self, name: str, key: Hashable = None) -> Linear:
        return self.integer(name, 0, 1, key)

    def choice(self, name: str, count: int) -> list[Linear]:
        """Binaries of which exactly one is 1."""
        if count == 1:
            return [1]
        options = [self.binary(name) for _ in range(count)]
        self.require(f"one_{name}", sum(options) == 1)
        return options

    def require(self, rule: str, relation: Linear) -> None:
        if isinstance(relation, bool):
            self.contradiction |= not relation
        else:
            self._list(rule, pyo.ConstraintList).add(relation)

    def _list(self, name: str, kind: Any) -> Any:
        if not hasattr(self.model, name):
            self.model.add_component(name, kind())
        return getattr(self.model, name)

    def span(self, body: int, axis: int) -> tuple[float, float]:
        """Where the body's centre can be."""
        pin, (low, high) = self.problem.bodies[body].pin[axis], self.insets[body][axis]
        return (low, self.region.sides[axis][1] - high) if pin == FREE else (pin, pin)

    def furthest(self, a: int, b: int, axis: int) -> float:
        (a_low, a_high), (b_low, b_high) = self.span(a, axis), self.span(b, axis)
        return max(a_high - b_low, b_high - a_low, 0)

    def half(self, i: int, axis: int) -> Linear:
        half = self.parts[i].half
        return half[axis] + (half[1 - axis] - half[axis]) * self.turned[i]

    def half_range(self, i: int, axis: int) -> tuple[float, float]:
        halves = [self.parts[i].half[axis ^ turn] for turn in self.parts[i].turns]
        return min(halves), max(halves)

    def occupies(self, i: int, floor: int) -> Linear:
        part = self.parts[i]
        return sum(on for k, on in self.on_floor[part.body].items() if 0 <= floor - k - part.lift < part.span)

    def floor_pairs(self, i: int, j: int) -> list[tuple[int, int, Linear]]:
        """Each pair of floors that two parts may stand on, with a variable that is 1 if they do.

        Vertical pipe, vertical distance and sharing a floor are all linear in these.
        """
        a, b = self.parts[i], self.parts[j]
        if a.body > b.body:
            return [(f, g, both) for g, f, both in self.floor_pairs(j, i)]
        if (a.body, b.body) not in self._joint:
            self._joint[a.body, b.body] = self._join(a.body, b.body)
        return [(f + a.lift, g + b.lift, both) for (f, g), both in self._joint[a.body, b.body].items()]

    def by_floors(self, i: int, j: int, value: Callable[[int, int], float]) -> Linear:
        """`value(floor of i, floor of j)`, as a linear expression."""
        pairs = self.floor_pairs(i, j)
        values = [float(value(f, g)) for f, g, _ in pairs]
        if min(values) == max(values):
            return values[0]
        return sum(amount * both for amount, (*_, both) in zip(values, pairs, strict=True) if amount)

    def height_between(self, i: int, j: int, f: int, g: int) -> float:
        """Between the nearest floors of two parts that stand on floors f and g."""
        return self.module.floor_height * max(0, f - g - self.parts[j].span + 1, g - f - self.parts[i].span + 1)

    def nearer_in_height(self, i: int, j: int, height: float) -> Linear:
        return self.by_floors(i, j, lambda f, g: self.height_between(i, j, f, g) < height)

    def _join(self, a: int, b: int) -> dict[tuple[int, int], Linear]:
        first, second = self.on_floor[a], self.on_floor[b]
        if a == b:
            return {(f, f): on for f, on in first.items()}
        if len(first) == 1 or len(second) == 1:
            return {(f, g): first[f] if len(second) == 1 else second[g] for f in first for g in second}
        joint = {pair: self.real("on_floors", 0, 1) for pair in itertools.product(first, second)}
        for f, on in first.items():
            self.require("joint_floors", sum(joint[f, g] for g in second) == on)
        for g, on in second.items():
            self.require("joint_floors", sum(joint[f, g] for f in first) == on)
        return joint

    def apart(self, a: int, b: int, axis: int, exact: bool = False) -> Linear:
        """At least the distance between two bodies' centres. Where long distances pay, it must be `exact`."""
        if a == b:
            return 0
        a, b = sorted((a, b))
        key, offset = (a, b, axis), self.at[b][axis] - self.at[a][axis]
        if key not in self._apart:
            self._apart[key] = self.real("apart", 0, self.furthest(a, b, axis))
            self.require("distance", self._apart[key] >= offset)
            self.require("distance", self._apart[key] >= -offset)
        if exact and key not in self._exact:
            self._exact.add(key)
            self._make_exact(a, b, axis)
        return self._apart[key]

    def _make_exact(self, a: int, b: int, axis: int) -> None:
        apart, at_a, at_b = self._apart[a, b, axis], self.at[a][axis], self.at[b][axis]
        (a_low, a_high), (b_low, b_high) = self.span(a, axis), self.span(b, axis)
        ahead = 1 if (a, b, axis) in self.symmetry.ordered else self.binary("ahead")  # b lies beyond a
        self.require("exact_distance", apart <= at_b - at_a + 2 * max(0, a_high - b_low) * (1 - ahead))
        self.require("exact_distance", apart <= at_a - at_b + 2 * max(0, b_high - a_low) * ahead)
        # Even while `ahead` is fractional, the nearer and the further of the two must both be inside the footprint.
        a_top, b_top = self.insets[a][axis][1], self.insets[b][axis][1]
        self.require("inside", (at_a + at_b - apart) / 2 >= b_low + (a_low - b_low) * ahead)
        self.require("inside", (at_a + at_b + apart) / 2 <= self.side[axis] - a_top - (b_top - a_top) * ahead)

    def is_exact(self, a: int, b: int, axis: int) -> bool:
        return (a, b, axis) in self._exact
