"""Decides which modules `--keep modules` leaves exactly as they were, and says why each other one is freed."""

from collections.abc import Callable
from typing import Any

from plotplan.execution.outcome import Start
from plotplan.formats.draft import listed
from plotplan.layout.audit import audit
from plotplan.plant.derive import module_alone, only
from plotplan.plant.records.piping import with_sizes_applied
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Item, Line, Plant
from plotplan.site.revision.refit import broken_rule

MOST_NAMED = 20  # modules
_ITEM_KEYS = [key for key in Item.model_fields if key not in ("module", "name", "shape", "attributes")]
_RULES = "structure", "stacks", "rows", "near", "spacing", "elevation"


def kept_modules(plant: Plant, start: Start, sources: dict[str, str], notify: Callable[[str], None]) -> tuple[str, ...]:
    """`sources` names, for each module that is not new, the earlier one that held most of its items."""
    kept, freed = {}, []
    for name, source in sources.items():
        module = start.layout[source]
        edit = start.plant and _edit(module_alone(plant, name), module_alone(start.plant, source))
        if cause := edit or broken_rule(plant, name, module):
            freed.append(f"{name} cannot be kept in place: {cause}.")
        else:
            kept[name] = module
    while kept and (violations := audit(only(plant, kept.keys()), kept)):
        first = violations[0]
        named = {tag if tag in kept else str(plant.things[tag].module) for tag in first.ids} - {SITE} or {*kept}
        freed.append(f"{', '.join(sorted(named))} cannot be kept in place: {first.message} ({first.rule}).")
        kept = {name: module for name, module in kept.items() if name not in named}
    for notice in freed[:MOST_NAMED]:
        notify(notice)
    if freed[MOST_NAMED:]:
        notify(f"{len(sources) - len(kept):,} modules in all cannot be kept in place.")
    return tuple(kept)


def _edit(now: Plant, before: Plant) -> str | None:
    """Of a module alone. Prices, the site and descriptions do not count."""
    edits = [f"{tag} is new in it" for tag in now.items if tag not in before.items]
    edits += [f"{tag} has left it" for tag in before.items if tag not in now.items]
    for item in (item for item in now.equipment if item.id in before.items):
        was = before.items[item.id]
        if keys := [key for key in _ITEM_KEYS if getattr(item, key) != getattr(was, key)]:
            edits.append(f"{item.id} has a new {listed(keys)}")
    if _lines(now) != _lines(before):
        edits.append("its lines have changed")
    rules = (key for key in _RULES if getattr(now, key) != getattr(before, key))
    edits += [f"its rules under {key} have changed" for key in rules]
    return listed(edits, most=3) or None


def _lines(plant: Plant) -> list[dict[str, Any]]:
    def own_keys(line: Line) -> dict[str, Any]:
        """A stored plant holds every line's price, also where that came from `prices.pipe`."""
        [from_size] = with_sizes_applied([{"size": line.size, "class": line.piping_class}], plant.prices.pipe)
        labels = {"name", "service", "piping_class", "attributes"}
        return line.model_dump(
            exclude=labels | {"pipe_cost"} if from_size.get("pipe_cost") == line.pipe_cost else labels
        )

    return sorted(map(own_keys, plant.connections), key=repr)
