"""What plans and elevations share: a part of the plant at a scale, with its title, its tags and its clouds."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.cad.hidden_lines import paths
from plotplan.report.cad.layers import kind_of
from plotplan.report.cad.marks import Circle, Dimension, Line, Mark, Path, Text, Viewport
from plotplan.report.cad.model import Model, lines_of
from plotplan.report.sheets import dimensions
from plotplan.report.sheets.changes import Changes, clouds
from plotplan.report.sheets.labels import Labeller
from plotplan.report.sheets.lettering import LINE, box_of, length_of, shortened
from plotplan.report.sheets.paper import SCALES, SMALL, Paper
from plotplan.results.run import Entry, Point, Run, area_box, common, item_box

# How much it matters that a text covers these, where it is 1 for other lines.
_WEIGHTS = {"SHAPES": 2.5, "ACCESS": 0.6, "RACK-BENTS": 0.4, "PIPE-RUNS": 0.2, "GRID": 0.15, "CENTRE-LINES": 0.15}
_WEIGHTS |= {"PAVING": 0, "RACK-AREAS": 0}
_TITLE = 11  # millimetres under a view
_TAGS_SHARE = 0.35  # the most of a module's area that its tags may need


class Subject(NamedTuple):
    """What the sheets are drawn from."""

    run: Run
    model: Model
    paper: Paper
    changes: Changes

    def tag(self, words: str, layer: str = "TAGS") -> Text:
        layer, height = "VIOLATIONS" if words in self.run.broken else layer, self.paper.text
        return Text(layer, shortened(words, 24 * height, height), (0, 0), height)

    def legible_scale(self, module: Entry, items: Iterable[Entry]) -> int:
        """The smallest at which these items of a module can all be tagged."""
        needed = sum(box_of(self.tag(item.id)).area for item in items) or 1
        most = 1000 * math.sqrt(_TAGS_SHARE * area_box(module).grown(1).area / needed)
        return max(scale for scale in SCALES if scale <= max(most, 100))


class Margins(NamedTuple):
    """Around a view's window, for its dimensions and grid labels. Its title comes under the lower one."""

    left: float
    low: float
    right: float
    high: float

    def around(self, window: Box, scale: int) -> Point:
        length, width = (1000 * side / scale for side in window[2:])
        return self.left + length + self.right, _TITLE + self.low + width + self.high

    def widest(self, centre: Point, scale: int, room: Box) -> Box:
        """The largest window that fits the room."""
        length, width = np.subtract(room[2:], self.around(Box(0, 0, 0, 0), scale)).tolist()
        return Box.around(*centre, length * scale / 1000, width * scale / 1000)

    def tiles(self, window: Box, scale: int, room: Box) -> list[Box]:
        """The fewest equal parts that each fit the room, from the top left."""
        most = self.widest(window.centre, scale, room)
        columns, rows = math.ceil(window.length / most.length), math.ceil(window.width / most.width)
        length, width = window.length / columns, window.width / rows
        corners = ((i, j) for j in reversed(range(rows)) for i in range(columns))
        return [Box(window.x + i * length, window.y + j * width, length, width) for i, j in corners]


class View:
    """Draw its lines first, then call `start_labelling`, and then add its texts: each avoids all before it."""

    def __init__(self, subject: Subject, window: Box, scale: int, margins: Margins, corner: Point) -> None:
        self.subject, self.window, self.scale, self.ratio = subject, window, scale, 1000 / scale
        self.height, (length, width) = subject.paper.text, margins.around(window, scale)
        self.frame = Box(corner[0], corner[1] + _TITLE, length, width - _TITLE)
        self.box = Box(self.frame.x + margins.left, self.frame.y + margins.low, *(self.ratio * s for s in window[2:]))
        self.marks: list[Mark] = []
        self._seen: list[tuple[Mark, BaseGeometry]] = []
        self._deleted: list[tuple[str, Box]] = []

    def at(self, point: Point) -> Point:
        x, y = point[0] - self.window.x, point[1] - self.window.y
        return self.box.x + self.ratio * x, self.box.y + self.ratio * y

    def part(self, box: Box) -> Box | None:
        """What the window holds of it, on the sheet."""
        inside = common(box, self.window)
        return inside and Box(*self.at(inside[:2]), self.ratio * inside.length, self.ratio * inside.width)

    def parts(self, geometries: Sequence[BaseGeometry]) -> list[BaseGeometry]:
        inside = shapely.intersection(np.array(geometries, object), outlines.shape_of(self.window))
        return [*shapely.transform(inside, lambda points: (points - self.window[:2]) * self.ratio + self.box[:2])]

    def show(self, layers: Iterable[str], overhead: Iterable[str] = ()) -> None:
        port = Viewport("VIEWPORTS", self.box, self.window, frozenset(layers), frozenset(overhead))
        self._seen = self.subject.model.within(self.window, port.shown)
        self.marks.append(port)

    def cloud_changes(self, floor: int | None = None) -> None:
        """In a plan of that floor, or of the site. Whatever has gone from a place leaves its outline there."""
        places = [each for each in self.subject.changes.within(self.window) if not floor or floor in each.floors]
        areas = self.parts([place.outline for place in places])
        for (_, _, former), area in zip(places, areas, strict=True):
            if former is not None:
                self.marks += paths(area.boundary, "FORMER") if area.geom_type.endswith("Polygon") else []
                self._deleted += [(former, heart(area))] * (former not in self.subject.run.things)
        self.marks += clouds(areas)

    def start_labelling(self, items: Iterable[Box]) -> None:
        """The `items` are boxes on the sheet that no text of another should cover."""
        seen = zip((mark for mark, _ in self._seen), self.parts([lines for _, lines in self._seen]), strict=True)
        drawn = [*seen, *((mark, lines) for mark in self.marks if (lines := lines_of(mark)))]
        weighted = [(lines, _WEIGHTS.get(kind_of(mark.layer), 1)) for mark, lines in drawn]
        self.labeller = Labeller(self.frame, weighted, items)

    def boxes_of(self, items: Iterable[Entry]) -> dict[str, Box]:
        """In plan, by their tags."""
        return {item.id: box for item in items if (box := self.part(item_box(item))) and box.area > 1e-6}

    def put(self, text: Text) -> None:
        self.marks += self.labeller.put(text)

    def dimension(self, spans: Iterable[dimensions.Span]) -> None:
        self.marks += dimensions.linear(spans, self.labeller, self.scale, self.height)

    def add_ordinates(self, ordinates: Sequence[Dimension]) -> None:
        for ordinate in ordinates:
            self.labeller.take(box_of(ordinate.text))
            self.labeller.keep_clear([(ordinate.end, ordinate.through)])
        self.marks += ordinates

    def tag(self, boxes: dict[str, Box], layer: str = "TAGS") -> None:
        """Small items choose first, since they have the fewest good spots."""
        for tag in sorted(boxes, key=lambda tag: boxes[tag].area):
            self.marks += self.labeller.tag(self.subject.tag(tag, layer), boxes[tag])

    def finished(self, title: str) -> list[Mark]:
        for tag, box in self._deleted:
            text = self.subject.tag(tag)
            self.marks += self.labeller.tag(text._replace(layer="REVISION", words=f"{text.words} deleted"), box)
        for cloud in [mark for mark in self.marks if isinstance(mark, Path) and mark.bulge]:
            self._mark_revision(cloud.points)
        (x, _), y, height = self.frame.centre, self.frame.y - 0.4 * _TITLE, 1.3 * self.height
        scale = f"  1:{self.scale}"
        words = shortened(title, self.frame.length - length_of(scale, height, True) - 2, height, True) + scale
        half, under = length_of(words, height, True) / 2, y - LINE * height / 2
        rule = Line("NOTES", (x - half, under), (x + half, under))
        return [*self.marks, Text("NOTES", words, (x, y), height, bold=True), rule]

    def _mark_revision(self, cloud: Sequence[Point]) -> None:
        if revision := self.subject.run.summary.revision:
            text = Text("REVISION", shortened(revision, 3 * SMALL, SMALL), (0, 0), SMALL)
            half, (x, y) = 2.2 + box_of(text).length / 2, np.mean(cloud, axis=0).tolist()
            outward = [(a + math.copysign(half, a - x), b + math.copysign(half, b - y)) for a, b in cloud]
            spots = sorted(outward[:: 1 + len(outward) // 24], key=lambda spot: -sum(spot))
            if spot := self.labeller.room_at_one_of((2 * half, 2 * half), spots, math.inf):
                self.marks += triangle(text._replace(at=(spot[0], spot[1] - 0.4 * half)), half)


def triangle(text: Text, half: float) -> Iterator[Mark]:
    """A revision's mark."""
    x, y = text.at[0], text.at[1] - 0.8 * text.height
    yield from (Path(text.layer, [(x - half, y), (x + half, y), (x, y + 1.73 * half)], True), text)


def point_sign(at: Point) -> list[Mark]:
    x, y = at
    arms = ((x - 1.8, y), (x + 1.8, y)), ((x, y - 1.8), (x, y + 1.8))
    return [Circle("POINTS", at, 1.2), *(Line("POINTS", *arm) for arm in arms)]


def heart(area: BaseGeometry) -> Box:
    """What a tag of it should point at: its box, if it about fills that; or else a square within it."""
    if area.area > 0.75 * (box := _box_around(area)).area:
        return box
    spot = area.representative_point()
    return Box(spot.x, spot.y, 0, 0).grown(0.7 * spot.distance(area.boundary) if area.area else 0)


def _box_around(geometry: BaseGeometry) -> Box:
    x0, y0, x1, y1 = geometry.bounds
    return Box(x0, y0, x1 - x0, y1 - y0)
