"""Reads a drawing of the site."""

from collections.abc import Collection

from ezdxf.math import Matrix44

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, listed, refusal
from plotplan.formats.readers.drawing.blocks import BOUNDARY, FEATURES, is_visible, layer_of, on_our_layers
from plotplan.formats.readers.drawing.dxf_file import opened, refusing_damage
from plotplan.formats.readers.drawing.features import Drawn, features_of
from plotplan.formats.readers.drawing.fence import fence_of
from plotplan.formats.readers.drawing.labels import TEXTS, label_of
from plotplan.formats.readers.drawing.shapes import Point, Tracer
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.urls import Source


def read_drawing(
    path: Source, known: Collection[str], has_a_fence: bool, findings: Findings
) -> tuple[list[Point] | None, list[Drawn]]:
    """The fence, if it is drawn, and the features. `known` are the names that the plant file uses."""
    data, place = read_bytes(path), Place(str(path))
    with refusing_damage(place):
        document, metres = opened(data, place, findings)
        space, matrix = document.modelspace(), Matrix44.scale(metres)
        layers = Tracer(place).layers(on_our_layers(space, place), matrix)
        texts = (each for each in space if each.dxftype() in TEXTS and not layer_of(each) and is_visible(each))
        other_labels = [label for each in texts if (label := label_of(each, matrix))]
        used = sorted({each.dxf.layer[:60] for each in space if each.dxf.is_supported("layer")})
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
        raise refusal(place, f"has no closed shape on a layer {BOUNDARY} or {FEATURES}; {others}")
    if not fence and not has_a_fence:
        findings.notice(place, f"has no closed polyline on a layer {BOUNDARY}, so the site has no fence; {others}")
    return fence, features
