"""A plant's rules one by one, each in words and with the way to do without it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from plotplan.plant.schema import Item, Pin, Plant, Structure


class Rule(NamedTuple):
    words: str
    drop: Callable[[Plant], Plant]


STRUCTURE_RULES = {
    "min_gap": "items on one floor keep {:g} m apart",
    "edge_margin": "items keep {:g} m from the edge",
    "maintenance_strip": "a strip {:g} m wide stays empty",
    "side_step": "both sides are multiples of {:g} m",
    "max_imbalance": "the centre of gravity lies within {:g} m of the centre",
    "max_length": "the plot is at most {:g} m long",
    "max_width": "the plot is at most {:g} m wide",
}


def rules_of(plant: Plant) -> Iterator[Rule]:
    for item in plant.equipment:
        yield from _item_rules(item)
    for stack in plant.stacks:
        yield Rule(f"{', '.join(stack)} stand one above the other (stacks)", partial(_without, "stacks", stack))
    for spacing in plant.spacing:
        words = f"{' and '.join(spacing.between)} keep {spacing.gap:g} m apart (spacing)"
        yield Rule(words, partial(_without, "spacing", spacing))
    for rise in plant.elevation:
        words = f"{rise.above} must be {rise.by:g} m above {rise.below} (elevation)"
        yield Rule(words, partial(_without, "elevation", rise))
    yield from _structure_rules(plant.structure)
    if gap := plant.site.module_gap:
        yield Rule(f"modules keep {gap:g} m apart (site.module_gap)", partial(_reset, "site", "module_gap"))
    for key, word in (("max_length", "long"), ("max_width", "wide")):
        if limit := getattr(plant.site, key):
            yield Rule(f"the site is at most {limit:g} m {word} (site.{key})", partial(_reset, "site", key))


def _item_rules(item: Item) -> Iterator[Rule]:
    def rule(key: str, words: str) -> Rule:
        return Rule(f"{item.id} {words} ({key})", partial(_reset_item, item.id, key))

    if item.clearance:
        yield rule("clearance", f"needs {item.clearance:g} m on every side")
    if not item.rotatable:
        yield rule("rotatable", "may not be turned")
    if item.floors:
        yield rule("floors", f"may stand only on floor {' or '.join(map(str, item.floors))}")
    if item.at != Pin():
        yield rule("at", "is pinned at " + ", ".join(f"{key} = {value}" for key, value in item.at if value is not None))


def _structure_rules(structure: Structure) -> Iterator[Rule]:
    for zone in structure.keep_out:
        words = f"{zone.length:g} × {zone.width:g} m from ({zone.x:g}, {zone.y:g}) stay clear (keep_out)"
        yield Rule(words, partial(_without_in_structure, "keep_out", zone))
    for free in structure.free_area:
        floor = f"floor {free.floor}" if free.floor else f"the floor of {free.floor_of}"
        words = f"{free.fraction:.0%} of {floor} stays free (free_area)"
        yield Rule(words, partial(_without_in_structure, "free_area", free))
    for key, words in STRUCTURE_RULES.items():
        if (value := getattr(structure, key)) != Structure.model_fields[key].default:
            yield Rule(f"{words.format(value)} ({key})", partial(_reset, "structure", key))


def _at_default(record: Any, key: str) -> Any:
    return record.replace(**{key: type(record).model_fields[key].default})


def _reset(section: str, key: str, plant: Plant) -> Plant:
    return plant.replace(**{section: _at_default(getattr(plant, section), key)})


def _reset_item(tag: str, key: str, plant: Plant) -> Plant:
    return plant.replace(
        equipment=tuple(_at_default(item, key) if item.id == tag else item for item in plant.equipment)
    )


def _without(key: str, entry: object, record: Any) -> Any:
    return record.replace(**{key: tuple(other for other in getattr(record, key) if other is not entry)})


def _without_in_structure(key: str, entry: object, plant: Plant) -> Plant:
    return plant.replace(structure=_without(key, entry, plant.structure))
