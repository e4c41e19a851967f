"""Lays one way among the others, by A* search. It pays for its length, for its bends, and for what it has to build."""

import math

from plotplan.solvers.compiled.heap import pop, push
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Records, Row
from plotplan.streets.geometry import (
    contact,
    crossing,
    frontage,
    fronted,
    out_of,
    overlap,
    rectangle_of,
    side_of,
    strip_direction,
    to_existing_road,
)
from plotplan.streets.grid import (
    BARRED,
    SHARES,
    Grid,
    Job,
    below,
    between,
    draw_lines,
    set_tolls,
    share_of,
    state_at,
    stride,
)
from plotplan.streets.pricing import blocking
from plotplan.streets.problem import MOST_LEGS, PIECES, RACK, TOUCH, Network, StreetData

_side_of = inlined(side_of)


@kernel
def lay(streets: StreetData, network: Network, frames: Records, grid: Grid, job: Job, limit: float) -> float:
    """What the way adds to the cost. If that is not below the limit, the way is left as it was."""
    demand = streets.demands[job.way]
    if demand.kind != RACK and not demand.closes and _fronts_existing_road(streets, network, frames, job.way):
        return 0.0
    draw_lines(streets, network, grid, job)
    set_tolls(streets, network, grid, job)
    grid.size[0], straight = 0, 0.0
    if demand.kind == RACK:
        a, b = streets.ends[2 * job.way].site, streets.ends[2 * job.way + 1].site
        straight = demand.price * (abs(a[0] - b[0]) + abs(a[1] - b[1]))
        for end in range(2):
            _open_ports(streets, network, grid, job, end)
    else:
        _open_frontages(streets, network, frames, grid, job)
        _open_kerbs(streets, grid, job)
    state, cost = _search(streets, grid, job.way, limit + straight)
    return cost - straight if state >= 0 and _follow(streets, network, grid, job, state) else math.inf


@kernel
def _fronts_existing_road(streets: StreetData, network: Network, frames: Records, w: int) -> bool:
    way, m = network.ways[w], streets.ends[2 * w].owner
    for kerb in range(len(streets.kerbs)):
        outline = streets.kerbs[kerb].outline
        for tag in range(4 * SHARES * (outline[0] == kerb < outline[1])):
            direction, share = tag % 4, share_of(tag // 4)
            miss, depth = to_existing_road(streets, streets.ports[m], direction, share, kerb)
            if miss < TOUCH and _may_front(streets, network, frames, w, direction, share, depth):
                way.legs, way.ends[0], way.ends[1], way.share = 0, direction, kerb, share
                return True
    return False


@kernel
def _may_front(
    streets: StreetData, network: Network, frames: Records, w: int, direction: int, share: float, depth: float
) -> bool:
    m = streets.ends[2 * w].owner
    if streets.demands[w].on_strip and direction != strip_direction(frames[m]):
        return False
    return blocking(streets, network, frontage(streets.ports[m], direction, share, depth)) <= TOUCH


@kernel
def _open_ports(streets: StreetData, network: Network, grid: Grid, job: Job, end: int) -> None:
    """To new racks on any line, and to those that are built, whatever their widths."""
    ports = streets.ends[2 * job.way + end].ports
    for p in range(ports[0], ports[1]):
        port = streets.ports[p]
        for axis in range(2):
            side, other_side = between(grid, 1 - axis, port.low[1 - axis] - job.half, port.high[1 - axis] + job.half)
            for j in range(side, other_side):
                _open_line(streets, grid, job, end, p, axis, j, job.half)
        for piece in network.pieces[: network.counts[PIECES]]:
            if piece.kind == RACK and piece.half != job.half and overlap(rectangle_of(port), piece) > -TOUCH:
                j, on_grid = between(grid, 1 - piece.axis, piece.at, piece.at)
                if on_grid > j:
                    _open_line(streets, grid, job, end, p, piece.axis, j, piece.half)


@kernel
def _open_line(streets: StreetData, grid: Grid, job: Job, end: int, p: int, axis: int, j: int, half: float) -> None:
    demand, nozzle, port = streets.demands[job.way], streets.ends[2 * job.way + end].site, streets.ports[p]
    at, is_module = grid.lines[1 - axis, j], p < streets.rules[0].modules
    miss, beside = contact(port, is_module, axis, at, half, demand.contact)
    first, stop = between(grid, axis, port.low[axis] + beside, port.high[axis] - beside)
    for i in range(first, stop if miss <= TOUCH else first):
        state = state_at(grid, axis, i, j)
        cost = demand.price * (abs(grid.lines[axis, i] - nozzle[axis]) + abs(at - nozzle[1 - axis]))
        is_built = _is_built(grid, state, i)
        direction = _side_of(port, axis, grid.lines[axis, i], at, beside)
        if streets.ends[2 * job.way + end].shut >> direction & 1:
            continue
        if beside and grid.tolls[state] + grid.tolls[state - stride(grid, axis) * (i > 0)] >= BARRED:
            continue
        cost += (beside > 0) * (demand.bend + beside * job.toll * (not is_built))
        if not end:
            _reach(streets, grid, job.way, state, cost + streets.rules[0].piece_price[RACK] * (not is_built), -1 - p)
        elif cost < grid.finishes[state]:
            grid.finishes[state], grid.tags[state] = cost, p


@inlined
def _is_built(grid: Grid, state: int, i: int) -> bool:
    """Whether an edge to either side of it is."""
    return grid.built[state] or (i > 0 and grid.built[state - stride(grid, state & 1)])


@kernel
def _open_frontages(streets: StreetData, network: Network, frames: Records, grid: Grid, job: Job) -> None:
    demand, port = streets.demands[job.way], streets.ports[streets.ends[2 * job.way].owner]
    if demand.closes:
        first = network.ways[demand.loop]
        j = below(grid, 1 - first.axis, first.at[0] - TOUCH)
        low, high = fronted(port, first.ends[0], first.share)
        start, stop = between(
            grid, first.axis, min(low + job.half, high - job.half), max(low + job.half, high - job.half)
        )
        for i in range(start, stop):
            _reach(streets, grid, job.way, state_at(grid, first.axis, i, j), 0.0, -1)
        return
    for tag in range(4 * SHARES):
        direction, share = tag % 4, share_of(tag // 4)
        for j in range(grid.counts[direction & 1]):
            depth = out_of(port, direction, grid.lines[direction & 1, j]) - job.half
            in_reach = -TOUCH <= depth <= streets.rules[0].reach + TOUCH
            if in_reach and _may_front(streets, network, frames, job.way, direction, share, max(0.0, depth)):
                _open_frontage(streets, grid, job, port, tag, j)


@kernel
def _open_frontage(streets: StreetData, grid: Grid, job: Job, port: Row, tag: int, j: int) -> None:
    """All of it is paid for at once. The way may then leave it anywhere."""
    axis, (low, high) = 1 - (tag & 1), fronted(port, tag % 4, share_of(tag // 4))
    low, high = low + job.half, high - job.half
    (first, stop), cost, is_built = between(grid, axis, min(low, high), max(low, high)), 0.0, low >= high
    for i in range(first, stop - 1 if low < high else first):
        state = state_at(grid, axis, i, j)
        cost += grid.tolls[state] * (grid.lines[axis, i + 1] - grid.lines[axis, i])
        is_built |= _is_built(grid, state, i)
    cost += streets.rules[0].piece_price[1] * (not is_built)
    for i in range(first, stop if cost < BARRED * TOUCH / 4 else first):
        _reach(streets, grid, job.way, state_at(grid, axis, i, j), cost, -1 - tag)
        if low >= high:  # a drive that ends head on
            state = state_at(grid, axis, i, j)
            piece = streets.rules[0].piece_price[1] * (not _is_built(grid, state ^ 1, j))
            _reach(streets, grid, job.way, state ^ 1, piece, state)


@kernel
def _open_kerbs(streets: StreetData, grid: Grid, job: Job) -> None:
    """From the last node before each, on either side."""
    for k in range(len(streets.kerbs)):
        kerb = streets.kerbs[k]
        for axis in range(2):
            a, b = kerb.start[1 - axis], kerb.end[1 - axis]
            if abs(a - b) < abs(kerb.start[axis] - kerb.end[axis]) - 0.01:  # roads meet at 45 degrees or more
                continue
            side, other_side = between(grid, 1 - axis, min(a, b), max(a, b))
            for j in range(side, other_side):
                at = crossing(kerb, axis, grid.lines[1 - axis, j])[0]
                for way in (-1, 1):
                    tip = at + way * kerb.short
                    i = below(grid, axis, tip - way * TOUCH) - (way < 0)
                    if 0 <= i < grid.counts[axis] and (kerb.short or (way > 0) == ((b > a) == (axis == 0))):
                        state, rest = state_at(grid, axis, i, j), abs(grid.lines[axis, i] - tip)
                        edge = state - stride(grid, axis) * (way > 0)
                        toll = grid.tolls[edge] if i or way < 0 else BARRED
                        cost = toll * rest * (rest > TOUCH)
                        if cost < min(grid.finishes[state], BARRED * TOUCH):
                            grid.finishes[state], grid.tags[state] = cost, k


@kernel
def _reach(streets: StreetData, grid: Grid, w: int, state: int, cost: float, parent: int) -> None:
    """Queues a state, by its cost and the least that the lines have yet to pay."""
    if cost >= grid.costs[state] or grid.size[0] == len(grid.heap):
        return
    grid.costs[state], grid.parents[state] = cost, parent
    push(grid.keys, grid.heap, grid.size, cost + _ahead(streets, grid, w, state), state)


@inlined
def _ahead(streets: StreetData, grid: Grid, w: int, state: int) -> float:
    if streets.demands[w].kind != RACK:
        return 0.0
    (i, j), nozzle = divmod(state >> 1, grid.counts[1]), streets.ends[2 * w + 1].site
    return streets.demands[w].price * (abs(grid.lines[0, i] - nozzle[0]) + abs(grid.lines[1, j] - nozzle[1]))


@kernel
def _search(streets: StreetData, grid: Grid, w: int, limit: float) -> tuple[int, float]:
    """The last state of the cheapest way, or −1; and its cost."""
    demand, best = streets.demands[w], -1
    while grid.size[0] and grid.keys[0] < limit:
        key, state = pop(grid.keys, grid.heap, grid.size)
        cost, axis, nodes = grid.costs[state], state & 1, divmod(state >> 1, grid.counts[1])
        if key > cost + _ahead(streets, grid, w, state) + 1e-9 * key:
            continue
        if cost + grid.finishes[state] < limit:
            best, limit = state, cost + grid.finishes[state]
        i = nodes[axis]
        for step in (-1, 1):
            there = state + step * stride(grid, axis)
            if 0 <= i + step < grid.counts[axis] and grid.tolls[min(state, there)] < BARRED:
                length = abs(grid.lines[axis, i + step] - grid.lines[axis, i])
                _reach(streets, grid, w, there, cost + length * (demand.price + grid.tolls[min(state, there)]), state)
        if not grid.no_bend[state >> 1]:
            piece = streets.rules[0].piece_price[demand.kind] * (not _is_built(grid, state ^ 1, nodes[1 - axis]))
            _reach(streets, grid, w, state ^ 1, cost + demand.bend + piece, state)
    return best, limit


@kernel
def _follow(streets: StreetData, network: Network, grid: Grid, job: Job, last: int) -> bool:
    """Writes down the way that ends at this state, unless it has too many legs."""
    way, legs, state = network.ways[job.way], 1, last
    while grid.parents[state] >= 0:
        legs, state = legs + (grid.parents[state] == state ^ 1), grid.parents[state]
    if legs > MOST_LEGS:
        return False
    tag, demand = -1 - grid.parents[state], streets.demands[job.way]
    way.legs, way.axis, way.ends[0], way.ends[1] = legs, state & 1, tag, grid.tags[last]
    if demand.closes:
        way.ends[0], way.share = network.ways[demand.loop].ends[0], network.ways[demand.loop].share
    elif demand.kind != RACK:
        way.ends[0], way.share = tag % 4, share_of(tag // 4)
    state = last
    while state >= 0:
        across = 1 - (state & 1)
        way.at[legs - 1], way.size[legs - 1] = grid.lines[across, divmod(state >> 1, grid.counts[1])[across]], job.size
        legs, state = legs - (grid.parents[state] == state ^ 1), grid.parents[state]
    return True
