"""Like items exchange places and nothing else moves, which is a quadratic assignment problem. It suits a full plot.

The method is robust tabu search (Taillard, 1991). A table holds what each item would cost in each place, so a swap is
priced by a few look-ups. It sees the lines, from centre to centre; all else is judged afterwards.
"""

import math
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.compiled.jit import entry, inlined
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records, State
from plotplan.solvers.problem import FREE, Problem

PAIR_WORK = 3e-9  # seconds, for each pair of items in each step
STEPS_AT_ONCE = 4e6  # × pairs, between looks at the clock
FORGOTTEN = 5  # × pairs: the steps after which a swap is made because neither item has been there since
LEVEL, VERTICAL = range(2)


@by_reference
class Assignment(NamedTuple):
    """Place k is where item k stood at the start."""

    prices: Records  # by `LEVEL` or `VERTICAL`, item and item
    distances: Records  # likewise, by place and place
    costs: Records  # by item and place, if all others stay
    swaps: Records  # pairs of items that are alike
    place: Records  # by item
    best: Records  # by item: its place in the cheapest assignment so far
    tabu: Records  # by item and place: the step until which it may not go back
    totals: Records  # the cost now and the least so far, from that of the start


def applies(problem: Problem) -> bool:
    """Hazards want distances that a swap would not keep."""
    alike = sum(count for count in Counter(_kinds(problem)).values() if count > 1)
    return bool(problem.links) and not problem.hazards and alike > max(3, len(problem.items) / 2)


def reassigned(problem: Problem, start: State, seed: int, budget: Budget, work: float) -> State:
    random, kinds, count = np.random.default_rng(seed), _kinds(problem), len(problem.items)
    at, foot = start.positions["at"], start.positions["floor"] * problem.modules[0].floor_height
    distances = np.array([np.abs(at[:, None] - at).sum(axis=2), np.abs(foot[:, None] - foot)])
    prices, costs = np.zeros((2, count, count)), np.zeros((count, count))
    for i, item in enumerate(problem.items):
        for link in problem.links[slice(*item.links)]:
            prices[:, i, link.other] += link.flat_price, (link.up_price + link.down_price) / 2
            costs[i] += (link.down_price - link.up_price) / 2 * foot
    costs += (prices @ distances).sum(axis=0)
    swaps = np.array([(i, j) for i in range(count) for j in range(i) if kinds[i] == kinds[j]], np.int64)
    tabu, place = -random.integers(count**2, size=(count, count)), np.arange(count)
    assignment = Assignment(prices, distances, costs, swaps.reshape(-1, 2), place, place.copy(), tabu, np.zeros(2))
    steps, at_once = int(work / PAIR_WORK / count**2), 1 + int(STEPS_AT_ONCE / count**2)
    for first in range(0, steps, at_once):
        if budget.left:
            tabu_search(assignment, first, min(steps, first + at_once), int(random.integers(2**31)))
            budget.spend(min(at_once, steps - first) * PAIR_WORK * count**2)
    return State.of(start.positions[assignment.best], start.frames.copy())


def _kinds(problem: Problem) -> list[Hashable]:
    """Equal for items that can stand in each other's places."""
    kinds: list[Hashable] = []
    for i, item in enumerate(problem.items):
        body, spaces = problem.bodies[item.body], tuple(space[1:] for space in problem.spaces[slice(*item.spaces)])
        tied = body.items[1] - body.items[0] > 1 or body.pin != (FREE, FREE) or item.row[1] > item.row[0]
        shape = item.half, item.span, item.turns, item.flips, item.clearance, item.group, item.open_above, spaces
        kinds.append(i if tied else (*shape, *problem.floors_of(item.body)))
    return kinds


@entry
def tabu_search(a: Assignment, first: int, stop: int, seed: int) -> None:
    """Each step makes the best swap that does not just send both items back, unless that beats the best so far."""
    np.random.seed(seed)
    count = len(a.place)
    for step in range(first, stop):
        chosen, least, forced = -1, math.inf, False
        for k in range(len(a.swaps)):
            i, j = a.swaps[k, 0], a.swaps[k, 1]
            p, q = a.place[i], a.place[j]
            rise = a.costs[i, q] + a.costs[j, p] - a.costs[i, p] - a.costs[j, q]
            for way in (LEVEL, VERTICAL):  # their own line keeps its length, though the table took it for none
                rise += 2 * a.prices[way, i, j] * a.distances[way, p, q]
            free_since = min(a.tabu[i, q], a.tabu[j, p])
            must = (free_since < step - FORGOTTEN * count**2) | (a.totals[0] + rise < a.totals[1] - 1e-9 * abs(rise))
            if (must > forced) | ((must == forced) & (rise < least) & (must | (free_since < step))):
                chosen, least, forced = k, rise, must
        if chosen >= 0:
            _swap(a, a.swaps[chosen, 0], a.swaps[chosen, 1], step)
            a.totals[0] += least
            if a.totals[0] < a.totals[1]:
                a.totals[1] = a.totals[0]
                for i in range(count):
                    a.best[i] = a.place[i]


@inlined
def _swap(a: Assignment, i: int, j: int, step: int) -> None:
    p, q, count = a.place[i], a.place[j], len(a.place)
    a.place[i], a.place[j] = q, p
    a.tabu[i, p] = step + int(4 * count * np.random.random() ** 3)
    a.tabu[j, q] = step + int(4 * count * np.random.random() ** 3)
    for way in (LEVEL, VERTICAL):
        to_p, to_q = a.distances[way, p], a.distances[way, q]
        for k in range(count):
            price, costs = a.prices[way, i, k] - a.prices[way, j, k], a.costs[k]
            for place in range(count if price else 0):
                costs[place] += price * (to_q[place] - to_p[place])
