"""Where an anneal begins."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from plotplan.solvers.compiled.state import State, blank_state
from plotplan.solvers.problem import Pair, Problem
from plotplan.solvers.search.packing import Packing

Start = tuple[State, Packing]  # the packing has yet to be unpacked
Blocks = list[tuple[int, float]]  # bodies, each with the length that it takes of a row


def shelved_bodies(problem: Problem, random: np.random.Generator) -> Start:
    """A lone module's bodies in random order, in rows."""
    state, module = blank_state(problem), problem.modules[0]
    order = random.permutation(len(problem.bodies)).tolist()
    floors, covered = _on_emptiest_floors(problem, state, order, module.floors)
    # Rows of any length from a single column to a single row, since an anneal seldom gets from one to the other.
    length = _shelf_length(covered, module.max_side, len(order) ** random.uniform(-0.7, 0.7))
    return state, _shelve([_rows(blocks, length) for blocks in floors])


def grids(problem: Problem) -> Iterator[Start]:
    """A lone module's bodies all lengthways or all crossways, deepest first, in rows of every length that fits."""
    module, items = problem.modules[0], problem.items
    for height, axis in itertools.product(range(min(module.floors, len(problem.bodies)), 0, -1), (0, 1)):
        state = blank_state(problem)
        turned = [min(item.turns, key=lambda turn: -item.half[axis ^ turn]) for item in items]
        state.positions["turned"] = turned
        depths = [max(items[i].half[1 ^ turned[i]] for i in range(*body.items)) for body in problem.bodies]
        floors, _ = _on_emptiest_floors(problem, state, np.argsort(np.negative(depths), kind="stable").tolist(), height)
        for length in itertools.accumulate(size for _, size in max(floors, key=len)):
            if length <= module.max_side[0] + module.min_gap + 1e-9:
                yield state.copy(), _shelve([_rows(blocks, length) for blocks in floors])


def _on_emptiest_floors(problem: Problem, state: State, order: list[int], height: int) -> tuple[list[Blocks], float]:
    """Sets the floors, among the lowest `height` if it can. Gives each floor's bodies, and the most area covered."""
    module = problem.modules[0]
    covered = [0.0] * (2 * module.floors)
    on_floor: dict[int, Blocks] = {}
    for b in order:
        rows = slice(*problem.bodies[b].items)
        items, turns = problem.items[rows], state.positions["turned"][rows]
        floor = min(problem.floors_of(b), key=lambda floor: (floor >= height, covered[floor]))
        state.positions["floor"][rows] = [floor + item.lift for item in items]
        for item in items:
            for occupied in range(floor + item.lift, floor + item.lift + item.span):
                covered[occupied] += (2 * item.half[0] + module.min_gap) * (2 * item.half[1] + module.min_gap)
        length = max(2 * item.half[turn] for item, turn in zip(items, turns, strict=True))
        on_floor.setdefault(floor, []).append((b, length + module.min_gap))
    return list(on_floor.values()), max(covered)


def no_packing() -> Packing:
    return _shelve([])


def _shelf_length(area: float, limits: Pair, stretch: float) -> float:
    return (
        limits[0]
        if area > 0.5 * limits[0] * limits[1]
        else min(limits[0], max(stretch * math.sqrt(area), area / limits[1]))
    )


def _rows(blocks: Blocks, length: float) -> list[list[int]]:
    rows: list[list[int]] = []
    used = math.inf
    for block, size in blocks:
        if used + size > length + 1e-9:
            rows.append([])
            used = 0
        rows[-1].append(block)
        used += size
    return rows


def _shelve(floors: list[list[list[int]]]) -> Packing:
    cells = {block: (y, x) for rows in floors for y, row in enumerate(rows) for x, block in enumerate(row)}
    upwards = sorted(cells, key=lambda block: cells[block])
    downwards = sorted(cells, key=lambda block: (-cells[block][0], cells[block][1]))
    places = np.array([np.argsort(upwards), np.argsort(downwards)], np.int64)
    return Packing(places, places.copy(), np.zeros(len(cells), np.int64))
