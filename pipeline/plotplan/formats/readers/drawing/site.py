"""Reads a drawing of the site."""

from collections.abc import Collection
from typing import NamedTuple

from ezdxf.math import Matrix44

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, input_error, listed
from plotplan.formats.readers.drawing.blocks import BOUNDARY, FEATURES, EntityFinder, layer_name, layer_of
from plotplan.formats.readers.drawing.dxf_file import opened, reporting_damage
from plotplan.formats.readers.drawing.features import DrawnFeature, features_of
from plotplan.formats.readers.drawing.fence import fence_of
from plotplan.formats.readers.drawing.labels import is_text, label_of
from plotplan.formats.readers.drawing.shapes import Point
from plotplan.formats.readers.drawing.tracing import Tracer
from plotplan.formats.readers.drawing.units import Unit, resolve_unit
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.urls import Source


class DrawnSite(NamedTuple):
    fence: list[Point] | None
    features: list[DrawnFeature]
    unit: Unit


def read_drawing(
    path: Source, given: Unit | None, known: Collection[str], has_a_fence: bool, findings: Findings
) -> DrawnSite:
    """`given` is the unit that the plant file names, and `known` are the names that it uses."""
    data, place = read_bytes(path), Place(str(path))
    with reporting_damage(place):
        document, code = opened(data, place, findings)
        unit = resolve_unit(given, code, place, findings)
        space, matrix = document.modelspace(), Matrix44.scale(unit.metres)
        finder, tracer = EntityFinder(document, place), Tracer(place)
        layers = tracer.layers(finder.on_our_layers(space), matrix)
        texts = (each for each in space if is_text(each) and not layer_of(each))
        other_labels = [label for each in texts if not finder.why_hidden(each) and (label := label_of(each, matrix))]
        used = sorted({layer_name(each)[:60] for each in space})
    tracer.report(findings)
    try:
        fence = fence_of(layers[BOUNDARY], place, findings)
    except InputError as error:
        if not has_a_fence:
            raise
        findings.notify(f"{error.problems[0]} (site.boundary holds instead)")
        fence = None
    features = features_of(layers[FEATURES], other_labels, known, place, findings)
    others = f"its model space uses the layers {listed(used, most=20)}" if used else "its model space is empty"
    if not fence and not features:
        in_view = " in view" if tracer.hidden or tracer.clipped else ""
        raise input_error(place, f"has no closed shape{in_view} on a layer {BOUNDARY} or {FEATURES}; {others}")
    if not fence and not has_a_fence:
        findings.notice(place, f"has no closed polyline on a layer {BOUNDARY}, so the site has no fence; {others}")
    return DrawnSite(fence, features, unit)
