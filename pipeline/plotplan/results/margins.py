"""The worst blast at each occupied building and at the fence, against its limit."""

from typing import NamedTuple

from plotplan.layout.layout import Layout
from plotplan.layout.overpressure import Load, loads
from plotplan.layout.placed import place, placed_features
from plotplan.plant.schema import Plant


class Margin(NamedTuple):
    target: str | None  # none for the fence
    limit: float  # kPa
    worst: Load | None  # none if the plant has no other blast hazard

    @property
    def overpressure(self) -> float:
        return self.worst.overpressure if self.worst else 0.0


def limits_of(plant: Plant) -> dict[str | None, float]:
    """In kPa, by the id of each occupied building; that of the fence comes last, under None."""
    limits: dict[str | None, float | None] = {tag: thing.max_overpressure for tag, thing in plant.things.items()}
    limits[None] = plant.site.fence_overpressure if plant.site.boundary else None
    return {target: limit for target, limit in limits.items() if limit}


def margins(plant: Plant, layout: Layout) -> list[Margin]:
    if not (limits := limits_of(plant)):
        return []
    weakest_first = sorted(loads(plant, place(plant, layout) | placed_features(plant)), key=lambda x: x.overpressure)
    worst = {load.target: load for load in weakest_first}
    return [Margin(target, limit, worst.get(target)) for target, limit in limits.items()]
