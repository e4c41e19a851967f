"""Decides whether a layout is legal. Each rule goes by its key in the plant file."""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from plotplan.layout.layout import Layout, ModuleLayout
from plotplan.layout.maintenance_audit import of_maintenance
from plotplan.layout.placed import Placed, centre_of_gravity, free_area_demands, place
from plotplan.layout.relations import between_things
from plotplan.layout.site_audit import of_footprints
from plotplan.layout.violation import Violation, Violations, apart, at_most
from plotplan.plant.box import Box
from plotplan.plant.records.structure import Structure
from plotplan.plant.room import margins
from plotplan.plant.schema import Plant

RUN_TOLERANCE = 1e-4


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
    found += of_maintenance(plant, layout, placed, tolerance)
    found += between_things(plant, placed, tolerance)
    found += of_footprints(plant, layout, tolerance)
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
        for rule in (self.min_gap, self.free_area, self.sides, self.max_imbalance, self.max_weight):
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
        box, (low, high) = placed.box, margins(placed.item, self.structure)
        rule = "clearance" if placed.item.clearance > self.structure.edge_margin else "edge_margin"
        edges = (
            ("low-x", box.x, low[0]),
            ("low-y", box.y, low[1]),
            ("high-x", self.module.length - box.x - box.length, high[0]),
            ("high-y", self.module.width - box.y - box.width, high[1]),
        )
        for edge, actual, required in edges:
            key = "maintenance_strip" if required > low[0] else rule
            yield from apart(key, (placed.id,), required, actual, self.tolerance, f"the {edge} edge")

    def keep_out(self, placed: Placed) -> Violations:
        for number, zone in enumerate(self.structure.keep_out, 1):
            if zone.floors is None or set(zone.floors) & set(placed.floors):
                gap = placed.box.gap(Box(zone.x, zone.y, zone.length, zone.width))
                required = placed.item.clearance
                yield from apart("keep_out", (placed.id,), required, gap, self.tolerance, f"keep-out {number}")

    def min_gap(self) -> Violations:
        for a, b in combinations(self.members, 2):
            if a.floors[0] in b.floors or b.floors[0] in a.floors:
                required = max(self.structure.min_gap, a.item.clearance + b.item.clearance)
                rule = "clearance" if required > self.structure.min_gap else "min_gap"
                yield from apart(rule, (a.id, b.id), required, a.box.gap(b.box), self.tolerance)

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
            yield from at_most(f"max_{key}", (self.name,), f"the {key} of {self.name}", limit, side, self.tolerance)
            if step and abs(side - step * round(side / step)) > self.tolerance:
                message = f"the {key} of {self.name}, {side:g} m, is no multiple of {step:g} m"
                yield Violation("side_step", (self.name,), step, side, message)

    def max_imbalance(self) -> Violations:
        limit = self.structure.max_imbalance
        if limit is not None and (centre := centre_of_gravity(self.members)):
            for axis, position, side in zip("xy", centre, (self.module.length, self.module.width), strict=True):
                what = f"the imbalance of {self.name} along {axis}"
                yield from at_most("max_imbalance", (self.name,), what, limit, abs(position - side / 2), self.tolerance)

    def max_weight(self) -> Violations:
        limit, weight = self.structure.max_weight, math.fsum(placed.item.weight or 0 for placed in self.members)
        if limit is not None and weight > limit * (1 + 1e-12):
            message = f"{self.name} holds {weight:,.10g} kg; at most {limit:,.10g} kg is allowed"
            yield Violation("max_weight", (self.name,), limit, weight, message)


def _stacks(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for stack in plant.stacks:
        for lower, upper in pairwise(placed[tag] for tag in stack):
            ids = (lower.id, upper.id)
            offset = max(abs(lower.at.x - upper.at.x), abs(lower.at.y - upper.at.y))
            yield from at_most("stacks", ids, f"the offset of {upper.id} from {lower.id}", 0, offset, tolerance)
            if upper.at.floor != lower.floors.stop or upper.module != lower.module:
                message = f"{upper.id} must stand just above {lower.id}, on floor {lower.floors.stop} of {lower.module}"
                yield Violation("stacks", ids, lower.floors.stop, upper.at.floor, message)
