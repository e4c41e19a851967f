"""What must hold of rows, and of the way that items and nozzles face."""

from plotplan.formats.draft import Faults, listed
from plotplan.plant.schema import Item, Plant


def row_faults(plant: Plant) -> Faults:
    row_of: dict[str, int] = {}
    for position, row in enumerate(plant.rows):
        for place, tag in enumerate(row):
            if tag in row_of:
                yield ("rows", position, place), f"{tag} is already in {'this' if tag in row[:place] else 'a'} row"
            elif tag:
                row_of[tag] = position
        items = [plant.items[tag] for tag in dict.fromkeys(row) if tag and tag in plant.items]
        if len(row) < 2:
            yield ("rows", position), "a row needs at least two items"
        elif len(modules := list(dict.fromkeys(item.module for item in items if item.module))) > 1:
            names = listed([item.id for item in items], most=10)
            yield ("rows", position), f"the row of {names} lies across modules {listed(modules)}"
        elif stacked := _stacked(plant, items):
            yield ("rows", position), f"{stacked} are in one stack, so they cannot stand in a row"
    yield from _stacked_spares(plant)


def _stacked(plant: Plant, items: list[Item]) -> str:
    by_stack: dict[tuple[str, ...], list[str]] = {}
    for item in items:
        by_stack.setdefault(plant.stack_of[item.id], []).append(item.id)
    return next((listed(tags, most=10) for tags in by_stack.values() if tags[1:]), "")


def _stacked_spares(plant: Plant) -> Faults:
    if not plant.stacks or len(plant.items) < len(plant.equipment) or not all(plant.items):
        return
    position, given = {tag: position for position, tag in enumerate(plant.items)}, set(plant.rows)
    for items in ([plant.items[tag] for tag in row] for row in plant.all_rows if row not in given):
        if stacked := _stacked(plant, items):
            first = next(item for item in items if item.side_by_side)
            text = f"{stacked} are in one stack, so they cannot stand in a row; give each side_by_side: false"
            yield ("equipment", position[first.id], "side_by_side"), text


def turn_faults(item: Item) -> Faults:
    if item.at.rotated and not item.rotatable:
        yield ("at", "rotated"), "is true, but rotatable is false"
    if (turns := item.at.turns) is None:
        return
    if item.at.rotated is not None and item.at.rotated != turns % 2:
        rotated = str(item.at.rotated).lower()
        yield ("at", "turns"), f"is {turns}, but at.rotated is {rotated}; an item is rotated when its turns are odd"
    elif turns % 2 and not item.rotatable and not item.at.rotated:
        yield ("at", "turns"), f"is {turns}, but rotatable is false, which leaves 0 or 2"


def side_faults(plant: Plant) -> Faults:
    for position, line in enumerate(plant.connections):
        for key, tag in (("from_side", line.source), ("to_side", line.target)):
            feature = plant.features.get(tag)
            if (
                getattr(line, key)
                and feature
                and not any((feature.length, feature.width, feature.outline, feature.diameter))
            ):
                yield ("connections", position, key), f"{tag} is a point, which has no sides; give it a size"
