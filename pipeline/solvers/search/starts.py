"""Where an anneal begins."""

import math

import numpy as np

from plotplan.solvers.compiled.state import State, blank_state
from plotplan.solvers.problem import Pair, Problem
from plotplan.solvers.search.packing import Packing


def shelved_bodies(problem: Problem, random: np.random.Generator) -> tuple[State, Packing]:
    """A lone module's bodies in random order, in rows, on the emptiest floors. The packing has yet to be unpacked."""
    state, module = blank_state(problem), problem.modules[0]
    order = random.permutation(len(problem.bodies)).tolist()
    covered = [0.0] * (2 * module.floors)
    on_floor: dict[int, list[tuple[int, float]]] = {}
    for b in order:
        rows = slice(*problem.bodies[b].parts)
        floor = min(problem.floors_of(b), key=covered.__getitem__)
        state.spots["floor"][rows] = [floor + part.lift for part in problem.parts[rows]]
        for part in problem.parts[rows]:
            for occupied in range(floor + part.lift, floor + part.lift + part.span):
                covered[occupied] += (2 * part.half[0] + module.min_gap) * (2 * part.half[1] + module.min_gap)
        on_floor.setdefault(floor, []).append(
            (b, max(2 * part.half[0] for part in problem.parts[rows]) + module.min_gap)
        )
    # Rows of any length from a single column to a single row, since an anneal seldom gets from one to the other.
    length = _shelf_length(max(covered), module.max_side, len(order) ** random.uniform(-0.7, 0.7))
    return state, _shelve([_rows(blocks, length) for blocks in on_floor.values()])


def no_packing() -> Packing:
    return _shelve([])


def _shelf_length(area: float, limits: Pair, stretch: float) -> float:
    return (
        limits[0]
        if area > 0.5 * limits[0] * limits[1]
        else min(limits[0], max(stretch * math.sqrt(area), area / limits[1]))
    )


def _rows(blocks: list[tuple[int, float]], length: float) -> list[list[int]]:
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
