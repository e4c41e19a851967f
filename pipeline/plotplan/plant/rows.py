"""How far apart the items of a row stand."""

import math
from itertools import product

from plotplan.plant.records.equipment import SIDES, Item
from plotplan.plant.room import turns_of
from plotplan.plant.schema import Plant

LEFT, RIGHT = SIDES.index("left"), SIDES.index("right")


def offsets_in(plant: Plant, row: tuple[str, ...], leftwards: bool) -> list[float]:
    """Of each centre from the first, if each item stands to the left of the one before it, or else to its right."""
    offsets: list[float] = []
    for tag in row:
        pairs = ((earlier, tag) if leftwards else (tag, earlier) for earlier in row)
        offsets.append(max((at + _pitch(plant, *pair) for at, pair in zip(offsets, pairs, strict=False)), default=0))
    return offsets


def turns_in(plant: Plant, row: tuple[str, ...]) -> list[int]:
    """Those that all its items may make."""
    return sorted(set(range(4)).intersection(*(turns_of(plant.items[tag]) for tag in row)))


def _pitch(plant: Plant, right: str, left: str) -> float:
    """The least distance between their centres, which the other items of their stacks share."""
    structure, pitch = plant.structure_of(plant.items[right].module), 0.0
    for (a, floors_of_a), (b, floors_of_b) in product(_stack(plant, right), _stack(plant, left)):
        gap = spacing_between(plant, a, b)
        if set(floors_of_a) & set(floors_of_b):
            gap = max(gap, structure.min_gap, a.clearance + b.clearance)
        if (a.open_above and floors_of_b[0] > floors_of_a[0]) or (b.open_above and floors_of_a[0] > floors_of_b[0]):
            gap = max(gap, 0)
        if abreast := (a.id, b.id) == (right, left) or any(a.id in row and b.id in row for row in plant.all_rows):
            gap = max(gap, a.access_depths[LEFT], b.access_depths[RIGHT])
        widths = (
            each.width if abreast or each.id in (right, left) else min(each.length, each.width) for each in (a, b)
        )
        pitch = max(pitch, sum(widths) / 2 + gap)
    return pitch


def _stack(plant: Plant, tag: str) -> list[tuple[Item, range]]:
    """Its items, with their floors as counted from that of this one."""
    items = [plant.items[each] for each in plant.stack_of[tag]]
    floor, stack = -sum(map(plant.span, items[: plant.stack_of[tag].index(tag)])), []
    for item in items:
        stack.append((item, range(floor, floor := floor + plant.span(item))))
    return stack


def spacing_between(plant: Plant, a: Item, b: Item) -> float:
    names = {*product((a.id, a.type), (b.id, b.type)), *product((b.id, b.type), (a.id, a.type))}
    return max((rule.gap for rule in plant.spacing if rule.between in names), default=-math.inf)
