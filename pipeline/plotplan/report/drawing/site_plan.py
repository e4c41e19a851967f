"""The plan of the whole site. A long one is folded into bands, which read like lines of text."""

import math
from functools import cached_property

from markupsafe import Markup

from plotplan.layout.layout import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.floor_plans import LEGIBLE_SCALE, SITE_PAGE
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.painter import Painter, tip_key
from plotplan.report.drawing.palette import INK, module_colours, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.results.run import Entry, Run, area_box, bounds, item_box

BAND_SCALE = 4.5  # drawing units per metre at which the names of ordinary modules find room
BAND_DEPTH = 260  # drawing units, at most
BAND_MARGIN = 38


def is_sideways(run: Run) -> bool:
    """A site that is long in y fills a screen only on its side. A lone module is left upright."""
    return len(run.modules) > 1 and run.summary.site_width_m > 1.3 * run.summary.site_length_m


class SitePlan:
    def __init__(self, run: Run) -> None:
        self.run, self.sideways, self.colours = run, is_sideways(run), module_colours(run)
        view = self._view([*run.modules.values()])
        across, down = (view.width, view.length) if self.sideways else (view.length, view.width)
        folded_scale = min(BAND_SCALE, BAND_DEPTH / down)
        groups = self._groups(math.ceil(across * folded_scale / SITE_PAGE[0]) if len(run.modules) > 6 else 1)
        self.folded = len(groups) > 1
        if self.folded:  # each as deep as the site, so that the rulers agree
            views = [self._view(modules) for modules in groups]
            views = [
                v._replace(x=view.x, length=down) if self.sideways else v._replace(y=view.y, width=down) for v in views
            ]
            scale = SITE_PAGE[0] / max(v.width if self.sideways else v.length for v in views)
            sheets = [Sheet(v, scale, BAND_MARGIN, sideways=self.sideways) for v in views]
        else:
            sheets = [Sheet(view, min(SITE_PAGE[0] / across, SITE_PAGE[1] / down), 76, sideways=self.sideways)]
        self.bands = list(zip(sheets, groups, strict=True))
        zoom = 1.3 * LEGIBLE_SCALE / sheets[0].scale
        self.tag_zoom = zoom if zoom > 1.3 and len(run.items) > 30 else 1  # before the tags can be read
        self._lines = [self._lines_in(sheet) for sheet in sheets]
        self._frames = [self._frame(*band) for band in self.bands]

    def drawing(self, floor: int | None = None) -> svg.Drawing:
        """Where tags are too small to read they are hidden, for the report to show on zooming in."""
        title = f"{self.run.summary.plant}: site plan, {f'floor {floor}' if floor else 'all floors'}"
        width, height = max(sheet.frame.length for sheet, _ in self.bands), self.bands[0][0].frame.width
        bands = (
            svg.group(self._band(k, floor), transform=f"translate(0 {k * height:.2f})" if k else None)
            for k in range(len(self.bands))
        )
        return svg.Drawing(title, width, len(self.bands) * height, Markup().join(bands))

    def _band(self, k: int, floor: int | None) -> list[Markup]:
        (sheet, modules), (marks, names, taken) = self.bands[k], self._frames[k]
        painter = Painter(self.run, sheet, floor, 1 / self.tag_zoom)
        items = painter.shown(item for module in modules for item in self.run.members[module.module])
        lettering = names + painter.tags(items, taken)
        return [
            *map(painter.deck, modules),
            *(zone for module in modules for zone in painter.zones(module)),
            painter.equipment(items),
            painter.pipes(self._lines[k]),
            marks,
            svg.group([lettering], class_="near", display="none") if self.tag_zoom > 1 else lettering,
        ]

    def _frame(self, sheet: Sheet, modules: list[Entry]) -> tuple[Markup, Markup, list[Box]]:
        """What all floors share: the marks seen from afar, the names that go with the tags, and the room taken."""
        marks, taken = sheet.rulers()
        if not self.folded:
            dimensions, figured = sheet.dimensions(bounds(map(area_box, modules)))
            marks, taken = marks + dimensions, taken + figured
        if len(self.run.modules) == 1:
            return marks, Markup(), taken
        if self.tag_zoom > 1:
            marks += svg.group([self._names(sheet, modules, 10, taken, afar=True)[0]], class_="far")
        names, named = self._names(sheet, modules, 12 / self.tag_zoom, taken, afar=False)
        return marks, names, taken + named

    def _names(
        self, sheet: Sheet, modules: list[Entry], size: float, taken: list[Box], afar: bool
    ) -> tuple[Markup, list[Box]]:
        """They stay off the footprints where those have tags or are in one band. From afar, none hides another."""
        decks = {module.module: sheet.box(area_box(module)) for module in modules}
        labeller, beside = Labeller(sheet.frame, size, decks.values(), taken, at_need=afar), self.folded or not afar
        labels = [
            Label(svg.shortened(name), deck, INK, tint(self.colours[name], 0.2), tip_key("module", name), True, beside)
            for name, deck in decks.items()
        ]
        return labeller.draw(labels), labeller.boxes

    def _view(self, modules: list[Entry]) -> Box:
        items = (item for module in modules for item in self.run.members[module.module])
        return bounds([*map(area_box, modules), *map(item_box, items)])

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
        return [(line, sorted(end[self.sideways] for end in self.run.route(line)[::2])) for line in self.run.lines]
