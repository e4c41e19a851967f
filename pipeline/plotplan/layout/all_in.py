"""The all-in cost: what a layout costs once its lines are routed, and its racks and roads are built."""

from typing import NamedTuple

from plotplan.layout.pipework import price_pipework
from plotplan.layout.pricing import Pricing
from plotplan.layout.roads import price_road
from plotplan.layout.streets import Streets
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant


class AllIn(NamedTuple):
    total: float  # with the lines estimated from centre to centre
    routing: float  # what the routes cost more than those estimates; it may be negative
    racks: float
    roads: float

    @property
    def cost(self) -> float:
        return sum(self)


def price_all_in(plant: Plant, pricing: Pricing, streets: Streets) -> AllIn:
    """A line without a route stays at its estimate."""
    routing = racks = 0.0
    pipework, roads, _ = streets
    if pipework:
        routed, racks = price_pipework(plant, pipework)
        for k, route in routed.items():
            estimate = pricing.lines[k]
            routing += route.cost - estimate.cost + plant.prices.hook_up * (estimate.scope == SITE)
    prices = plant.site.roads
    return AllIn(pricing.total, routing, racks, sum(price_road(road, prices) for road in roads) if prices else 0)
