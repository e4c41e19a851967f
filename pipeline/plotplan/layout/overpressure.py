"""What each blast does at each occupied building and at the fence."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from plotplan.layout.placed import Placed
from plotplan.plant.hazard import overpressure_at
from plotplan.plant.schema import Item, Plant


class Load(NamedTuple):
    target: str | None  # none for the fence
    limit: float  # kPa
    hazard: Item
    distance: float  # in plan, from the source's centre to the nearest point of the target

    @property
    def source(self) -> str:
        return self.hazard.id

    @property
    def overpressure(self) -> float:
        return overpressure_at(self.hazard, self.distance)


def loads(plant: Plant, placed: dict[str, Placed]) -> Iterator[Load]:
    """Of every blast among `placed`, on everything with a limit."""
    sources = [(each.item, each.site_box.centre) for each in placed.values() if each.item.blasts]
    for target in placed.values():
        if limit := target.item.max_overpressure:
            outline = target.shape or target.site_box
            for hazard, centre in sources:
                if hazard.id != target.id:
                    yield Load(target.id, limit, hazard, outline.distance_to(*centre))
    if plant.fence and (limit := plant.site.fence_overpressure):
        fence = shapely.LinearRing(plant.fence)
        yield from (Load(None, limit, hazard, fence.distance(shapely.Point(at))) for hazard, at in sources)
