"""What a module wastes by the company of its items: land that `spacing` keeps empty, and decks that few can use."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from plotplan.plant.floors import standing_floors
from plotplan.plant.schema import Item, Plant

FILLED = 0.7  # share of a floor that items and their gaps usually take
USED_BY_OTHERS = 0.5  # share of the land between two modules that others can stand on


class Waste:
    def __init__(self, plant: Plant) -> None:
        self.structure, prices = plant.structure, plant.prices
        self.price = max(0, prices.land + prices.floor_area - (1 - USED_BY_OTHERS) * prices.of_open_land)
        self.deck_price = prices.floor_area * (plant.structure.floors_built == "used")
        self.floors = standing_floors(plant) if self.deck_price else {}
        self.gaps: dict[str, dict[str, float]] = defaultdict(dict)  # by two ids or types
        for rule in sorted(plant.spacing, key=lambda rule: rule.gap):
            if rule.gap > plant.site.module_gap + 2 * plant.structure.edge_margin:  # or parting them gains nothing
                a, b = rule.between
                self.gaps[a][b] = rule.gap

    def cost(self, items: list[Item]) -> float:
        return (self._stretch(items) if self.gaps else 0) + (self._empty_decks(items) if self.deck_price else 0)

    def _area(self, items: Iterable[Item]) -> float:
        gap = self.structure.min_gap
        return sum((item.length + gap) * (item.width + gap) for item in items) / FILLED

    def _empty_decks(self, items: list[Item]) -> float:
        """An item that must stand high needs its decks built over the whole module, even where nothing may stand."""
        decks = max((min(self.floors[item.id], default=1) for item in items), default=1) - 1
        return (
            self.deck_price
            * decks
            * self._area(item for item in items if item.open_above and self.floors[item.id] == [1])
        )

    def _stretch(self, items: list[Item]) -> float:
        """Of a strip across the module, as long as its widest gap less what its other items fill of that."""
        names = Counter(name for item in items for name in {item.id, item.type} if name)
        gaps = (gap for a in names for b, gap in self.gaps.get(a, {}).items() if names[b] > (a == b))
        side = math.sqrt(self._area(items))
        return self.price * side * max(0, max(gaps, default=0) - side / 4)
