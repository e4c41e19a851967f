"""The all-in cost, in the parts that people are shown."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from plotplan.layout.all_in import price_all_in
from plotplan.layout.pricing import Pricing
from plotplan.layout.streets import Streets
from plotplan.plant.schema import Plant


class Bill(NamedTuple):
    lines: float  # as routed, with their pumping and hook-ups
    racks: float
    roads: float
    land: float  # with the floors
    protection: float
    expected_loss: float

    @classmethod
    def of_layout(cls, plant: Plant, pricing: Pricing, streets: Streets) -> "Bill":
        all_in, costs = price_all_in(plant, pricing, streets), pricing.plant
        protection = sum(hazard.protection.cost for hazard in pricing.hazards)
        loss = sum(hazard.probable_damage for hazard in pricing.hazards)
        return cls(costs.connection + all_in.routing, all_in.racks, all_in.roads, costs.land, protection, loss)

    @classmethod
    def of_run(cls, run: Mapping[str, Any]) -> "Bill":
        """From its row of `runs`."""
        racks, roads = run["rack_cost"] or 0, run["road_cost"]
        lines = run["connection_cost"] + (run["all_in_cost"] - run["total_cost"] - racks - roads)
        return cls(lines, racks, roads, run["land_cost"], run["protection_cost"], run["probable_damage"])

    @property
    def spent(self) -> float:
        return sum(self[:-1])

    @property
    def all_in(self) -> float:
        return sum(self)
