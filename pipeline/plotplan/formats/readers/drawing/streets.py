"""Roads, racks and gates, from the ways in which surveyors draw them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Place
from plotplan.formats.readers.drawing.chains import joined
from plotplan.formats.readers.drawing.shapes import FILLS, Layer, Shape, counted
from plotplan.plant.records.site import GATE, RACK, ROAD

_NARROWEST = {ROAD: 2, RACK: 0.5}  # metres; what is narrower is a kerb stone, a marking or a column
_WIDEST = 15  # metres, on average; wider ground between lines is what roads go round
_SHORTEST = 10  # metres, of a kerb or a centre line
_SLACK = 0.5  # metres, by which lines may miss each other
_SAME = 0.1  # metres, by which a hatch may miss its outline
_ONE_GATE = 1  # metres between its posts, leaves and swings
_ALIGNED = 0.7  # the cosine of the angle within which two kerbs end side by side
_MOST_CAPS = 4  # from one end of a kerb: to its own back, a centre line, and both sides of the other kerb


def streets_of(layer: Layer, kind: str, place: Place, findings: Findings) -> list[Shape]:
    """Roads or racks: the areas, then the bare lines, which only a width from the plant file can make into one."""
    narrowest = _NARROWEST[kind]
    bands = [replace(shape, body=shape.band) for shape in layer.shapes if shape.band and shape.width >= narrowest]
    fills = [shape for shape in layer.shapes if shape.kind in FILLS]
    thin = [
        Shape.along(shape.kind, shape.centre_line, shape.is_curved) if shape.band else shape
        for shape in layer.shapes
        if shape.kind not in (*FILLS, "POINT") and not (shape.band and shape.width >= narrowest)
    ]
    rings, chains = joined([shape for shape in thin if not shape.is_closed])
    rings += [shape for shape in thin if shape.is_closed]
    outlines = [ring for ring in rings if _is_narrow(ring.geometry)]
    lines = [chain for chain in chains if chain.line.length >= _SHORTEST]
    lines += [ring for ring in rings if not _is_narrow(ring.geometry)]
    limits.at_most(limits.FEATURES, len(lines), f"lines on the layer {layer.title}", place)

    drawn = bands + outlines + fills
    areas = [shape for shape in drawn if _holds(shape.geometry, narrowest)]
    limits.at_most(limits.FEATURES, len(areas), f"shapes on the layer {layer.title}", place)
    between = _between_kerbs(lines, outlines, shapely.union_all([shape.geometry for shape in areas]))
    areas = _without_repeats(areas + [Shape.of_area(area) for area in between if _holds(area, narrowest)])

    paved = shapely.union_all([shape.geometry for shape in areas]).buffer(_SLACK)
    shapely.prepare(paved)
    bare = [line for line in lines if line.line.difference(paved).length > line.line.length / 2]
    skipped = layer.skipped + Counter(shape.kind for shape in layer.shapes if shape.kind == "POINT")
    skipped += Counter(
        "short line" for chain in chains if chain.line.length < _SHORTEST and not paved.covers(chain.line)
    )
    skipped += Counter(f"narrow {shape.kind}" for shape in drawn if not paved.covers(shape.geometry))
    if skipped:
        findings.notice(place, f"skipped on the layer {layer.title}, as no {kind}: {counted(skipped)}")
    bare = [replace(line, body=line.line, centre_line=line.points) for line in bare]
    return [replace(shape, type=kind) for shape in areas + bare]


def gates_of(layer: Layer, place: Place, findings: Findings) -> list[Shape]:
    """Whatever stands together is one gate."""
    limits.at_most(limits.FEATURES, len(layer.shapes), f"shapes on the layer {layer.title}", place)
    if layer.skipped:
        findings.notice(place, f"skipped on the layer {layer.title}, as no gate: {counted(layer.skipped)}")
    parts = [shape.geometry for shape in layer.shapes]
    clusters = shapely.get_parts(shapely.union_all([part.convex_hull.buffer(_ONE_GATE / 2) for part in parts]))
    tree, gates = shapely.STRtree(parts), []
    for members in sorted(sorted(tree.query(cluster, "intersects")) for cluster in clusters):
        shapes = [layer.shapes[n] for n in members]
        gate = shapes[0] if len(shapes) == 1 else Shape.around("INSERT", shapes)
        gates.append(replace(gate, type=GATE, label=next((shape.label for shape in shapes if shape.label), None)))
    return gates


def _is_narrow(area: shapely.Geometry) -> bool:
    return bool(2 * area.area <= _WIDEST * area.length)


def _holds(area: shapely.Geometry, width: float) -> bool:
    return not area.buffer(-0.499 * width).is_empty


def _is_within(area: shapely.Geometry, cover: shapely.Geometry) -> bool:
    return not _holds(area.difference(cover), 2 * _SAME)


def _without_repeats(shapes: list[Shape]) -> list[Shape]:
    """Such as a hatch over an outline, or a crossing that is painted on a road. A band stays, or else the larger."""
    ranked = sorted(shapes, key=lambda shape: (shape.band is None, -round(shape.geometry.area)))
    tree, repeats = shapely.STRtree([shape.geometry for shape in ranked]), set()
    for n, shape in enumerate(ranked):
        earlier = tree.geometries[[k for k in tree.query(shape.geometry, "intersects") if k < n]]
        if _is_within(shape.geometry, shapely.union_all(earlier)):
            repeats.add(shape)
    return [shape for shape in shapes if shape not in repeats]


def _between_kerbs(lines: list[Shape], outlines: list[Shape], taken: shapely.Geometry) -> list[shapely.Geometry]:
    """The narrow ground that the lines enclose, once they are closed across their open ends."""
    if not lines:
        return []
    edges = [shape.line for shape in lines + outlines] + [*_caps([line for line in lines if not line.is_closed])]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(edges)]))
    narrow = [face for face in faces if _is_narrow(face) and not taken.contains(face.representative_point())]
    return [
        shapely.Polygon(
            area.exterior, [hole for hole in area.interiors if not _is_within(shapely.Polygon(hole), taken)]
        )
        for area in shapely.get_parts(shapely.union_all(narrow))
    ]


def _caps(lines: list[Shape]) -> Iterator[shapely.Geometry]:
    """Across the road where two lines end side by side, and over the gaps where they nearly meet."""
    if not lines:
        return
    ends = np.array([line.points[end] for line in lines for end in (0, -1)])
    before = shapely.get_coordinates([line.line.interpolate(along) for line in lines for along in (_SLACK, -_SLACK)])
    headings = (ends - before) / _SLACK
    points = shapely.points(ends)
    tree = shapely.STRtree(points)
    for n, (end, heading) in enumerate(zip(ends, headings, strict=True)):
        yield shapely.LineString([end, end + _SLACK * heading])
        near = tree.query(points[n], "dwithin", _WIDEST)
        gaps = np.linalg.norm(across := ends[near] - end, axis=1)
        is_beside = (headings[near] @ heading > _ALIGNED) & (abs(across @ heading) < _ALIGNED * gaps)
        fits = (gaps > 0) & (is_beside | (gaps <= _SLACK))
        for other in near[fits][gaps[fits].argsort()[:_MOST_CAPS]]:
            yield shapely.LineString([end, ends[other]])
