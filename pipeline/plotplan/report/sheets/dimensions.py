"""Dimensions on a sheet. Each figure is worked out from the points that it spans, in metres."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from plotplan.report.cad.marks import Dimension, Line, Path, Text
from plotplan.report.sheets.labels import Labeller
from plotplan.report.sheets.lettering import LINE, box_of
from plotplan.results.run import Point

_LAYER = "DIMENSIONS"
_TICK, _CROWDED = 0.9, 14  # millimetres; and the labeller's penalty from which a figure is better left out


class Span(NamedTuple):
    start: Point
    end: Point
    axis: int
    across: float  # where its line runs, on the other axis


def point(axis: int, along: float, across: float) -> Point:
    return (across, along) if axis else (along, across)


def linear(spans: Iterable[Span], labeller: Labeller, scale: int, height: float) -> Iterator[Dimension]:
    """One whose figure finds no room is left out."""
    drawn = [(span, [*_lines(span)]) for span in spans]
    labeller.keep_clear((line.start, line.end) for _, lines in drawn for line in lines)
    for (start, end, axis, across), lines in drawn:
        low, high = sorted((start[axis], end[axis]))
        text = Text(_LAYER, _figure(high - low, scale), start, height, upright=bool(axis))
        half, above = box_of(text)[2 + axis] / 2, (0.9 * height + 0.2) * (-1 if axis else 1)
        middle, slack = (low + high) / 2, (high - low) / 2 - half - _TICK
        alongs = [middle + share * slack for share in (0, -0.3, 0.3, -0.6, 0.6, -1, 1)] if slack > 0 else [middle]
        spots = [(along, side * above) for along in alongs for side in (1, -1)]
        if slack <= 0:
            spots = [(middle, 1.45 * above), (middle, -1.45 * above), (high + half + 1.2, 0), (low - half - 1.2, 0)]
        centres = [point(axis, along, across + up) for along, up in spots]
        if centre := labeller.room_at_one_of(box_of(text)[2:], centres, _CROWDED):
            placed, through = text._replace(at=centre), point(axis, end[axis], across)
            yield Dimension(_LAYER, start, end, axis, scale, through, [*lines, *labeller.mask(placed)], placed)


def _lines(span: Span) -> Iterator[Line]:
    start, end, axis, across = span
    yield Line(_LAYER, point(axis, start[axis], across), point(axis, end[axis], across))
    for tip in (start, end):
        x, y = point(axis, tip[axis], across)
        yield Line(_LAYER, (x - _TICK, y - _TICK), (x + _TICK, y + _TICK))
        if abs(offset := across - tip[1 - axis]) > 1:
            way = 1 if offset > 0 else -1
            yield Line(_LAYER, point(axis, tip[axis], tip[1 - axis] + way), point(axis, tip[axis], across + 1.2 * way))


def ordinates(
    origin: Point, places: Iterable[float], axis: int, edge: float, ends: Point, scale: int, height: float
) -> list[Dimension]:
    """From the origin, in a row below or to the left of the `edge`. None if they do not all fit between the `ends`."""
    alongs = sorted({_figure(place - origin[axis], scale): place for place in places}.values())
    if len(alongs) * (pitch := LINE * height + 0.05) > ends[1] - ends[0]:
        return []
    marks = []
    for along, spot in zip(alongs, _spread(alongs, pitch, ends), strict=True):
        leader = [point(axis, *each) for each in ((along, edge), (along, edge - 1), (spot, edge - 4), (spot, edge - 5))]
        text = Text(
            _LAYER, _figure(along - origin[axis], scale), point(axis, spot, edge - 6), height, "right", not axis
        )
        x, y, length, width = box_of(text)
        text = text._replace(at=(x + length / 2, y + width / 2), align="centre")
        marks.append(Dimension(_LAYER, origin, leader[0], axis, scale, leader[-1], [Path(_LAYER, leader)], text, True))
    return marks


def _spread(places: Sequence[float], pitch: float, ends: Point) -> list[float]:
    """As near to their places as a pitch apart allows: isotonic regression, by pooling adjacent violators."""
    pools: list[list[float]] = []
    for k, place in enumerate(places):
        pools.append([place - k * pitch])
        while any(sum(a) / len(a) > sum(b) / len(b) for a, b in pairwise(pools[-2:])):
            pools[-2:] = [pools[-2] + pools[-1]]
    low, high = ends[0] + pitch / 2, ends[1] - (len(places) - 0.5) * pitch
    firsts = (min(max(sum(pool) / len(pool), low), high) for pool in pools for _ in pool)
    return [first + k * pitch for k, first in enumerate(firsts)]


def _figure(on_paper: float, scale: int) -> str:
    return f"{round(abs(on_paper) * scale / 1000, 6):.2f}"
