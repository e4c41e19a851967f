"""Checks across the keys of a plant, such as that a line ends at an item. Conflicting rules are left to the solvers.

These checks also run on a plant that has other faults, so any required value may be None. For the same reason they
ask nothing of it that needs the features' shapes, such as `things` or `named`.
"""

from collections.abc import Iterable, Iterator

from plotplan.formats.checking.hazard_checks import hazard_faults, life_faults
from plotplan.formats.checking.repeat_checks import repeat_faults
from plotplan.formats.checking.row_checks import row_faults, side_faults, turn_faults
from plotplan.formats.checking.shape_checks import shape_faults
from plotplan.formats.checking.site_checks import site_faults
from plotplan.formats.draft import Faults, Hint, KeyPath, listed
from plotplan.plant.records.hazards import Protection
from plotplan.plant.records.site import RACK, ROAD, Feature
from plotplan.plant.records.structure import Structure
from plotplan.plant.schema import Item, Plant


def faults(plant: Plant, hint: Hint) -> Faults:
    yield from _ids(plant)
    yield from _references(plant, hint)
    yield from _types(plant, hint)
    yield from _stacks(plant)
    yield from row_faults(plant)
    yield from side_faults(plant)
    yield from life_faults(plant)
    yield from _modules(plant, hint)
    yield from site_faults(plant, hint)
    yield from shape_faults(plant.site)
    yield from repeat_faults(plant, hint)
    yield from _protection(("risk", "protection"), plant.risk.protection)
    for position, item in enumerate(plant.equipment):
        for path, text in _placement(item, plant.structure_of(item.module)):
            yield ("equipment", position, *path), text
    for where, thing in things(plant):
        yield from (((*where, *path), text) for path, text in hazard_faults(thing, hint))
        yield from _protection((*where, "protection"), thing.protection or ())
    for module, items in groups(plant).items():
        yield from _structure(plant, module, items)


def things(plant: Plant) -> Iterator[tuple[KeyPath, Item | Feature]]:
    """The items and the features, each with where it is written."""
    yield from ((("equipment", position), item) for position, item in enumerate(plant.equipment))
    yield from ((("site", "features", position), feature) for position, feature in enumerate(plant.site.features))


def groups(plant: Plant) -> dict[str | None, list[Item]]:
    """The items of each module, with the unlabelled ones under None."""
    by_module: dict[str | None, list[Item]] = {}
    for item in plant.equipment:
        by_module.setdefault(item.module, []).append(item)
    return by_module


def setting_path(plant: Plant, module: str | None, key: str) -> KeyPath:
    """Where the value that holds for this module is written."""
    if module in plant.modules and getattr(plant.modules[module].structure, key) is not None:
        return "modules", module, "structure", key
    return "structure", key


def _duplicates(names: Iterable[str | None]) -> Iterator[int]:
    seen = set()
    for position, name in enumerate(names):
        if name and name in seen:
            yield position
        seen.add(name)


def _ids(plant: Plant) -> Faults:
    for position in _duplicates(item.id for item in plant.equipment):
        yield ("equipment", position, "id"), "duplicate id; an earlier item has it too"
    for position in _duplicates(feature.id for feature in plant.site.features):
        yield ("site", "features", position, "id"), "duplicate id; an earlier feature has it too"
    for position, feature in enumerate(plant.site.features):
        if feature.id and feature.id in plant.items:
            yield ("site", "features", position, "id"), "duplicate id; a feature may not have the id of an item"


def _protection(path: KeyPath, options: tuple[Protection, ...]) -> Faults:
    for position in _duplicates(option.name for option in options):
        yield (*path, position, "name"), f"duplicate option {options[position].name}"


def _references(plant: Plant, hint: Hint) -> Faults:
    ids = dict.fromkeys(item.id for item in plant.equipment if item.id)
    if not ids:
        return
    for path, tag in _items_named(plant):
        if tag and tag not in ids:
            is_feature = tag in plant.features
            yield path, f"{tag} is a feature, and an item is needed" if is_feature else _no("item", tag, ids, hint)
    ids |= dict.fromkeys(tag for tag in plant.features if tag)
    for path, tag in _things_named(plant):
        if tag and tag not in ids:
            yield path, _no("item or feature" if plant.features else "item", tag, ids, hint)
    names = ids | dict.fromkeys(thing.type for _, thing in things(plant) if thing.type)
    for path, name in _ids_or_types_named(plant):
        if name and name not in names and not (path[0] == "spacing" and name in (RACK, ROAD)):
            yield path, f"{name} is neither an id nor a type{hint(name, names)}"


def _no(kind: str, tag: str, known: Iterable[str], hint: Hint) -> str:
    return f"there is no {kind} {tag}{hint(tag, known)}"


def _ids_or_types_named(plant: Plant) -> Iterator[tuple[KeyPath, str | None]]:
    for position, spacing in enumerate(plant.spacing):
        yield from ((("spacing", position, "between", end), name) for end, name in enumerate(spacing.between))
    for key in ("upwind", "near"):
        for position, rule in enumerate(getattr(plant, key)):
            yield (key, position, "keep"), rule.keep
            yield (key, position, "of"), rule.of


def _things_named(plant: Plant) -> Iterator[tuple[KeyPath, str | None]]:
    for position, line in enumerate(plant.connections):
        yield ("connections", position, "from"), line.source
        yield ("connections", position, "to"), line.target
    for position, rule in enumerate(plant.elevation):
        yield ("elevation", position, "above"), rule.above
        yield ("elevation", position, "below"), rule.below


def _items_named(plant: Plant) -> Iterator[tuple[KeyPath, str | None]]:
    for key in ("stacks", "rows"):
        for position, tags in enumerate(getattr(plant, key)):
            yield from (((key, position, place), tag) for place, tag in enumerate(tags))
    for module in (None, *plant.modules):
        path = setting_path(plant, module, "free_area")
        for position, area in enumerate(plant.structure_of(module).free_area):
            yield (*path, position, "floor_of"), area.floor_of


def _types(plant: Plant, hint: Hint) -> Faults:
    used = dict.fromkeys(item.type for item in plant.equipment if item.type)
    for name in plant.types:
        if plant.equipment and name not in used:
            of_a_feature = any(feature.type == name for feature in plant.site.features)
            more = "; features take no defaults" if of_a_feature else hint(name, used)
            yield ("types", name), f"no item has this type{more}"


def _stacks(plant: Plant) -> Faults:
    places = [(("stacks", n, level), tag) for n, stack in enumerate(plant.stacks) for level, tag in enumerate(stack)]
    for duplicate in _duplicates(tag for _, tag in places):
        yield places[duplicate][0], f"{places[duplicate][1]} is already in a stack"
    for position, stack in enumerate(plant.stacks):
        if len(stack) < 2:
            yield ("stacks", position), "a stack needs at least two items"
        elif text := _stack_fault(plant, [plant.items[tag] for tag in stack if tag and tag in plant.items]):
            yield ("stacks", position), text


def _stack_fault(plant: Plant, items: list[Item]) -> str | None:
    names = listed([item.id for item in items], most=10)
    modules = list(dict.fromkeys(item.module for item in items if item.module))
    if len(modules) > 1:
        return f"the stack of {names} lies across modules {listed(modules)}"
    module = modules[0] if modules else None
    structure = plant.structure_of(module)
    if not (items and structure.floors and structure.floor_height):
        return None
    spans = [plant.span(item.replace(module=module)) if item.height else 1 for item in items]
    needed = sum(spans[:-1]) + (1 if structure.overhang else spans[-1])
    if needed > structure.floors:
        return f"the stack of {names} is too tall: it needs {needed} floors, and {_has_floors(module, structure)}"
    return None


def _modules(plant: Plant, hint: Hint) -> Faults:
    for name in plant.modules:
        if name not in plant.members:
            yield ("modules", name), f"no item is in this module{hint(name, plant.members)}"
    for position, item in enumerate(plant.equipment):
        if item.module == "site":
            yield ("equipment", position, "module"), "the name site is reserved for what lies between modules"


def _has_floors(module: str | None, structure: Structure) -> str:
    return f"{f'module {module}' if module else 'the structure'} has {structure.floors}"


def _floors(path: KeyPath, floors: Iterable[int | None], module: str | None, structure: Structure) -> Faults:
    for floor in floors:
        if floor and structure.floors and floor > structure.floors:
            yield path, f"there is no floor {floor}: {_has_floors(module, structure)}"


def _placement(item: Item, structure: Structure) -> Faults:
    yield from _floors(("floors",), item.floors or (), item.module, structure)
    yield from _floors(("at", "floor"), [item.at.floor], item.module, structure)
    yield from turn_faults(item)


def _structure(plant: Plant, module: str | None, items: list[Item]) -> Faults:
    structure = plant.structure_of(module)
    named = module if module in plant.modules else None  # so that a rule of all modules is reported once
    path = setting_path(plant, module, "keep_out")
    for position, zone in enumerate(structure.keep_out):
        yield from _floors((*path, position, "floors"), zone.floors or (), named, structure)
    path = setting_path(plant, module, "free_area")
    for position, rule in enumerate(structure.free_area):
        yield from _floors((*path, position, "floor"), [rule.floor], named, structure)
        if (rule.floor is None) == (rule.floor_of is None):
            yield (*path, position), "needs exactly one of floor and floor_of"
        item = plant.items.get(rule.floor_of or "")
        if path[0] == "modules" and item and item.module not in (None, module):
            yield (*path, position, "floor_of"), f"{item.id} is in module {item.module}"
    if structure.max_imbalance is not None and not any(item.weight for item in items):
        which = f"item of module {module}" if module else "unlabelled item"
        yield setting_path(plant, module, "max_imbalance"), f"no {which} has a weight"
