"""What the viewer draws around the modules: the fence, features, roads, racks and contours."""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.plant.records.site import GATE, RACK, ROAD
from plotplan.report import outlines, solids, streets
from plotplan.report.drawing import svg
from plotplan.report.drawing.painter import tag_of
from plotplan.report.drawing.palette import EXISTING, NEW_RACK
from plotplan.report.drawing.surroundings import MOST_NAMED_ZOOMED_OUT, by_importance, fence_is_broken, name_box
from plotplan.report.html import figures, marks
from plotplan.report.html.marks import Json
from plotplan.results.run import Entry, Run, area_box, item_box
from plotplan.results.text import number

Steel = dict[int | str, list[solids.Bar]]


def ground(run: Run) -> list[Json]:
    """The marks that lie under the modules, the lowest first."""
    features = sorted(run.features.values(), key=lambda feature: -run.shapes[feature.id].geometry.area)
    kept_off = (feature for feature in features if feature.clearance_m and not feature.crossable)
    layers = [
        marks.area("land", [run.fence] if run.fence else []),
        *(_outline("feature's clearance", outlines.clearance(run, feature)) for feature in kept_off),
        *_roads(run, [feature for feature in features if streets.is_paved(feature)]),
        _outline("setback", outlines.within_setback(run), about=figures.setback(run)),
        _outline("fence", outlines.fenced(run), about=figures.fence(run), border="broken" * fence_is_broken(run)),
        *(mark for feature in features if not streets.is_paved(feature) for mark in _feature_marks(run, feature)),
        *(
            _outline("reach", outlines.reach(run, tag, radius), about=figures.reach(tag, scenario, radius))
            for tag, scenario, radius in outlines.reaches_of_features(run)
        ),
        *(
            _outline("contour", area, about=figures.contour(limit), label=f"{number(limit)} kPa")
            for limit, area in outlines.contours(run).items()
        ),
    ]
    return [mark for mark in layers if mark.get("rings") or mark.get("strokes") or mark.get("dots")]


def _outline(look: str, area: BaseGeometry, **more: object) -> Json:
    return marks.strokes(look, ([*ring, ring[0]] for ring in outlines.rings(area) if ring), **more)


def _roads(run: Run, paved: list[Entry]) -> Iterator[Json]:
    """One kerb goes round them all, so that no junction has a seam."""
    yield marks.area("road", outlines.rings(streets.new_roads(run)))
    for road in run.roads:
        yield marks.area("unseen", outlines.rings(streets.surface_of(road)), about=figures.road(run, road))
    for feature in paved:
        yield from _feature_marks(run, feature)
    yield _outline("kerb", streets.all_roads(run))
    centres = [line for feature in paved for line in streets.centre_lines(run.shapes[feature.id])]
    yield marks.strokes("centre line", centres + streets.new_centre_lines(run))


def _feature_marks(run: Run, feature: Entry) -> Iterator[Json]:
    shape, owner = run.shapes[feature.id], {"feature": feature.id, "border": marks.border(run, feature)}
    if not any(shape.box[2:]) and feature.type == GATE:
        leaves = streets.gate_leaves(run, feature)
        yield marks.strokes("gateway", [[leaf[0] for leaf in leaves]], feature=feature.id)
        yield marks.strokes("gate", leaves, **owner)
    elif not any(shape.box[2:]):
        yield marks.dots("point", [shape.box.centre], **owner)
    elif not shape.geometry.area:
        yield marks.strokes("feature", [shape.corners], **owner)
    elif feature.type == RACK:
        yield marks.area("old rack", _rings(run, feature), **owner)
        yield _bents("old bents", run, feature.id)
    elif streets.is_paved(feature):
        yield marks.area("old road" if feature.type == ROAD else "crossable", _rings(run, feature), **owner)
    else:
        if shape.is_box and outlines.is_round(feature):
            yield marks.area("tank's box", [shape.box.corners], feature=feature.id)
        yield marks.area("feature", _rings(run, feature), **owner)


def _rings(run: Run, feature: Entry) -> list[outlines.Stroke]:
    shape = run.shapes[feature.id]
    if outlines.is_round(feature):
        return marks.rings_of(shapely.Point(shape.box.centre).buffer(shape.box.length / 2, 16))
    return marks.rings_of(shape.geometry) if shape.geometry.area else [[*shape.corners]]


def _bents(look: str, run: Run, rack: int | str) -> Json:
    return marks.strokes(look, (bent for stretch in streets.bents(run)[rack] for bent in stretch))


def racks(run: Run, steel: Steel) -> Iterator[Json]:
    """The new ones. They lie over the modules' decks."""
    for rack in run.racks:
        members = [marks.bar(member, is_round=False) for member in steel[rack.rack]]
        in_3d = {"solids": members, "heights": [0, rack.high_m], "colour": NEW_RACK}
        yield marks.area("rack", [area_box(rack).corners], about=figures.rack(run, rack), **in_3d)
        yield _bents("bents", run, rack.rack)


def features(run: Run, steel: Steel) -> Iterator[Json]:
    """Those that matter most come first. `ground` has their marks."""
    view, nozzles = outlines.extent(run), solids.nozzles(run)
    for feature in by_importance(run, run.features.values()):
        (label, ink), box = tag_of(run, feature), item_box(feature)
        if feature.name and len(run.features) <= MOST_NAMED_ZOOMED_OUT:
            label += f" · {svg.shortened(feature.name)}"
        body = [marks.bar(member, is_round=False) for member in steel.get(feature.id, ())]
        if feature.id not in steel and feature.height_m and any(box[2:]):
            body = [marks.prism(_rings(run, feature), 0, feature.height_m)]
        yield {
            "id": feature.id,
            "box": marks.ends(box),
            "heights": [0, feature.height_m],
            "label": label,
            "labelBox": marks.ends(_label_box(run, feature, view)),
            "ink": ink,
            "colour": EXISTING,
            "border": marks.border(run, feature),
            "solids": body + [marks.bar(nozzle, is_round=True) for nozzle in nozzles.get(feature.id, ())],
            "about": figures.feature(run, feature),
        }


def _label_box(run: Run, feature: Entry, view: Box) -> Box:
    shape = run.shapes[feature.id]
    return name_box(shape, view) or name_box(shape, shape.box.grown(1)) or shape.box
