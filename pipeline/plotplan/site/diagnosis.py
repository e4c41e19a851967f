"""Says why modules that each have a layout have none together.

A proof needs a master, and a master holds one module. So the site is stated as one, in several ways. Each asks less
than the real site does, so that if any has no layout, the plant has none.
"""

import math
from collections.abc import Iterator
from itertools import combinations

from plotplan.errors import ImpossibleError, NoLayoutError, NotFoundInTimeError
from plotplan.execution.context import Context
from plotplan.layout.violation import Violation
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_alone, on_open_ground, only, rules_only
from plotplan.plant.floors import standing_floors
from plotplan.plant.lines import heights_of
from plotplan.plant.records.equipment import Pin
from plotplan.plant.records.site import SITE, Site
from plotplan.plant.records.structure import Structure
from plotplan.plant.room import least_footprint, margins
from plotplan.plant.schema import Item, Plant, Spacing
from plotplan.solvers.diagnosis import FeasibilityCheck

MOST_BODIES = 10  # in one master; leaving out the rest only asks less
MOST_NAMED = 8  # violations
LEAST_SECONDS = 5.0


def explain(plant: Plant, violations: list[Violation], context: Context) -> NoLayoutError:
    """`violations` are those of the nearest miss."""
    check = FeasibilityCheck(context.budget.at_least(LEAST_SECONDS))

    def impossible(plant: Plant) -> bool:
        return bool(plain_conflicts(plant)) or any(map(check.impossible, relaxations(plant)))

    made = SITE in context.made
    if not impossible(plant := rules_only(plant)):
        broken = "".join(f"\n  {_in_words(plant, violation)}" for violation in violations[:MOST_NAMED])
        return NotFoundInTimeError(
            "Each module has a layout, but no legal way to put them on one site was found in time. One may exist: "
            f"try a longer --time-limit{', or other --modules' * made}. The nearest miss breaks these rules:{broken}"
        )
    for name in list(plant.members):
        if len(plant.members) > 2 and impossible(fewer := only(plant, plant.members.keys() - {name})):
            plant = fewer
    rules, names = check.needed_rules(plant, impossible), ", ".join(plant.members)
    if made:
        return NotFoundInTimeError.of_partition(f"Modules {names} do not fit on one site under these rules", rules)
    return ImpossibleError.of(rules, f"these rules together, between modules {names}")


def _in_words(plant: Plant, violation: Violation) -> str:
    homes = dict.fromkeys(str(plant.items[tag].module) for tag in violation.ids if tag in plant.items)
    return f"{violation.message} ({violation.rule})" + f", in {' and '.join(homes)}" * bool(homes)


def relaxations(plant: Plant) -> Iterator[Plant]:
    """Plants of one module each, which all have a layout if this one has."""
    yield from _on_forced_floors(plant := on_open_ground(plant))
    if plant.site.max_length or plant.site.max_width:
        yield from (_as_boxes(plant), _as_items(plant))


def _on_forced_floors(plant: Plant) -> Iterator[Plant]:
    """Modules alone, their items held to the floors that `elevation` rules and drops to other modules leave them."""
    floors = standing_floors(plant)
    ends = ({plant.items[rule.above].module, plant.items[rule.below].module} for rule in heights_of(plant))
    reached = {name for pair in ends if len(pair) == 2 for name in pair}
    for alone in (module_alone(plant, name) for name in plant.members if name in reached):
        yield alone.replace(equipment=tuple(item.replace(floors=tuple(floors[item.id])) for item in alone.equipment))


def _as_boxes(plant: Plant) -> Plant:
    """Each module is one item, as large as it must be at least."""
    boxes = sorted((least_footprint(plant, name) for name in plant.members), key=math.prod, reverse=True)
    return Plant.model_construct(
        structure=Structure(floors=1, floor_height=1, min_gap=plant.site.module_gap),
        site=plant.site,
        equipment=tuple(
            Item.model_construct(id=str(k), module=SITE, length=length, width=width, height=1)
            for k, (length, width) in enumerate(boxes[:MOST_BODIES])
        ),
    )


def _as_items(plant: Plant) -> Plant:
    """The items stand on the site itself, and keep the gap between modules from those of other modules."""
    structures = [plant.structure_of(name) for name in plant.members]
    alike = len({(each.floors, each.floor_height, each.overhang) for each in structures}) == 1
    named = {name for rule in plant.spacing for name in rule.between}
    by_interest = sorted(
        plant.equipment, key=lambda item: (not named & {item.id, item.type}, -item.length * item.width)
    )
    # One item stands for its stack; or for its module, where the modules' floors cannot be taken as one.
    bodies: dict[str | None, Item] = {}
    for item in by_interest:
        bodies.setdefault(plant.stack_of[item.id][0] if alike else item.module, item)
    items = list(bodies.values())[:MOST_BODIES]
    ids = {item.id for item in items}

    def margin(item: Item) -> float:
        return min(margins(item, plant.structure_of(item.module)).low)

    apart = [
        Spacing.model_construct(between=(a.id, b.id), gap=plant.site.module_gap + margin(a) + margin(b))
        for a, b in combinations(items, 2)
        if a.module != b.module
    ]
    types, edge_margin = {item.type for item in plant.equipment}, min(each.edge_margin for each in structures)
    return Plant.model_construct(
        structure=Structure(
            floors=structures[0].floors,
            floor_height=structures[0].floor_height,
            overhang=structures[0].overhang,
            # It holds for every pair here, but a module's own does not hold between modules.
            min_gap=min(plant.site.module_gap + 2 * edge_margin, *(each.min_gap for each in structures)),
            edge_margin=edge_margin,
        ),
        site=Site(max_length=plant.site.max_length, max_width=plant.site.max_width),
        equipment=tuple(
            Item.model_construct(
                **item.model_dump(include={"id", "type", "length", "width", "height", "clearance"}),
                module=SITE,  # and it may turn, since its own module may
                at=Pin(floor=item.at.floor if alike else None),
                floors=item.floors if alike else None,
            )
            for item in items
        ),
        spacing=(*plant.spacing, *(rule for rule in apart if not types & set(rule.between))),
        elevation=tuple(rule for rule in plant.elevation if alike and {rule.above, rule.below} <= ids),
    )
