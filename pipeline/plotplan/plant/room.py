"""The least room that items and modules take, however they are laid out."""

import math

from plotplan.plant.schema import Item, Plant, Structure

SLACK = 1e-6


def shapes(item: Item) -> list[tuple[float, float]]:
    turns = [False, True][: 1 + item.rotatable] if item.at.rotated is None else [item.at.rotated]
    return [(item.width, item.length) if turned else (item.length, item.width) for turned in turns]


def borders(item: Item, structure: Structure) -> tuple[float, float, float]:
    """The margin at the low edges, then the sum of both margins along x and along y."""
    margin = max(structure.edge_margin, item.clearance)
    return margin, 2 * margin, margin + max(margin, structure.maintenance_strip)


def room_needed(item: Item, structure: Structure) -> list[tuple[float, float]]:
    """The least footprint that holds the item, for each way that it may be turned."""
    _, border_x, border_y = borders(item, structure)
    needs = [(x + border_x, y + border_y) for x, y in shapes(item)]
    if step := structure.side_step:
        needs = [(step * math.ceil(x / step - SLACK), step * math.ceil(y / step - SLACK)) for x, y in needs]
    return needs


def least_footprint(plant: Plant, module: str) -> tuple[float, float]:
    """The short and the long side of a rectangle that every footprint of the module can cover."""
    structure = plant.structure_of(module)
    least = (0.0, 0.0)
    for item in plant.members[module]:
        margin = borders(item, structure)[0]
        pins = [(pin or -math.inf) + min(item.length, item.width) / 2 + margin for pin in (item.at.x, item.at.y)]
        shorts, longs = zip(*(sorted(map(max, sides, pins)) for sides in room_needed(item, structure)), strict=True)
        least = max(least[0], min(shorts)), max(least[1], min(longs))
    return least


def floor_space(plant: Plant, items: list[Item]) -> float:
    """The least footprint that has room for the items on its floors."""
    structure = plant.structure_of(items[0].module)
    taken = sum(item.length * item.width * (1 if structure.overhang else plant.span(item)) for item in items)
    return taken / structure.floors
