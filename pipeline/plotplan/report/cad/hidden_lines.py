"""CAD fills nothing, so what lies behind a part is cut out of the lines."""

from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.report.cad.marks import Circle, Path
from plotplan.report.parts import Outline

_HAIR = 1e-4  # metres. An edge that two parts share is not hidden


def covered(outlines: Sequence[Outline]) -> list[tuple[shapely.Polygon, BaseGeometry]]:
    """The area of each outline, and that of the later ones that hide some of it."""
    areas = [_area(outline) for outline in outlines]
    covers = shapely.STRtree(shapely.buffer(areas, -_HAIR, join_style="mitre"))
    nearer = ((k, covers.query(area, "intersects")) for k, area in enumerate(areas))
    return [(areas[k], shapely.union_all(covers.geometries[others[others > k]])) for k, others in nearer]


def seen(outlines: Sequence[Outline]) -> list[Path | Circle]:
    """On no layer yet."""
    return [
        mark for outline, pair in zip(outlines, covered(outlines), strict=True) for mark in left(outline, *pair, "")
    ]


def left(outline: Outline, area: shapely.Polygon, cover: BaseGeometry, layer: str) -> Sequence[Path | Circle]:
    """Its lines that are not covered. A circle that is whole stays one."""
    return paths(area.exterior.difference(cover), layer) if cover.intersects(area.exterior) else [whole(outline, layer)]


def whole(outline: Outline, layer: str) -> Path | Circle:
    return Circle(layer, outline.points[0], outline.radius) if outline.radius else Path(layer, outline.points, True)


def paths(lines: BaseGeometry, layer: str) -> list[Path]:
    if lines.geom_type == "MultiLineString":
        lines = shapely.line_merge(lines)
    parts = (part for part in shapely.get_parts(lines) if part.length > 10 * _HAIR)
    return [Path(layer, [*map(tuple, shapely.get_coordinates(part).tolist())]) for part in parts]


def _area(outline: Outline) -> shapely.Polygon:
    if outline.radius:
        return shapely.Point(outline.points[0]).buffer(outline.radius, 12)
    return shapely.polygons(outline.points)
