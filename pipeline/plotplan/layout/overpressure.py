"""What each blast does at each occupied building and at the fence."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from plotplan.layout.placed import Placed
from plotplan.plant.hazard import overpressure_at
from plotplan.plant.records.hazards import Blast
from plotplan.plant.schema import Plant


class Load(NamedTuple):
    target: str | None  # none for the fence
    limit: float  # kPa
    source: str
    blast: Blast
    distance: float  # in plan, from the source's centre to the nearest point of the target

    @property
    def overpressure(self) -> float:
        return overpressure_at(self.blast, self.distance)


def loads(plant: Plant, placed: dict[str, Placed]) -> Iterator[Load]:
    """Of every blast among `placed`, on everything with a limit."""
    sources = [(each.id, each.item.blast, each.site_box.centre) for each in placed.values() if each.item.blast]
    for target in placed.values():
        if limit := target.item.max_overpressure:
            for tag, blast, centre in sources:
                if tag != target.id:
                    yield Load(target.id, limit, tag, blast, target.site_box.distance_to(*centre))
    if plant.site.boundary and (limit := plant.site.fence_overpressure):
        fence = shapely.LinearRing(plant.site.boundary)
        yield from (Load(None, limit, tag, blast, fence.distance(shapely.Point(at))) for tag, blast, at in sources)
