"""Packs the bodies of a one-floor module into the least area, whatever their lines. It suits dear land.

Each try takes a sheet that is smaller than the best so far. The lowest niche of its skyline gets the body that fits it
best, or of several the first in an order. Bodies swap in that order until none is left over (Wei et al., 2011).
"""

import math
from typing import NamedTuple

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records, State, blank_state
from plotplan.solvers.problem import FREE, Problem

PAIR_WORK = 3e-9  # seconds, for each pair of bodies in each packing
PATIENCE = 15  # packings without a gain, for each body, before a sheet is given up
NEARLY = 4  # times that patience, if less than the smallest body but two is left over
LONGEST = 4  # times the side of a square
TOLERANCE = 1e-7  # metres


@by_reference
class Sheet(NamedTuple):
    sizes: Records  # by body, turn and axis, with its share of the gaps; infinite for a turn that it may not make
    order: Records  # of the bodies
    first_turn: Records  # by body: the one that it takes if both fit as well
    waiting: Records  # those not placed yet
    starts: Records  # of the skyline's segments, and the end of the last
    heights: Records  # by segment
    placed: Records  # by body: x and y of its low corner, and its turn


def applies(problem: Problem) -> bool:
    free = all(body.pin == (FREE, FREE) for body in problem.bodies) and not (problem.zones or problem.row_members)
    dear = problem.settings.land + problem.settings.floor_area > 0
    return free and dear and problem.modules[0].floors == 1 and not problem.hazards and len(problem.items) > 2


def packed(problem: Problem, to_beat: State | None, seed: int, budget: Budget, work: float) -> State | None:
    """The margins are left to the LP."""
    random, module, count = np.random.default_rng(seed), problem.modules[0], len(problem.items)
    rims = np.array([[max(module.min_gap / 2, item.clearance)] for item in problem.items])
    halves = np.array([item.half for item in problem.items]) + rims
    sizes = 2 * np.stack([halves, halves[:, ::-1]], axis=1)
    sizes[[[turn not in item.turns for turn in (0, 1)] for item in problem.items]] = math.inf
    areas, limits, best = 4 * halves.prod(axis=1), np.add(module.max_side, module.min_gap), None
    area = 2 * areas.sum() if to_beat is None else _box(to_beat, halves).prod()
    order, segments = np.arange(count), np.zeros(count + 2)
    sheet = Sheet(sizes, order, np.zeros_like(order), order.copy(), segments, segments.copy(), np.zeros((count, 3)))
    while work > 0 and budget.left:
        # Sides that add up to the length leave no sliver.
        lengths = np.cumsum(random.permutation(sizes[np.isfinite(sizes[..., 0]), 0]))
        wanted = math.sqrt(area) * LONGEST ** random.uniform(-0.5, 0.5)
        length = min(limits[0], lengths[np.abs(lengths - max(wanted, area / limits[1])).argmin()])
        order[:] = np.argsort(-areas * random.uniform(0.5, 1, count))
        width, seed = min(limits[1], area / length * (1 - 1e-4)), int(random.integers(2**31))
        left_over, packings = fill(sheet, length, width, 3 * areas.min(), seed)
        budget.spend(spent := packings * PAIR_WORK * count**2 + 1e-4)
        work -= spent
        if not left_over:
            best = blank_state(problem)
            best.positions["turned"] = turned = sheet.placed[:, 2].astype(int)
            best.positions["at"] = sheet.placed[:, :2] + sizes[np.arange(count), turned] / 2
            best.frames["side"] = _box(best, halves)
            area = best.frames["side"].prod()
    return best


def _box(state: State, halves: np.ndarray) -> np.ndarray:
    halves = np.where(state.positions["turned"][:, None], halves[:, ::-1], halves)
    return (state.positions["at"] + halves).max(axis=0) - (state.positions["at"] - halves).min(axis=0)


@entry
def fill(sheet: Sheet, length: float, width: float, little: float, seed: int) -> tuple[float, int]:
    """The least area that it found to be left over, and the packings that it tried."""
    np.random.seed(seed)
    order, least, idle, packings = sheet.order, math.inf, 0, 0
    while least and idle < PATIENCE * len(order) * (NEARLY if least < little else 1):
        a, b = int(np.random.random() * len(order)), int(np.random.random() * len(order))
        turns = np.random.random() < 0.3
        _alter(sheet, a, b, turns)
        left_over, idle, packings = _pack(sheet, length, width), idle + 1, packings + 1
        if left_over > least * (1 + 1e-9):
            _alter(sheet, a, b, turns)
        elif left_over < least * (1 - 1e-9):
            least, idle = left_over, 0
    return least, packings


@inlined
def _alter(sheet: Sheet, a: int, b: int, turns: bool) -> None:
    """Done twice, it changes nothing."""
    if turns:
        sheet.first_turn[a] ^= 1
    else:
        sheet.order[a], sheet.order[b] = sheet.order[b], sheet.order[a]


@kernel
def _pack(sheet: Sheet, length: float, width: float) -> float:
    """Gives the area of the bodies that found no place."""
    starts, heights, waiting, segments, count = sheet.starts, sheet.heights, sheet.waiting, 1, len(sheet.order)
    starts[0], starts[1], heights[0] = 0, length, 0
    for k in range(count):
        waiting[k] = sheet.order[k]
    while count:
        s = 0
        for other in range(1, segments):
            s = other if heights[other] < heights[s] else s
        foot, room = heights[s], starts[s + 1] - starts[s]
        left, right = heights[s - 1] if s else width, heights[s + 1] if s + 1 < segments else width
        k, turn = _best_fit(sheet, count, room, width - foot, max(left, right) - foot, min(left, right) - foot)
        if k < 0 and segments == 1:
            break
        heights[s] = min(left, right)  # if nothing fits, the niche is lost
        if k >= 0:
            body, count = waiting[k], count - 1
            for later in range(k, count):
                waiting[later] = waiting[later + 1]
            size, top = sheet.sizes[body, turn, 0], foot + sheet.sizes[body, turn, 1]
            x = starts[s] if left >= right else starts[s + 1] - size  # against the higher wall
            sheet.placed[body, 0], sheet.placed[body, 1], sheet.placed[body, 2], heights[s] = x, foot, turn, top
            if size < room - TOLERANCE:
                for later in range(segments, s, -1):
                    starts[later + 1], heights[later] = starts[later], heights[later - 1]
                segments += 1
                starts[s + 1], heights[s + (left >= right)] = x + size * (left >= right), foot
        segments = _merge(sheet, segments)
    left_over = 0.0
    for body in waiting[:count]:
        left_over += min(
            sheet.sizes[body, 0, 0] * sheet.sizes[body, 0, 1], sheet.sizes[body, 1, 0] * sheet.sizes[body, 1, 1]
        )
    return left_over


@inlined
def _best_fit(sheet: Sheet, count: int, room: float, headroom: float, high: float, low: float) -> tuple[int, int]:
    """Of the waiting bodies, and its turn; or −1. It is best to fill the niche, and to end level with its walls."""
    best, best_turn, most = -1, 0, -1
    for k in range(count):
        for turn in (sheet.first_turn[sheet.waiting[k]], 1 - sheet.first_turn[sheet.waiting[k]]):
            size, height = sheet.sizes[sheet.waiting[k], turn, 0], sheet.sizes[sheet.waiting[k], turn, 1]
            fills = size > room - TOLERANCE
            score = 2 * fills + (abs(height - high) < TOLERANCE) + (fills & (abs(height - low) < TOLERANCE))
            if (size < room + TOLERANCE) & (height < headroom + TOLERANCE) & (score > most):
                best, best_turn, most = k, turn, score
    return best, best_turn


@inlined
def _merge(sheet: Sheet, segments: int) -> int:
    """Joins neighbours of one height, and counts what is left."""
    count = 1
    for s in range(1, segments):
        sheet.starts[count], sheet.heights[count] = sheet.starts[s], sheet.heights[s]
        count += abs(sheet.heights[s] - sheet.heights[count - 1]) > TOLERANCE
    sheet.starts[count] = sheet.starts[segments]
    return count
