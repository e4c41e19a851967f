"""Finds rules that plainly cannot hold together, without solving anything."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations

from plotplan.plant.floors import FloorChoices
from plotplan.plant.lines import heights_of
from plotplan.plant.records.site import SITE
from plotplan.plant.records.structure import Structure
from plotplan.plant.repeats import with_shared_rules
from plotplan.plant.room import SLACK, floor_space, margins, room_needed, shapes
from plotplan.plant.rows import spacing_between, turns_in
from plotplan.plant.schema import Item, Plant

Messages = Iterator[str]


def plain_conflicts(plant: Plant) -> list[str]:
    """One message per conflict, by rule and id. An empty list does not prove that a layout exists."""
    if plant.modules and not all(item.module for item in plant.equipment):
        return []  # which structure holds for an item is not known until the partition
    floors, given = FloorChoices(plant), plant
    if not floors.conflicts and plant.repeats:
        floors = FloorChoices(plant := with_shared_rules(plant, plant.repeats))
    found = [*floors.conflicts, *_overweight(plant), *_stacked_by_a_repeat(given, plant.stacks[len(given.stacks) :])]
    for item in plant.equipment:
        found += _too_large(plant, item)
        found += _far_from_the_edge(item, plant.structure_of(item.module))
        found += _pinned_outside(item, plant.structure_of(item.module))
    found += (*_pinned_stacks(plant), *_unlike_turns(plant), *_with_none_near(plant), *_loops_that_drop(plant))
    if not floors.conflicts:
        for name, items in plant.members.items():
            found += _pinned_too_close(plant, items, floors.choices)
            found += _overfull(name, floor_space(plant, items), plant.structure_of(name))
    found += _crowded_site(plant)
    if not found and (plant.anchored or plant.upwind):
        from plotplan.plant.site_conflicts import site_conflicts  # it needs shapely and networkx, which load slowly

        found += site_conflicts(plant)
    return found


def _overweight(plant: Plant) -> Messages:
    loose = [[plant.items[tag] for tag in stack] for stack in plant.stacks] + [[item] for item in plant.equipment]
    groups = {f"the items of {name}": items for name, items in plant.members.items()}
    groups |= {" and ".join(each.id for each in items): items for items in loose if not items[0].module}
    for what, items in groups.items():
        limit, weight = plant.structure_of(items[0].module).max_weight, math.fsum(each.weight or 0 for each in items)
        if limit and weight > limit * (1 + 1e-12):
            yield f"the weight of {what} is {weight:,.10g} kg, and a module holds {limit:,.10g} kg (max_weight)"


def _too_large(plant: Plant, item: Item) -> Messages:
    structure, site = plant.structure_of(item.module), plant.site
    needs, border_y, step = room_needed(item, structure), margins(item, structure).both(1), structure.side_step
    size = f"{item.id} is {item.length:g} m long and {item.width:g} m wide"
    if border_y or step or any(item.access_depths):
        rules = f"margins{' and access' * any(item.access_depths)}{' and side_step' * bool(step)}"
        size += f" ({needs[0][0]:g} × {needs[0][1]:g} m with its {rules})"
    for what, prefix, limits, ways in (
        ("plot", "", structure, needs),
        ("site", "site.", site, needs + [(y, x) for x, y in needs]),
    ):
        length, width = limits.max_length or math.inf, limits.max_width or math.inf
        if not any(x <= length + SLACK and y <= width + SLACK for x, y in ways):
            sides = ((length, "long", "max_length"), (width, "wide", "max_width"))
            room = " and ".join(f"{side:g} m {word} ({prefix}{key})" for side, word, key in sides if side < math.inf)
            yield f"{size}, and the {what} at most {room}"


def _pinned_outside(item: Item, structure: Structure) -> Messages:
    low, high = margins(item, structure)
    for axis, (pin, key) in enumerate(((item.at.x, "max_length"), (item.at.y, "max_width"))):
        if pin is None:
            continue
        half, limit = min(shape[axis] for shape in shapes(item)) / 2, getattr(structure, key)
        pinned = f"{item.id} is pinned at {'xy'[axis]} = {pin:g} (at)"
        if pin < half + low[axis] - SLACK:
            yield f"{pinned}, and its size and margin need {half + low[axis]:g} m from the edge"
        elif limit and pin + half + high[axis] > limit + SLACK:
            yield f"{pinned}, which takes it or its margin beyond the plot's {limit:g} m ({key})"


def _pinned_stacks(plant: Plant) -> Messages:
    for stack in plant.stacks:
        for axis in "xy":
            pins = {tag: pin for tag in stack if (pin := getattr(plant.items[tag].at, axis)) is not None}
            if pins and max(pins.values()) - min(pins.values()) > SLACK:
                yield f"{' and '.join(pins)} share a centre (stacks), and are pinned at different {axis} (at)"


def _stacked_by_a_repeat(plant: Plant, stacks: tuple[tuple[str, ...], ...]) -> Messages:
    """Only the items of its own stack are exempt from an item's rules."""
    for low, high in (map(plant.items.__getitem__, pair) for stack in stacks for pair in combinations(stack, 2)):
        rule = "open_above" if low.open_above else "spacing" if spacing_between(plant, low, high) >= 0 else None
        if rule and high.id not in plant.stack_of[low.id]:
            above = f"{high.id} stands above {low.id} as their counterparts do (stacks, modules.same_as)"
            yield f"{above}, and may not ({rule})"


def _far_from_the_edge(item: Item, structure: Structure) -> Messages:
    if item.max_from_edge is not None and item.max_from_edge < (margin := min(margins(item, structure).low)) - SLACK:
        near = f"{item.id} stands within {item.max_from_edge:g} m of the edge (max_from_edge)"
        yield f"{near}, and keeps {margin:g} m from it (edge_margin, clearance)"


def _unlike_turns(plant: Plant) -> Messages:
    for row in plant.all_rows:
        if not turns_in(plant, row):
            alike = f"{' and '.join(row)} face one way (rows, side_by_side)"
            yield f"{alike}, and may not make the same turns (at, rotatable)"


def _with_none_near(plant: Plant) -> Messages:
    for rule in plant.near:
        for tag in plant.named[rule.keep]:
            others = [other for other in plant.named[rule.of] if other != tag]
            if tag in plant.items and not others:
                yield f"{tag} stands within {rule.within:g} m of another {rule.of} (near), and there is none"
            elif any(each in plant.items for each in (tag, *others)):
                least_gap = partial(_least_gap, plant, plant.things[tag])
                if all(least_gap(other)[0] > rule.within + SLACK for other in others):
                    gap, keys = min(map(least_gap, others))
                    near = f"{tag} stands within {rule.within:g} m of {rule.of} (near)"
                    yield f"{near}, and {gap:g} m or more from it ({keys})"


def _least_gap(plant: Plant, a: Item, other: str) -> tuple[float, str]:
    """In plan, with the keys that ask for it."""
    b = plant.things[other]
    spacing = -math.inf if b.id in plant.stack_of[a.id] else spacing_between(plant, a, b)
    if a.module == b.module or not (a.module and b.module):
        return spacing, "spacing"
    # A feature's clearance holds from a footprint, as an item's margin does from its own.
    apart = sum(
        each.clearance if each.module == SITE else min(margins(each, plant.structure_of(each.module)).low)
        for each in (a, b)
    )
    if SITE in (a.module, b.module):
        return max((spacing, "spacing"), (apart, "site.features, edge_margin, clearance"))
    return max((spacing, "spacing"), (apart + plant.site.module_gap, "site.module_gap, edge_margin, clearance"))


def _loops_that_drop(plant: Plant) -> Messages:
    for rule in heights_of(plant):
        if rule.above == rule.below and rule.by > SLACK:
            yield f"{rule.words}, and its nozzles are on one item"


def _pinned_too_close(plant: Plant, items: list[Item], choices: dict[str, list[int]]) -> Messages:
    structure = plant.structure_of(items[0].module)
    pinned = [(item, item.at.x, item.at.y) for item in items if item.at.x is not None and item.at.y is not None]
    for (a, ax, ay), (b, bx, by) in combinations(pinned, 2):
        if all(-plant.span(a) < k - m < plant.span(b) for k in choices[a.id] for m in choices[b.id]):
            required = max(structure.min_gap, a.clearance + b.clearance)
            widest = max(
                max(abs(ax - bx) - (p[0] + q[0]) / 2, abs(ay - by) - (p[1] + q[1]) / 2)
                for p in shapes(a)
                for q in shapes(b)
            )
            if widest < required - SLACK:
                state = f"{widest:g} m apart" if widest >= 0 else "overlapping"
                rule = "clearance" if required > structure.min_gap else "min_gap"
                yield f"{a.id} and {b.id} are pinned {state} on one floor (at), and need {required:g} m ({rule})"


def _overfull(name: str, needed: float, limits: Structure) -> Messages:
    if limits.max_length and limits.max_width and needed > (area := limits.max_length * limits.max_width) + SLACK:
        covered = f"the items of {name} cover {needed:.5g} m² a floor"
        yield f"{covered}, and the plot has {area:.5g} m² (max_length, max_width)"


def _crowded_site(plant: Plant) -> Messages:
    """Grown by half the gap all round, the modules do not overlap. Of all shapes, a square grows least."""
    site, gap = plant.site, plant.site.module_gap
    if site.max_length and site.max_width:
        needed = floor_space(plant, list(plant.equipment)) if not plant.modules else 0
        grown = sum((math.sqrt(floor_space(plant, items)) + gap) ** 2 for items in plant.members.values())
        with_gaps, area = grown - gap * (site.max_length + site.max_width + gap), site.max_length * site.max_width
        if max(needed, with_gaps) > area + SLACK:
            gaps = f" with {gap:g} m between them (site.module_gap)" * (with_gaps > needed and gap > 0)
            covered = f"the modules cover at least {max(needed, with_gaps):.5g} m²{gaps}"
            yield f"{covered}, and the site has {area:.5g} m² (site.max_length, site.max_width)"
