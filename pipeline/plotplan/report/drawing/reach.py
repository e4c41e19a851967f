"""A hazard's surroundings: how far it reaches, and how much of each item it exposes."""

from dataclasses import replace
from itertools import cycle

from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.plant.records.site import SITE
from plotplan.report.drawing import svg
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.painter import key_of
from plotplan.report.drawing.palette import DECK, HAZARD, INK, MUTED, RULE, tint
from plotplan.report.drawing.sheet import Sheet
from plotplan.report.drawing.surroundings import at_least, name_box
from plotplan.results.run import Entry, Run, area_box, common, item_box
from plotplan.results.text import number

SIDE = 260
MOST_NAMED = 5
_DASHES = "5 3", "1.5 2", "9 2 1.5 2", "none"  # of the scenarios, from the widest


def reach_map(run: Run, hazard: Entry) -> svg.Drawing:
    source, radius = run.things[hazard.id], hazard.radius_m
    view = Box.around(source.site_x_m, source.site_y_m, 2 * radius, 2 * radius)
    sheet = Sheet(view, SIDE / view.length, margin=10)
    exposures = run.exposures[hazard.id]
    shares = {exposure.id: exposure.share for exposure in exposures} | {source.id: 1.0}
    decks = [sheet.box(area_box(module)) for module in run.modules.values() if area_box(module).gap(sheet.view) < 0]
    near = [item for item in run.things.values() if item_box(item).gap(sheet.view) < 0]
    near.sort(key=lambda item: (item is source, -item_box(item).area))
    labels = [_label(run, sheet, item) for item in (source, *(run.things[e.id] for e in exposures[:MOST_NAMED]))]
    reaches = [(*each, dashes) for each, dashes in zip(run.reaches(hazard.id).items(), cycle(_DASHES))]
    key, figure = _key(reaches)
    return sheet.drawing(
        f"Reach of {hazard.id}",
        svg.group((svg.rect(deck) for deck in decks), fill=DECK, stroke=RULE),
        _contour(run, sheet, radius, fill=HAZARD, fill_opacity=0.05),
        *(_item(run, sheet, item, shares.get(item.id), item is source) for item in near),
        *(
            _contour(run, sheet, r, fill="none", stroke=HAZARD, stroke_dasharray=dashes, class_="reach")
            for _, r, dashes in reaches
        ),
        key,
        Labeller(sheet.frame, 10, [label.shape for label in labels], [figure]).draw(labels),
    )


def _key(reaches: list[tuple[str | None, float, str]]) -> tuple[Markup, Box]:
    """In the corner, and the room that it takes."""
    if reaches[0][0] is None:
        return svg.text(f"reach {number(reaches[0][1], 1)} m", (6, 12), 11, "start", fill=HAZARD), Box(0, 0, 90, 22)
    marks, width = [], 0.0
    for k, (name, radius, dashes) in enumerate(reaches):
        words, y = f"{svg.shortened(name or '', 18)} {number(radius, 1)} m", 10 + 13 * k
        marks.append(svg.path([(5, y), (23, y)], stroke=HAZARD, stroke_dasharray=dashes))
        marks.append(svg.text(words, (27, y), 10, "start", fill=HAZARD))
        width = max(width, 30 + svg.text_width(words, 10))
    room = Box(0, 0, width, 5 + 13 * len(reaches))
    return svg.group([svg.rect(room, fill="white", opacity=0.8), *marks]), room


def _contour(run: Run, sheet: Sheet, radius: float, **look: svg.Attribute) -> Markup:
    """All points at one distance: a circle, or a diamond where distance is rectilinear."""
    (x, y), r = sheet.frame.centre, radius * sheet.scale
    if run.summary.risk_distance == "euclidean":
        return svg.circle((x, y), r, **look)
    return svg.element("polygon", points=f"{x + r:g},{y:g} {x:g},{y + r:g} {x - r:g},{y:g} {x:g},{y - r:g}", **look)


def _item(run: Run, sheet: Sheet, item: Entry, share: float | None, is_source: bool) -> Markup:
    look: dict[str, svg.Attribute] = {
        "fill": "white" if share is None else tint(HAZARD, 0.12 + 0.7 * max(share, 0)),
        "fill_opacity": 0.85,
        "stroke": INK if is_source else tint(MUTED, 0.5 if share is None else 1),
        "stroke_width": 1.8 if is_source else 0.6,
        "data_thing": key_of(run, item.id),
    }
    if (shape := run.shapes.get(item.id)) and not shape.is_box:
        bleed = sheet.margin + 2  # so that no cut edge shows
        whole = replace(sheet, view=sheet.view.grown(bleed / sheet.scale), margin=sheet.margin - bleed)
        return whole.fill(shape.geometry, **look)
    return svg.rect(_shape(sheet, item, item_box(item)), **look)


def _label(run: Run, sheet: Sheet, item: Entry) -> Label:
    box = name_box(run.shapes[item.id], sheet.view) if item.id in run.shapes else None
    return Label(svg.shortened(item.id), _shape(sheet, item, box or item_box(item)), key=key_of(run, item.id))


def _shape(sheet: Sheet, item: Entry, on_site: Box) -> Box:
    """A feature may be a point, or far larger than the map."""
    box = sheet.box(on_site)
    return at_least(common(box, sheet.frame.grown(2)) or box, 4) if item.module == SITE else box
