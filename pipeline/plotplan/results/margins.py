"""The worst blast at each occupied building and at the fence, against its limit."""

from collections import defaultdict
from typing import NamedTuple

from plotplan.layout.layout import Layout
from plotplan.layout.overpressure import Load, loads
from plotplan.layout.placed import place, placed_features
from plotplan.plant.schema import Plant

AS_STRONG = 0.999  # of the worst overpressure; a solver puts several blasts at a limit, but not to the last digit


class Margin(NamedTuple):
    target: str | None  # none for the fence
    limit: float  # kPa
    strongest: list[Load]  # the worst first, then those as strong; none if the plant has no other blast hazard

    @property
    def worst(self) -> Load | None:
        return self.strongest[0] if self.strongest else None

    @property
    def sources(self) -> list[str]:
        return sorted(load.source for load in self.strongest)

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
    strongest: dict[str | None, list[Load]] = defaultdict(list)
    for load in sorted(loads(plant, place(plant, layout) | placed_features(plant)), key=lambda x: -x.overpressure):
        found = strongest[load.target]
        if not found or load.overpressure >= AS_STRONG * found[0].overpressure:
            found.append(load)
    return [Margin(target, limit, strongest[target]) for target, limit in limits.items()]
