"""Reads a drawing of the site."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ezdxf.math import Matrix44

from plotplan.errors import InputError
from plotplan.formats.draft import Findings, Place, input_error, listed
from plotplan.formats.readers.drawing.blocks import EntityFinder, layer_name
from plotplan.formats.readers.drawing.dxf_file import opened, reporting_damage
from plotplan.formats.readers.drawing.features import DrawnFeature, features_of
from plotplan.formats.readers.drawing.fence import fence_of
from plotplan.formats.readers.drawing.labels import is_text, label_of
from plotplan.formats.readers.drawing.layers import BOUNDARY, ROLES, LayerRoles
from plotplan.formats.readers.drawing.shapes import Point
from plotplan.formats.readers.drawing.tracing import Tracer
from plotplan.formats.readers.drawing.units import Unit, resolve_unit
from plotplan.formats.readers.files import read_bytes
from plotplan.formats.readers.urls import Source
from plotplan.plant.records.site import Layers

_LEVEL = re.compile(r"(?i)([EFR]{1,2}L\.? ?)?[-+±]?\d+[.,+]\d+ ?m?")


class DrawnSite(NamedTuple):
    fence: list[Point] | None
    features: list[DrawnFeature]
    unit: Unit


def read_drawing(
    path: Source, given: Unit | None, names: Layers, known: Collection[str], has_a_fence: bool, findings: Findings
) -> DrawnSite:
    """The plant file gives the unit and the layers' `names`, and `known` are the ids that it uses."""
    data, place, roles = read_bytes(path), Place(str(path)), LayerRoles(names)
    with reporting_damage(place):
        document, code = opened(data, place, findings)
        unit = resolve_unit(given, code, place, findings)
        space, matrix = document.modelspace(), Matrix44.scale(unit.metres)
        finder, tracer = EntityFinder(document, roles, place), Tracer(roles, place)
        layers = tracer.layers(finder.on_our_layers(space), matrix)
        texts = (each for each in space if is_text(each) and not roles.of(layer_name(each)))
        other_labels = [label for each in texts if not finder.why_hidden(each) and (label := label_of(each, matrix))]
        used = sorted({layer_name(each)[:60] for each in space})
    roles.report_unmatched({*used, *finder.seen}, place, findings)
    tracer.report(findings)
    try:
        fence = fence_of(layers[BOUNDARY], place, findings)
    except InputError as error:
        if not has_a_fence:
            raise
        findings.notify(f"{error.problems[0]} (site.boundary holds instead)")
        fence = None
    if not roles.are_default:  # a survey is strewn with levels and chainages, which name nothing
        for labels in (other_labels, *(layer.labels for layer in layers.values())):
            labels[:] = [label for label in labels if label.text in known or not _LEVEL.fullmatch(label.text)]
    features = features_of(layers, other_labels, known, place, findings)
    others = f"its model space uses the layers {listed(used, most=20)}" if used else "its model space is empty"
    if not fence and not features:
        in_view = " in view" if tracer.hidden or tracer.clipped else ""
        advice = "; site.layers picks others" * (roles.are_default and bool(used))
        raise input_error(place, f"has no closed shape{in_view} on a layer {roles.title(*ROLES)}; {others}{advice}")
    if not fence and not has_a_fence and names.boundary:
        text = f"has no closed polyline on a layer {roles.title(BOUNDARY)}, so the site has no fence"
        findings.notice(place, f"{text}; {others}")
    return DrawnSite(fence, features, unit)
