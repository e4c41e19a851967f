"""Lines and arcs that meet end to end."""

import shapely

from plotplan.formats.readers.drawing.shapes import TOUCHING, Shape


def joined(pieces: list[Shape]) -> tuple[list[Shape], list[Shape]]:
    """The rings that lines and arcs make, end to end, and the chains that stay open."""
    if not pieces:
        return [], []
    ends = [piece.points[end] for piece in pieces for end in (0, -1)]
    points = shapely.points(ends)
    first = [*range(len(ends))]
    for end, other in shapely.STRtree(points).query(points, "dwithin", TOUCHING).T:
        first[end] = min(first[end], other)
    lines = [[ends[first[2 * n]], *piece.points[1:-1], ends[first[2 * n + 1]]] for n, piece in enumerate(pieces)]
    once = {frozenset(line): line for line in lines}.values()
    chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*once])))
    is_curved = any(piece.is_curved for piece in pieces)
    shapes = [Shape.along("LINE", [*chain.coords], is_curved) for chain in chains]
    return [shape for shape in shapes if shape.is_closed], [shape for shape in shapes if not shape.is_closed]
