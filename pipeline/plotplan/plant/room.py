"""The least room that items and modules take, however they are laid out."""

import math
from typing import NamedTuple

from plotplan.plant.orientation import Orientation, Pair
from plotplan.plant.records.structure import Structure
from plotplan.plant.schema import Item, Plant

SLACK = 1e-6


class Sides(NamedTuple):
    """A depth on each side of a rectangle: by axis at its low edges, and at its high edges."""

    low: Pair
    high: Pair

    def both(self, axis: int) -> float:
        return self.low[axis] + self.high[axis]


def margins(item: Item, structure: Structure) -> Sides:
    """What the item keeps from each edge of its footprint. The strip lies along the high-y edge."""
    margin = max(structure.edge_margin, item.clearance)
    return Sides((margin, margin), (margin, max(margin, structure.maintenance_strip)))


def room_around(item: Item, structure: Structure, turns: int) -> Sides:
    """Its margins, or more where an access space may not reach so far out of the footprint."""
    (low_x, low_y), (high_x, high_y) = margins(item, structure)
    depths = item.access_depths
    east, north, west, south = (depths[side - turns] - structure.access_beyond for side in range(4))
    return Sides((max(low_x, west), max(low_y, south)), (max(high_x, east), max(high_y, north)))


def turns_of(item: Item) -> list[int]:
    """The quarter turns that it may make in its module."""
    if item.at.turns is not None:
        return [item.at.turns]
    parities = [0, 1][: 1 + item.rotatable] if item.at.rotated is None else [item.at.rotated]
    return [turns for turns in range(4) if turns % 2 in parities]


def shapes(item: Item) -> list[Pair]:
    return [Orientation(turns).extents(item.length, item.width) for turns in turns_of(item)]


def room_needed(item: Item, structure: Structure) -> list[Pair]:
    """The least footprint that holds the item, for each way that it may be turned."""
    around = (room_around(item, structure, turns) for turns in turns_of(item))
    needs = [(x + room.both(0), y + room.both(1)) for (x, y), room in zip(shapes(item), around, strict=True)]
    if step := structure.side_step:
        needs = [(step * math.ceil(x / step - SLACK), step * math.ceil(y / step - SLACK)) for x, y in needs]
    return list(dict.fromkeys(needs))


def least_footprint(plant: Plant, module: str) -> tuple[float, float]:
    """The short and the long side of a rectangle that every footprint of the module can cover."""
    structure = plant.structure_of(module)
    least = (0.0, 0.0)
    for item in plant.members[module]:
        margin = min(margins(item, structure).high)
        pins = [(pin or -math.inf) + min(item.length, item.width) / 2 + margin for pin in (item.at.x, item.at.y)]
        shorts, longs = zip(*(sorted(map(max, sides, pins)) for sides in room_needed(item, structure)), strict=True)
        least = max(least[0], min(shorts)), max(least[1], min(longs))
    return least


def floor_space(plant: Plant, items: list[Item]) -> float:
    """The least footprint that has room for the items on its floors."""
    structure = plant.structure_of(items[0].module)
    taken = sum(item.length * item.width * (1 if structure.overhang else plant.span(item)) for item in items)
    return taken / structure.floors
