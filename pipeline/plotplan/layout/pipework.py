"""Where the pipes run, and what that costs."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from plotplan.plant.box import Box
from plotplan.plant.records.piping import Piping, RackSettings
from plotplan.plant.schema import Line, Plant

Point = tuple[float, float, float]
Route = tuple[Point, ...]
"""Its ends and its bends, on the site and in the order of flow."""


class Rack(NamedTuple):
    box: Box
    along: int  # 0 if it runs along x, 1 if along y

    @property
    def length(self) -> float:
        return self.box[2 + self.along]

    @property
    def width(self) -> float:
        return self.box[3 - self.along]


@dataclass(frozen=True)
class Pipework:
    """Lines go by their positions in the plant. Each has either a route or a cause."""

    routes: dict[int, Route]
    alone: dict[int, Route]  # were it the only line
    causes: dict[int, str]
    racks: tuple[Rack, ...]  # the new ones
    seconds: float = 0


class PricedRoute(NamedTuple):
    metres: float
    bends: int
    cost: float


def diameter_of(line: Line, piping: Piping) -> float:
    """With its insulation."""
    return (line.diameter or piping.diameter) + 2 * line.insulation


def aisle_for(line: Line, piping: Piping) -> float:
    """The least gap between two items that it can pass through."""
    return diameter_of(line, piping) + 2 * piping.gap


def price_route(line: Line, piping: Piping, route: Route) -> PricedRoute:
    level = sum(math.dist(a[:2], b[:2]) for a, b in pairwise(route))
    up = sum(max(0, b[2] - a[2]) for a, b in pairwise(route))
    down = sum(max(0, a[2] - b[2]) for a, b in pairwise(route))
    metres, bends = level + up + down, len(route) - 2
    pumping = line.horizontal_cost * level + line.rise_cost * up + line.fall_cost * down
    return PricedRoute(metres, bends, line.pipe_cost * (metres + bends * piping.bend_length) + pumping)


def price_rack(rack: Rack, prices: RackSettings) -> float:
    size = min(prices.on_offer, key=lambda size: (abs(size.width - rack.width), size.cost))
    return size.cost * rack.length + prices.piece_cost


class PricedPipework(NamedTuple):
    lines: dict[int, PricedRoute]
    rack_cost: float

    @property
    def cost(self) -> float:
        """Of the lines that have routes, without racks."""
        return sum(line.cost for line in self.lines.values())


def price_pipework(plant: Plant, pipework: Pipework) -> PricedPipework:
    assert plant.piping
    lines = {k: price_route(plant.connections[k], plant.piping, route) for k, route in pipework.routes.items()}
    return PricedPipework(lines, sum(price_rack(rack, plant.piping.rack) for rack in pipework.racks))


def line_name(plant: Plant, position: int) -> str:
    line = plant.connections[position]
    return f"line {position + 1} ({f'{line.name}, ' if line.name else ''}{line.source} to {line.target})"
