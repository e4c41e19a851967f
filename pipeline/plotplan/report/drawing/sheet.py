"""The paper under a plan: its scale, and the marks that measure."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from markupsafe import Markup
from shapely.geometry.base import BaseGeometry

from plotplan.layout.layout import Pose
from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.drawing import svg
from plotplan.report.drawing.palette import INK, MUTED, RULE
from plotplan.results.run import Point
from plotplan.results.text import number


@dataclass(frozen=True)
class Sheet:
    """Maps the site to the drawing, whose y points down. With a module's pose it shows that module's own frame."""

    view: Box  # in metres
    scale: float  # drawing units per metre
    margin: float = 54
    pose: Pose = field(default_factory=Pose)
    sideways: bool = False  # a quarter turn clockwise: y runs to the right and x down

    @property
    def area(self) -> Box:
        """Where the view lands."""
        across, down = (self.view.width, self.view.length) if self.sideways else (self.view.length, self.view.width)
        return Box(self.margin, self.margin, self.scale * across, self.scale * down)

    @property
    def frame(self) -> Box:
        return Box(0, 0, self.area.length + 2 * self.margin, self.area.width + 2 * self.margin)

    def point(self, on_site: Point) -> Point:
        x, y = Pose(turns=-self.pose.turns % 4).point(on_site[0] - self.pose.x, on_site[1] - self.pose.y)
        return self._on_paper(-x if self.pose.mirrored else x, y)

    def _on_paper(self, x: float, y: float) -> Point:
        x, y = x - self.view.x, y - self.view.y
        across, down = (y, x) if self.sideways else (x, self.view.width - y)
        return self.margin + self.scale * across, self.margin + self.scale * down

    def box(self, on_site: Box) -> Box:
        x, y, length, width = on_site
        (x0, y0), (x1, y1) = self.point((x, y)), self.point((x + length, y + width))
        return Box(min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0))

    def fill(self, area: BaseGeometry, **look: svg.Attribute) -> Markup:
        """The part of it that is in view, if any."""
        rings = [[*map(self.point, ring)] for ring in outlines.rings(area, self.view)]
        return svg.path(*rings, closed=True, fill_rule="evenodd", **look) if rings else Markup()

    def lines(self, strokes: Iterable[outlines.Stroke], **look: svg.Attribute) -> Markup:
        """Likewise."""
        seen = [[*map(self.point, stroke)] for stroke in outlines.within(strokes, self.view)]
        return svg.path(*seen, closed=False, **look) if seen else Markup()

    def drawing(self, title: str, *layers: Markup) -> svg.Drawing:
        return svg.Drawing(title, self.frame.length, self.frame.width, Markup().join(layers))

    def rulers(self) -> tuple[Markup, list[Box]]:
        """Coordinates below and to the left, and the room that they take."""
        (x_ticks, y_ticks), (left, top, length, height) = self._ticks(), self.area
        (below, beside), bottom = (y_ticks, x_ticks) if self.sideways else (x_ticks, y_ticks), top + height
        ticks = [[(x, bottom + 2), (x, bottom + 6)] for x, _ in below.values()]
        ticks += [[(left - 2, y), (left - 6, y)] for _, y in beside.values()]
        figures = [(words, (x, bottom + 13)) for words, (x, _) in below.items()]
        figures += [(words, (left - 9 - svg.text_width(words, 9) / 2, y)) for words, (_, y) in beside.items()]
        last = max((x + svg.text_width(words, 9) / 2 for words, (x, _) in below.items()), default=0)
        axis_ends = (max(left + length + 20, last + 6), bottom + 13), (left - 12, top - 14)
        figures += zip("yx" if self.sideways else "xy", axis_ends, strict=True)
        marks = [svg.path(*ticks, stroke=MUTED, stroke_width=0.7), *(svg.text(words, at, 9) for words, at in figures)]
        return svg.group(marks, fill=MUTED), [Box.around(*at, svg.text_width(words, 9), 10) for words, at in figures]

    def _ticks(self) -> tuple[dict[str, Point], dict[str, Point]]:
        """By their figures, along x and along y. Survey coordinates are long, so they stand further apart."""
        view = self.view
        widest = svg.text_width(number(max(abs(view.x), abs(view.y)), 0), 9)
        step = round_step(max(40, widest + 16) / self.scale)
        return (
            {number(x): self._on_paper(x, view.y) for x in multiples(step, view.x, view.x + view.length)},
            {number(y): self._on_paper(view.x, y) for y in multiples(step, view.y, view.y + view.width)},
        )

    def grid(self) -> Markup:
        """A line from each tick of the rulers, and a border."""
        (below, beside), (left, top, length, height) = self._ticks()[:: -1 if self.sideways else 1], self.area
        lines = [[(x, top), (x, top + height)] for x, _ in below.values()]
        lines += [[(left, y), (left + length, y)] for _, y in beside.values()]
        border = svg.rect(self.area, fill="none", stroke=MUTED, stroke_width=0.7)
        return svg.path(*lines, stroke=RULE, stroke_width=0.5) + border

    def scale_bar(self) -> tuple[Markup, list[Box]]:
        """Under the rulers, and the room that it takes."""
        metres, left, top = round_step(90 / self.scale), self.area.x, self.area.y + self.area.width + 34
        part = metres * self.scale / 5
        marks = [svg.rect(Box(left + k * part, top, part, 4), fill="white" if k % 2 else INK) for k in range(5)]
        figures = svg.text("0", (left, top + 13), 9), svg.text(f"{number(metres)} m", (left + 5 * part, top + 13), 9)
        bar = svg.group(marks, stroke=INK, stroke_width=0.6) + svg.group(figures, fill=MUTED)
        return bar, [Box(left - 6, top, 5 * part + 30, 20)]

    def dimensions(self, on_site: Box) -> tuple[Markup, list[Box]]:
        """The box's sides, on lines above and to the right of the view, and the room that their figures take."""
        box, area = self.box(on_site), self.area
        top, right = area.y - 22, area.x + area.length + 22
        ends = [(box.x, top), (box.x + box.length, top), (right, box.y), (right, box.y + box.width)]
        slashes = [[(x - 3, y + 3), (x + 3, y - 3)] for x, y in ends]
        above, beside = (box.centre[0], top - 8), (right + 9, box.centre[1])
        marks = [
            svg.path(ends[:2], ends[2:], *slashes, stroke=MUTED, stroke_width=0.7),
            svg.text(f"{number(box.length / self.scale)} m", above),
            svg.text(f"{number(box.width / self.scale)} m", beside, upright=True),
        ]
        return svg.group(marks, fill=MUTED), [Box.around(*above, 52, 13), Box.around(*beside, 13, 52)]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def multiples(step: float, low: float, high: float) -> list[float]:
    return [step * count for count in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]
