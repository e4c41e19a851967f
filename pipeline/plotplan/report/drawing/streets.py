"""How roads, racks and gates look in a plan. What is there already is grey."""

from collections.abc import Iterable, Iterator

from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK
from plotplan.report import outlines, streets
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import border_of, thing_key
from plotplan.report.drawing.palette import EXISTING, INK, KERB, NEW_RACK, NEW_ROAD, ROAD, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.results.run import Run, area_box

_OPACITY = 0.6  # of a rack, since a road may pass under it
_LEAST_BAY = 4  # drawing units; any closer, bents would blacken the rack


def roads(run: Run, sheet: Sheet) -> Markup:
    """One kerb goes round them all, so that no junction has a seam."""
    new, paved = streets.new_roads(run), [feature for feature in run.features.values() if streets.is_paved(feature)]
    paved = [feature for feature in paved if run.shapes[feature.id].geometry.area]
    shapes = [sheet.fill(new, fill=NEW_ROAD, class_="roads")]
    for feature in sorted(paved, key=lambda feature: -run.shapes[feature.id].geometry.area):
        (stroke, width), key = border_of(run, feature, None), thing_key("feature", feature.id)
        area = run.shapes[feature.id].geometry
        shapes.append(sheet.fill(area, fill=ROAD, stroke=stroke, stroke_width=width, class_="feature", data_thing=key))
    centres = [line for feature in paved for line in streets.centre_lines(run.shapes[feature.id])]
    centres += streets.new_centre_lines(run)
    marks = [
        sheet.lines(outlines.edges(streets.all_roads(run), sheet.view), stroke=KERB, stroke_width=0.7, class_="kerb"),
        sheet.lines(centres, stroke="white", stroke_width=0.9, stroke_dasharray="7 5", class_="centre-line"),
    ]
    return svg.group(filter(None, [*shapes, *marks]))


def existing_racks(run: Run, sheet: Sheet) -> Iterator[Markup]:
    for rack in streets.features_of_type(run, RACK):
        (stroke, width), area = border_of(run, rack, EXISTING), run.shapes[rack.id].geometry
        if band := sheet.fill(area, fill=tint(EXISTING, 0.2), fill_opacity=_OPACITY, stroke_width=width):
            marks = band, _frames(sheet, streets.bents(run)[rack.id], EXISTING, 1)
            yield svg.group(marks, stroke=stroke, class_="feature", data_thing=thing_key("feature", rack.id))


def new_racks(run: Run, sheet: Sheet, pen: float) -> Iterator[Markup]:
    for rack in (rack for rack in run.racks if area_box(rack).gap(sheet.view) < 0):
        area = outlines.shape_of(area_box(rack))
        if band := sheet.fill(area, fill=tint(NEW_RACK, 0.25), fill_opacity=_OPACITY, stroke_width=0.9 * pen):
            marks = band, _frames(sheet, streets.bents(run)[rack.rack], NEW_RACK, pen)
            yield svg.group(marks, stroke=NEW_RACK, class_="rack")


def _frames(sheet: Sheet, stretches: Iterable[list[streets.Bent]], colour: str, pen: float) -> Markup:
    """A beam for each bent, and its columns."""
    every = max(1, round(_LEAST_BAY / (streets.BAY * sheet.scale)))
    bents = [bent for each in stretches for bent in each[::every]]
    shown = [[*map(sheet.point, bent)] for bent in bents if all(sheet.view.gap(Box(*at, 0, 0)) <= 0 for at in bent)]
    if not shown:
        return Markup()
    side = max(0.6 * sheet.scale, min(1.8 * pen, sheet.scale))
    columns = (Box.around(*at, side, side).corners for bent in shown for at in bent)
    beams = svg.path(*shown, stroke=colour, stroke_width=0.6 * pen, class_="bents")
    return beams + svg.path(*columns, closed=True, fill=colour, stroke="none")


def gates(run: Run, sheet: Sheet) -> Iterator[Markup]:
    for gate in streets.features_of_type(run, GATE):
        leaves, (stroke, width) = streets.gate_leaves(run, gate), border_of(run, gate, INK)
        opening = sheet.lines([[leaf[0] for leaf in leaves]], stroke="white", stroke_width=2.6)
        swings = svg.path(*([*map(sheet.point, leaf)] for leaf in leaves), stroke=stroke, stroke_width=width)
        marks = [opening, swings] if opening else []
        yield svg.group(marks, class_="gate", data_thing=thing_key("feature", gate.id))
