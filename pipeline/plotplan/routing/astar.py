"""A* over a grid of planes, for a path along the axes that pays for its length and for each bend.

A state is a node and the heading in which it was reached. Heading 2a is up along axis a, and 2a + 1 down.
A bend is followed at once by the shortest segment allowed, so every state may bend again.
Each edge has marks, which regions paint on it. It is stored with its lower node.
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
def _advance(
    planes: Floats, counts: Integers, marks: Marks, prices: Floats, node: int, place: int, heading: int, least: float
) -> tuple[int, int, float]:
    """Straight on for one edge, and more until `least` is covered. Gives the node, or −1; its plane; and the cost."""
    axis, step = heading >> 1, 1 - 2 * (heading & 1)
    stride = step * (1 if axis == 2 else counts[2] if axis == 1 else counts[1] * counts[2])
    covered = cost = 0.0
    while prices[heading] >= 0 and 0 <= place + step < counts[axis]:
        mark = marks[3 * min(node, node + stride) + axis]
        if mark & (ROOM | WALL) != ROOM or mark & _LIFTABLE & ~(mark >> 1):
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
def _estimate(goals: Floats, prices: Floats, x: float, y: float, z: float, heading: int) -> float:
    """What is left at least: the distance, and a bend for each further heading that the path must take."""
    best = _NEVER
    for g in range(len(goals)):
        cost, needed = goals[g, EXTRA], 0
        for axis in range(3):
            here = x if axis == 0 else y if axis == 1 else z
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
    costs: Floats,
    parents: Integers,
    keys: Floats,
    heap: Integers,
) -> tuple[int, float]:
    """The last state of the cheapest path, or −1 if none costs less than `limit`; and its cost.

    `marks` and `costs` come as zeros. A state's cost is negated once it is settled, and a first state's parent is
    −1 − the node that it left.
    """
    _paint(planes, counts, regions, marks)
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
            at = planes[axis, place]
            left = _estimate(
                goals, prices, at if axis == 0 else x, at if axis == 1 else y, at if axis == 2 else z, heading
            )
            if cost + left < limit and size < len(heap):
                costs[after], parents[after] = cost, state
                _push(keys, heap, size, cost + _EAGER * left, after)
                size += 1
