"""The north arrow and the wind, in a column beside a plan."""

import math

from markupsafe import Markup

from plotplan.report.drawing import svg
from plotplan.report.drawing.palette import BLUE, INK, MUTED, RULE
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.outlines import downwind, pointing
from plotplan.results.run import Point, Run
from plotplan.results.text import bearing

WIDTH, HEIGHT = 76, 230
_RADIUS = 20
_NEEDLE = [(20, 0), (-13, 7), (-7, 0)]  # one half; along, and across
_ARROW = [(19, 0), (7, 6), (7, 1.2), (-18, 1.2), (-18, -1.2), (7, -1.2), (7, -6)]


def compass(run: Run, sheet: Sheet, left: float) -> Markup:
    x, top = left + WIDTH / 2 - 8, min(sheet.margin, 50) + 40
    north, centre = _on_paper(sheet, (0, 1)), (x, top)
    marks = [
        svg.circle(centre, _RADIUS, fill="none", stroke=MUTED, stroke_width=0.7),
        svg.path(pointing(_NEEDLE, centre, north), closed=True, fill=INK, stroke=INK, stroke_width=0.7),
        svg.path(pointing([(a, -b) for a, b in _NEEDLE], centre, north), closed=True, stroke=INK, stroke_width=0.7),
        svg.text("N", pointing([(_RADIUS + 10, 0)], centre, north)[0], 13, font_weight="bold"),
    ]
    if wind := downwind(run):
        centre = x, top + 72
        marks += [
            svg.circle(centre, _RADIUS, fill="none", stroke=RULE),
            svg.path(pointing(_ARROW, centre, _on_paper(sheet, wind)), closed=True, fill=BLUE, class_="wind"),
            svg.text("Wind from", (x, centre[1] + 32), 10, fill=MUTED),
            svg.text(bearing(run.summary.wind_from_degrees), (x, centre[1] + 45), 10, fill=MUTED),
        ]
    return svg.group(marks, class_="compass")


def _on_paper(sheet: Sheet, direction: Point) -> Point:
    (x0, y0), (x1, y1) = sheet.point((0, 0)), sheet.point(direction)
    length = math.hypot(x1 - x0, y1 - y0)
    return (x1 - x0) / length, (y1 - y0) / length
