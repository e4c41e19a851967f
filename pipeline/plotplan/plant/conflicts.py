"""Finds rules that plainly cannot hold together, without solving anything."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from plotplan.plant.schema import Item, Plant, Structure

SLACK = 1e-6
Messages = Iterator[str]


def plain_conflicts(plant: Plant) -> list[str]:
    """One message per conflict, by rule and id. An empty list does not prove that a layout exists."""
    if plant.modules and not all(item.module for item in plant.equipment):
        return []  # which structure holds for an item is not known until the partition
    floors = _FloorChoices(plant)
    found = list(floors.conflicts)
    for item in plant.equipment:
        found += _too_large(plant, item)
        found += _pinned_outside(item, plant.structure_of(item.module))
    found += _pinned_stacks(plant)
    if not floors.conflicts:
        for name, items in plant.members.items():
            found += _pinned_too_close(plant, items, floors.choices)
            found += _overfull(name, _floor_space(plant, items), plant.structure_of(name))
    return [*found, *_crowded_site(plant)]


def standing_floors(plant: Plant) -> dict[str, list[int]]:
    """For each id, the floors it can stand on, given its height, `floors`, pin, stack and `elevation`."""
    return _FloorChoices(plant).choices


class _FloorChoices:
    """Strikes out floors until every rule agrees, and remembers which rules struck them."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.choices: dict[str, list[int]] = {}
        self.reasons: dict[str, dict[str, None]] = {}
        for item in plant.equipment:
            self._start(item)
        while all(self.choices.values()) and self._propagate():
            pass
        stuck = [tag for tag, floors in self.choices.items() if not floors]
        self.conflicts = [f"{tag} has no floor to stand on: " + ", and ".join(self.reasons[tag]) for tag in stuck]

    def _start(self, item: Item) -> None:
        structure, span = self.plant.structure_of(item.module), self.plant.span(item)
        self.choices[item.id] = list(range(1, structure.floors + 1))
        self.reasons[item.id] = {}
        if not structure.overhang:
            reason = f"{item.id} is {span} of the {structure.floors} floors tall (height)"
            self._keep(item.id, list(range(1, structure.floors - span + 2)), reason)
        if item.floors:
            reason = f"{item.id} may stand only on floor {' or '.join(map(str, item.floors))} (floors)"
            self._keep(item.id, list(item.floors), reason)
        if item.at.floor:
            self._keep(item.id, [item.at.floor], f"{item.id} is pinned to floor {item.at.floor} (at)")

    def _propagate(self) -> bool:
        plant, choices = self.plant, self.choices
        steps = []
        for stack in plant.stacks:
            for lower, upper in pairwise(stack):
                span, reason = plant.span(plant.items[lower]), f"{upper} stands just above {lower} (stacks)"
                steps.append((upper, [floor + span for floor in choices[lower]], reason, lower))
                steps.append((lower, [floor - span for floor in choices[upper]], reason, upper))
        for rule in plant.elevation:
            above, below = rule.above, rule.below
            reason = f"{above} must be {rule.by:g} m above {below} (elevation)"
            lowest = self._foot(below, choices[below][0]) + rule.by - SLACK
            highest = self._foot(above, choices[above][-1]) - rule.by + SLACK
            steps.append((above, [k for k in choices[above] if self._foot(above, k) >= lowest], reason, below))
            steps.append((below, [k for k in choices[below] if self._foot(below, k) <= highest], reason, above))
        changed = False
        for step in steps:
            changed |= self._keep(*step)
            if not choices[step[0]]:
                break
        return changed

    def _keep(self, tag: str, floors: list[int], reason: str, because_of: str | None = None) -> bool:
        kept = [floor for floor in self.choices[tag] if floor in floors]
        if kept == self.choices[tag]:
            return False
        self.choices[tag] = kept
        self.reasons[tag] |= {reason: None} | self.reasons.get(because_of or "", {})
        if because_of and not kept and len(self.reasons[tag]) == 1:
            structure = self.plant.structure_of(self.plant.items[tag].module)
            self.reasons[tag][f"there are {structure.floors} floors, {structure.floor_height:g} m apart"] = None
        return True

    def _foot(self, tag: str, floor: int) -> float:
        return (floor - 1) * self.plant.structure_of(self.plant.items[tag].module).floor_height


def _shapes(item: Item) -> list[tuple[float, float]]:
    turns = [False, True][: 1 + item.rotatable] if item.at.rotated is None else [item.at.rotated]
    return [(item.width, item.length) if turned else (item.length, item.width) for turned in turns]


def _borders(item: Item, structure: Structure) -> tuple[float, float, float]:
    """The margin at the low edges, then the sum of both margins along x and along y."""
    margin = max(structure.edge_margin, item.clearance)
    return margin, 2 * margin, margin + max(margin, structure.maintenance_strip)


def _room_needed(item: Item, structure: Structure) -> list[tuple[float, float]]:
    """The least footprint that holds the item, for each way that it may be turned."""
    _, border_x, border_y = _borders(item, structure)
    needs = [(x + border_x, y + border_y) for x, y in _shapes(item)]
    if step := structure.side_step:
        needs = [(step * math.ceil(x / step - SLACK), step * math.ceil(y / step - SLACK)) for x, y in needs]
    return needs


def least_footprint(plant: Plant, module: str) -> tuple[float, float]:
    """The short and the long side of a rectangle that every footprint of the module can cover."""
    structure = plant.structure_of(module)
    least = (0.0, 0.0)
    for item in plant.members[module]:
        margin = _borders(item, structure)[0]
        pins = [(pin or -math.inf) + min(item.length, item.width) / 2 + margin for pin in (item.at.x, item.at.y)]
        shorts, longs = zip(*(sorted(map(max, sides, pins)) for sides in _room_needed(item, structure)), strict=True)
        least = max(least[0], min(shorts)), max(least[1], min(longs))
    return least


def _too_large(plant: Plant, item: Item) -> Messages:
    structure, site = plant.structure_of(item.module), plant.site
    needs, border_y, step = _room_needed(item, structure), _borders(item, structure)[2], structure.side_step
    size = f"{item.id} is {item.length:g} m long and {item.width:g} m wide"
    if border_y or step:
        size += f" ({needs[0][0]:g} × {needs[0][1]:g} m with its margins{' and side_step' * bool(step)})"
    for what, prefix, limits, shapes in (
        ("plot", "", structure, needs),
        ("site", "site.", site, needs + [(y, x) for x, y in needs]),
    ):
        length, width = limits.max_length or math.inf, limits.max_width or math.inf
        if not any(x <= length + SLACK and y <= width + SLACK for x, y in shapes):
            sides = ((length, "long", "max_length"), (width, "wide", "max_width"))
            room = " and ".join(f"{side:g} m {word} ({prefix}{key})" for side, word, key in sides if side < math.inf)
            yield f"{size}, and the {what} at most {room}"


def _pinned_outside(item: Item, structure: Structure) -> Messages:
    margin, *borders = _borders(item, structure)
    for axis, (pin, key) in enumerate(((item.at.x, "max_length"), (item.at.y, "max_width"))):
        if pin is None:
            continue
        half, limit = min(shape[axis] for shape in _shapes(item)) / 2, getattr(structure, key)
        pinned = f"{item.id} is pinned at {'xy'[axis]} = {pin:g} (at)"
        if pin < half + margin - SLACK:
            yield f"{pinned}, and its size and margin need {half + margin:g} m from the edge"
        elif limit and pin + half + borders[axis] - margin > limit + SLACK:
            yield f"{pinned}, which takes it or its margin beyond the plot's {limit:g} m ({key})"


def _pinned_stacks(plant: Plant) -> Messages:
    for stack in plant.stacks:
        for axis in "xy":
            pins = {tag: pin for tag in stack if (pin := getattr(plant.items[tag].at, axis)) is not None}
            if pins and max(pins.values()) - min(pins.values()) > SLACK:
                yield f"{' and '.join(pins)} share a centre (stacks), and are pinned at different {axis} (at)"


def _pinned_too_close(plant: Plant, items: list[Item], choices: dict[str, list[int]]) -> Messages:
    structure = plant.structure_of(items[0].module)
    pinned = [(item, item.at.x, item.at.y) for item in items if item.at.x is not None and item.at.y is not None]
    for (a, ax, ay), (b, bx, by) in combinations(pinned, 2):
        if all(-plant.span(a) < k - m < plant.span(b) for k in choices[a.id] for m in choices[b.id]):
            required = max(structure.min_gap, a.clearance + b.clearance)
            widest = max(
                max(abs(ax - bx) - (p[0] + q[0]) / 2, abs(ay - by) - (p[1] + q[1]) / 2)
                for p in _shapes(a)
                for q in _shapes(b)
            )
            if widest < required - SLACK:
                state = f"{widest:g} m apart" if widest >= 0 else "overlapping"
                rule = "clearance" if required > structure.min_gap else "min_gap"
                yield f"{a.id} and {b.id} are pinned {state} on one floor (at), and need {required:g} m ({rule})"


def _floor_space(plant: Plant, items: list[Item]) -> float:
    """The least footprint that has room for the items on its floors."""
    structure = plant.structure_of(items[0].module)
    taken = sum(item.length * item.width * (1 if structure.overhang else plant.span(item)) for item in items)
    return taken / structure.floors


def _overfull(name: str, needed: float, limits: Structure) -> Messages:
    if limits.max_length and limits.max_width and needed > (area := limits.max_length * limits.max_width) + SLACK:
        covered = f"the items of {name} cover {needed:.5g} m² a floor"
        yield f"{covered}, and the plot has {area:.5g} m² (max_length, max_width)"


def _crowded_site(plant: Plant) -> Messages:
    """Grown by half the gap all round, the modules do not overlap. Of all shapes, a square grows least."""
    site, gap = plant.site, plant.site.module_gap
    if site.max_length and site.max_width:
        needed = _floor_space(plant, list(plant.equipment)) if not plant.modules else 0
        grown = sum((math.sqrt(_floor_space(plant, items)) + gap) ** 2 for items in plant.members.values())
        with_gaps, area = grown - gap * (site.max_length + site.max_width + gap), site.max_length * site.max_width
        if max(needed, with_gaps) > area + SLACK:
            gaps = f" with {gap:g} m between them (site.module_gap)" * (with_gaps > needed and gap > 0)
            covered = f"the modules cover at least {max(needed, with_gaps):.5g} m²{gaps}"
            yield f"{covered}, and the site has {area:.5g} m² (site.max_length, site.max_width)"
