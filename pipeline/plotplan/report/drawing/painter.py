"""How equipment and zones look in any plan."""

from collections.abc import Iterable, Iterator
from urllib.parse import quote

from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.drawing import svg
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.palette import ACCESS, BROKEN, DECK, HAZARD, INK, MUTED, ZONE, module_colours, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.equipment import parts_of
from plotplan.report.parts import view
from plotplan.results.run import Entry, Point, Run, area_box, bounds, common, item_box

TAG_SIZE = 11


def thing_key(kind: str, name: object) -> str:
    """Tells the report's viewer which item, module, feature or line a shape or a row stands for."""
    return f"{kind}:{quote(str(name), safe='')}"


def key_of(run: Run, tag: str) -> str:
    """Of an item or a feature; or else of a module."""
    return thing_key("item" if tag in run.items else "feature" if tag in run.features else "module", tag)


def tag_of(run: Run, item: Entry) -> tuple[str, str]:
    """Its words and their colour."""
    broken, hazard = item.id in run.broken, item.id in run.hazards
    return "✕ " * broken + "▲ " * hazard + svg.shortened(item.id), BROKEN if broken else HAZARD if hazard else INK


def border_of(run: Run, item: Entry, usual: str | None) -> tuple[str | None, float]:
    """Its colour and width."""
    if item.id in run.broken:
        return BROKEN, 3.0
    return (HAZARD, 1.8) if item.id in run.hazards else (usual, 1.0)


class Painter:
    """Draws one floor on a sheet; with no floor, all of them seen from above. `pen` scales lines and tags."""

    def __init__(self, run: Run, sheet: Sheet, floor: int | None, pen: float = 1) -> None:
        self.run, self.sheet, self.floor, self.pen = run, sheet, floor, pen
        self.colours = module_colours(run)

    def shown(self, items: Iterable[Entry]) -> list[Entry]:
        """Largest first, so that none hides a smaller one."""
        here = (item for item in items if self.floor is None or self.floor in self.run.floors_of(item))
        return sorted(here, key=lambda item: -item_box(item).area)

    def deck(self, module: Entry) -> Markup:
        built, broken = (self.floor or 1) <= module.floors_built, module.module in self.run.broken
        return svg.rect(
            self.sheet.box(area_box(module)),
            fill=DECK if built else "white",
            stroke=BROKEN if broken else MUTED,
            stroke_width=2.5 if broken else self.pen,
            stroke_dasharray=None if built else self.dashes(2, 3),
            data_thing=thing_key("module", module.module),
        )

    def zones(self, module: Entry) -> Iterator[Markup]:
        for box in self.zone_boxes(module):
            outline = svg.rect(box, fill=tint(ZONE, 0.1))
            hatch = svg.path(*_hatching(box, 9 * self.pen))
            yield svg.group([outline, hatch], class_="zone", stroke=tint(ZONE, 0.7), stroke_width=0.6 * self.pen)

    def zone_boxes(self, module: Entry) -> dict[Box, str]:
        """Their kinds, by the part of each that lies on the footprint."""
        deck = self.sheet.box(area_box(module))
        zones = (zone for zone in self.run.zones[module.module] if self.floor in (None, zone.floor))
        return {box: zone.kind for zone in zones if (box := common(self.sheet.box(area_box(zone)), deck)) and box.area}

    def openings(self, module: Entry) -> Iterator[Markup]:
        """But for those that their own items fill."""
        for item in self.run.openings(module.module, self.floor or 1):
            if self.floor not in self.run.floors_of(item):
                box = self.sheet.box(item_box(item))
                shapes = [svg.rect(box, fill="white"), svg.path(*outlines.diagonals(box))]
                yield svg.group(shapes, stroke=MUTED, stroke_width=0.6 * self.pen, class_="opening")

    def access(self, module: Entry) -> Iterator[Markup]:
        """See-through, and hatched the other way than a zone, since they may overlap each other and the zones."""
        for space in self.run.access_in[module.module]:
            if self.floor in (None, space.floor):
                box, dashes = self.sheet.box(area_box(space)), self.dashes(3, 2)
                outline = svg.rect(box, fill=ACCESS, fill_opacity=0.05, stroke_dasharray=dashes, class_="access")
                strokes = ([(2 * box.centre[0] - x, y) for x, y in each] for each in _hatching(box, 5 * self.pen))
                shapes = [outline, svg.path(*strokes, opacity=0.4)]
                yield svg.group(shapes, stroke=ACCESS, stroke_width=0.7 * self.pen)

    def equipment(self, items: list[Entry]) -> Markup:
        clearances = [svg.rect(self.sheet.box(item_box(i).grown(i.clearance_m))) for i in items if i.clearance_m]
        dotted = svg.group(
            clearances, fill="none", stroke=MUTED, stroke_width=0.7 * self.pen, stroke_dasharray=self.dashes(1, 2)
        )
        return dotted + svg.group(map(self._item, items), fill_opacity=0.7 if self.floor is None else None)

    def _item(self, item: Entry) -> Markup:
        """The rules take its box, which is drawn faintly behind its shape."""
        colour, is_box = self.colours[item.module], item.shape == "box"
        stroke, width = border_of(self.run, item, colour if is_box else tint(colour, 0.4))
        dashes = self.dashes(4, 2) if self._from_below(item) else None
        body = svg.rect(
            self.sheet.box(item_box(item)),
            fill=self._fill(item) if is_box else tint(colour, 0.06),
            stroke=stroke,
            stroke_width=width * self.pen,
            stroke_dasharray=dashes,
            class_="item",
            data_thing=thing_key("item", item.id),
        )
        if not is_box:
            look: dict[str, svg.Attribute] = {
                "stroke": colour,
                "stroke_width": 0.8 * self.pen,
                "stroke_dasharray": dashes,
            }
            body += svg.group(self._shape(item), fill_opacity=1, pointer_events="none", class_="shape", **look)
        if not (front := self._front(item)):
            return body
        return body + svg.path(front, stroke=INK, stroke_width=1.2 * self.pen, class_="front", pointer_events="none")

    def _shape(self, item: Entry) -> Iterator[Markup]:
        for points, radius in view(parts_of(item)):
            if radius:
                yield svg.circle(self.sheet.point(points[0]), radius * self.sheet.scale, fill=self._fill(item))
            else:
                yield svg.path([*map(self.sheet.point, points)], closed=True, fill=self._fill(item))

    def _front(self, item: Entry) -> list[Point]:
        return [*map(self.sheet.point, outlines.front_mark(item, 6 * self.pen / self.sheet.scale))]

    def dashes(self, on: float, off: float) -> str:
        return f"{on * self.pen:.3g} {off * self.pen:.3g}"

    def _from_below(self, item: Entry) -> bool:
        return self.floor is not None and item.floor < self.floor

    def _fill(self, item: Entry) -> str:
        return tint(self.colours[item.module], 0.08 if self._from_below(item) else 0.3)

    def tags(self, items: list[Entry], taken: Iterable[Box], others: Iterable[Label] = ()) -> Markup:
        labels = [self._label(item) for item in items]
        fronts = [bounds(Box(*at, 0, 0) for at in front) for front in map(self._front, items) if front]
        spaces = (space for item in items for space in self.run.access_to[item.id] if self.floor in (None, space.floor))
        shapes = [*(label.shape for label in labels), *fronts, *(self.sheet.box(area_box(space)) for space in spaces)]
        labeller = Labeller(self.sheet.frame, TAG_SIZE * self.pen, shapes, taken)
        return labeller.draw([*labels, *others])

    def _label(self, item: Entry) -> Label:
        words, colour = tag_of(self.run, item)
        backing = "white" if self.floor is None else self._fill(item)
        return Label(words, self.sheet.box(item_box(item)), colour, backing, thing_key("item", item.id))


def _hatching(box: Box, spacing: float) -> Iterator[list[Point]]:
    for count in range(1, int((box.length + box.width) / spacing) + 1):
        offset = count * spacing
        down, across = min(offset, box.width), min(offset, box.length)
        yield [(box.x + offset - down, box.y + down), (box.x + across, box.y + offset - across)]
