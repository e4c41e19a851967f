"""Plants made from other plants: one module alone, some modules only, other labels, another weight on risk."""

import math
from collections.abc import Mapping, Set
from typing import TypeVar

from plotplan.plant.lines import drop_of
from plotplan.plant.records.hazards import Protection
from plotplan.plant.records.site import Feature, Site
from plotplan.plant.records.structure import ModuleSettings
from plotplan.plant.repeats import with_shared_rules
from plotplan.plant.schema import Item, Plant, Prices

Thing = TypeVar("Thing", Item, Feature)


def module_alone(plant: Plant, module: str) -> Plant:
    """The module as a plant of its own on open ground, holding nothing else that does not bear on its layout."""
    structure, ids = plant.structure_of(module), {item.id for item in plant.members[module]}
    free_area = tuple(rule for rule in structure.free_area if rule.floor_of is None or rule.floor_of in ids)
    own = plant.replace(
        name=module,
        structure=structure.replace(free_area=free_area),
        modules={},
        prices=plant.prices.replace(open_land=None, hook_up=0),
        site=plant.site.replace(module_gap=0),
        equipment=plant.members[module],
        connections=plant.inner_lines.get(module, ()),
    )
    return on_open_ground(pruned(own, plant))


def module_to_solve(plant: Plant, module: str) -> Plant:
    """Alone, yet with what plainly follows for it from its repeats and from the fence."""
    alone, site = module_alone(with_shared_rules(plant, plant.repeats.get(module, ())), module), plant.site
    if not site.boundary:
        return alone
    length, width = (max(1e-3, max(side) - min(side) - 2 * site.setback) for side in zip(*plant.fence, strict=True))
    limits = {
        "max_length": min(length, site.max_length or math.inf),
        "max_width": min(width, site.max_width or math.inf),
    }
    return alone.replace(site=alone.site.replace(**limits))


def on_open_ground(plant: Plant) -> Plant:
    """Without the rules that only the site stage keeps."""
    items = (item.replace(max_overpressure=None) if item.max_overpressure else item for item in plant.equipment)
    bare = plant.replace(
        modules={name: ModuleSettings(structure=settings.structure) for name, settings in plant.modules.items()},
        site=Site().replace(**{key: getattr(plant.site, key) for key in ("module_gap", "max_length", "max_width")}),
        equipment=tuple(items),
        upwind=(),
    )
    return pruned(bare, plant)


def only(plant: Plant, modules: Set[str]) -> Plant:
    """Without the other modules, and the lines and rules that reach them."""
    items = tuple(item for item in plant.equipment if item.module in modules)
    return pruned(plant.replace(modules=_settings_of(plant, modules), equipment=items), plant)


def pruned(plant: Plant, whole: Plant) -> Plant:
    """A part of the whole, without the lines and rules that name something that is gone."""
    ids, names = plant.things, plant.named.keys()
    return plant.replace(
        rows=tuple(row for row in plant.rows if row[0] in ids),
        # What is gone may be just the one that was near.
        near=tuple(rule for rule in plant.near if rule.keep in names and ids.keys() >= {*whole.named[rule.of]}),
        connections=tuple(line for line in plant.connections if line.source in ids and line.target in ids),
        stacks=tuple(stack for stack in plant.stacks if stack[0] in ids),
        spacing=tuple(rule for rule in plant.spacing if names >= {*rule.between}),
        elevation=tuple(rule for rule in plant.elevation if rule.above in ids and rule.below in ids),
        upwind=tuple(rule for rule in plant.upwind if names >= {rule.keep, rule.of}),
    )


def _settings_of(plant: Plant, modules: Set[str | None]) -> dict[str, ModuleSettings]:
    """Where the module that one repeats is gone, the first that is left of its repeats stands in."""
    left = {name: settings for name, settings in plant.modules.items() if name in modules}
    for name, settings in left.items():
        repeats = plant.repeats.get(name, [name])
        if settings.same_as and not all(each in modules for each in repeats):
            first = next(each for each in repeats if each in modules)
            left[name] = settings.replace(same_as=None if first == name else first)
    return left


def rules_only(plant: Plant) -> Plant:
    """Nothing costs anything, so any legal layout is optimal."""
    free = dict.fromkeys(("pipe_cost", "horizontal_cost", "rise_cost", "fall_cost"), 0)
    drains = (line.replace(**free) for line in plant.connections if drop_of(plant, line) is not None)
    return weighted(plant, 0).replace(prices=Prices(), connections=tuple(drains))


def relabelled(plant: Plant, module_of: Mapping[str, str | None]) -> Plant:
    """The plant with each item in the module given for its id. Settings of modules that vanish are dropped."""
    return plant.replace(
        equipment=tuple(item.replace(module=module_of[item.id]) for item in plant.equipment),
        modules=_settings_of(plant, set(module_of.values())),
    )


def weighted(plant: Plant, risk_weight: float) -> Plant:
    """A plant whose total cost is this one's connection + land + `risk_weight` × risk."""

    if risk_weight == 1:
        return plant
    blasts_limited = plant.site.fence_overpressure or any(thing.max_overpressure for thing in plant.things.values())

    def scaled(options: tuple[Protection, ...]) -> tuple[Protection, ...]:
        return tuple(option.replace(cost=risk_weight * option.cost) for option in options)

    def reweigh(thing: Thing) -> Thing:
        if risk_weight == 0:
            blasts = tuple(each for each in thing.scenarios if each.blast and blasts_limited)
            thing = thing.replace(exposure_radius=None, damage_factor=None, dow=None, scenarios=blasts)
            if not blasts_limited:
                return thing.replace(blast=None)
        return thing.replace(cost=risk_weight * thing.cost, protection=thing.protection and scaled(thing.protection))

    return plant.replace(
        equipment=tuple(reweigh(item) for item in plant.equipment),
        site=plant.site.replace(features=tuple(reweigh(feature) for feature in plant.site.features)),
        risk=plant.risk.replace(protection=scaled(plant.risk.protection)),
    )
