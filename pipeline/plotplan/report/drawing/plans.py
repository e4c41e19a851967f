"""The site plan, and each module floor by floor."""

import math

from markupsafe import Markup

from plotplan.layout.layout import Box, Pose
from plotplan.report.drawing import svg
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.painter import TAG_SIZE, Painter, tip_key
from plotplan.report.drawing.palette import INK, MUTED, module_colours, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.results.run import Entry, Run, area_box, bounds, item_box
from plotplan.results.text import number

SITE_PAGE = 940, 600
FLOOR_PAGE = 250, 320
THIN_FLOOR_PAGE = 436
LEGIBLE_SCALE = 7
"""Drawing units per metre at which the tags of an ordinary plant find room."""

_ZONE_NAMES = {"keep_out": "keep-out", "maintenance_strip": "strip"}


def is_sideways(run: Run) -> bool:
    """A site that is long in y fills a screen only on its side. A lone module is left upright."""
    return len(run.modules) > 1 and run.summary.site_width_m > 1.3 * run.summary.site_length_m


def site_sheet(run: Run) -> Sheet:
    view = bounds([*map(area_box, run.modules.values()), *map(item_box, run.items.values())])
    sideways = is_sideways(run)
    across, down = (view.width, view.length) if sideways else (view.length, view.width)
    return Sheet(view, min(SITE_PAGE[0] / across, SITE_PAGE[1] / down), margin=76, sideways=sideways)


def tag_zoom(run: Run) -> float:
    """How far the site plan must be enlarged before its tags can be read."""
    zoom = 1.3 * LEGIBLE_SCALE / site_sheet(run).scale
    return zoom if zoom > 1.3 and len(run.items) > 30 else 1


def site_plan(run: Run, floor: int | None = None) -> svg.Drawing:
    """Where tags are too small to read they are hidden, for the report to show on zooming in."""
    sheet, zoom = site_sheet(run), tag_zoom(run)
    painter, modules = Painter(run, sheet, floor, 1 / zoom), list(run.modules.values())
    items = painter.shown(run.items.values())
    (rulers, ruled), (dimensions, figured) = sheet.rulers(), sheet.dimensions(bounds(map(area_box, modules)))
    names, named = _module_names(run, sheet, 12 / zoom, ruled + figured)
    lettering = names + painter.tags(items, ruled + figured + named)
    if zoom > 1:
        overview, _ = _module_names(run, sheet, 10, ruled + figured, inside=True)
        lettering = svg.group([lettering], class_="near", display="none") + svg.group([overview], class_="far")
    return sheet.drawing(
        f"{run.summary.plant}: site plan, {f'floor {floor}' if floor else 'all floors'}",
        *map(painter.deck, modules),
        *(zone for module in modules for zone in painter.zones(module)),
        painter.equipment(items),
        painter.pipes(run.lines),
        rulers,
        dimensions,
        lettering,
    )


def _module_names(
    run: Run, sheet: Sheet, size: float, taken: list[Box], inside: bool = False
) -> tuple[Markup, list[Box]]:
    """And the room that they take. Unless `inside`, they stay off the footprints, to leave those to the tags."""
    if len(run.modules) == 1:
        return Markup(), []
    decks = {name: sheet.box(area_box(module)) for name, module in run.modules.items()}
    labeller = Labeller(sheet.frame, size, decks.values(), taken)
    colours = module_colours(run)
    labels = [
        Label(svg.shortened(name), deck, INK, tint(colours[name], 0.2), tip_key("module", name), beside=not inside)
        for name, deck in decks.items()
    ]
    return svg.group([labeller.draw(labels)], font_weight="bold"), labeller.boxes


def floor_plans(run: Run, name: str) -> list[svg.Drawing]:
    """In the module's own frame, so that the rulers give the x and y of the layout file."""
    sheet = _floor_sheet(_module_view(run, name), len(run.members[name]), run.pose(name))
    lines = [line for line in run.lines if name in (run.items[line.from_id].module, run.items[line.to_id].module)]
    return [_floor_plan(Painter(run, sheet, floor), run.modules[name], lines) for floor in run.floors(name)]


def _module_view(run: Run, name: str) -> Box:
    module = run.modules[name]
    boxes = [Box(0, 0, module.length_m, module.width_m)]
    for item in run.members[name]:  # an evaluated layout may put one outside the footprint
        sides = (item.width_m, item.length_m) if item.rotated else (item.length_m, item.width_m)
        boxes.append(Box.around(item.x_m, item.y_m, *sides))
    return bounds(boxes)


def _floor_sheet(view: Box, item_count: int, pose: Pose) -> Sheet:
    """Three floors to a row, or two if they are long and thin; fewer for a large or crowded module."""
    long, short = max(view.length, view.width), min(view.length, view.width)
    thin = long > 3 * short
    fitted = THIN_FLOOR_PAGE / long if thin else min(FLOOR_PAGE[0] / view.length, FLOOR_PAGE[1] / view.width)
    scale = min(max(fitted * max(1, math.sqrt(item_count / 15)), LEGIBLE_SCALE), SITE_PAGE[0] / long)
    return Sheet(view, scale, pose=pose, sideways=thin and view.width > view.length)


def _floor_plan(painter: Painter, module: Entry, lines: list[Entry]) -> svg.Drawing:
    sheet, floor = painter.sheet, painter.floor or 1
    items = painter.shown(painter.run.members[module.module])
    (rulers, ruled), (dimensions, figured) = sheet.rulers(), sheet.dimensions(area_box(module))
    heading = f"Floor {floor}"
    level = f"+{number((floor - 1) * module.floor_height_m)} m"
    zones = [Label(_ZONE_NAMES[kind], box, MUTED) for box, kind in painter.zone_boxes(module).items()]
    zones = [
        zone for zone in zones if max(zone.shape[2:]) > svg.text_width(zone.words, TAG_SIZE)
    ]  # or hatching must do
    return sheet.drawing(
        f"{module.module}, floor {floor}",
        svg.text(heading, (10, 11), 12, "start", font_weight="bold"),
        svg.text(level, (16 + svg.text_width(heading, 13), 11), 11, "start", fill=MUTED),
        painter.deck(module),
        *painter.zones(module),
        painter.equipment(items),
        painter.pipes(lines, module.module),
        rulers,
        dimensions,
        painter.tags(items, [*ruled, *figured, Box(0, 0, 110, 20)], zones),
    )
