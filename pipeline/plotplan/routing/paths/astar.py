"""A* over a grid of planes, for a path along the axes that pays for its length and for each bend.

A state is a node and the heading in which it was reached. Heading 2a is up along axis a, and 2a + 1 down.
A bend is followed at once by the shortest segment allowed, so every state may bend again.
Each edge has marks, which regions paint on it. It is stored with its lower node.

The estimate of what is left comes from the grid's three shadows, in which an edge is open if any behind it is.
The plan knows the detours and their bends, and the two elevations the climbs, as to a rack and down again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.solvers.compiled.heap import pop, push
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.references import by_reference

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Marks = NDArray[np.uint16]

EPS = 2e-7  # metres; planes that are nearer are one
ANY = -1  # heading

# An edge must have ROOM and no WALL. Each of the next three bars it too, unless the mark after it lifts the bar.
ROOM, WALL, LOW, NEAR, SOURCE, LEAVING, TARGET, ARRIVING = (1 << bit for bit in range(8))
_LIFTABLE = LOW | SOURCE | TARGET
OPEN = WALL | _LIFTABLE
"""These marks go on every edge that enters their region; the others on those that lie in it, or on its skin."""

# A region is a box and then these; an end likewise.
MARKS, AXES = 6, 7
HEADING = 6

_NEVER = 1e300
_EAGER = 1 + 1e-7  # among the many equal paths, go on with the one that has come furthest


@by_reference
class Trip(NamedTuple):
    """Where a path may start and end, and what it pays."""

    starts: Floats
    goals: Floats
    per_metre: Floats  # by heading; negative if that is barred
    bend: float
    shortest: float  # of a segment


@by_reference
class Grid(NamedTuple):
    planes: Floats  # by axis, in order
    counts: Integers  # by axis
    marks: Marks  # by node and axis
    shadows: Marks  # by the axis that it is seen along, and by cell: a bit for each axis along which an edge is open

    @classmethod
    def of(cls, planes: Floats, counts: Integers) -> "Grid":
        cells = 3, counts[:2].max(), counts[1:].max()
        return cls(planes, counts, np.zeros(3 * counts.prod(), np.uint16), np.zeros(cells, np.uint16))


@by_reference
class Labels(NamedTuple):
    """What the search finds out. The system hands out memory only where it is touched."""

    costs: Floats  # by state; 0 until it is reached, and negated once it is settled
    parents: Integers  # by state; for a first one, −1 − the node that it left
    left: Floats  # by shadow, cell and heading: the least that is left to pay
    keys: Floats  # of the heap
    heap: Integers
    size: Integers  # of the heap; one number

    @classmethod
    def of(cls, grid: Grid) -> "Labels":
        states, entries = 6 * grid.counts.prod(), 20 * grid.counts.prod()
        heap = np.empty(entries), np.empty(entries, np.int64), np.zeros(1, np.int64)
        return cls(np.zeros(states), np.empty(states, np.int64), np.zeros((*grid.shadows.shape, 4)), *heap)


@inlined
def _below(grid: Grid, axis: int, value: float) -> int:
    """How many planes lie below the value."""
    low, high = 0, grid.counts[axis]
    while low < high:
        middle = (low + high) // 2
        if grid.planes[axis, middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _span(grid: Grid, box: Floats, axis: int, is_open: bool, along: int) -> tuple[int, int]:
    """The range of nodes in the box, or of the edges if this is the axis that they run along."""
    slack = EPS if is_open else -EPS
    first, stop = _below(grid, axis, box[axis] + slack), _below(grid, axis, box[axis + 3] - slack)
    if axis != along:
        return first, stop
    return (max(0, first - 1), min(stop, grid.counts[axis] - 1)) if is_open else (first, stop - 1)


@kernel
def _paint(grid: Grid, regions: Floats) -> None:
    for region in regions:
        mark = np.uint16(region[MARKS])
        is_open = (mark & OPEN) != 0
        for along in range(3):
            if int(region[AXES]) >> along & 1:
                i0, i1 = _span(grid, region, 0, is_open, along)
                j0, j1 = _span(grid, region, 1, is_open, along)
                k0, k1 = _span(grid, region, 2, is_open, along)
                for i in range(i0, i1):
                    for j in range(j0, j1):
                        for k in range(k0, k1):
                            grid.marks[3 * ((i * grid.counts[1] + j) * grid.counts[2] + k) + along] |= mark


@inlined
def _is_open(mark: int) -> bool:
    return mark & (ROOM | WALL) == ROOM and not mark & _LIFTABLE & ~(mark >> 1)


@inlined
def _advance(grid: Grid, trip: Trip, node: int, place: int, heading: int, least: float) -> tuple[int, int, float]:
    """Straight on for one edge, and more until `least` is covered. Gives the node, or −1; its plane; and the cost."""
    axis, step = heading >> 1, 1 - 2 * (heading & 1)
    stride = step * (1 if axis == 2 else grid.counts[2] if axis == 1 else grid.counts[1] * grid.counts[2])
    covered = cost = 0.0
    while trip.per_metre[heading] >= 0 and 0 <= place + step < grid.counts[axis]:
        mark = grid.marks[3 * min(node, node + stride) + axis]
        if not _is_open(mark):
            break
        length = abs(grid.planes[axis, place + step] - grid.planes[axis, place])
        node, place = node + stride, place + step
        covered, cost = covered + length, cost + length * trip.per_metre[heading]
        if covered >= least - EPS:
            return node, place, cost
    return -1, 0, 0.0


@kernel
def _cast_shadows(grid: Grid) -> None:
    edge, marks = 0, grid.marks
    for i in range(grid.counts[0]):
        for j in range(grid.counts[1]):
            for k in range(grid.counts[2]):
                ways = _is_open(marks[edge]) + 2 * _is_open(marks[edge + 1]) + 4 * _is_open(marks[edge + 2])
                edge += 3
                if ways:
                    grid.shadows[0, j, k] |= ways
                    grid.shadows[1, i, k] |= ways
                    grid.shadows[2, i, j] |= ways


@kernel
def _relax(grid: Grid, trip: Trip, labels: Labels, unseen: int) -> None:
    """Dijkstra back from the goals, in one shadow. Level moves and bends count in the plan alone.

    It fills `left[unseen]` by cell and by the heading in which that is reached; in an elevation, under heading 0.
    """
    first, second, headings = int(unseen == 0), 1 if unseen == 2 else 2, 4 if unseen == 2 else 1
    left, planes, columns, rows = labels.left, grid.planes, grid.counts[first], grid.counts[second]
    for p in range(columns):
        for q in range(rows):
            for heading in range(headings):
                left[unseen, p, q, heading] = _NEVER
    for goal in trip.goals:
        p0, p1 = _span(grid, goal, first, False, ANY)
        q0, q1 = _span(grid, goal, second, False, ANY)
        from_any_side = headings == 1 or not 0 <= goal[HEADING] < 4
        for p in range(p0, p1):
            for q in range(q0, q1):
                for heading in range(headings):
                    if left[unseen, p, q, heading] and (from_any_side or goal[HEADING] == heading):
                        left[unseen, p, q, heading] = 0
                        push(labels.keys, labels.heap, labels.size, 0.0, 4 * (p * rows + q) + heading)
    while labels.size[0]:
        cost, state = pop(labels.keys, labels.heap, labels.size)
        p, q, came = state // 4 // rows, state // 4 % rows, state % 4
        for move in range(4 if cost <= left[unseen, p, q, came] else 0):
            axis, step = first if move < 2 else second, 1 - 2 * (move & 1)
            p0, q0, price = p - step * (move < 2), q - step * (move >= 2), trip.per_metre[2 * axis + (move & 1)]
            if (headings == 4 and move != came) or price < 0 or not (0 <= p0 < columns and 0 <= q0 < rows):
                continue
            if grid.shadows[unseen, min(p, p0), min(q, q0)] >> axis & 1:
                length = abs(planes[first, p] - planes[first, p0]) + abs(planes[second, q] - planes[second, q0])
                moved = cost + (length * price if unseen == 2 or axis == 2 else 0.0)
                for before in range(headings):
                    total = moved + (trip.bend if before != came else 0.0)
                    if total < left[unseen, p0, q0, before]:
                        left[unseen, p0, q0, before] = total
                        push(labels.keys, labels.heap, labels.size, total, 4 * (p0 * rows + q0) + before)


@inlined
def _in_shadows(labels: Labels, trip: Trip, i: int, j: int, k: int, heading: int) -> float:
    """A path that has still to climb, or to run level, has a bend more than the plan shows."""
    left = labels.left
    climb = max(left[0, j, k, 0], left[1, i, k, 0])
    if heading < 4:
        return left[2, i, j, heading] + climb + (trip.bend if climb else 0.0)
    level = min(left[2, i, j, 0], left[2, i, j, 1], left[2, i, j, 2], left[2, i, j, 3])
    return level + climb + (trip.bend if level else 0.0)


@kernel
def _expand(grid: Grid, trip: Trip, labels: Labels, state: int, came: int, so_far: float, limit: float) -> None:
    """Reaches the states that follow one, or that follow a node of a start, which is given as −1 − the node."""
    node, ny, nz = state // 6 if state >= 0 else -1 - state, grid.counts[1], grid.counts[2]
    i, j, k = node // (ny * nz), node // nz % ny, node % nz
    for heading in range(6):
        if (heading == came ^ 1) if state >= 0 else (came != ANY and heading != came):
            continue
        axis, straight = heading >> 1, state >= 0 and heading == came
        place, least = i if axis == 0 else j if axis == 1 else k, 0.0 if straight else trip.shortest
        there, place, cost = _advance(grid, trip, node, place, heading, least)
        cost += so_far + (0.0 if straight or state < 0 else trip.bend)
        after = 6 * there + heading
        if there < 0 or (labels.costs[after] != 0 and labels.costs[after] <= cost):
            continue
        p, q, r = place if axis == 0 else i, place if axis == 1 else j, place if axis == 2 else k
        ahead = _in_shadows(labels, trip, p, q, r, heading)
        if cost + ahead < limit and labels.size[0] < len(labels.heap):
            labels.costs[after], labels.parents[after] = cost, state
            push(labels.keys, labels.heap, labels.size, cost + _EAGER * ahead, after)


@inlined
def _is_goal(grid: Grid, goals: Floats, state: int) -> bool:
    node, ny, nz, found = state // 6, grid.counts[1], grid.counts[2], False
    x, y, z = grid.planes[0, node // (ny * nz)], grid.planes[1, node // nz % ny], grid.planes[2, node % nz]
    for goal in goals:
        outside = max(goal[0] - x, x - goal[3], goal[1] - y, y - goal[4], goal[2] - z, z - goal[5])
        found |= outside <= EPS and int(goal[HEADING]) in (ANY, state % 6)
    return found


@entry
def search(grid: Grid, regions: Floats, trip: Trip, labels: Labels, limit: float) -> tuple[int, float]:
    """The last state of the cheapest path, or −1 if none costs less than `limit`; and its cost."""
    _paint(grid, regions)
    _cast_shadows(grid)
    for unseen in range(3):
        _relax(grid, trip, labels, unseen)
    for start in trip.starts:
        i0, i1 = _span(grid, start, 0, False, ANY)
        j0, j1 = _span(grid, start, 1, False, ANY)
        k0, k1 = _span(grid, start, 2, False, ANY)
        for i in range(i0, i1):
            for j in range(j0, j1):
                for k in range(k0, k1):
                    node = (i * grid.counts[1] + j) * grid.counts[2] + k
                    _expand(grid, trip, labels, -1 - node, int(start[HEADING]), 0.0, limit)
    best = -1
    while labels.size[0] and labels.keys[0] < limit:
        state = pop(labels.keys, labels.heap, labels.size)[1]
        so_far = labels.costs[state]
        if so_far > 0:
            labels.costs[state] = -so_far
            if so_far < limit and _is_goal(grid, trip.goals, state):
                best, limit = state, so_far
            _expand(grid, trip, labels, state, state % 6, so_far, limit)
    return best, limit
