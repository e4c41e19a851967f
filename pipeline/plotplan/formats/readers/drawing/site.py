"""Reads a drawing of the site."""

from collections.abc import Collection
from typing import NamedTuple

from ezdxf.math import Matrix44

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, listed, refusal
from plotplan.formats.readers.drawing.blocks import BOUNDARY, FEATURES, Search, layer_name, layer_of
from plotplan.formats.readers.drawing.dxf_file import opened, refusing_damage
from plotplan.formats.readers.drawing.features import Drawn, features_of
from plotplan.formats.readers.drawing.fence import fence_of
from plotplan.formats.readers.drawing.labels import TEXTS, label_of
from plotplan.formats.readers.drawing.shapes import Point
from plotplan.formats.readers.drawing.tracing import Tracer
from plotplan.formats.readers.drawing.units import Unit, settled_unit
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.urls import Source


class DrawnSite(NamedTuple):
    fence: list[Point] | None
    features: list[Drawn]
    unit: Unit


def read_drawing(
    path: Source, given: Unit | None, known: Collection[str], has_a_fence: bool, findings: Findings
) -> DrawnSite:
    """`given` is the unit that the plant file names, and `known` are the names that it uses."""
    data, place = read_bytes(path), Place(str(path))
    with refusing_damage(place):
        document, code = opened(data, place, findings)
        unit = settled_unit(given, code, place, findings)
        space, matrix = document.modelspace(), Matrix44.scale(unit.metres)
        search, tracer = Search(document, place), Tracer(place)
        layers = tracer.layers(search.on_our_layers(space), matrix)
        texts = (each for each in space if each.dxftype() in TEXTS and not layer_of(each))
        other_labels = [label for each in texts if not search.why_hidden(each) and (label := label_of(each, matrix))]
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
        raise refusal(place, f"has no closed shape{in_view} on a layer {BOUNDARY} or {FEATURES}; {others}")
    if not fence and not has_a_fence:
        findings.notice(place, f"has no closed polyline on a layer {BOUNDARY}, so the site has no fence; {others}")
    return DrawnSite(fence, features, unit)
