"""A* over a grid of planes, for a path along the axes that pays for its length and for each bend.

A state is a node and the heading in which it was reached. Heading 2a is up along axis a, and 2a + 1 down.
A bend is followed at once by the shortest segment allowed, so every state may bend again.
Each edge has marks, which regions paint on it. It is stored with its lower node.

The estimate of what is left comes from the grid's three shadows, in which an edge is open if any behind it is.
The plan knows the detours and their bends, and the two elevations the climbs, as to a rack and down again.
"""

import numpy as np
from numpy.typing import NDArray

from plotplan.solvers.compiled.jit import entry, inlined, kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Marks = NDArray[np.uint16]

EPS = 2e-7  # metres; planes that are nearer are one
ANY = -1  # heading

# An edge must have ROOM and no WALL. Each of the next three bars it too, unless the mark after it lifts the bar.
ROOM, WALL, LOW, NEAR, SOURCE, LEAVING, TARGET, ARRIVING, FREE, CROWDED = (1 << bit for bit in range(10))
_LIFTABLE = LOW | SOURCE | TARGET
OPEN = WALL | _LIFTABLE | CROWDED
"""These marks go on every edge that enters their region; the others on those that lie in it, or on its skin."""

# The prices: a metre in each of the six headings (negative if it is barred), and then these.
BEND, SHORTEST, TOLL, CROWDING = 6, 7, 8, 9
# A region is a box and then these; an end likewise.
MARKS, AXES = 6, 7
HEADING, EXTRA = 6, 7

_NEVER = 1e300
_EAGER = 1 + 1e-7  # among the many equal paths, go on with the one that has come furthest


@inlined
def _below(planes: Floats, counts: Integers, axis: int, value: float) -> int:
    """How many planes lie below the value."""
    low, high = 0, counts[axis]
    while low < high:
        middle = (low + high) // 2
        if planes[axis, middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _span(planes: Floats, counts: Integers, box: Floats, axis: int, is_open: bool, along: int) -> tuple[int, int]:
    """The range of nodes in the box, or of the edges if this is the axis that they run along."""
    slack = EPS if is_open else -EPS
    first, stop = _below(planes, counts, axis, box[axis] + slack), _below(planes, counts, axis, box[axis + 3] - slack)
    if axis != along:
        return first, stop
    return (max(0, first - 1), min(stop, counts[axis] - 1)) if is_open else (first, stop - 1)


@kernel
def _paint(planes: Floats, counts: Integers, regions: Floats, marks: Marks) -> None:
    for region in regions:
        mark = np.uint16(region[MARKS])
        is_open = (mark & OPEN) != 0
        for along in range(3):
            if int(region[AXES]) >> along & 1:
                i0, i1 = _span(planes, counts, region, 0, is_open, along)
                j0, j1 = _span(planes, counts, region, 1, is_open, along)
                k0, k1 = _span(planes, counts, region, 2, is_open, along)
                for i in range(i0, i1):
                    for j in range(j0, j1):
                        for k in range(k0, k1):
                            marks[3 * ((i * counts[1] + j) * counts[2] + k) + along] |= mark


@inlined
def _is_open(mark: int) -> bool:
    return mark & (ROOM | WALL) == ROOM and not mark & _LIFTABLE & ~(mark >> 1)


@inlined
def _advance(
    planes: Floats, counts: Integers, marks: Marks, prices: Floats, node: int, place: int, heading: int, least: float
) -> tuple[int, int, float]:
    """Straight on for one edge, and more until `least` is covered. Gives the node, or −1; its plane; and the cost."""
    axis, step = heading >> 1, 1 - 2 * (heading & 1)
    stride = step * (1 if axis == 2 else counts[2] if axis == 1 else counts[1] * counts[2])
    covered = cost = 0.0
    while prices[heading] >= 0 and 0 <= place + step < counts[axis]:
        mark = marks[3 * min(node, node + stride) + axis]
        if not _is_open(mark):
            break
        length = abs(planes[axis, place + step] - planes[axis, place])
        toll = 0.0 if mark & FREE else prices[TOLL] + (prices[CROWDING] if mark & CROWDED else 0.0)
        node, place, covered, cost = (
            node + stride,
            place + step,
            covered + length,
            cost + length * (prices[heading] + toll),
        )
        if covered >= least - EPS:
            return node, place, cost
    return -1, 0, 0.0


@inlined
def _estimate(goals: Floats, prices: Floats, x: float, y: float, heading: int) -> float:
    """What is left at least in a flat grid: the distance, and a bend for each further heading that is needed."""
    best = _NEVER
    for g in range(len(goals)):
        cost, needed = goals[g, EXTRA], 0
        for axis in range(2):
            here = y if axis else x
            short, beyond = goals[g, axis] - here, here - goals[g, axis + 3]
            if short > EPS or beyond > EPS:
                way = 2 * axis + (beyond > EPS)
                cost += _NEVER if prices[way] < 0 else max(short, beyond) * prices[way]
                needed |= 1 << way
        last = int(goals[g, HEADING])
        others = (needed | (0 if last == ANY else 1 << last)) & ~(1 << heading)
        bends = 1 if others and last == heading else 0  # it must turn back into its present heading
        while others:
            others, bends = others & (others - 1), bends + 1
        best = min(best, cost + bends * prices[BEND])
    return best


@inlined
def _push(keys: Floats, heap: Integers, size: int, key: float, state: int) -> None:
    while size and keys[(size - 1) // 2] > key:
        keys[size], heap[size] = keys[(size - 1) // 2], heap[(size - 1) // 2]
        size = (size - 1) // 2
    keys[size], heap[size] = key, state


@inlined
def _drop_first(keys: Floats, heap: Integers, size: int) -> None:
    """`size` is what it will be afterwards."""
    key, state, at = keys[size], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at], heap[at], at = keys[child], heap[child], child
    keys[at], heap[at] = key, state


@kernel
def _cast_shadows(counts: Integers, marks: Marks, shadows: Marks) -> None:
    """`shadows[a]` is seen along axis a, and has a bit for each axis along which a cell's edge is open."""
    edge = 0
    for i in range(counts[0]):
        for j in range(counts[1]):
            for k in range(counts[2]):
                ways = _is_open(marks[edge]) + 2 * _is_open(marks[edge + 1]) + 4 * _is_open(marks[edge + 2])
                edge += 3
                if ways:
                    shadows[0, j, k] |= ways
                    shadows[1, i, k] |= ways
                    shadows[2, i, j] |= ways


@kernel
def _relax(
    planes: Floats,
    counts: Integers,
    shadows: Marks,
    goals: Floats,
    prices: Floats,
    unseen: int,
    left: Floats,
    keys: Floats,
    heap: Integers,
) -> None:
    """Dijkstra back from the goals, in one shadow. Level moves and bends count in the plan alone.

    It fills `left[unseen]` by cell and by the heading in which that is reached; in an elevation, under heading 0.
    """
    first, second, headings = int(unseen == 0), 1 if unseen == 2 else 2, 4 if unseen == 2 else 1
    size, rows = 0, counts[second]
    for p in range(counts[first]):
        for q in range(rows):
            for heading in range(headings):
                left[unseen, p, q, heading] = _NEVER
    for goal in goals:
        p0, p1 = _span(planes, counts, goal, first, False, ANY)
        q0, q1 = _span(planes, counts, goal, second, False, ANY)
        for p in range(p0, p1):
            for q in range(q0, q1):
                for heading in range(headings):
                    if left[unseen, p, q, heading] and (headings == 1 or int(goal[HEADING]) in (ANY, heading)):
                        left[unseen, p, q, heading] = 0
                        _push(keys, heap, size, 0.0, 4 * (p * rows + q) + heading)
                        size += 1
    while size:
        cost, state, size = keys[0], heap[0], size - 1
        _drop_first(keys, heap, size)
        p, q, came = state // 4 // rows, state // 4 % rows, state % 4
        for move in range(4 if cost <= left[unseen, p, q, came] else 0):
            axis, step = first if move < 2 else second, 1 - 2 * (move & 1)
            p0, q0, price = p - step * (move < 2), q - step * (move >= 2), prices[2 * axis + (move & 1)]
            if (headings == 4 and move != came) or price < 0 or not (0 <= p0 < counts[first] and 0 <= q0 < rows):
                continue
            if shadows[unseen, min(p, p0), min(q, q0)] >> axis & 1:
                length = abs(planes[first, p] - planes[first, p0]) + abs(planes[second, q] - planes[second, q0])
                moved = cost + (length * price if unseen == 2 or axis == 2 else 0.0)
                for before in range(headings):
                    total = moved + (prices[BEND] if before != came else 0.0)
                    if total < left[unseen, p0, q0, before]:
                        left[unseen, p0, q0, before] = total
                        _push(keys, heap, size, total, 4 * (p0 * rows + q0) + before)
                        size += 1


@inlined
def _in_shadows(left: Floats, prices: Floats, i: int, j: int, k: int, heading: int) -> float:
    """A path that has still to climb, or to run level, has a bend more than the plan shows."""
    climb = max(left[0, j, k, 0], left[1, i, k, 0])
    if heading < 4:
        return left[2, i, j, heading] + climb + (prices[BEND] if climb else 0.0)
    level = min(left[2, i, j, 0], left[2, i, j, 1], left[2, i, j, 2], left[2, i, j, 3])
    return level + climb + (prices[BEND] if level else 0.0)


@entry
def search(
    planes: Floats,
    counts: Integers,
    regions: Floats,
    starts: Floats,
    goals: Floats,
    prices: Floats,
    limit: float,
    marks: Marks,
    shadows: Marks,
    left: Floats,
    costs: Floats,
    parents: Integers,
    keys: Floats,
    heap: Integers,
) -> tuple[int, float]:
    """The last state of the cheapest path, or −1 if none costs less than `limit`; and its cost.

    `marks`, `shadows`, `left` and `costs` come as zeros. A state's cost is negated once it is settled, and a first
    state's parent is −1 − the node that it left.
    """
    _paint(planes, counts, regions, marks)
    if counts[2] > 1:  # a flat grid is its own shadow
        _cast_shadows(counts, marks, shadows)
        for unseen in range(3):
            _relax(planes, counts, shadows, goals, prices, unseen, left, keys, heap)
    ny, nz, size, best = counts[1], counts[2], 0, -1
    start, i0, i1, j0, j1, k0, k1, seed = -1, 0, 0, 0, 0, 0, 0, 0
    while True:
        # The nodes of each start take their turn first, and then the states from the heap.
        if seed < (i1 - i0) * (j1 - j0) * (k1 - k0):
            i, j, k = i0 + seed // ((j1 - j0) * (k1 - k0)), j0 + seed // (k1 - k0) % (j1 - j0), k0 + seed % (k1 - k0)
            node, seed = (i * ny + j) * nz + k, seed + 1
            state, came, so_far = -1 - node, int(starts[start, HEADING]), starts[start, EXTRA]
        elif start + 1 < len(starts):
            start, seed = start + 1, 0
            i0, i1 = _span(planes, counts, starts[start], 0, False, ANY)
            j0, j1 = _span(planes, counts, starts[start], 1, False, ANY)
            k0, k1 = _span(planes, counts, starts[start], 2, False, ANY)
            continue
        elif size and keys[0] < limit:
            state, size = heap[0], size - 1
            _drop_first(keys, heap, size)
            if costs[state] < 0:
                continue
            node, came, so_far = state // 6, state % 6, costs[state]
            costs[state] = -so_far
            i, j, k = node // (ny * nz), node // nz % ny, node % nz
        else:
            return best, limit
        x, y, z = planes[0, i], planes[1, j], planes[2, k]
        for g in range(len(goals) if state >= 0 else 0):
            outside = max(goals[g, 0] - x, x - goals[g, 3], goals[g, 1] - y, y - goals[g, 4])
            arrived = max(outside, goals[g, 2] - z, z - goals[g, 5]) <= EPS
            if arrived and (goals[g, HEADING] == came or goals[g, HEADING] == ANY) and so_far + goals[g, EXTRA] < limit:
                best, limit = state, so_far + goals[g, EXTRA]
        for heading in range(6):
            if (heading == came ^ 1) if state >= 0 else (came != ANY and heading != came):
                continue
            axis, straight = heading >> 1, state >= 0 and heading == came
            place, least = i if axis == 0 else j if axis == 1 else k, 0.0 if straight else prices[SHORTEST]
            there, place, cost = _advance(planes, counts, marks, prices, node, place, heading, least)
            cost += so_far + (0.0 if straight or state < 0 else prices[BEND])
            after = 6 * there + heading
            if there < 0 or (costs[after] != 0 and costs[after] <= cost):
                continue
            p, q, r = place if axis == 0 else i, place if axis == 1 else j, place if axis == 2 else k
            if nz > 1:
                ahead = _in_shadows(left, prices, p, q, r, heading)
            else:
                ahead = _estimate(goals, prices, planes[0, p], planes[1, q], heading)
            if cost + ahead < limit and size < len(heap):
                costs[after], parents[after] = cost, state
                _push(keys, heap, size, cost + _EAGER * ahead, after)
                size += 1
