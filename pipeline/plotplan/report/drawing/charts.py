"""Axes, and the chart of a solver's progress."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.palette import BLUE, INK, MUTED, RULE
from plotplan.report.drawing.sheet import multiples, round_step
from plotplan.results.run import Entry, Point
from plotplan.results.text import number

Span = tuple[float, float]


@dataclass(frozen=True)
class Axes:
    area: Box
    xs: Span
    ys: Span

    def point(self, x: float, y: float) -> Point:
        """A value off the chart is held at its edge."""
        across, up = (min(max((v - low) / (high - low), 0), 1) for v, (low, high) in ((x, self.xs), (y, self.ys)))
        return self.area.x + across * self.area.length, self.area.y + (1 - up) * self.area.width

    def grid(self, x_title: str, y_title: str = "") -> Markup:
        left, top, length, height = self.area
        xs = {words: self.point(x, 0)[0] for x, words in _ticks(self.xs, min(length / 42, 11))}
        ys = {words: self.point(0, y)[1] for y, words in _ticks(self.ys, min(height / 24, 9))}
        marks = [
            svg.path(*([(left, y), (left + length, y)] for y in ys.values()), stroke=RULE, stroke_width=0.7),
            svg.path(*([(x, top + height), (x, top + height + 4)] for x in xs.values()), stroke=MUTED),
            svg.path([(left, top + height), (left + length, top + height)], stroke=MUTED),
            *(svg.text(words, (x, top + height + 13), 10) for words, x in xs.items()),
            *(svg.text(words, (left - 6, y), 10, "end") for words, y in ys.items()),
            svg.text(x_title, (left + length / 2, top + height + 30)),
            svg.text(y_title, (12, top + height / 2), upright=True),
        ]
        return svg.group(marks, fill=MUTED)


def padded(values: Sequence[float], share: float = 0.08) -> Span:
    low, high = min(values), max(values)
    room = max(share * (high - low), 1e-3 * abs(high)) or 1
    return max(0, low - room), high + room


def _ticks(span: Span, most: float) -> Iterator[tuple[float, str]]:
    step = round_step((span[1] - span[0]) / most)
    unit, suffix = next((u for u in ((1e9, " bn"), (1e6, " M"), (1e3, " k")) if span[1] >= 2 * u[0]), (1, ""))
    places = max(0, -math.floor(math.log10(step / unit) + 1e-9))
    for value in multiples(step, *span):
        yield value, f"{value / unit:,.{places}f}{suffix}"


def convergence(title: str, steps: list[Entry]) -> svg.Drawing | None:
    costs = _best_so_far([(step.seconds, step.best_cost) for step in steps], 1)
    bounds = _best_so_far([(step.seconds, step.lower_bound) for step in steps], -1)
    if not costs:
        return None
    # The first values are far off, and would flatten all that follows.
    final, end = costs[-1][1], max(step.seconds for step in steps)
    shown = [value for _, value in costs + bounds if 0.8 * final <= value <= 1.1 * final]
    axes = Axes(Box(58, 30, 198, 130), (0, max(end, 0.01) * 1.03), padded(shown + [value for _, value in bounds[-1:]]))
    marks = [svg.text(svg.shortened(title, 34), (8, 11), 12, "start", font_weight="bold"), axes.grid("seconds")]
    for series, colour, dashes in ((bounds, BLUE, "5 3"), (costs, INK, None)):
        if series:
            stairs = [axes.point(*corner) for corner in _stairs(series, end)]
            marks.append(svg.path(stairs, stroke=colour, stroke_width=1.7, stroke_dasharray=dashes))
            marks.append(svg.circle(stairs[-1], 2.5, fill=colour))
    return svg.Drawing(f"{title}: cost and bound over {number(end, 1)} s", 268, 202, Markup().join(marks))


def _best_so_far(values: list[tuple[float, float | None]], sign: int) -> list[Point]:
    records: list[Point] = []
    for seconds, value in sorted(values, key=lambda pair: pair[0]):
        if value is not None and (not records or sign * value < sign * records[-1][1]):
            records.append((seconds, value))
    return records


def _stairs(series: list[Point], end: float) -> Iterator[Point]:
    for (start, value), stop in zip(series, [*(seconds for seconds, _ in series[1:]), end], strict=True):
        yield from ((start, value), (stop, value))
