"""What must hold of a hazard, its scenarios and its frequency."""

from collections.abc import Iterator

from plotplan.formats.checking.dow_checks import dow_faults
from plotplan.formats.draft import Faults, Hint, listed
from plotplan.plant.records.hazards import Scenario
from plotplan.plant.records.site import Feature
from plotplan.plant.schema import Item, Plant

_KINDS = ("exposure_radius", "dow", "blast")


def hazard_faults(thing: Item | Feature, hint: Hint) -> Faults:
    if thing.scenarios and (own := [key for key in (*_KINDS, "damage_factor") if getattr(thing, key) is not None]):
        yield ("scenarios",), f"take the place of {listed(own)}; make that hazard one of the scenarios"
    else:
        yield from _one_hazard(thing, hint)
    names = set()
    for position, scenario in enumerate(thing.scenarios):
        where = "scenarios", position
        if scenario.name and scenario.name in names:
            yield (*where, "name"), f"duplicate scenario {scenario.name}"
        names.add(scenario.name)
        if not _kinds(scenario) and scenario.damage_factor is None:
            yield where, f"{scenario.name} has no hazard; give it exposure_radius and damage_factor, or dow, or blast"
        yield from (((*where, *path), text) for path, text in _one_hazard(scenario, hint))


def is_hazard(thing: Item | Feature) -> bool:
    return bool(thing.scenarios or _kinds(thing))


def _kinds(keys: Item | Feature | Scenario) -> list[str]:
    return [key for key in _KINDS if getattr(keys, key) is not None]


def _one_hazard(keys: Item | Feature | Scenario, hint: Hint) -> Faults:
    if len(kinds := _kinds(keys)) > 1:
        yield (kinds[-1],), f"a hazard takes only one of {listed(kinds)}"
    elif keys.exposure_radius is not None and keys.damage_factor is None:
        yield ("damage_factor",), "is missing; exposure_radius needs it"
    if keys.damage_factor is not None and keys.exposure_radius is None:
        yield ("exposure_radius",), "is missing; damage_factor needs it"
    if keys.dow:
        yield from ((("dow", *path), text) for path, text in dow_faults(keys.dow, hint))


def frequencies(plant: Plant) -> Iterator[str]:
    """Each that is given, in words."""
    if plant.risk.frequency is not None:
        yield "risk.frequency"
    owners = [(f"the type {name}", keys) for name, keys in plant.types.items()]
    owners += [(item.id, item) for item in plant.equipment] + [(each.id, each) for each in plant.site.features]
    for name, keys in owners:
        given = dict(keys)
        if given["frequency"] is not None or any(each.frequency is not None for each in given["scenarios"] or ()):
            yield f"the frequency of {name}"


def life_faults(plant: Plant) -> Faults:
    if plant.risk.years is None and (first := next(frequencies(plant), None)):
        yield ("risk", "years"), f"is missing; {first} needs the plant's life, such as 25"
