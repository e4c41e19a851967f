"""The rules that pinned things break among themselves, however the rest is laid out."""

from plotplan.execution.pins import Pins
from plotplan.layout.audit import audit
from plotplan.layout.frames import least_box, on_footprint
from plotplan.layout.violation import Violation
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import only
from plotplan.plant.schema import Plant
from plotplan.site.revision.refit import restocked, tags_in
from plotplan.solvers.building_pins import with_floors_and_turns

# Of the rules on one item or footprint, those that no larger footprint would mend.
_LASTING = {
    "floors",
    "rotatable",
    "max_length",
    "max_width",
    "site.boundary",
    "site.setback",
    "site.fence_overpressure",
}
_LASTING |= {"site.max_length", "site.max_width"}


def conflicts(plant: Plant, pins: Pins) -> list[str]:
    """In words. An empty list does not prove that a layout exists."""
    broken = [f"{each.message} ({each.rule})" for each in among_pins(plant, pins)]
    return broken or (plain_conflicts(with_floors_and_turns(plant, pins.items)) if pins.items else [])


def among_pins(plant: Plant, pins: Pins) -> list[Violation]:
    """A module that has pinned items gets the least footprint around those."""
    if not pins:
        return []
    least = {name: on_footprint(part, least_box(plant, name, part.placements)) for name, part in pins.items.items()}
    layout = pins.modules | {name: restocked(plant, name, module) for name, module in least.items()}
    settled = {*plant.features, *pins.modules, *tags_in(pins.modules)}
    pinned = settled | {*least} | tags_in(least)
    # What is free may yet come near, and may set the order of a row.
    open_to = {
        "near": {tag for rule in plant.near if {*plant.named[rule.of]} - pinned for tag in plant.named[rule.keep]}
    }
    open_to["rows"] = open_to["side_by_side"] = {tag for row in plant.all_rows if {*row} - pinned for tag in row}
    open_to["modules.same_as"] = {*least}

    def lasts(violation: Violation) -> bool:
        ids, rule = {*violation.ids}, violation.rule
        if rule == "module" or ids <= settled:
            return True
        return ids <= pinned and (len(ids) > 1 or rule in _LASTING) and not ids & open_to.get(rule, set())

    found = filter(lasts, audit(only(plant, layout.keys()), layout))
    return sorted(found, key=lambda each: each.rule == "access")  # those mostly follow from the others
