"""The grid on which one way is sought: the lines that it may want to follow, and the toll on each edge between them."""

import math
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records, Row, dtype_of
from plotplan.streets.geometry import crossing, fronted, overlap, shadow
from plotplan.streets.pricing import OVERLOADED, is_exempt
from plotplan.streets.problem import (
    BOTH_AXES,
    MISSING,
    NOBODY,
    PIECES,
    RACK,
    ROAD,
    TOUCH,
    Network,
    Obstacle,
    Rectangle,
    StreetData,
)
from plotplan.streets.sizing import load_of, size_for

MOST_LINES = 1000  # along an axis
BARRED = 1e30
SHARES = 3  # places along a side that are tried for the half that fronts a road
FILLERS = 12  # lines at even steps, where something slants


class Job(NamedTuple):
    """One way to lay."""

    way: int
    size: int
    half: float
    toll: float  # per metre of what is new
    sharing: float  # per metre that the second half of a loop runs along the first
    window: Rectangle  # in which it may be built


@by_reference
class Grid(NamedTuple):
    """A state is a node and an axis, numbered `2 * node + axis`. Its edge leads up that axis."""

    lines: Records  # by axis, in order
    counts: Records  # of the lines, by axis
    tolls: Records  # by state
    built: Records  # by state: its edge needs no new piece
    no_bend: Records  # by node
    costs: Records  # by state
    parents: Records  # by state; for a start, −1 − its tag
    finishes: Records  # by state: what it costs to end there
    tags: Records  # by state: of that end
    keys: Records  # of the heap
    heap: Records
    size: Records
    scratch: Records  # one obstacle

    @classmethod
    def empty(cls) -> "Grid":
        """The system hands out memory only where it is touched."""
        states = 2 * MOST_LINES**2
        tables = [np.empty((2, MOST_LINES)), np.zeros(2, np.int64)]
        tables += [np.empty(states, kind) for kind in ("f8", "?", "?", "f8", "i8", "f8", "i8")]
        tables += [np.empty(3 * states), np.empty(3 * states, np.int64), np.zeros(1, np.int64)]
        return cls._make([*tables, np.zeros(1, dtype_of(Obstacle))])


@kernel
def below(grid: Grid, axis: int, value: float) -> int:
    """How many lines lie below the value."""
    low, high = 0, grid.counts[axis]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if grid.lines[axis, middle] < value else (low, middle)
    return low


@inlined
def between(grid: Grid, axis: int, low: float, high: float) -> tuple[int, int]:
    """The range of lines from one value to another, with those that they touch."""
    return below(grid, axis, low - TOUCH), below(grid, axis, high + TOUCH)


@inlined
def state_at(grid: Grid, axis: int, i: int, j: int) -> int:
    """At line i along the axis, and line j across it."""
    return 2 * (j * grid.counts[1] + i if axis else i * grid.counts[1] + j) + axis


@inlined
def stride(grid: Grid, axis: int) -> int:
    return 2 if axis else 2 * grid.counts[1]


@kernel
def _rule(grid: Grid, axis: int, at: float) -> None:
    """Adds a line, unless it has one there."""
    k, count = below(grid, axis, at - TOUCH / 2), grid.counts[axis]
    if count < MOST_LINES and (k == count or grid.lines[axis, k] > at + TOUCH / 2):
        for n in range(count, k, -1):
            grid.lines[axis, n] = grid.lines[axis, n - 1]
        grid.lines[axis, k], grid.counts[axis] = at, count + 1


@kernel
def _rule_two(grid: Grid, job: Job, axis: int, low: float, high: float, beyond: float) -> None:
    for at in (low - beyond, high + beyond):
        if job.window[axis] <= at <= job.window[axis + 2]:
            _rule(grid, axis, at)


@kernel
def draw_lines(streets: StreetData, network: Network, grid: Grid, job: Job) -> None:
    """A road may follow built ones out of its window, to wherever they begin."""
    grid.counts[0] = grid.counts[1] = 0
    kind, slants = streets.demands[job.way].kind, False
    for piece in network.pieces[: network.counts[PIECES]]:
        if piece.kind == kind and (kind == ROAD or overlap(job.window, piece) > 0):
            _rule(grid, 1 - piece.axis, piece.at)
            _rule(grid, piece.axis, piece.start)
            _rule(grid, piece.axis, piece.stop)
    for axis in range(2):
        if kind == RACK:
            _draw_ports(streets, grid, job, axis)
        else:
            _draw_frontages(streets, grid, job, axis)
        for obstacle in streets.obstacles:
            if obstacle.guides and overlap(job.window, obstacle) > 0 and _bars(streets, job, obstacle):
                _rule_two(grid, job, axis, obstacle.low[axis], obstacle.high[axis], job.half)
                slants |= not obstacle.is_box and min(_extent(obstacle, 0), _extent(obstacle, 1)) > 4 * job.half
        for piece in network.pieces[: network.counts[PIECES]]:
            if piece.kind != kind and overlap(job.window, piece) > 0 and piece.axis != axis:
                beyond = job.half + max(0.0, streets.rules[0].rack_to_road)
                _rule_two(grid, job, axis, piece.low[axis], piece.high[axis], beyond)
    for axis in range(2 * slants):
        low, high = grid.lines[axis, 0], grid.lines[axis, grid.counts[axis] - 1]
        low, high = max(low, job.window[axis]), min(high, job.window[axis + 2])
        for k in range(1, FILLERS):
            _rule(grid, axis, low + (high - low) * k / FILLERS)


@inlined
def _extent(obstacle: Row, axis: int) -> float:
    return abs(obstacle.end[axis] - obstacle.start[axis])


@inlined
def _bars(streets: StreetData, job: Job, obstacle: Row) -> bool:
    return bool(obstacle.kinds >> streets.demands[job.way].kind & 1) and not is_exempt(streets, job.way, obstacle)


@kernel
def _draw_ports(streets: StreetData, grid: Grid, job: Job, axis: int) -> None:
    for end in streets.ends[2 * job.way : 2 * job.way + 2]:
        _rule(grid, axis, end.site[axis])
        for port in streets.ports[end.ports[0] : end.ports[1]]:
            low, high = port.low[axis], port.high[axis]
            for inset in (0.0, -job.half, job.half, streets.demands[job.way].contact):
                _rule_two(grid, job, axis, low, high, -min(inset, (high - low) / 2))


@kernel
def _draw_frontages(streets: StreetData, grid: Grid, job: Job, axis: int) -> None:
    port = streets.ports[streets.ends[2 * job.way].owner]
    _rule_two(grid, job, axis, port.low[axis], port.high[axis], job.half + streets.rules[0].reach)
    _rule_two(grid, job, axis, job.window[axis], job.window[axis + 2], 0.0)
    for k in range(SHARES):
        first, last = fronted(port, 1 - axis, share_of(k))
        _rule_two(grid, job, axis, first, last, -job.half)
    for kerb in streets.kerbs:
        if abs(kerb.start[axis] - kerb.end[axis]) < 0.01:
            _rule_two(grid, job, axis, kerb.start[axis], kerb.start[axis], kerb.short)
        elif abs(kerb.start[1 - axis] - kerb.end[1 - axis]) > 0.01:  # it slants, so it is met between two lines
            beyond = job.half + streets.rules[0].reach
            first, miss = crossing(kerb, axis, port.low[1 - axis] - beyond)
            last, other_miss = crossing(kerb, axis, port.high[1 - axis] + beyond)
            if min(miss, other_miss) < TOUCH or abs(kerb.start[axis] - kerb.end[axis]) > 4 * beyond:
                _rule_two(grid, job, axis, first, last, 0.0)
        if kerb.short:
            _rule_two(grid, job, axis, kerb.start[axis], (kerb.start[axis] + kerb.end[axis]) / 2, 0.0)


@inlined
def share_of(k: int) -> float:
    return 0.5 * k / (SHARES - 1)


@kernel
def set_tolls(streets: StreetData, network: Network, grid: Grid, job: Job) -> None:
    """What is built may be used wherever it stands, unless it stands there by an exemption that this way lacks."""
    kind = streets.demands[job.way].kind
    _clear(grid, job)
    for piece in network.pieces[: network.counts[PIECES]]:
        if piece.kind == kind and overlap(job.window, piece) > 0:
            _charge(
                grid, piece, piece.start, piece.stop, piece.half + job.half + streets.rules[0].apart[kind], job.toll
            )
        elif piece.kind != kind:
            gap = streets.rules[0].rack_to_road
            _bar_box(grid, job, kind, piece, max(0.0, gap), BOTH_AXES if gap >= 0 else 1 << piece.axis)
    for w in range(len(network.ways) * (kind == RACK)):
        if streets.demands[w].kind == ROAD and not streets.demands[w].closes and network.ways[w].legs != MISSING:
            _bar_box(grid, job, kind, network.courses[w], 0.0, BOTH_AXES)
    for with_exemptions in (False, True):
        for obstacle in streets.obstacles:
            if (obstacle.exempt != NOBODY) == with_exemptions and _bars(streets, job, obstacle):
                _bar(grid, job, kind, obstacle)
        for piece in network.pieces[: len(streets.existing) if with_exemptions else network.counts[PIECES]]:
            if piece.kind == kind:
                _open(grid, job, piece, _widening(streets, network, piece, job))
    if streets.demands[job.way].closes:
        for piece in network.pieces[: network.counts[PIECES]]:
            for n in network.order[piece.legs[0] : piece.legs[1]]:
                leg = network.legs[n]
                if leg.way == streets.demands[job.way].loop:
                    _charge(grid, piece, leg.start, leg.stop, streets.rules[0].apart[ROAD], job.sharing)


@kernel
def _clear(grid: Grid, job: Job) -> None:
    for state in range(2 * grid.counts[0] * grid.counts[1]):
        grid.tolls[state], grid.built[state], grid.no_bend[state >> 1] = BARRED, False, False
        grid.costs[state] = grid.finishes[state] = math.inf
    for axis in range(2):
        first, stop = between(grid, axis, job.window[axis], job.window[axis + 2])
        side, other_side = between(grid, 1 - axis, job.window[1 - axis], job.window[3 - axis])
        for j in range(side, other_side):
            for i in range(first, stop - 1):
                grid.tolls[state_at(grid, axis, i, j)] = job.toll


@kernel
def _charge(grid: Grid, piece: Row, low: float, high: float, aside: float, toll: float) -> None:
    """For running along a stretch of a piece, or beside it."""
    first, stop = between(grid, piece.axis, low, high)
    side, other_side = between(grid, 1 - piece.axis, piece.at - aside + 2 * TOUCH, piece.at + aside - 2 * TOUCH)
    for j in range(side, other_side):
        for i in range(first, stop - 1):
            grid.tolls[state_at(grid, piece.axis, i, j)] += toll


@kernel
def _bar_box(grid: Grid, job: Job, kind: int, box: Row, margin: float, axes: int) -> None:
    obstacle = grid.scratch[0]
    obstacle.is_box, obstacle.axes = True, axes
    for axis in range(2):
        obstacle.low[axis], obstacle.high[axis] = box.low[axis] - margin, box.high[axis] + margin
    _bar(grid, job, kind, obstacle)


@kernel
def _bar(grid: Grid, job: Job, kind: int, obstacle: Row) -> None:
    """A rack may end against it, but not bend there. A road is swollen at its ends too."""
    half, ahead = job.half - TOUCH / 2, job.half * (kind == ROAD) - TOUCH / 2
    for axis in range(2 * (overlap(job.window, obstacle) > -job.half)):
        side = below(grid, 1 - axis, obstacle.low[1 - axis] - half)
        other_side = below(grid, 1 - axis, obstacle.high[1 - axis] + half)
        first = stop = first_bend = last_bend = 0
        for j in range(side, other_side if obstacle.axes >> axis & 1 else side):
            if j == side or not obstacle.is_box:
                low, high = shadow(obstacle, axis, grid.lines[1 - axis, j] - half, grid.lines[1 - axis, j] + half)
                first, stop = max(0, below(grid, axis, low - ahead) - 1), below(grid, axis, high + ahead)
                first_bend, last_bend = below(grid, axis, low - half), below(grid, axis, high + half)
            for i in range(first, stop):
                state = state_at(grid, axis, i, j)
                grid.tolls[state], grid.built[state] = BARRED, False
            for i in range(first_bend, last_bend):
                grid.no_bend[state_at(grid, axis, i, j) >> 1] = True


@kernel
def _widening(streets: StreetData, network: Network, piece: Row, job: Job) -> float:
    """The price per metre of the wider rack that a piece would need, or of its being overloaded."""
    if piece.size == NOBODY or piece.kind == ROAD or overlap(job.window, piece) < 0:
        return 0.0
    load = load_of(streets, network, piece) + streets.demands[job.way].load
    wider = streets.sizes[size_for(streets, load)]
    return max(0.0, wider.price * (1 + OVERLOADED * (load > wider.capacity)) - streets.sizes[piece.size].price)


@kernel
def _open(grid: Grid, job: Job, piece: Row, toll: float) -> None:
    j, on_grid = between(grid, 1 - piece.axis, piece.at, piece.at)
    first, stop = between(grid, piece.axis, piece.start, piece.stop)
    for i in range(first, stop if on_grid > j else first):
        state, at = state_at(grid, piece.axis, i, j), grid.lines[piece.axis, i]
        if i + 1 < stop:
            grid.tolls[state], grid.built[state] = toll, True
        if piece.low[piece.axis] - TOUCH <= at - job.half and at + job.half <= piece.high[piece.axis] + TOUCH:
            grid.no_bend[state >> 1] = False
