"""Draws a drag on to the gaps that the rules ask, or else into line with something, one axis after the other."""

from collections.abc import Iterator
from typing import NamedTuple

from plotplan.editor.edits import Move
from plotplan.editor.limits import Limit, limits_near, room_on_site
from plotplan.editor.state import Evaluated, Selection
from plotplan.editor.ties import moved_with
from plotplan.layout.layout import Pose
from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair
from plotplan.plant.room import SLACK
from plotplan.plant.shapes import Shape

GAP, ALIGNMENT, ROUND_FIGURE, AS_DRAGGED = range(4)  # the first is preferred
LOW, CENTRE, HIGH = 0.0, 0.5, 1.0  # along a side of a box
MOST_TRIED = 8  # along an axis
NEIGHBOURHOOD = 60  # metres, within which modules line up


class Guide(NamedTuple):
    start: Pair
    end: Pair
    words: str


class _Snap(NamedTuple):
    rank: int
    move: float  # along the axis
    words: str = ""
    moving: Box | None = None  # where it is before the move
    part: float = CENTRE  # of `moving`, on which the guide lies
    fixed: Box | None = None  # that the guide reaches to


def snapped(now: Evaluated, move: Move) -> tuple[Move, list[Guide]]:
    """It never breaks more of the gaps than the drag itself would."""
    if not move.snap or not move.selection:
        return move, []
    move.selection.check(now.plant)
    moved, by, chosen = moved_with(now, move.selection), [move.dx, move.dy], []
    limits = limits_near(now, moved, move.dx, move.dy, move.snap)

    def broken(axis: int, snap: _Snap) -> int:
        return sum(not limit.is_kept(*_with(by, axis, snap.move)) for limit in limits)

    for axis, dragged in enumerate((move.dx, move.dy)):
        found = [snap for limit in limits for snap in _to_gap(limit, axis, by, move.snap)]
        found += _to_margins(now, moved, axis)
        found += _into_line(now, move.selection, moved, axis, by)
        found += [_Snap(ROUND_FIGURE, round(dragged, 1))]
        found = [snap for snap in found if abs(snap.move - dragged) <= move.snap]
        found.sort(key=lambda snap: (snap.rank, abs(snap.move - dragged)))
        chosen.append(min([*found[:MOST_TRIED], _Snap(AS_DRAGGED, dragged)], key=lambda snap: broken(axis, snap)))
        by[axis] = chosen[-1].move
    guides = {snap.words: _guide(snap, axis, by) for axis, snap in enumerate(chosen) if snap.moving}
    return move.replace(dx=by[0], dy=by[1], snap=0), [*guides.values()]


def _with(by: list[float], axis: int, move: float) -> Pair:
    return (by[0], move) if axis else (move, by[1])


def _along(box: Box, axis: int, part: float) -> float:
    return box[axis] + part * box[axis + 2]


def _to_gap(limit: Limit, axis: int, by: list[float], reach: float) -> Iterator[_Snap]:
    moving, fixed, gap, words = limit
    if isinstance(fixed, Shape) and fixed.is_box:
        dragged, box, across = Pose(by[0], by[1]).box(moving), fixed.box, 1 - axis
        apart = max(box[across] - _along(dragged, across, HIGH), dragged[across] - _along(box, across, HIGH))
        if apart < gap - SLACK:  # else the two pass each other freely
            yield _Snap(GAP, _along(box, axis, HIGH) + gap - moving[axis], words, moving, LOW, box)
            yield _Snap(GAP, box[axis] - gap - _along(moving, axis, HIGH), words, moving, HIGH, box)
        return
    # The gap to a true shape is a straight distance, so the place where it is just kept is found by bisection.
    ends = {limit.is_kept(*_with(by, axis, end)): end for end in (by[axis] - reach, by[axis] + reach)}
    if len(ends) == 2:
        while abs(ends[True] - ends[False]) > SLACK / 10:
            middle = (ends[True] + ends[False]) / 2
            ends[limit.is_kept(*_with(by, axis, middle))] = middle
        is_ahead = ends[False] > ends[True]
        yield _Snap(GAP, ends[True] + (-SLACK if is_ahead else SLACK), words, moving, HIGH if is_ahead else LOW)


def _to_margins(now: Evaluated, moved: Selection, axis: int) -> Iterator[_Snap]:
    """As far as the items can go before their footprint grows."""
    for own in (now.placed[tag] for tag in sorted(moved.items)):
        room, footprint = room_on_site(now, own), now.layout[own.module].site_box
        for part in (LOW, HIGH):
            move = _along(footprint, axis, part) - _along(room, axis, part)
            yield _Snap(GAP, move, f"at its margin from the edge of {own.module}", own.site_box, part, footprint)


def _into_line(now: Evaluated, selection: Selection, moved: Selection, axis: int, by: list[float]) -> Iterator[_Snap]:
    def lined_up(own: Box, other: Box, name: str, *parts: float) -> Iterator[_Snap]:
        for part in parts:
            words = f"centred on {name}" if part == CENTRE else f"in line with {name}"
            yield _Snap(ALIGNMENT, _along(other, axis, part) - _along(own, axis, part), words, own, part, other)

    box = now.box_around(moved if moved.modules else selection)
    if abs(by[axis]) < abs(by[1 - axis]):
        yield _Snap(ALIGNMENT, 0, "straight from where it was", box, CENTRE, box)
    dragged = Pose(by[0], by[1]).box(box)
    for name, module in now.layout.items() if moved.modules else ():
        if name not in moved.modules and module.site_box.gap(dragged) <= NEIGHBOURHOOD:
            yield from lined_up(box, module.site_box, name, LOW, HIGH)
    if moved.modules:
        return
    ends = [(line.source, line.target) for line in now.plant.connections]
    joined = {a if b in moved.items else b for a, b in ends if a in moved.items or b in moved.items}
    for tag in sorted(joined - moved.items):
        yield from lined_up(box, now.placed[tag].site_box, tag, CENTRE)
    own = now.placed[min(selection.items)]
    for other in (now.placed[tag] for tag in now.layout[own.module].placements if tag not in moved.items):
        if own.at.floor in other.floors:
            yield from lined_up(box, other.site_box, other.id, CENTRE, LOW, HIGH)


def _guide(snap: _Snap, axis: int, by: list[float]) -> Guide:
    assert snap.moving
    box = Pose(by[0], by[1]).box(snap.moving)
    at = _along(box, axis, snap.part)
    extent = [_along(each, 1 - axis, part) for each in (box, snap.fixed or box) for part in (LOW, HIGH)]
    start, end = ((across, at) if axis else (at, across) for across in (min(extent), max(extent)))
    return Guide(start, end, snap.words)
