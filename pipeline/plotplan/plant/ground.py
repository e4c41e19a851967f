"""Where on the site a rectangle or a point may stand, as shapes. Each is a little too large, and never too small."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from plotplan.plant.hazard import safe_distance
from plotplan.plant.records.site import Feature
from plotplan.plant.schema import Item, Plant
from plotplan.plant.shapes import Shape

DOUBT = 1e-3  # metres, by which every obstacle is taken to be smaller

Pair = tuple[float, float]


class Obstacle(NamedTuple):
    words: str
    shape: BaseGeometry


class Ground:
    """In coordinates from `datum`, as shapely loses digits in the millions."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.site = plant, plant.site
        self.datum = np.array(
            next(iter(plant.fence or [each.box[:2] for each in plant.shapes.values()]), (0, 0)), float
        )
        self.fence = shapely.Polygon(np.subtract(plant.fence, self.datum)) if plant.fence else None
        # Just larger than the fence. Cut from a vast box, a site's area would be lost in rounding.
        self.extent = self.fence.envelope.buffer(1, join_style="mitre") if self.fence else shapely.Polygon()

    def around(self, size: Pair) -> Iterator[Obstacle]:
        """Where the low corner of a footprint of this size may not lie."""
        if self.fence:
            words = "modules lie inside the fence (site.boundary)"
            if self.site.setback:
                words = f"modules keep {self.site.setback:g} m inside the fence (site.boundary, site.setback)"
            too_near = swept(self.fence.exterior, (DOUBT - size[0], DOUBT - size[1]), (-DOUBT, -DOUBT))
            too_near = shapely.union_all(shapely.buffer(too_near, self.site.setback))
            centre_inside = translate(self.fence, -size[0] / 2, -size[1] / 2)
            yield Obstacle(words, self.extent.difference(centre_inside).union(too_near))
        for feature in self.site.features:
            words = f"modules keep {feature.clearance:g} m from {feature.id} (site.features)"
            yield Obstacle(words, self._too_near(self.plant.shapes[feature.id], feature.clearance, size))

    def barred_to(self, item: Item) -> Iterator[Obstacle]:
        """Where its centre may not lie, for rules on the item itself."""
        if item.blasts and self.fence and (limit := self.site.fence_overpressure):
            reach = safe_distance(item, limit)
            words = f"it must be {reach:.4g} m from the fence, which takes {limit:g} kPa (site.fence_overpressure)"
            edges = swept(self.fence.exterior, (0, 0), (0, 0))
            yield Obstacle(words, shapely.union_all(shapely.buffer(edges, reach - DOUBT)))
        for feature in self.site.features:
            if item.blasts and (limit := feature.max_overpressure):
                reach = safe_distance(item, limit)
                words = f"it must be {reach:.4g} m from {feature.id}, which takes {limit:g} kPa (max_overpressure)"
                yield Obstacle(words, self._moved(self.plant.shapes[feature.id].swollen(max(reach - DOUBT, 0))))
            if (source := self.plant.things[feature.id]).blasts and (limit := item.max_overpressure):
                reach = safe_distance(source, limit)
                words = f"it takes {limit:g} kPa, so must be {reach:.4g} m from {feature.id} (max_overpressure)"
                grown = reach + min(item.length, item.width) / 2 - DOUBT
                yield Obstacle(words, shapely.Point(self._centre(feature)).buffer(grown))
        yield from self._wrong_sides(item)

    def _wrong_sides(self, item: Item) -> Iterator[Obstacle]:
        for rule in self.plant.upwind:
            words = f"{rule.keep} stands {rule.by:g} m or more upwind of {rule.of} (upwind)"
            for own, other, sign in ((rule.keep, rule.of, 1), (rule.of, rule.keep, -1)):
                ahead = sign * np.array(self.site.on_grid.into_the_wind)
                fixed = [each for each in self.site.features if other in (each.id, each.type)]
                if own in (item.id, item.type) and fixed:
                    edge = ahead * (max(ahead @ self._centre(each) for each in fixed) + rule.by - DOUBT)
                    far = self.extent.length + np.abs(edge).sum()
                    across, back = far * ahead[::-1] * (1, -1), far * ahead
                    corners = [edge + across, edge - across, edge - across - back, edge + across - back]
                    yield Obstacle(words, shapely.Polygon(corners))

    def _centre(self, feature: Feature) -> np.ndarray:
        return np.subtract(self.plant.shapes[feature.id].box.centre, self.datum)

    def _moved(self, geometry: BaseGeometry) -> BaseGeometry:
        return translate(geometry, *-self.datum)

    def _too_near(self, shape: Shape, clearance: float, size: Pair) -> BaseGeometry:
        """For the low corner of a footprint of this size."""
        if shape.is_box:
            x, y, length, width = shape.box.grown(clearance - DOUBT)
            low, high = np.array([x, y]) - size, np.array([x + length, y + width])
            return self._moved(shapely.MultiPoint([low, high]).envelope) if (low <= high).all() else shapely.Polygon()
        edges = shapely.linestrings(np.subtract(shape.edges, self.datum))
        touching = [swept(edge, (-size[0], -size[1]), (0, 0))[0] for edge in edges]
        near = shapely.buffer(touching, clearance + shape.radius)  # one by one, or shallow hollows would be filled in
        return shapely.union_all([self._moved(shape.core), *near]).buffer(-DOUBT)


def swept(ring: BaseGeometry, low: Pair, high: Pair) -> np.ndarray:
    """Each edge, moved by every offset in a box."""
    corners = shapely.get_coordinates(ring)
    offsets = np.array([(x, y) for x in (low[0], high[0]) for y in (low[1], high[1])])
    ends = np.stack([corners[:-1], corners[1:]], axis=1)
    return shapely.convex_hull(shapely.multipoints((ends[:, :, None] + offsets).reshape(-1, 8, 2)))


def left_of(base: BaseGeometry, obstacles: Sequence[Obstacle]) -> BaseGeometry:
    return base.difference(shapely.union_all([obstacle.shape for obstacle in obstacles]))
