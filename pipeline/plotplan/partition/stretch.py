"""The land that a module loses when `spacing` holds two of its items far apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from plotplan.plant.schema import Item, Plant

FILLED = 0.7  # share of a floor that items and their gaps usually take
USED_BY_OTHERS = 0.5  # share of the land between two modules that others can stand on


class Stretch:
    def __init__(self, plant: Plant) -> None:
        self.structure, prices = plant.structure, plant.prices
        self.price = max(0, prices.land + prices.floor_area - (1 - USED_BY_OTHERS) * prices.of_open_land)
        self.gaps: dict[str, dict[str, float]] = defaultdict(dict)  # by two ids or types
        for rule in sorted(plant.spacing, key=lambda rule: rule.gap):
            if rule.gap > plant.site.module_gap + 2 * plant.structure.edge_margin:  # or parting them gains nothing
                a, b = rule.between
                self.gaps[a][b] = rule.gap

    def cost(self, items: Iterable[Item]) -> float:
        """Of a strip across the module, as long as its widest gap less what its other items fill of that."""
        if not self.gaps:
            return 0
        items = list(items)
        names = Counter(name for item in items for name in {item.id, item.type} if name)
        gaps = (gap for a in names for b, gap in self.gaps.get(a, {}).items() if names[b] > (a == b))
        area = sum((item.length + self.structure.min_gap) * (item.width + self.structure.min_gap) for item in items)
        side = math.sqrt(area / FILLED)
        return self.price * side * max(0, max(gaps, default=0) - side / 4)
