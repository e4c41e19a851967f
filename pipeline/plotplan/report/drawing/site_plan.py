"""The plan of the whole site. A long one on open ground is folded into bands, which read like lines of text."""

import math
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.drawing import compass, svg
from plotplan.report.drawing.floor_plans import LEGIBLE_SCALE, SITE_PAGE
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.painter import Painter, thing_key
from plotplan.report.drawing.palette import INK, module_colours, tint
from plotplan.report.drawing.pipes import pipes
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.drawing.streets import new_racks
from plotplan.report.drawing.surroundings import MOST_NAMED_ZOOMED_OUT, Surroundings
from plotplan.results.run import Entry, Run, area_box, bounds, item_box

BAND_SCALE = 4.5  # drawing units per metre at which the names of ordinary modules find room
BAND_DEPTH = 260  # drawing units, at most
BAND_MARGIN = 38
ANCHORED_PAGE = 872, 680
WORTH_ENLARGING = 1.6


def is_sideways(run: Run) -> bool:
    """A site that is long in y fills a screen only on its side. A lone module is left upright, and north if it can."""
    if run.summary.anchored:
        whole = outlines.extent(run)
        return whole.width > 2.2 * whole.length
    return len(run.modules) > 1 and run.summary.site_width_m > 1.3 * run.summary.site_length_m


def site_plans(run: Run) -> list["SitePlan"]:
    """The whole site; then, if its modules are small in that, their part of it enlarged. The last has the floors."""
    if not run.summary.anchored:
        return [SitePlan(run, outlines.extent(run))]
    whole, part = _padded(outlines.extent(run), 0.025), _padded(outlines.built_up(run), 0.08)
    part = part.grown(2 * run.summary.road_width_m) if run.roads else part  # to show the roads that they front
    sideways = is_sideways(run)
    if _fitted(part, ANCHORED_PAGE, sideways) < WORTH_ENLARGING * _fitted(whole, ANCHORED_PAGE, sideways):
        return [SitePlan(run, whole)]
    return [SitePlan(run, whole, by_floor=False), SitePlan(run, part, enlarged=True)]


def _padded(box: Box, share: float) -> Box:
    return box.grown(share * max(box.length, box.width))


def _fitted(view: Box, page: tuple[int, int], sideways: bool) -> float:
    across, down = (view.width, view.length) if sideways else (view.length, view.width)
    return min(page[0] / across, page[1] / down)


class _Frame(NamedTuple):
    """What all floors share."""

    ground: Markup
    marks: Markup  # that measure and name
    taken: list[Box]


class SitePlan:
    def __init__(self, run: Run, view: Box, by_floor: bool = True, enlarged: bool = False) -> None:
        self.run, self.enlarged, self.sideways, self.colours = run, enlarged, is_sideways(run), module_colours(run)
        floors = run.floors()
        self.floors = [None, *(floors if by_floor and len(floors) > 1 else ())]
        self.bands = self._bands(view)
        self.folded, sheets = len(self.bands) > 1, [sheet for sheet, _ in self.bands]
        zoom = 1.3 * LEGIBLE_SCALE / sheets[0].scale
        many = len(run.items) > 30 or len(run.features) > MOST_NAMED_ZOOMED_OUT
        crowded = many or (run.summary.anchored and zoom > 2.5)
        self._is_tagged = zoom <= 1.3 or not crowded  # otherwise the tags could not be read
        self._pen = 1 if self._is_tagged else max(0.7 * run.has_surroundings, 1 / zoom)
        self._lines = [self._lines_in(sheet) for sheet in sheets]
        self._frames = [self._frame(*band) for band in self.bands]

    @cached_property
    def drawings(self) -> dict[int | None, svg.Drawing]:
        """By floor, and under None all of them."""
        return {floor: self._drawing(floor) for floor in self.floors}

    def _drawing(self, floor: int | None) -> svg.Drawing:
        subject = "the modules on the site" if self.enlarged else "site plan"
        title = f"{self.run.summary.plant}: {subject}, {f'floor {floor}' if floor else 'all floors'}"
        width, depth = max(sheet.frame.length for sheet, _ in self.bands), self.bands[0][0].frame.width
        content = Markup().join(
            svg.group(self._band(k, floor), transform=f"translate(0 {k * depth:.2f})" if k else None)
            for k in range(len(self.bands))
        )
        height = len(self.bands) * depth
        if outlines.norths(self.run):
            content += compass.compass(self.run, self.bands[0][0], width)
            width, height = width + compass.WIDTH, max(height, compass.height(self.run))
        return svg.Drawing(title, width, height, content)

    def _bands(self, view: Box) -> list[tuple[Sheet, list[Entry]]]:
        modules = [*self.run.modules.values()]
        across, down = (view.width, view.length) if self.sideways else (view.length, view.width)
        folds = len(modules) > 6 and not self.run.summary.anchored
        groups = self._groups(math.ceil(across * min(BAND_SCALE, BAND_DEPTH / down) / SITE_PAGE[0]) if folds else 1)
        if len(groups) == 1:
            scale = _fitted(view, ANCHORED_PAGE if self.run.summary.anchored else SITE_PAGE, self.sideways)
            return [(Sheet(view, scale, 76, sideways=self.sideways), modules)]
        views = [  # each as deep as the site, so that the rulers agree
            v._replace(x=view.x, length=down) if self.sideways else v._replace(y=view.y, width=down)
            for v in map(self._view, groups)
        ]
        scale = SITE_PAGE[0] / max(v.width if self.sideways else v.length for v in views)
        sheets = [Sheet(v, scale, BAND_MARGIN, sideways=self.sideways) for v in views]
        return list(zip(sheets, groups, strict=True))

    def _band(self, k: int, floor: int | None) -> list[Markup]:
        (sheet, modules), (ground, marks, taken) = self.bands[k], self._frames[k]
        painter = Painter(self.run, sheet, floor, self._pen)
        items = painter.shown(item for module in modules for item in self.run.members[module.module])
        return [
            ground,
            *map(painter.deck, modules),
            *(zone for module in modules for zone in painter.zones(module)),
            *(opening for module in modules for opening in painter.openings(module)),
            *new_racks(self.run, sheet, painter.pen),
            *(space for module in modules for space in painter.access(module)),
            painter.equipment(items),
            pipes(painter, self._lines[k]),
            marks,
            painter.tags(items, taken) if self._is_tagged else Markup(),
        ]

    def _frame(self, sheet: Sheet, modules: list[Entry]) -> _Frame:
        run, around = self.run, Surroundings(self.run, sheet)
        measures = [sheet.rulers()]
        if not self.folded:
            fence = [] if self.enlarged else [Box(x, y, 0, 0) for x, y in run.fence]
            measures.append(sheet.dimensions(bounds(fence or map(area_box, modules))))
        if run.summary.anchored:
            measures.append(sheet.scale_bar())
        marks, taken = Markup().join(mark for mark, _ in measures), [box for _, room in measures for box in room]
        if len(run.modules) == 1 and not run.has_surroundings:
            return _Frame(Markup(), marks, taken)
        names, named = self._names(around, modules, taken)
        return _Frame(around.ground(), marks + names, taken + named)

    def _names(self, around: Surroundings, modules: list[Entry], taken: list[Box]) -> tuple[Markup, list[Box]]:
        """Names stay off footprints that have tags or lie in one band. On a plan without tags, none hides another."""
        zoomed_out, size = not self._is_tagged, 12 if self._is_tagged else 10
        sheet, beside = around.sheet, self.folded or not zoomed_out or bool(self.run.summary.anchored)
        decks = {module.module: sheet.box(area_box(module)) for module in modules}
        label_areas = around.label_areas(size)
        racks = (sheet.box(area_box(rack)) for rack in self.run.racks)
        shapes = [*decks.values(), *label_areas.values(), *racks]
        labeller = Labeller(sheet.frame, size, shapes, taken, optional=zoomed_out)
        labels = [
            Label(self._name(name), deck, INK, tint(self.colours[name], 0.2), thing_key("module", name), True, beside)
            for name, deck in decks.items()
        ]
        names = (
            labeller.draw(labels)
            + labeller.draw(around.names(label_areas, zoomed_out), optional=True)
            + around.figures(labeller)
        )
        return names, labeller.boxes

    def _name(self, module: str) -> str:
        return "✕ " * (self.run.has_surroundings and module in self.run.broken) + svg.shortened(module)

    def _view(self, modules: list[Entry]) -> Box:
        items = (item for module in modules for item in self.run.members[module.module])
        spaces = (space for module in modules for space in self.run.access_in[module.module])
        return bounds([*map(area_box, (*modules, *spaces)), *map(item_box, items)])

    def _groups(self, count: int) -> list[list[Entry]]:
        """Each module is drawn whole, in the band that holds its centre."""
        along = {name: area_box(module).centre[self.sideways] for name, module in self.run.modules.items()}
        low, span = min(along.values()), max(along.values()) - min(along.values())
        groups: list[list[Entry]] = [[] for _ in range(count)]
        for name, module in self.run.modules.items():
            groups[min(count - 1, int(count * (along[name] - low) / (span or 1)))].append(module)
        return [group for group in groups if group]

    def _lines_in(self, sheet: Sheet) -> list[Entry]:
        if not self.folded:
            return self.run.lines
        low, length = sheet.view[self.sideways], sheet.view[2 + self.sideways]
        return [line for line, (first, last) in self._spans if first <= low + length and low <= last]

    @cached_property
    def _spans(self) -> list[tuple[Entry, list[float]]]:
        along = (
            [at[self.sideways] for at in self.run.routes.get(k.line) or self.run.estimate(k)] for k in self.run.lines
        )
        return [(line, [min(places), max(places)]) for line, places in zip(self.run.lines, along, strict=True)]
