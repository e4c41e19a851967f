"""The fence, from what lies on the layer BOUNDARY."""

import math
from collections import Counter
from itertools import pairwise

import shapely

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place, listed, refusal, spot
from plotplan.formats.readers.drawing.shapes import FLATNESS, TOUCHING, Layer, Point, Shape


def fence_of(layer: Layer, place: Place, findings: Findings) -> list[Point] | None:
    """None if nothing is drawn there."""
    closed = [shape for shape in layer.closed_shapes() if shape.kind != "POINT"]
    pieces = [shape for shape in layer.shapes if not shape.is_closed]
    limits.at_most(limits.CORNERS, len(closed) + len(pieces), "shapes on the layer BOUNDARY", place)
    fences = _distinct(closed)
    if pieces and (not fences or _extent(pieces) > 4 * _extent(fences)):  # a survey mark is not the fence
        fences += _joined(pieces, place)
        findings.notice(place, f"the fence is joined from {len(pieces):,} open pieces on the layer BOUNDARY")
        pieces = []
    if len(fences) > 1:
        starts = listed([spot(*shape.points[0]) for shape in fences], most=5)
        text = f"the layer BOUNDARY holds {len(fences):,} closed shapes, which start at {starts}"
        raise refusal(place, f"{text}; leave only the fence on it, and put what stands inside on FEATURES")
    points = Counter(shape.kind for shape in layer.shapes if shape.kind == "POINT")
    report_skipped("BOUNDARY", layer.skipped + points, pieces, place, findings)
    if not fences:
        return None
    corners = [point for point, after in pairwise(fences[0].points) if math.dist(point, after) > TOUCHING]
    limits.at_most(limits.CORNERS, len(corners), "corners in the fence", place)
    if fences[0].is_curved:
        findings.notice(
            place, f"the fence has curves, and is taken as {len(corners):,} sides within {FLATNESS:g} m of it"
        )
    return corners


def report_skipped(name: str, others: Counter[str], pieces: list[Shape], place: Place, findings: Findings) -> None:
    kinds = Counter(shape.kind if shape.kind in ("LINE", "ARC") else f"open {shape.kind}" for shape in pieces) + others
    if kinds:
        counts = listed([f"{count:,} {kind[:40]}" for kind, count in kinds.most_common()], most=20)
        findings.notice(place, f"skipped on the layer {name}, as no closed shapes: {counts}")


def _distinct(shapes: list[Shape]) -> list[Shape]:
    """A fence that was pasted onto itself is one fence."""
    by_corners = {frozenset(_snapped(shape.points)): shape for shape in reversed(shapes)}
    return [*by_corners.values()][::-1]


def _extent(shapes: list[Shape]) -> float:
    return shapely.MultiPoint([corner for shape in shapes for corner in (shape.box[:2], shape.box[2:])]).envelope.area


def _snapped(points: list[Point]) -> list[Point]:
    return [(round(x, 3), round(y, 3)) for x, y in points]


def _joined(pieces: list[Shape], place: Place) -> list[Shape]:
    """The rings that lines and arcs make, end to end."""
    ends = [piece.points[end] for piece in pieces for end in (0, -1)]
    points = shapely.points(ends)
    first = [*range(len(ends))]
    for end, other in shapely.STRtree(points).query(points, "dwithin", TOUCHING).T:
        first[end] = min(first[end], other)
    lines = [[ends[first[2 * n]], *piece.points[1:-1], ends[first[2 * n + 1]]] for n, piece in enumerate(pieces)]
    once = {frozenset(line): line for line in lines}.values()
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*once])))
    loose = [chain for chain in chains if not chain.is_closed]
    if loose or not len(chains):
        start, *_, end = max(loose, key=lambda chain: chain.length).coords if loose else ends
        gap = f"it ends at {spot(*start)} and at {spot(*end)}, {math.dist(start, end):,.4g} m apart"
        raise refusal(place, f"the fence on the layer BOUNDARY is not closed: {gap}; make it one closed polyline")
    is_curved = any(piece.is_curved for piece in pieces)
    return [Shape("LINE", [*chain.coords], chain.bounds, is_curved) for chain in chains]
