"""The rest of the strip: norths and wind, key plan, legend, notes and scale bar."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from plotplan.plant.box import Box
from plotplan.plant.grid import Grid
from plotplan.report import outlines
from plotplan.report.cad.layers import PENS
from plotplan.report.cad.marks import Circle, Fill, Line, Mark, Path, Text
from plotplan.report.cad.surroundings import ARROW
from plotplan.report.sheets.lettering import LINE, wrapped
from plotplan.report.sheets.paper import SMALL
from plotplan.report.sheets.view import Subject, point_sign
from plotplan.results.run import Point, Run, area_box, bounds, common
from plotplan.results.text import bearing, number

_NEEDLE = [(1, 0), (-0.7, 0.33), (-0.35, 0), (-0.7, -0.33)]
_FILLS = {"ROADS": "PAVING", "RACKS": "RACK-AREAS"}
_PAD, _BAR = 2.5, 10  # millimetres
_KEYED_MODULES = 60  # beyond which a key plan shows only the box around them all


def keys(subject: Subject, foot: float, kinds: Collection[str], scale: int | None, shown: Box | None) -> Iterator[Mark]:
    """Down to the `foot`. The sheet has these `kinds` of layer, and shows that part of the site."""
    strip, text = subject.paper.strip, subject.paper.text
    x, length, top, pitch = strip.x + _PAD, strip.length - 2 * _PAD, strip.y + strip.width, LINE * text + 0.1
    compass = Box(x, top - (tall := 34.0 if subject.paper.is_large else 21.0), length, tall)
    yield from _compass(subject, compass)
    if scale:
        yield from _scale_bar(Box(x, foot, length, _BAR), scale)
        foot += _BAR
    notes = [line for note in _notes(subject, kinds) for line in wrapped(note, length, SMALL, 4)]
    for k, line in enumerate(reversed(notes)):
        yield Text("NOTES", line, (x, foot + 1 + LINE * SMALL * (k + 0.5)), SMALL, "left")
    rules = [compass.y, foot, foot := foot + 2 + LINE * SMALL * len(notes)]
    if entries := [kind for kind, pen in PENS.items() if pen.legend and kind in kinds]:
        rows = math.ceil(len(entries) / 2)
        rules.append(foot := foot + 2 + pitch * (rows + 1))
        yield Text("NOTES", "LEGEND", (x, foot - 1 - pitch / 2), text, "left", bold=True)
        for k, kind in enumerate(entries):
            at = x + k // rows * length / 2, foot - 1 - pitch * (1.5 + k % rows)
            yield from _sample(kind, Box.around(at[0] + 4.5, at[1], 9, text))
            yield Text("NOTES", PENS[kind].legend, (at[0] + 11, at[1]), text, "left")
    yield from (Line("NOTES", (strip.x, y), (strip.x + strip.length, y)) for y in rules)
    yield Text("NOTES", "KEY PLAN", (x, compass.y - 1 - pitch / 2), text, "left", bold=True)
    tall = min(compass.y - foot - 2 * _PAD, 0.8 * length)
    if tall > 40:
        yield from _key_plan(subject, Box(x, compass.y - _PAD - tall, length, tall - pitch), shown)
    else:  # it stands beside its heading
        yield from _key_plan(subject, Box(x + 10 * text, compass.y - _PAD - tall, length - 10 * text, tall), shown)


def _compass(subject: Subject, box: Box) -> Iterator[Mark]:
    run, text = subject.run, subject.paper.text
    norths = outlines.norths(run)
    ways = {"Plant north": (0.0, 1.0)} | (
        {"Survey north": norths["N"]} if run.summary.anchored or len(norths) > 1 else {}
    )
    if wind := outlines.downwind(run):
        ways[f"Wind from {bearing(run.summary.wind_from_degrees)}"] = wind
    radius = (box.width - LINE * text - 5) / 2
    for k, (words, (dx, dy)) in enumerate(ways.items()):
        x, y = box.x + box.length * (k + 0.5) / len(ways) - 3 * (len(ways) > 2), box.y + box.width - 2 - radius
        yield Circle("RULES", (x, y), radius)
        if words.startswith("Wind"):
            yield Fill("WIND", [outlines.pointing(ARROW, (x, y), (radius * dx / 3, radius * dy / 3))])
        else:
            needle = outlines.pointing(_NEEDLE, (x, y), (radius * dx, radius * dy))
            yield from (Path("NOTES", needle, True), Fill("NOTES", [needle[:3]]))
        yield Text("NOTES", words, (x, box.y + 1 + LINE * text / 2), text)


def _scale_bar(box: Box, scale: int) -> Iterator[Mark]:
    steps = (step * 10.0**power for power in range(-1, 9) for step in (1, 2, 5))
    step = max(step for step in steps if 4 * step * 1000 / scale <= box.length - 14)
    length = step * 1000 / scale
    x, y = box.centre[0] - 2 * length, box.y + 2
    yield Path("NOTES", Box(x, y, 4 * length, 1.6).corners, True)
    yield from (Fill("NOTES", [Box(x + k * length, y, length, 1.6).corners]) for k in (0, 2))
    for k in range(0, 5, 1 if length > 14 else 2):
        yield Text("NOTES", number(k * step) + " m" * (k == 4), (x + k * length, y + 4.2), SMALL)


def _notes(subject: Subject, kinds: Collection[str]) -> Iterator[str]:
    run, about = subject.run, subject.run.summary
    yield "In metres. E and N are on the plant grid, and EL is above grade."
    if "CENTRE-LINES" in kinds:
        yield "Centres on a floor are given from the module's south-west corner."
    if run.grid != Grid():
        (east, north), degrees = run.grid.origin, run.grid.degrees
        turn = f" Plant north is {abs(degrees):.5f}° {'east' if degrees < 0 else 'west'} of survey north."
        yield f"E 0, N 0 is at survey E {east:.3f}, N {north:.3f}." + turn * bool(degrees)
    if about.crs:
        yield f"The survey is in {about.crs[:60]}."
    if since := subject.changes.since:
        yield f"{'Clouds mark what has changed' if subject.changes.places else 'Nothing has moved'} since run {since}."


def _sample(kind: str, box: Box) -> Sequence[Mark]:
    (x, y), is_line = box.centre, kind in ("BOUNDARY", "SETBACK", "GRID", "MATCH-LINES", "HIDDEN", "PIPE-RUNS")
    if kind == "POINTS":
        return point_sign(box.centre)
    if kind == "REVISION":
        return [
            Path(
                kind,
                [(x - 3, y - 0.6), (x, y - 0.6), (x + 3, y - 0.6), (x + 3, y + 0.6), (x, y + 0.6), (x - 3, y + 0.6)],
                True,
                bulge=0.55,
            )
        ]
    if is_line:
        return [Line(kind, (box.x, y), (box.x + box.length, y)), *[Circle(kind, (x, y), 0.6)] * (kind == "PIPE-RUNS")]
    crossed = [Line(kind, start, end) for start, end in outlines.diagonals(box)] * (kind == "OPENINGS")
    filled = [Fill(_FILLS[kind], [box.corners])] if kind in _FILLS else []
    return [*filled, Path(kind, box.corners, True), *crossed]


def _key_plan(subject: Subject, box: Box, shown: Box | None) -> Iterator[Mark]:
    """What the sheet shows is shaded."""
    run, footprints = subject.run, _footprints(subject.run)
    site = bounds([*footprints, *(Box(*corner, 0, 0) for corner in run.fence)])
    ratio, (x, y), (east, north) = min(box.length / site.length, box.width / site.width), box.centre, site.centre

    def placed(points: Sequence[Point]) -> list[Point]:
        return [(x + ratio * (a - east), y + ratio * (b - north)) for a, b in points]

    if shown and (part := common(shown, site)):
        yield from (Fill("PAVING", [placed(part.corners)]), Path("KEY-PLAN", placed(part.corners), True))
    yield from (
        Path("NOTES", placed(ring), True) for ring in (run.fence, *(each.corners for each in footprints)) if ring
    )


@lru_cache(maxsize=1)  # each sheet asks again
def _footprints(run: Run) -> list[Box]:
    boxes = [*map(area_box, run.modules.values())]
    return boxes if len(boxes) <= _KEYED_MODULES else [bounds(boxes)]
