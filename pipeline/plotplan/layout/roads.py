"""New roads, and what they cost."""

import math
from typing import NamedTuple

from plotplan.plant.box import Box
from plotplan.plant.orientation import Pair
from plotplan.plant.records.site import Roads


class Road(NamedTuple):
    """A straight piece, by its centre line from the low end to the high one."""

    start: Pair
    end: Pair
    width: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def box(self) -> Box:
        return Box(*self.start, self.end[0] - self.start[0], self.end[1] - self.start[1]).grown(self.width / 2)


def price_road(road: Road, prices: Roads) -> float:
    return prices.cost * road.length + prices.piece_cost
