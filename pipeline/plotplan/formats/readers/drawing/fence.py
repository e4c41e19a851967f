"""The fence, from what lies on its layer."""

import math
from collections import Counter
from itertools import pairwise

import shapely

from plotplan.errors import InputError
from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, input_error, listed, point_text
from plotplan.formats.readers.drawing.chains import joined
from plotplan.formats.readers.drawing.shapes import FLATNESS, TOUCHING, Layer, Point, Shape, counted


def fence_of(layer: Layer, place: Place, findings: Findings) -> list[Point] | None:
    """None if nothing is drawn there."""
    closed = [shape for shape in layer.closed_shapes() if shape.kind != "POINT"]
    pieces = [shape for shape in layer.shapes if not shape.is_closed]
    limits.at_most(limits.CORNERS, len(closed) + len(pieces), f"shapes on the layer {layer.title}", place)
    rings, loose = joined(pieces)
    fences = _distinct(closed + rings)
    if pieces and (not fences or (loose and (not closed or _is_a_broken_fence(loose, fences)))):
        raise _not_closed(loose or pieces, layer.title, place)
    if len(fences) > 1:
        starts = listed([point_text(*shape.points[0]) for shape in fences], most=5)
        text = f"the layer {layer.title} holds {len(fences):,} closed shapes, which start at {starts}"
        raise input_error(
            place, f"{text}; leave only the fence on it, and put what stands inside on a layer of features"
        )
    is_joined = bool(fences) and not closed
    points = Counter(shape.kind for shape in layer.shapes if shape.kind == "POINT")
    report_skipped(layer.title, layer.skipped + points, [] if is_joined else pieces, place, findings)
    if not fences:
        return None
    corners = [point for point, after in pairwise(fences[0].points) if math.dist(point, after) > TOUCHING]
    limits.at_most(limits.CORNERS, len(corners), "corners in the fence", place)
    if is_joined:
        findings.notice(place, f"the fence is joined from {len(pieces):,} open pieces on the layer {layer.title}")
    if fences[0].is_curved:
        text = f"the fence has curves, and is taken as {len(corners):,} sides within {FLATNESS:g} m of it"
        findings.notice(place, text)
    if width := max(shape.width for shape in (pieces if is_joined else fences)):
        findings.notice(place, f"the fence is drawn up to {width:,.4g} m wide, and is taken along its centre line")
    if islands := sum(shape.islands for shape in layer.shapes):
        text = f"islands in a hatch on the layer {layer.title} count as part of the site ({islands:,} in all)"
        findings.notice(place, f"{text}; draw as features what must stay clear")
    return corners


def report_skipped(name: str, others: Counter[str], pieces: list[Shape], place: Place, findings: Findings) -> None:
    kinds = Counter(shape.kind if shape.kind in ("LINE", "ARC") else f"open {shape.kind}" for shape in pieces) + others
    if kinds:
        findings.notice(place, f"skipped on the layer {name}, as no closed shapes: {counted(kinds)}")


def _distinct(shapes: list[Shape]) -> list[Shape]:
    """A fence that was pasted onto itself, or traced with lines, is one fence."""
    kept: list[Shape] = []
    for shape in shapes:  # two are an error already, so a few are enough to compare with
        if not any(_coincide(shape.line, other.line) for other in kept[:5]):
            kept.append(shape)
    return kept


def _coincide(one: shapely.Geometry, other: shapely.Geometry) -> bool:
    near = 2 * FLATNESS
    has_its_box = all(abs(a - b) <= near for a, b in zip(one.bounds, other.bounds, strict=True))
    return has_its_box and all(a.buffer(near).covers(b) for a, b in ((one, other), (other, one)))


def _is_a_broken_fence(loose: list[Shape], closed: list[Shape]) -> bool:
    """Whether open lines go most of the way round more ground than any closed shape. Marks and stray lines do not."""
    lines = shapely.MultiLineString([shape.points for shape in loose])
    hull = lines.convex_hull
    return bool(hull.area > max(shape.line.convex_hull.area for shape in closed) and lines.length > hull.length / 2)


def _not_closed(loose: list[Shape], title: str, place: Place) -> InputError:
    start, *_, end = max(loose, key=lambda shape: shape.line.length).points
    gap = f"it ends at {point_text(*start)} and at {point_text(*end)}, {math.dist(start, end):,.4g} m apart"
    return input_error(place, f"the fence on the layer {title} is not closed: {gap}; make it one closed polyline")
