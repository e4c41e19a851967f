"""Kernels on rectangles, ports and kerbs."""

import math

from plotplan.solvers.compiled.facing import on_site
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Records, Row
from plotplan.solvers.rules import fence
from plotplan.streets.problem import TOUCH, Pair, Rectangle, StreetData


@kernel
def place(streets: StreetData, frames: Records) -> None:
    """Brings all that modules carry to where they stand."""
    for m in range(streets.rules[0].modules):
        for axis in range(2):
            streets.ports[m].low[axis] = frames[m].site[axis] - frames[m].site_half[axis]
            streets.ports[m].high[axis] = frames[m].site[axis] + frames[m].site_half[axis]
    for obstacle in streets.obstacles[: streets.rules[0].carried]:
        a, b = _point(frames[obstacle.module], obstacle.own_start), _point(frames[obstacle.module], obstacle.own_end)
        for axis in range(2):
            obstacle.low[axis] = min(a[axis], b[axis]) - obstacle.margin
            obstacle.high[axis] = max(a[axis], b[axis]) + obstacle.margin
    for end in streets.ends:
        if 0 <= end.owner < streets.rules[0].modules:
            end.site[0], end.site[1] = _point(frames[end.owner], end.own)


@inlined
def _point(frame: Row, own: Row) -> Pair:
    x, y = on_site(frame, own[0], own[1])
    return frame.origin[0] + x, frame.origin[1] + y


@inlined
def clamp(value: float, low: float, high: float) -> float:
    """To the middle, if the limits cross."""
    return max(low, min(value, high)) if low <= high else (low + high) / 2


@inlined
def rectangle_of(row: Row) -> Rectangle:
    return row.low[0], row.low[1], row.high[0], row.high[1]


@inlined
def along(axis: int, low: float, high: float, side: float, other_side: float) -> Rectangle:
    """From `low` to `high` along the axis, and between two sides across it."""
    return (side, low, other_side, high) if axis else (low, side, high, other_side)


@inlined
def overlap(a: Rectangle, row: Row) -> float:
    """How far one would have to move to clear the other; less than 0 by their gap."""
    return min(min(a[2] - row.low[0], row.high[0] - a[0]), min(a[3] - row.low[1], row.high[1] - a[1]))


@kernel
def intrusion(a: Rectangle, obstacle: Row) -> float:
    depth = overlap(a, obstacle)
    if depth <= 0 or obstacle.is_box:
        return depth
    half_x, half_y = (a[2] - a[0]) / 2, (a[3] - a[1]) / 2
    return obstacle.margin - fence.distance(obstacle, a[0] + half_x, a[1] + half_y, half_x, half_y)


@kernel
def contact(port: Row, is_module: bool, axis: int, at: float, half: float, needed: float) -> Pair:
    """By how much a rack misses a port, and the half-length over which it runs beside it: 0 if it points at it.

    It points at a module with all its width, or runs flush along it. It may overlap the ground by a feature.
    """
    extent = (port.high[1 - axis] - port.low[1 - axis]) / 2
    aside = abs(at - port.low[1 - axis] - extent)
    off_end, gap = aside - extent + min(half if is_module else needed, extent), aside - extent - half
    off_side = abs(gap) if is_module else gap
    if off_end <= max(off_side, TOUCH):
        return max(0.0, off_end), 0.0
    return max(0.0, off_side), min(needed, (port.high[axis] - port.low[axis]) / 2)


@inlined
def fronted(port: Row, direction: int, share: float) -> Pair:
    """The half of a module's side, along it. Directions are +x, +y, −x, −y."""
    low, high = port.low[1 - (direction & 1)], port.high[1 - (direction & 1)]
    return low + share * (high - low), low + (share + 0.5) * (high - low)


@inlined
def out_of(port: Row, direction: int, at: float) -> float:
    """How far a place lies beyond a side."""
    return port.low[direction & 1] - at if direction & 2 else at - port.high[direction & 1]


@kernel
def frontage(port: Row, direction: int, share: float, depth: float) -> Rectangle:
    first, last = fronted(port, direction, share)
    side = port.low[direction & 1] - depth if direction & 2 else port.high[direction & 1]
    return along(direction & 1, side, side + depth, first, last)


@inlined
def strip_direction(frame: Row) -> int:
    """In which the side faces that a maintenance strip lies along."""
    axis = 1 - frame.swap
    return axis + 2 * (frame.sign[axis] < 0)


@kernel
def crossing(kerb: Row, axis: int, at: float) -> Pair:
    """Where a line along the axis meets a kerb, or comes nearest to it; and by how much it misses."""
    first, last = kerb.start[1 - axis], kerb.end[1 - axis]
    nearest = clamp(at, min(first, last), max(first, last))
    share = (nearest - first) / (last - first) if abs(last - first) > TOUCH else 0.5
    return kerb.start[axis] + share * (kerb.end[axis] - kerb.start[axis]), abs(at - nearest)


@kernel
def to_existing_road(streets: StreetData, port: Row, direction: int, share: float, kerb: int) -> Pair:
    """How much of the half side misses the road that has this kerb, and how far away the rest meets it at most."""
    (first, last), axis, depth = fronted(port, direction, share), direction & 1, 0.0
    missed, outline = last - first, streets.kerbs[kerb].outline
    for edge in streets.kerbs[outline[0] : outline[1]]:
        a, b = edge.start[1 - axis], edge.end[1 - axis]
        low, high = max(first, min(a, b)), min(last, max(a, b))
        if high > low and (b < a) == (direction in (0, 3)):  # so that it faces the module
            near = out_of(port, direction, crossing(edge, axis, low)[0])
            far = out_of(port, direction, crossing(edge, axis, high)[0])
            if min(near, far) >= -TOUCH and max(near, far) <= streets.rules[0].reach + TOUCH:
                missed, depth = missed - (high - low), max(depth, near, far)
    return max(0.0, missed), depth


@kernel
def shadow(obstacle: Row, axis: int, side: float, other_side: float) -> Pair:
    """The stretch along the axis over which an obstacle reaches into a band. Its ends cross if there is none."""
    if obstacle.is_box:
        return obstacle.low[axis], obstacle.high[axis]
    a, u, b, v = obstacle.start[axis], obstacle.start[1 - axis], obstacle.end[axis], obstacle.end[1 - axis]
    low, high, margin, length = math.inf, -math.inf, obstacle.margin, math.sqrt((b - a) ** 2 + (v - u) ** 2)
    for k in range(2):
        tip, aside = (b, v) if k else (a, u)  # the disc at one end
        away = max(0.0, side - aside, aside - other_side)
        if away < margin:
            reach = math.sqrt(margin**2 - away**2)
            low, high = min(low, tip - reach), max(high, tip + reach)
        if abs(v - u) > TOUCH:  # one of the two straight sides
            offset = (2 * k - 1) * margin / length
            start, across = a + offset * (v - u), u - offset * (b - a)
            enters, leaves = (side - across) / (v - u), (other_side - across) / (v - u)
            first, last = max(0.0, min(enters, leaves)), min(1.0, max(enters, leaves))
            if first <= last:
                p, q = start + first * (b - a), start + last * (b - a)
                low, high = min(low, p, q), max(high, p, q)
    return low, high


def side_of(port: Row, axis: int, place: float, at: float, beside: float) -> int:
    """The direction in which the side of a port faces that a rack meets at this place along it."""
    axis, place = (1 - axis, at) if beside else (axis, place)
    return axis + 2 * int(2 * place < port.low[axis] + port.high[axis])
