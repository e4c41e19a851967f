"""Warnings: what is allowed in a plant, but is probably a mistake."""

import difflib
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

from plotplan.formats.checking import piping_warnings, site_warnings
from plotplan.formats.checking.checks import setting_path, things
from plotplan.formats.checking.hazard_checks import frequencies, is_hazard
from plotplan.formats.draft import Faults, listed
from plotplan.formats.readers.tabular.headers import normalised
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.records.site import Feature
from plotplan.plant.schema import Item, Plant

LARGEST_USUAL = 200  # metres; above the widest tanks and the tallest columns
SMALLEST_USUAL = 0.05
USUAL_FLOOR_HEIGHT = 30
_MOST_VIOLATIONS = 50
_MOST_TYPES = 200  # as each is compared with every name in `types`


def plant_warnings(plant: Plant) -> Faults:
    for_balance, for_max_weight = (partial(_missing_weights, rule=rule) for rule in ("max_imbalance", "max_weight"))
    yield from size_warnings(plant)
    yield from piping_warnings.assumed_sizes(plant)
    yield from piping_warnings.unpriced_classes(plant)
    yield from _first_of_each(plant, (_unconnected, _loops, _similar_labels, for_balance))
    yield from _first_of_each(plant, (partial(_of_no_hazard, key=key) for key in ("protection", "frequency")))
    yield from _first_of_each(plant, (_misspelt_types, _unused_life, _without_a_spare, _heights_beside_top))
    yield from _first_of_each(plant, (for_max_weight, _unused_overpressure_limits, _unused_fence_limit))
    yield from _first_of_each(plant, (*site_warnings.CHECKS, *(piping_warnings.CHECKS if plant.piping else ())))
    yield from _violations_among_features(plant)


def size_warnings(plant: Plant) -> Faults:
    """These also hold for a plant with numbers still to fill in."""
    return _first_of_each(plant, (_sizes, _floor_heights))


def _first_of_each(plant: Plant, checks: Iterable[Callable[[Plant], Faults]]) -> Faults:
    """One warning for each check, at its first place, so that a column in the wrong unit is one warning."""
    for check in checks:
        if found := list(check(plant)):
            path, text = found[0]
            id_at = {where: thing.id for where, thing in things(plant)}
            ids = dict.fromkeys(tag for other, _ in found if (tag := id_at.get(other[:2]) or id_at.get(other[:3])))
            others = listed([*ids][1:], most=10) if ids else f"{len(found) - 1} more" * (len(found) > 1)
            yield path, text + (f"; likewise {others}" if others else "")


def _sizes(plant: Plant) -> Faults:
    for position, item in enumerate(plant.equipment):
        for key in ("length", "width", "height", "clearance", "max_from_edge"):
            size, is_a_gap = getattr(item, key), key in ("clearance", "max_from_edge")
            if size and (size > LARGEST_USUAL or (size < SMALLEST_USUAL and not is_a_gap)):
                yield ("equipment", position, key), f"{size:,g} m is implausible, so check its unit"
        for side in SIDES:
            if not isinstance(depth := getattr(item.access, side), str) and depth > LARGEST_USUAL:
                yield ("equipment", position, "access", side), f"{depth:,g} m is implausible, so check its unit"


def _floor_heights(plant: Plant) -> Faults:
    for module in (None, *plant.modules):
        if (height := plant.structure_of(module).floor_height) and height > USUAL_FLOOR_HEIGHT:
            yield setting_path(plant, module, "floor_height"), f"{height:,g} m is implausible, so check its unit"


def _unconnected(plant: Plant) -> Faults:
    joined = {tag for line in plant.connections for tag in (line.source, line.target)}
    joined.update(tag for stack in plant.stacks for tag in stack)  # a crane has no line, and needs none
    joined.update(item.id for item in plant.equipment if item.max_overpressure)  # nor does an occupied building
    joined.update(tag for rule in plant.near for tag in plant.named[rule.keep])  # or a substation
    for position, item in enumerate(plant.equipment):
        if item.id not in joined and len(plant.equipment) > 1:
            yield ("equipment", position), "has no line"


def _loops(plant: Plant) -> Faults:
    for position, line in enumerate(plant.connections):
        if line.source == line.target:
            yield ("connections", position), "returns to the item that it leaves"


def _similar_labels(plant: Plant) -> Faults:
    for key in ("module", "type"):
        spellings: dict[str, str] = {}
        for where, thing in things(plant):
            if label := getattr(thing, key, None):
                first = spellings.setdefault(normalised(label), label)
                if first != label:
                    yield (*where, key), f"{label} is not the same {key} as {first}"


def _missing_weights(plant: Plant, rule: str) -> Faults:
    for position, item in enumerate(plant.equipment):
        if item.weight is None and getattr(plant.structure_of(item.module), rule) is not None:
            yield ("equipment", position), f"has no weight, so {rule} leaves it out"


def _is_from_its_type(plant: Plant, thing: Item | Feature, key: str) -> bool:
    defaults = plant.types.get(thing.type or "") if isinstance(thing, Item) else None
    return defaults is not None and getattr(defaults, key) == getattr(thing, key)


def _of_no_hazard(plant: Plant, key: str) -> Faults:
    """A type's value is of use if any item of that type is a hazard."""
    hazardous = {item.type for item in plant.equipment if is_hazard(item)}
    for where, thing in things(plant):
        serves_others = thing.type in hazardous and _is_from_its_type(plant, thing, key)
        if getattr(thing, key) is not None and not (is_hazard(thing) or serves_others):
            yield (*where, key), f"has no effect, as the {type(thing).__name__.lower()} is no hazard"


def _misspelt_types(plant: Plant) -> Faults:
    """The item would go without its defaults. `_similar_labels` tells of another case or punctuation."""
    known = {normalised(name): name for name in plant.types}
    firsts = {item.type: position for position, item in reversed([*enumerate(plant.equipment)]) if item.type}
    for name, position in islice(sorted(firsts.items(), key=lambda entry: entry[1]), _MOST_TYPES):
        if normalised(name) not in known and not any(map(str.isdigit, name)):
            for close in difflib.get_close_matches(normalised(name), known, n=1, cutoff=0.85):
                yield ("equipment", position, "type"), f"{name} takes no defaults (did you mean {known[close]}?)"


def _unused_life(plant: Plant) -> Faults:
    if plant.risk.years and not any(frequencies(plant)):
        yield ("risk", "years"), "has no effect, as no frequency is given; every hazard counts as certain"


def _without_a_spare(plant: Plant) -> Faults:
    in_a_row = {tag for row in plant.all_rows for tag in row}
    for position, item in enumerate(plant.equipment):
        if item.side_by_side and item.id not in in_a_row and not _is_from_its_type(plant, item, "side_by_side"):
            text = "has no effect, as no other id in its module differs from this only in a last capital letter"
            yield ("equipment", position, "side_by_side"), text


def _heights_beside_top(plant: Plant) -> Faults:
    for position, line in enumerate(plant.connections):
        for end, tag in (("from", line.source), ("to", line.target)):
            if getattr(line, f"{end}_side") == "top" and getattr(line, f"{end}_height"):
                text = f"has no effect, as {end}_side is top, which is at {plant.things[tag].height:g} m"
                yield ("connections", position, f"{end}_height"), text


def _unused_overpressure_limits(plant: Plant) -> Faults:
    blasts = {thing.id for thing in plant.things.values() if thing.blasts}
    for where, thing in things(plant):
        if thing.max_overpressure and blasts <= {thing.id}:
            yield (*where, "max_overpressure"), "has no effect, as no other item or feature has a blast"


def _unused_fence_limit(plant: Plant) -> Faults:
    if plant.site.fence_overpressure and not any(thing.blasts for thing in plant.things.values()):
        yield ("site", "fence_overpressure"), "has no effect, as no item or feature has a blast"


def _violations_among_features(plant: Plant) -> Faults:
    if not plant.features:
        return
    from plotplan.layout.relations import among_features

    position = {tag: position for position, tag in enumerate(plant.features)}
    violations = among_features(plant)
    for violation in islice(violations, _MOST_VIOLATIONS):
        yield ("site", "features", position[violation.ids[0]]), f"no layout can mend this: {violation.message}"
    if next(violations, None):
        yield ("site", "features"), f"break more rules among themselves than these {_MOST_VIOLATIONS}"
