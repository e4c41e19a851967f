"""How all that lies around the modules looks in a plan: the fence, features, roads and overpressure contours."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import shapely
from markupsafe import Markup
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK
from plotplan.plant.shapes import Shape
from plotplan.report import outlines, streets
from plotplan.report.drawing import svg
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.painter import border_of, tag_of, thing_key
from plotplan.report.drawing.palette import BLAST, BROKEN, EXISTING, HAZARD, INK, LAND, MUTED, ROAD, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.drawing.streets import existing_racks, gates, roads
from plotplan.results.run import Entry, Run, bounds, common, item_box
from plotplan.results.text import number

MOST_NAMED_ZOOMED_OUT = 30
POINT = 3.5  # drawing units; the radius of a feature without a size


class Surroundings:
    """Everything is cut off at the edge of the sheet's view."""

    def __init__(self, run: Run, sheet: Sheet) -> None:
        self.run, self.sheet, self._contours = run, sheet, outlines.contours(run)
        cut = {tag: name_box(shape, sheet.view) for tag, shape in run.shapes.items()}
        self.boxes = {tag: _visible(sheet.box(box)) for tag, box in cut.items() if box}
        self._features = [run.features[tag] for tag in self.boxes]

    def ground(self) -> Markup:
        """It lies under the modules."""
        run = self.run
        plain = (feature for feature in self._features if not _is_street(run, feature))
        land = self._mapped(outlines.rings(outlines.fenced(run), self.sheet.view))
        layers = [
            svg.path(*land, closed=True, fill=LAND) if land else Markup(),
            self.sheet.grid() if run.summary.anchored else Markup(),
            svg.group(self._clearances(), fill="none", stroke=MUTED, stroke_width=0.6, stroke_dasharray="1 2"),
            roads(run, self.sheet),
            self._outline(outlines.within_setback(run), "setback", MUTED, 0.8, "7 4"),
            self._fence(),
            *existing_racks(run, self.sheet),
            *map(self._feature, sorted(plain, key=lambda feature: -item_box(feature).area)),
            *gates(run, self.sheet),
            *(self._reach(tag, radius) for tag, _, radius in outlines.reaches_of_features(run)),
            *(self._outline(area, "contour", BLAST, 1.1, "10 3 2 3") for area in self._contours.values()),
        ]
        return svg.group(filter(None, layers))

    def label_areas(self, size: float) -> dict[str, Box]:
        """Where each feature's name goes. A road's runs along it, even if it is a little wider than the road."""
        areas = dict(self.boxes)
        for feature in self._features:
            if streets.is_paved(feature) and areas[feature.id].area > 20 * size:
                areas[feature.id] = at_least(areas[feature.id], 1.45 * size)
            elif feature.type == GATE:
                leaves = streets.gate_leaves(self.run, feature)
                areas[feature.id] = self.sheet.box(bounds(Box(*at, 0, 0) for leaf in leaves for at in leaf))
        return areas

    def names(self, label_areas: dict[str, Box], zoomed_out: bool) -> list[Label]:
        """When zoomed out, only those that matter most. A name joins its id where there are few."""
        run, few = self.run, len(self._features) <= MOST_NAMED_ZOOMED_OUT
        labels = []
        for feature in by_importance(run, self._features)[: MOST_NAMED_ZOOMED_OUT if zoomed_out else None]:
            words, colour = tag_of(run, feature)
            words += f" · {svg.shortened(feature.name)}" if feature.name and few else ""
            label = Label(words, label_areas[feature.id], colour, _fill(feature), thing_key("feature", feature.id))
            labels.append(label._replace(backing="white", beside=True) if feature.type in (RACK, GATE) else label)
        return labels

    def figures(self, labeller: Labeller) -> Markup:
        """Each contour's limit, on its line."""
        marks = []
        for limit, area in self._contours.items():
            label = Label(f"{number(limit)} kPa", self.sheet.area, BLAST)
            lines = sorted(map(shapely.LineString, self._on_paper(area)), key=lambda line: -line.length)
            for line in (line for line in lines[:6] if line.length > 6 * labeller.size):
                spots = shapely.line_interpolate_point(line, np.linspace(0.03, 0.97, 60), normalized=True)
                marks.append(labeller.draw_at_one_of(label, shapely.get_coordinates(spots)))
        return Markup().join(marks)

    def _on_paper(self, area: BaseGeometry) -> list[outlines.Stroke]:
        return self._mapped(outlines.edges(area, self.sheet.view))

    def _mapped(self, strokes: Iterable[outlines.Stroke]) -> list[outlines.Stroke]:
        return [[*map(self.sheet.point, stroke)] for stroke in strokes]

    def _outline(self, area: BaseGeometry, kind: str, colour: str, width: float, dashes: str | None) -> Markup:
        strokes = self._on_paper(area)
        line = svg.path(*strokes, stroke=colour, stroke_width=width, stroke_dasharray=dashes, class_=kind)
        return line if strokes else Markup()

    def _fence(self) -> Markup:
        broken = fence_is_broken(self.run)
        return self._outline(outlines.fenced(self.run), "fence", BROKEN if broken else INK, 1.8, None)

    def _reach(self, tag: str, radius: float) -> Markup:
        return self._outline(outlines.reach(self.run, tag, radius), "reach", HAZARD, 0.9, "5 3")

    def _clearances(self) -> Iterator[Markup]:
        for feature in self._features:
            if feature.clearance_m and not feature.crossable:
                yield svg.path(*self._on_paper(outlines.clearance(self.run, feature)))

    def _feature(self, feature: Entry) -> Markup:
        box, shape = self.boxes[feature.id], self.run.shapes[feature.id]
        stroke, width = border_of(self.run, feature, EXISTING)
        if _is_point(feature):
            shapes = [svg.circle(box.centre, POINT, fill="white"), svg.circle(box.centre, 1.2, fill=INK)]
        elif outlines.is_round(feature) and min(box[2:]) > 0.999 * feature.site_length_m * self.sheet.scale:  # uncut
            square = [svg.rect(box, fill="white", stroke_width=0.4)] * shape.is_box
            shapes = [*square, svg.circle(box.centre, box.length / 2)]
        elif shape.is_box:
            shapes = [svg.rect(box)]
        else:
            shapes = [self.sheet.fill(shape.geometry, fill=None) or self.sheet.lines([[*shape.corners]])]
        key = thing_key("feature", feature.id)
        return svg.group(
            shapes, fill=_fill(feature), stroke=stroke, stroke_width=width, class_="feature", data_thing=key
        )


def by_importance(run: Run, features: Iterable[Entry]) -> list[Entry]:
    ends = {tag for line in run.lines for tag in (line.from_id, line.to_id)}
    notable = {*ends, *run.hazards, *run.overpressure_at}
    return sorted(features, key=lambda f: (f.id not in run.broken, f.id not in notable, -item_box(f).area))


def fence_is_broken(run: Run) -> bool:
    return any(violation.rule in ("site.boundary", "site.fence_overpressure") for violation in run.violations)


def name_box(shape: Shape, view: Box) -> Box | None:
    """Where a name goes, or points: the box around a slanted or bent feature may lie mostly off it."""
    seen = shape.geometry.intersection(outlines.shape_of(view))
    if seen.is_empty or shape.is_box or shape.radius:
        return None if seen.is_empty else common(shape.box, view)
    for start, end, width in sorted(streets.stretches(shape), key=lambda each: -math.dist(*each[:2])):
        box = bounds(Box(*at, 0, 0) for at in (start, end))
        if min(box[2:]) < 0.1 * width and (part := common(at_least(box, width), view)):  # it lies along the grid
            return part
    if not seen.area:
        return Box((spot := seen.representative_point()).x, spot.y, 0, 0)
    radius = shapely.maximum_inscribed_circle(seen)
    x, y = radius.coords[0]
    return Box(x, y, 0, 0).grown(radius.length)


def _is_street(run: Run, feature: Entry) -> bool:
    """Whether it is drawn with the roads, the racks or the gates."""
    if feature.type == GATE:
        return _is_point(feature)
    return (streets.is_paved(feature) or feature.type == RACK) and run.shapes[feature.id].geometry.area > 0


def _is_point(feature: Entry) -> bool:
    return not (feature.site_length_m or feature.site_width_m)


def _fill(feature: Entry) -> str:
    return ROAD if streets.is_paved(feature) else tint(EXISTING, 0.22)


def _visible(box: Box) -> Box:
    return at_least(box, 1 if box.length or box.width else 2 * POINT)


def at_least(box: Box, least: float) -> Box:
    return Box.around(*box.centre, max(box.length, least), max(box.width, least))
