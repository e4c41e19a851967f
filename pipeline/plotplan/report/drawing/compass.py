"""The north arrows and the wind, in a column beside a plan."""

import math

from markupsafe import Markup

from plotplan.report.drawing import svg
from plotplan.report.drawing.palette import BLUE, INK, MUTED, RULE
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.outlines import downwind, norths, pointing
from plotplan.results.run import Point, Run
from plotplan.results.text import bearing

WIDTH = 76
_STEP = 84  # from one north to the next
_RADIUS = 20
_NEEDLE = [(20, 0), (-13, 7), (-7, 0)]  # one half; along, and across
_ARROW = [(19, 0), (7, 6), (7, 1.2), (-18, 1.2), (-18, -1.2), (7, -1.2), (7, -6)]


def height(run: Run) -> float:
    return 230 + _STEP * (len(norths(run)) - 1)


def compass(run: Run, sheet: Sheet, left: float) -> Markup:
    x, top, marks = left + WIDTH / 2 - 8, min(sheet.margin, 50) + 40 - _STEP, []
    for name, way in norths(run).items():
        top += _STEP
        north, centre, is_true = _on_paper(sheet, way), (x, top), name == "N"
        ink, halves = INK if is_true else MUTED, (_NEEDLE, [(a, -b) for a, b in _NEEDLE])
        needle = [pointing(half, centre, north) for half in halves]
        spot = pointing([(_RADIUS + 10, 0)], centre, north)[0] if is_true else (x, top - _RADIUS - 9)
        marks += [
            svg.circle(centre, _RADIUS, fill="none", stroke=MUTED, stroke_width=0.7),
            svg.path(needle[0], closed=True, fill=ink, stroke=ink, stroke_width=0.7, class_="north"),
            svg.path(needle[1], closed=True, stroke=ink, stroke_width=0.7),
            svg.text(name, spot, 13 if is_true else 10, font_weight="bold", fill=ink),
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
