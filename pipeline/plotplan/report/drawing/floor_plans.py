"""Each module, floor by floor."""

import math

from plotplan.layout.layout import Pose
from plotplan.plant.box import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.labels import Label
from plotplan.report.drawing.painter import TAG_SIZE, Painter
from plotplan.report.drawing.palette import MUTED
from plotplan.report.drawing.pipes import pipes
from plotplan.report.drawing.sheet import Sheet
from plotplan.results.run import Entry, Run, area_box, bounds
from plotplan.results.text import number

SITE_PAGE = 940, 600
FLOOR_PAGE = 250, 320
THIN_FLOOR_PAGE = 436
LEGIBLE_SCALE = 7
"""Drawing units per metre at which the tags of an ordinary plant find room."""
ACCESS_SCALE = 13
"""The same where tags must also leave access spaces and fronts in sight."""

_ZONE_NAMES = {"keep_out": "keep-out", "maintenance_strip": "strip"}


def floor_plans(run: Run, name: str) -> list[svg.Drawing]:
    """In the module's own frame, so that the rulers give the x and y of the layout file."""
    least = ACCESS_SCALE if run.access_in[name] else LEGIBLE_SCALE
    sheet = _floor_sheet(_module_view(run, name), len(run.members[name]), run.pose(name), least)
    lines = run.lines_of[name]
    return [_floor_plan(Painter(run, sheet, floor), run.modules[name], lines) for floor in run.floors(name)]


def _module_view(run: Run, name: str) -> Box:
    module = run.modules[name]
    boxes = [Box(0, 0, module.length_m, module.width_m)]
    for item in run.members[name]:  # an evaluated layout may put one outside the footprint
        sides = (item.width_m, item.length_m) if item.rotated else (item.length_m, item.width_m)
        boxes.append(Box.around(item.x_m, item.y_m, *sides))
    boxes += [Box(space.x_m, space.y_m, space.length_m, space.width_m) for space in run.access_in[name]]
    return bounds(boxes)


def _floor_sheet(view: Box, item_count: int, pose: Pose, least_scale: float) -> Sheet:
    """Three floors to a row, or two if they are long and thin; fewer for a large or crowded module."""
    long, short = max(view.length, view.width), min(view.length, view.width)
    thin = long > 3 * short
    fitted = THIN_FLOOR_PAGE / long if thin else min(FLOOR_PAGE[0] / view.length, FLOOR_PAGE[1] / view.width)
    scale = min(max(fitted * max(1, math.sqrt(item_count / 15)), least_scale), SITE_PAGE[0] / long)
    return Sheet(view, scale, pose=pose, sideways=thin and view.width > view.length)


def _floor_plan(painter: Painter, module: Entry, lines: list[Entry]) -> svg.Drawing:
    sheet, floor = painter.sheet, painter.floor or 1
    items = painter.shown(painter.run.members[module.module])
    (rulers, ruled), (dimensions, figured) = sheet.rulers(), sheet.dimensions(area_box(module))
    heading = f"Floor {floor}"
    level = f"+{number((floor - 1) * module.floor_height_m)} m"
    zones = [Label(_ZONE_NAMES[kind], box, MUTED) for box, kind in painter.zone_boxes(module).items()]
    # A zone that is too small for its name is only hatched.
    zones = [zone for zone in zones if max(zone.shape[2:]) > svg.text_width(zone.words, TAG_SIZE)]
    return sheet.drawing(
        f"{module.module}, floor {floor}",
        svg.text(heading, (10, 11), 12, "start", font_weight="bold"),
        svg.text(level, (16 + svg.text_width(heading, 13), 11), 11, "start", fill=MUTED),
        painter.deck(module),
        *painter.zones(module),
        *painter.openings(module),
        *painter.access(module),
        painter.equipment(items),
        pipes(painter, lines, module.module),
        rulers,
        dimensions,
        painter.tags(items, [*ruled, *figured, Box(0, 0, 110, 20)], zones),
    )
