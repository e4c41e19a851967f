"""Modules that repeat one another. They have one layout, so a rule on an item of one holds for its counterparts."""

from collections.abc import Iterable, Iterator, Sequence

from plotplan.plant.records.equipment import Pin
from plotplan.plant.schema import Item, Plant


def counterparts(plant: Plant, repeats: Sequence[str]) -> Iterator[tuple[Item, ...]]:
    """For each place in the layout that these modules share, the items that take it."""
    return zip(*(plant.members[name] for name in repeats), strict=False)


def with_shared_rules(plant: Plant, modules: Iterable[str]) -> Plant:
    """In these modules and their repeats, each item gets the floors, turns, pins and stacks of all its counterparts."""
    groups = dict.fromkeys(tuple(plant.repeats[name]) for name in modules)
    if not groups:
        return plant
    alike = {item.id: items for repeats in groups for items in counterparts(plant, repeats) for item in items}
    shared = {items[0].id: _shared(plant, items) for items in {id(items): items for items in alike.values()}.values()}
    equipment = (item.replace(**shared[alike[item.id][0].id]) if item.id in alike else item for item in plant.equipment)
    stacks = (
        tuple(item.id for item in copy)
        for stack in plant.stacks
        if all(tag in alike for tag in stack)
        for copy in zip(*(alike[tag] for tag in stack), strict=False)
    )
    return plant.replace(equipment=tuple(equipment), stacks=tuple(dict.fromkeys([*plant.stacks, *stacks])))


def _shared(plant: Plant, items: tuple[Item, ...]) -> dict[str, object]:
    pins = {key: value for item in items for key, value in item.at if value is not None}
    choices = [_floors(plant, item) for item in items]
    differ = any(floors != choices[0] for floors in choices)
    return {
        "at": Pin().replace(**pins),
        "rotatable": all(item.rotatable for item in items),
        "floors": tuple(sorted(set.intersection(*choices))) if differ else items[0].floors,
    }


def _floors(plant: Plant, item: Item) -> set[int]:
    structure = plant.structure_of(item.module)
    highest = structure.floors if structure.overhang else structure.floors - plant.span(item) + 1
    return {floor for floor in item.floors or range(1, highest + 1) if floor <= highest}
