"""Plants made from other plants: one module alone, other labels, another weight on risk."""

from collections.abc import Mapping, Set

from plotplan.plant.schema import Item, Plant, Prices, Protection


def module_alone(plant: Plant, module: str) -> Plant:
    """The module as a plant of its own, holding nothing that does not bear on its layout."""
    structure, ids = plant.structure_of(module), {item.id for item in plant.members[module]}
    free_area = tuple(rule for rule in structure.free_area if rule.floor_of is None or rule.floor_of in ids)
    own = plant.replace(equipment=plant.members[module], connections=plant.inner_lines.get(module, ()))
    return only(own, {module}).replace(
        name=module,
        structure=structure.replace(free_area=free_area),
        modules={},
        prices=plant.prices.replace(open_land=None),
        site=plant.site.replace(module_gap=0),
    )


def only(plant: Plant, modules: Set[str]) -> Plant:
    """Without the other modules, and the lines and rules that reach them."""
    items = tuple(item for item in plant.equipment if item.module in modules)
    ids = {item.id for item in items}
    names = ids | {item.type for item in items}
    return plant.replace(
        modules={name: settings for name, settings in plant.modules.items() if name in modules},
        equipment=items,
        connections=tuple(line for line in plant.connections if line.source in ids and line.target in ids),
        stacks=tuple(stack for stack in plant.stacks if stack[0] in ids),
        spacing=tuple(rule for rule in plant.spacing if names.issuperset(rule.between)),
        elevation=tuple(rule for rule in plant.elevation if rule.above in ids and rule.below in ids),
    )


def rules_only(plant: Plant) -> Plant:
    """Nothing costs anything, so any legal layout is optimal."""
    return weighted(plant, 0).replace(prices=Prices(), connections=())


def relabelled(plant: Plant, module_of: Mapping[str, str | None]) -> Plant:
    """The plant with each item in the module given for its id. Settings of modules that vanish are dropped."""
    names = set(module_of.values())
    return plant.replace(
        equipment=tuple(item.replace(module=module_of[item.id]) for item in plant.equipment),
        modules={name: settings for name, settings in plant.modules.items() if name in names},
    )


def weighted(plant: Plant, risk_weight: float) -> Plant:
    """A plant whose total cost is this one's connection + land + `risk_weight` × risk."""

    if risk_weight == 1:
        return plant

    def scaled(options: tuple[Protection, ...]) -> tuple[Protection, ...]:
        return tuple(option.replace(cost=risk_weight * option.cost) for option in options)

    def reweigh(item: Item) -> Item:
        if risk_weight == 0:
            return item.replace(exposure_radius=None, damage_factor=None, dow=None, blast=None)
        return item.replace(cost=risk_weight * item.cost, protection=item.protection and scaled(item.protection))

    risk = plant.risk.replace(protection=scaled(plant.risk.protection))
    return plant.replace(equipment=tuple(map(reweigh, plant.equipment)), risk=risk)
