"""Decides whether a layout is legal. Each rule goes by its key in the plant file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

from plotplan.layout.layout import Box, Layout, ModuleLayout, site_box
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import Placed, centre_of_gravity, free_area_demands, margins, place
from plotplan.plant.schema import Plant, Structure

RUN_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Violation:
    rule: str
    ids: tuple[str, ...]  # of items, or of modules for rules on footprints
    required: float | None
    actual: float | None
    message: str


Violations = Iterator[Violation]


def audit(plant: Plant, layout: Layout, tolerance: float = RUN_TOLERANCE) -> list[Violation]:
    """Every rule that the layout breaks by more than `tolerance` metres."""
    if misfits := list(_completeness(plant, layout)):
        return misfits
    placed = place(plant, layout)
    found: list[Violation] = []
    for name, module in layout.items():
        members = [placed[tag] for tag in module.placements]
        found += _ModuleAudit(name, plant.structure_of(name), module, members, tolerance).violations()
    found += _stacks(plant, placed, tolerance)
    found += _spacing(plant, placed, tolerance)
    found += _elevation(plant, placed, tolerance)
    found += _site(plant, layout, tolerance)
    return found


def _completeness(plant: Plant, layout: Layout) -> Violations:
    expected = {(item.id, str(item.module)) for item in plant.equipment}
    given = {(tag, name) for name, module in layout.items() for tag in module.placements}
    for tag, name in sorted(expected ^ given):
        problem = "is missing from" if (tag, name) in expected else "does not belong in"
        yield Violation("module", (tag,), None, None, f"{tag} {problem} module {name}")
    for name, module in layout.items():
        numbers = [module.length, module.width, module.pose.x, module.pose.y]
        numbers += [at.x + at.y for at in module.placements.values()]
        if not all(map(math.isfinite, numbers)):
            yield Violation("module", (name,), None, None, f"module {name} has a coordinate that is not finite")


@dataclass(frozen=True)
class _ModuleAudit:
    name: str
    structure: Structure
    module: ModuleLayout
    members: list[Placed]
    tolerance: float

    def violations(self) -> Violations:
        for placed in self.members:
            for item_rule in (self.floors, self.rotatable, self.at, self.edge_margin, self.keep_out):
                yield from item_rule(placed)
        for rule in (self.min_gap, self.free_area, self.sides, self.max_imbalance):
            yield from rule()

    def floors(self, placed: Placed) -> Violations:
        floor, count = placed.at.floor, self.structure.floors
        highest = count if self.structure.overhang else count - len(placed.floors) + 1
        allowed = [k for k in placed.item.floors or range(1, count + 1) if k <= highest]
        if floor not in allowed:
            choice = ", ".join(map(str, allowed)) or "none"
            yield Violation("floors", (placed.id,), None, floor, f"{placed.id} is on floor {floor}; allowed: {choice}")

    def rotatable(self, placed: Placed) -> Violations:
        if placed.at.rotated and not placed.item.rotatable:
            yield Violation("rotatable", (placed.id,), None, None, f"{placed.id} is turned, and is not rotatable")

    def at(self, placed: Placed) -> Violations:
        for key, pinned in placed.item.at:
            actual = getattr(placed.at, key)
            if pinned is not None and abs(actual - pinned) > (self.tolerance if key in ("x", "y") else 0):
                message = f"{placed.id} is pinned at {key} = {pinned:g}, and has {actual:g}"
                yield Violation("at", (placed.id,), float(pinned), float(actual), message)

    def edge_margin(self, placed: Placed) -> Violations:
        box, (margin, beside_strip) = placed.box, margins(placed.item, self.structure)
        rule = "clearance" if margin > self.structure.edge_margin else "edge_margin"
        edges = (
            ("low-x", box.x, margin),
            ("low-y", box.y, margin),
            ("high-x", self.module.length - box.x - box.length, margin),
            ("high-y", self.module.width - box.y - box.width, beside_strip),
        )
        for edge, actual, required in edges:
            key = "maintenance_strip" if required > margin else rule
            yield from _apart(key, (placed.id,), required, actual, self.tolerance, f"the {edge} edge")

    def keep_out(self, placed: Placed) -> Violations:
        for number, zone in enumerate(self.structure.keep_out, 1):
            if zone.floors is None or set(zone.floors) & set(placed.floors):
                gap = placed.box.gap(Box(zone.x, zone.y, zone.length, zone.width))
                required = placed.item.clearance
                yield from _apart("keep_out", (placed.id,), required, gap, self.tolerance, f"keep-out {number}")

    def min_gap(self) -> Violations:
        for a, b in combinations(self.members, 2):
            if a.floors[0] in b.floors or b.floors[0] in a.floors:
                required = max(self.structure.min_gap, a.item.clearance + b.item.clearance)
                rule = "clearance" if required > self.structure.min_gap else "min_gap"
                yield from _apart(rule, (a.id, b.id), required, a.box.gap(b.box), self.tolerance)

    def free_area(self) -> Violations:
        length, width = self.module.length, self.module.width
        for floor, fraction, equipment in free_area_demands(self.structure, self.members):
            free = length * (width - self.structure.maintenance_strip) - equipment
            if free < fraction * length * width - self.tolerance * (length + width):
                actual = free / (length * width)
                message = f"floor {floor} of {self.name} is {actual:.1%} free; {fraction:.1%} is required"
                yield Violation("free_area", (self.name,), fraction, actual, message)

    def sides(self) -> Violations:
        step = self.structure.side_step
        for key, side in (("length", self.module.length), ("width", self.module.width)):
            limit = getattr(self.structure, f"max_{key}")
            yield from _within(f"max_{key}", (self.name,), f"the {key} of {self.name}", limit, side, self.tolerance)
            if step and abs(side - step * round(side / step)) > self.tolerance:
                message = f"the {key} of {self.name}, {side:g} m, is no multiple of {step:g} m"
                yield Violation("side_step", (self.name,), step, side, message)

    def max_imbalance(self) -> Violations:
        limit = self.structure.max_imbalance
        if limit is not None and (centre := centre_of_gravity(self.members)):
            for axis, position, side in zip("xy", centre, (self.module.length, self.module.width), strict=True):
                what = f"the imbalance of {self.name} along {axis}"
                yield from _within("max_imbalance", (self.name,), what, limit, abs(position - side / 2), self.tolerance)


def _stacks(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for stack in plant.stacks:
        for lower, upper in pairwise(placed[tag] for tag in stack):
            ids = (lower.id, upper.id)
            offset = max(abs(lower.at.x - upper.at.x), abs(lower.at.y - upper.at.y))
            yield from _within("stacks", ids, f"the offset of {upper.id} from {lower.id}", 0, offset, tolerance)
            if upper.at.floor != lower.floors.stop or upper.module != lower.module:
                message = f"{upper.id} must stand just above {lower.id}, on floor {lower.floors.stop} of {lower.module}"
                yield Violation("stacks", ids, lower.floors.stop, upper.at.floor, message)


def _spacing(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    named: dict[str | None, list[str]] = {}
    for item in plant.equipment:
        for name in {item.id, item.type}:
            named.setdefault(name, []).append(item.id)
    stack_of = {tag: stack[0] for stack in plant.stacks for tag in stack}
    required: dict[tuple[str, str], float] = {}
    for rule in plant.spacing:
        ones, others = (named.get(name, []) for name in rule.between)
        near = within_reach([placed[a].site_box for a in ones], rule.gap, [placed[b].site_box for b in others])
        for a, positions in zip(ones, near, strict=True):
            for b in (others[k] for k in positions):
                if stack_of.get(a, a) != stack_of.get(b, b):
                    pair = min(a, b), max(a, b)
                    required[pair] = max(rule.gap, required.get(pair, 0))
    for (a, b), gap in required.items():
        yield from _apart("spacing", (a, b), gap, placed[a].site_box.gap(placed[b].site_box), tolerance)


def _elevation(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in plant.elevation:
        actual = placed[rule.above].foot - placed[rule.below].foot
        if actual < rule.by - tolerance:
            message = f"{rule.above} is {actual:g} m above {rule.below}; {rule.by:g} m is required"
            yield Violation("elevation", (rule.above, rule.below), rule.by, actual, message)


def _site(plant: Plant, layout: Layout, tolerance: float) -> Violations:
    names, boxes, gap = [*layout], [module.site_box for module in layout.values()], plant.site.module_gap
    for a, near in enumerate(within_reach(boxes, gap, boxes)):
        for b in (b for b in near if b > a):
            yield from _apart("site.module_gap", (names[a], names[b]), gap, boxes[a].gap(boxes[b]), tolerance)
    site = site_box(layout)
    yield from _within("site.max_length", (), "the site's length", plant.site.max_length, site.length, tolerance)
    yield from _within("site.max_width", (), "the site's width", plant.site.max_width, site.width, tolerance)


def _apart(
    rule: str, ids: tuple[str, ...], required: float, actual: float, tolerance: float, *others: str
) -> Violations:
    if actual < required - tolerance:
        state = f"are {actual:.5g} m apart" if actual >= 0 else f"overlap by {-actual:.5g} m"
        message = f"{' and '.join((*ids, *others))} {state}; a gap of {required:g} m is required"
        yield Violation(rule, ids, required, actual, message)


def _within(
    rule: str, ids: tuple[str, ...], what: str, limit: float | None, actual: float, tolerance: float
) -> Violations:
    if limit is not None and actual > limit + tolerance:
        yield Violation(rule, ids, limit, actual, f"{what} is {actual:.5g} m; at most {limit:g} m is allowed")
