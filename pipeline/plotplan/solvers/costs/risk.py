"""The cost of protection and of probable damage."""

import math
from itertools import pairwise

import numpy as np

from plotplan.risk.curve import Curve
from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.change import counted, heights, last_counted
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.simd import SIMD_WIDTH, root, spread, total, vector_at
from plotplan.solvers.compiled.state import LOSS_RATE, RADIUS, STEEPNESS, VALUE, Change, ProblemData, Row, State, X, Y
from plotplan.solvers.costs.risk_in_master import Risk
from plotplan.solvers.outer_approximation.variables import Variables
from plotplan.solvers.problem import FEATURE, Linear, Problem


@inlined
def price(data: ProblemData, state: State, change: Change, i: int, m: int) -> float:
    """What item i and the items of module m do to each other."""
    item, cost = data.items[i], 0.0
    distance = 0.0 if m == item.module else _least_distance(data, state.positions[i], state.frames[m])
    if distance < item.radius and not item.steepness:
        cost += state.positions[i].loss_rate * _exposed(data, state, i, m)
    if distance < max(item.radius, data.modules[m].reach):
        cost += _by_ramps(data, state, change, i, m)
        if data.modules[m].has_curves:
            cost += item.value * _threat(data, state, change, i, m)
    return cost


@inlined
def _by_ramps(data: ProblemData, state: State, change: Change, i: int, m: int) -> float:
    """Both ways, by the hazards whose curve is a plateau and one ramp."""
    item, here, columns, cost = data.items[i], state.positions[i], state.columns, spread(0.0)
    stop = last_counted(data, change, i, m)
    for j in range(data.modules[m].items[0], stop, SIMD_WIDTH):
        dx, dy = abs(vector_at(columns[X], j) - here.site[0]), abs(vector_at(columns[Y], j) - here.site[1])
        dz = heights(state, here, j)
        distance = root(dx * dx + dy * dy + dz * dz) if data.settings[0].euclidean else dx + dy + dz
        theirs = (item.radius - distance) * item.steepness
        own = (vector_at(data.columns[RADIUS], j) - distance) * vector_at(data.columns[STEEPNESS], j)
        damage = min(1.0, max(0.0, theirs)) * here.loss_rate * vector_at(data.columns[VALUE], j)
        damage = damage + min(1.0, max(0.0, own)) * item.value * vector_at(columns[LOSS_RATE], j)
        cost = cost + damage * counted(data, change, i, j, stop)
    return total(cost)


@inlined
def _exposed(data: ProblemData, state: State, i: int, m: int) -> float:
    """The value in module m that hazard i exposes, but for its own."""
    hazard, here, items, exposed = data.items[i], state.positions[i], data.modules[m].items, 0.0
    for j in range(items[0], items[1]):
        share = _share(data, hazard, _distance(data, here, state.positions[j]))
        exposed += data.items[j].value * share * (i != j)
    return exposed


@inlined
def _threat(data: ProblemData, state: State, change: Change, i: int, m: int) -> float:
    """The share of item i that the other hazards of module m destroy. Those that moved count it themselves."""
    here, hazards, threat = state.positions[i], data.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        j = data.hazards[k]
        if not (data.items[j].steepness or change.item_moved[j]):
            share = _share(data, data.items[j], _distance(data, here, state.positions[j]))
            threat += state.positions[j].loss_rate * share
    return threat


@inlined
def _least_distance(data: ProblemData, position: Row, frame: Row) -> float:
    dx = max(0.0, abs(position.site[0] - frame.site[0]) - frame.site_half[0])
    dy = max(0.0, abs(position.site[1] - frame.site[1]) - frame.site_half[1])
    return max(dx, dy) if data.settings[0].euclidean else dx + dy


@inlined
def _distance(data: ProblemData, a: Row, b: Row) -> float:
    dx, dy, dz = abs(a.site[0] - b.site[0]), abs(a.site[1] - b.site[1]), max(0.0, a.foot - b.top, b.foot - a.top)
    return math.sqrt(dx * dx + dy * dy + dz * dz) if data.settings[0].euclidean else dx + dy + dz


@inlined
def _share(data: ProblemData, hazard: Row, distance: float) -> float:
    if hazard.steepness > 0:
        return min(1.0, max(0.0, (hazard.radius - distance) * hazard.steepness))
    for k in range(hazard.knots[0] + 1, hazard.knots[1]):
        near, far = data.knots[k - 1], data.knots[k]
        if distance < far.distance:
            return near.share + (far.share - near.share) * (distance - near.distance) / (far.distance - near.distance)
    return 0.0


@kernel
def protect(data: ProblemData, state: State, change: Change, m: int, near: int) -> float:
    """Chooses for the hazards of module m, unless a window lacks their options. Gives the cost that no move changes."""
    hazards, cost = data.modules[m].hazards, 0.0
    for k in range(hazards[0], hazards[1]):
        i = data.hazards[k]
        if data.items[i].options[1] > data.items[i].options[0]:
            cost += _choose_protection(data, state, change, near, i)
            for n in range(near if data.modules[m].role == FEATURE else 0):
                if data.modules[change.near[n]].role == FEATURE:
                    cost += state.positions[i].loss_rate * _exposed(data, state, i, change.near[n])
    return cost


@kernel
def _choose_protection(data: ProblemData, state: State, change: Change, near: int, i: int) -> float:
    """Sets the hazard's loss rate, and gives the cost that does not depend on its neighbours."""
    hazard, here = data.items[i], state.positions[i]
    exposed = hazard.value
    for n in range(near):
        exposed += _exposed(data, state, i, change.near[n])
    least, own = math.inf, 0.0
    for k in range(hazard.options[0], hazard.options[1]):
        option = data.options[k]
        if option.cost + option.loss_rate * exposed < least:
            least, own = option.cost + option.loss_rate * exposed, option.cost + option.loss_rate * hazard.value
            here.loss_rate = option.loss_rate
    return own


def linear(lp: Arrangement) -> None:
    """Of each hazard and each item that is within its reach, or nearly."""
    site = lp.state.positions["site"]
    for i, item in enumerate(lp.problem.items):
        for j in np.flatnonzero(np.abs(site - site[i]).max(axis=1) < 1.2 * item.radius).tolist():
            if lp.can_move_apart(i, j):
                _linear_damage(lp, i, j)


def _linear_damage(lp: Arrangement, i: int, j: int) -> None:
    hazard, price = lp.problem.items[i], lp.positions[i].loss_rate * lp.problem.items[j].value
    height = lp.height_between(i, j)
    if not price or height >= hazard.radius:
        return
    offsets, now = lp.offsets(i, j)
    # The distance's tangent never exceeds the distance.
    if lp.problem.settings.euclidean:
        reach = math.hypot(*now, height)
        slopes = [offset / (reach or 1) for offset in (*now, height)]
    else:
        reach = abs(now[0]) + abs(now[1]) + height
        slopes = [math.copysign(1, now[0]), math.copysign(1, now[1]), 1]
    distance = slopes[0] * offsets[0] + slopes[1] * offsets[1] + slopes[2] * height
    knots = lp.problem.knots[slice(*hazard.knots)]
    share = Curve(tuple(knots)).share(reach)
    pieces = []
    falls = [(far.share - near.share) / (far.distance - near.distance) for near, far in pairwise(knots)]
    for (near, far), (slope, next_slope) in zip(pairwise(knots), pairwise([*falls, 0]), strict=True):
        # Of a plateau and the ramp that meet here, take the ramp: it shows the way out.
        passed = far.distance <= reach + 1e-9 and next_slope < slope
        if not passed and near.share + slope * (reach - near.distance) <= share + 1e-9:
            pieces.append(near.share + slope * (distance - near.distance))
    lp.add_largest(pieces, price)


def master(v: Variables) -> Linear:
    return Risk(v).cost


def least(problem: Problem) -> float:
    """Each hazard's damage to itself."""
    return sum(
        min((each.cost + each.loss_rate * item.value for each in problem.options[slice(*item.options)]), default=0)
        for item in problem.items
    )
