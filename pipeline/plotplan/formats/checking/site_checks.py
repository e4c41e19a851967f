"""What must hold of the fence and the wind."""

import re
from collections.abc import Iterator

from plotplan.formats.draft import Faults, KeyPath, point_text
from plotplan.plant.records.site import Corners
from plotplan.plant.schema import Plant

_LEAST_AREA = 1e-6  # m²


def site_faults(plant: Plant) -> Faults:
    site = plant.site
    if site.drawing_units and not site.drawing:
        yield ("site", "drawing"), "is missing; site.drawing_units needs it"
    if site.boundary is None:
        for key in ("setback", "fence_overpressure"):
            if getattr(site, key):
                yield ("site", "boundary"), f"is missing; site.{key} needs it"
    elif all(len(corner) == 2 and None not in corner for corner in site.boundary):
        yield from ((("site", "boundary"), text) for text in [_fence_fault(site.boundary)] if text)
    if plant.upwind and site.wind_from is None:
        yield ("site", "wind_from"), "is missing; upwind needs it, in compass degrees such as 270 for a west wind"


def missing_coordinates(plant: Plant) -> Iterator[KeyPath]:
    for position, feature in enumerate(plant.site.features):
        if feature.outline is None and feature.path is None:
            yield from (("site", "features", position, key) for key in "xy" if getattr(feature, key) is None)


def distinct_corners(corners: Corners) -> Corners:
    """Without those that repeat the one before, and without a last one that repeats the first."""
    kept = [corner for position, corner in enumerate(corners) if not position or corner != corners[position - 1]]
    return tuple(kept[:-1] if len(kept) > 1 and kept[0] == kept[-1] else kept)


def _fence_fault(corners: Corners) -> str | None:
    import shapely

    if (count := len(set(corners))) < 3:
        return f"a fence needs at least three distinct corners, and this has {count}"
    x, y = corners[0]  # shapely loses digits in the millions
    fence = shapely.Polygon([(east - x, north - y) for east, north in corners])
    if fence.convex_hull.area < _LEAST_AREA:
        return "the fence encloses no area, as its corners lie on one line"
    if where := re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(fence)):
        at = point_text(x + float(where[1]), y + float(where[2]))
        return f"the fence crosses or touches itself at {at}; its corners must go round it once, in order"
    return "the fence encloses no area" if fence.area < _LEAST_AREA else None
