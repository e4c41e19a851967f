"""`free_area`."""

import math
from itertools import pairwise

import numpy as np

from plotplan.solvers.arrangement import RELATIVE_KNOTS, Arrangement
from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import ProblemData, Row, State
from plotplan.solvers.outer_approximation.disjunctive import Approximation
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import Linear


@inlined
def violation(data: ProblemData, state: State, module: Row, frame: Row) -> float:
    return max(0.0, free_area_width(data, state, module, frame.side[0]) - frame.side[1])


@inlined
def free_area_width(data: ProblemData, state: State, module: Row, length: float) -> float:
    """The least width that leaves enough free area at this length."""
    width = 0.0
    for r in range(module.free_areas[0], module.free_areas[1]):
        rule = data.free_areas[r]
        floor = rule.floor if rule.floor_of < 0 else state.positions[rule.floor_of].floor
        taken = 0.0
        for i in range(module.items[0], module.items[1]):
            item = data.items[i]
            if 0 <= floor - state.positions[i].floor < item.span:
                taken += 4 * item.half[0] * item.half[1]
        width = max(width, (module.strip + taken / length) / (1 - rule.fraction))
    return width


def linear(lp: Arrangement, m: int) -> None:
    """(1 − fraction) · width ≥ strip + taken / length is convex, so its chords are safe."""
    module, (length, width) = lp.problem.modules[m], lp.side[m]
    for rule in lp.problem.free_areas[slice(*module.free_areas)]:
        floor = rule.floor if rule.floor_of < 0 else lp.positions[rule.floor_of].floor
        taken = sum(4 * math.prod(p.half) for p, position in lp.members(m) if 0 <= floor - position.floor < p.span)
        knots = {lp.frames[m].side[0] * knot for knot in RELATIVE_KNOTS}
        if taken and 0 < (usable := (1 - rule.fraction) * module.max_side[1] - module.strip) < math.inf:
            knots.add(taken / usable)  # exact where the width is at its limit
        for short, long in pairwise(sorted(knots)):
            chord = taken * (short + long - length) * (1 / (short * long))
            lp.at_least((1 - rule.fraction) * width - chord, module.strip)


def master(v: Variables) -> None:
    for rule in v.problem.free_areas:
        present = [
            v.occupies(i, rule.floor) if rule.floor_of < 0 else _meets(v, rule.floor_of, i) for i in range(len(v.items))
        ]
        _leave_free(v, rule.fraction, present)


def _leave_free(v: Variables, fraction: float, present: list[Linear]) -> None:
    """(1 − fraction) · width ≥ strip + taken / length. With taken = Σ area · present², it is convex: use tangents."""
    (length, width), areas = v.side, [4 * math.prod(item.half) for item in v.items]
    taken = sum(area * there for area, there in zip(areas, present, strict=True))
    per_length = [v.real("taken_per_length", 0, area / length.lb) for area in areas]
    v.require("free_area", (1 - fraction) * v.area >= v.module.strip * length + taken)
    v.require("free_area", (1 - fraction) * width >= v.module.strip + sum(per_length))

    def tangent(knot: float) -> None:
        for term, area, there in zip(per_length, areas, present, strict=True):
            v.require("free_area", term >= area * (2 * there / knot - length / knot**2))

    for knot in np.geomspace(length.lb, length.ub, 12).tolist():
        tangent(knot)
    v.approximations.append(Approximation(((1 - fraction) * width - v.module.strip, length, taken), _too_full, tangent))


def _too_full(usable_width: float, length: float, taken: float) -> float | None:
    return length if usable_width * length < taken * (1 - 1e-6) else None


def _meets(v: Variables, host: int, i: int) -> Linear:
    """Whether item i occupies the floor that the host stands on."""
    return v.by_floors("meets", host, i, lambda f, g: 0 <= f - g < v.items[i].span)
