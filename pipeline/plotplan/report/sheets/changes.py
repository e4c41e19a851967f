"""What differs from an earlier run, where it lies on this one's site, and the clouds that are drawn around it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.box import Box
from plotplan.report import streets
from plotplan.report.cad.marks import Path
from plotplan.report.outlines import shape_of
from plotplan.results.compare import MOVE_TOLERANCE, compare
from plotplan.results.rows import Tables
from plotplan.results.run import Point, Run, area_box, item_box

_CLEAR, _ARC = 1.5, 3.5  # millimetres from a change to its cloud, and along each arc


class Place(NamedTuple):
    """Where something has come or gone."""

    outline: BaseGeometry
    floors: range = range(0)  # whose plans show it, besides the plot plan
    former: str | None = None  # the item or feature that has left it


@dataclass(frozen=True)
class Changes:
    since: str | None = None  # the earlier run
    things: dict[str, str] = field(default_factory=dict)  # what has become of each item and feature, by its tag
    places: Sequence[Place] = ()

    def within(self, window: Box) -> list[Place]:
        return [self.places[k] for k in sorted(self._tree.query(shape_of(window), "intersects"))]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([place.outline for place in self.places])


def changes(earlier: Tables, tables: Tables) -> Changes:
    old, new = Run(earlier), Run(tables)
    comparison = compare(earlier, tables, line_up=not new.evaluated)  # whoever edits a layout keeps its frame
    back = comparison.alignment.inverse
    is_regridded = old.grid != new.grid and (old.summary.anchored or new.summary.anchored)

    def here(points: np.ndarray) -> np.ndarray:
        moved = (new.grid.of(*old.grid.in_survey(*at)) if is_regridded else back.point(*at) for at in points.tolist())
        return np.reshape([*moved], (-1, 2))

    things, places = dict.fromkeys(comparison.added, "New"), []
    turned = {move.id for move in comparison.moves if move.faces_elsewhere}
    for tag in old.things:
        outline, floors, _ = _place(old, tag)
        if what := _what(old, new, tag, outline := shapely.transform(outline, here)) or "Turned" * (tag in turned):
            things[tag] = what
            places.append(Place(outline, floors, tag))
    places += (_place(new, tag) for tag in things if tag in new.things)
    for before, after in zip(_ground(old), _ground(new), strict=True):
        differing = streets.without_slivers(shapely.transform(before, here).symmetric_difference(after))
        places += (Place(part) for part in shapely.get_parts(differing) if part.area)
    return Changes(old.summary.run_id, things, places)


def _place(run: Run, tag: str) -> Place:
    if item := run.items.get(tag):
        return Place(shape_of(item_box(item)), run.floors_of(item))
    return Place(run.shapes[tag].geometry)


def _what(old: Run, new: Run, tag: str, former: BaseGeometry) -> str:
    """On the site: an item has not moved just because its module's origin has."""
    if tag not in new.things:
        return "Deleted"
    a, b, now = old.things[tag], new.things[tag], _place(new, tag).outline
    if (distance := former.centroid.distance(now.centroid)) > MOVE_TOLERANCE:
        return f"Moved {distance:.2f} m" + f", to floor {b.floor}" * (a.floor != b.floor)
    if abs(a.elevation_m - b.elevation_m) > MOVE_TOLERANCE:
        return f"Moved to EL {b.elevation_m:+.3f}"
    if max(abs(a.height_m - b.height_m), abs(former.length - now.length)) > MOVE_TOLERANCE:
        return "Resized"
    return "Turned" * (former.hausdorff_distance(now) > 2 * MOVE_TOLERANCE)


def _ground(run: Run) -> list[BaseGeometry]:
    boxes = (shapely.union_all([shape_of(area_box(row)) for row in rows]) for rows in (run.modules.values(), run.racks))
    return [*boxes, shapely.union_all([*map(streets.surface_of, run.roads)]), shapely.Polygon(run.fence)]


def clouds(areas: Iterable[BaseGeometry]) -> list[Path]:
    """Around areas on the sheet. Those that lie close share one."""
    joined = shapely.union_all([area.buffer(_CLEAR + _ARC, 4) for area in areas]).buffer(-_ARC, 4)
    marks = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(joined))):
        if ring.is_ccw or shapely.Polygon(ring).area > (5 * _ARC) ** 2:
            shares = np.linspace(0, 1, max(5, math.ceil(ring.length / _ARC)), endpoint=False)
            points = shapely.get_coordinates(shapely.line_interpolate_point(ring, shares, normalized=True))
            corners: list[Point] = [(x, y) for x, y in points.tolist()]
            marks.append(Path("REVISION", corners, True, bulge=0.55))
    return marks
