"""What must hold of the fence's shape and the features'. Until it does, the site cannot be put on the grid."""

import math
import re
from collections.abc import Iterator

from plotplan.formats.draft import Faults, KeyPath, listed, point_text
from plotplan.plant.records.site import Corners, Feature, Site

SHAPE_KEYS = ("x", "y", "length", "width", "outline", "path", "diameter")
_GOES_WITH = {"outline": (), "path": ("width",), "diameter": ("x", "y")}
_LEAST_LENGTH = 0.001  # metres
_LEAST_AREA = _LEAST_LENGTH**2


def shape_faults(site: Site) -> Faults:
    if _is_read(site.boundary) and (text := polygon_fault(site.boundary or (), "fence")):
        yield ("site", "boundary"), text
    for position, feature in enumerate(site.features):
        yield from ((("site", "features", position, key), text) for key, text in _faults_of(feature))


def missing_coordinates(site: Site) -> Iterator[KeyPath]:
    for position, feature in enumerate(site.features):
        if feature.outline is None and feature.path is None:
            yield from (("site", "features", position, key) for key in "xy" if getattr(feature, key) is None)


def distinct_corners(corners: Corners) -> Corners:
    """Without those that repeat the one before, and without a last one that repeats the first."""
    kept = [corner for position, corner in enumerate(corners) if not position or corner != corners[position - 1]]
    return tuple(kept[:-1] if len(kept) > 1 and kept[0] == kept[-1] else kept)


def _is_read(corners: Corners | None) -> bool:
    return corners is not None and all(len(corner) == 2 and None not in corner for corner in corners)


def _faults_of(feature: Feature) -> Iterator[tuple[str, str]]:
    # A plant's document fills in a length and a width of 0, so those count as left out.
    given = [key for key in SHAPE_KEYS if getattr(feature, key) != Feature.model_fields[key].default]
    shape = next((key for key in _GOES_WITH if key in given), None)
    if shape and (others := [key for key in given if key not in (shape, *_GOES_WITH[shape])]):
        yield shape, f"gives the whole shape, so leave out {listed(others)}"
    elif _is_read(feature.outline) and (text := polygon_fault(feature.outline or (), "outline")):
        yield "outline", text
    elif feature.path is not None:
        path = feature.path
        if _is_read(path) and all(math.dist(path[0], point) < _LEAST_LENGTH for point in path):
            yield "path", "needs at least two distinct points"
        if feature.width < _LEAST_LENGTH:
            yield "width", "must be at least 0.001 for a path" if feature.width else "is missing; path needs it"


def polygon_fault(corners: Corners, name: str) -> str | None:
    import shapely

    if (count := len(set(corners))) < 3:
        return f"the {name} needs at least three distinct corners, and this has {count}"
    x, y = corners[0]  # shapely loses digits in the millions
    polygon = shapely.Polygon([(east - x, north - y) for east, north in corners])
    if polygon.convex_hull.area < _LEAST_AREA:
        return f"the {name} encloses no area, as its corners lie on one line"
    if where := re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon)):
        at = point_text(x + float(where[1]), y + float(where[2]))
        return f"the {name} crosses or touches itself at {at}; its corners must go round it once, in order"
    return f"the {name} encloses no area" if polygon.area < _LEAST_AREA else None
