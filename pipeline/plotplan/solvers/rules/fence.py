"""`site.boundary`, `site.setback` and `site.fence_overpressure`."""

import math

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import Records, Row
from plotplan.solvers.problem import Edge, Linear, Pair


def clearest(half_x: float, half_y: float, ax: float, ay: float, bx: float, by: float) -> tuple[float, float, float]:
    """The distance from a segment to a box about the origin, negative if they cross, and the way in which it is taken.

    That way is an axis, the segment's normal, or from an end of the segment to the nearest point of the box.
    """
    best = -math.inf, 1.0, 0.0
    for x, y in (
        (1.0, 0.0),
        (0.0, 1.0),
        (ay - by, bx - ax),
        (max(-half_x, min(ax, half_x)) - ax, max(-half_y, min(ay, half_y)) - ay),
        (max(-half_x, min(bx, half_x)) - bx, max(-half_y, min(by, half_y)) - by),
    ):
        norm = math.sqrt(x * x + y * y)
        for k in range(2 if norm > 1e-9 else 0):
            nx, ny = (1 - 2 * k) * x / norm, (1 - 2 * k) * y / norm
            distance = -abs(nx) * half_x - abs(ny) * half_y - max(nx * ax + ny * ay, nx * bx + ny * by)
            if distance > best[0]:
                best = distance, nx, ny
    return best


_clearest = kernel(clearest)


@inlined
def distance(edge: Row, x: float, y: float, half_x: float, half_y: float) -> float:
    return _clearest(half_x, half_y, edge.start[0] - x, edge.start[1] - y, edge.end[0] - x, edge.end[1] - y)[0]


@inlined
def gap_to_ends(edge: Row, x: float, y: float, half_x: float, half_y: float) -> float:
    """From a box to the box around an edge: quick, and never more than `distance`."""
    gap_x = max(min(edge.start[0], edge.end[0]) - x, x - max(edge.start[0], edge.end[0])) - half_x
    return max(gap_x, max(min(edge.start[1], edge.end[1]) - y, y - max(edge.start[1], edge.end[1])) - half_y)


@inlined
def violation(fence: Records, setback: float, frame: Row) -> float:
    return violation_of_box(fence, setback, frame.site[0], frame.site[1], frame.site_half[0], frame.site_half[1])


@kernel
def violation_of_box(fence: Records, setback: float, x: float, y: float, half_x: float, half_y: float) -> float:
    """It keeps growing as the box goes further out."""
    if inside(fence, x, y):
        return _too_near(fence, setback, x, y, half_x, half_y)
    nearest = math.inf
    for edge in fence:
        dx, dy, px, py = edge.end[0] - edge.start[0], edge.end[1] - edge.start[1], x - edge.start[0], y - edge.start[1]
        along = max(0.0, min(1.0, (px * dx + py * dy) / (dx * dx + dy * dy)))
        nearest = min(nearest, (px - along * dx) ** 2 + (py - along * dy) ** 2)
    return 2 * (setback + half_x + half_y + math.sqrt(nearest))


@kernel
def blast_violation(fence: Records, item: Row, position: Row) -> float:
    return _too_near(fence, item.fence_distance, position.site[0], position.site[1], 0.0, 0.0)


@inlined
def _too_near(fence: Records, least: float, x: float, y: float, half_x: float, half_y: float) -> float:
    """The worst edge counts in full and the others in part, so that a curve of many edges is as firm as one."""
    worst = squares = 0.0
    for edge in fence:
        if gap_to_ends(edge, x, y, half_x, half_y) < least:
            short = max(0.0, least - distance(edge, x, y, half_x, half_y))
            worst, squares = max(worst, short), squares + short * short
    return min(math.sqrt(squares), 2 * worst)


@inlined
def inside(fence: Records, x: float, y: float) -> bool:
    inside = False
    for edge in fence:
        ax, ay, bx, by = edge.start[0], edge.start[1], edge.end[0], edge.end[1]
        if (ay > y) != (by > y) and x < ax + (bx - ax) * (y - ay) / (by - ay):
            inside = not inside
    return inside


def linear(lp: Arrangement) -> None:
    """A box that crosses no edge on its way stays inside."""
    for m in lp.movers if lp.problem.fence else ():
        box, frame = lp.edges[m], lp.frames[m]
        for edge in lp.problem.fence:
            keep_clear(lp, box, frame.site, frame.site_half, edge, lp.problem.settings.setback)
        for i in range(*lp.problem.modules[m].items):
            for edge in lp.problem.fence if (least := lp.problem.items[i].fence_distance) else ():
                keep_clear(lp, [(at, at) for at in lp.site[i]], lp.positions[i].site, (0, 0), edge, least)


def keep_clear(
    lp: Arrangement, box: list[tuple[Linear, Linear]], now: Pair, half: Pair, edge: Edge, least: float
) -> None:
    (ax, ay), (bx, by), (x, y) = edge.start, edge.end, now
    _, nx, ny = clearest(half[0], half[1], ax - x, ay - y, bx - x, by - y)
    lp.at_least(nx * box[0][nx < 0] + ny * box[1][ny < 0], least + max(nx * ax + ny * ay, nx * bx + ny * by))
