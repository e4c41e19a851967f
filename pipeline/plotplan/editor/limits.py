"""The gaps that the rules ask between what is being moved and what stays. They guide a drag; the audit judges it."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely

from plotplan.editor.state import Evaluated, Selection
from plotplan.layout.layout import Pose
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import Placed, access_spaces
from plotplan.layout.refit import room_of
from plotplan.plant.box import Box
from plotplan.plant.records.site import ROAD
from plotplan.plant.room import SLACK
from plotplan.plant.shapes import Shape, geometry_of


class Limit(NamedTuple):
    moving: Box  # where it is before the move
    fixed: Shape | shapely.Polygon  # a polygon is the fence, which it stays inside
    gap: float
    words: str

    def is_kept(self, dx: float, dy: float) -> bool:
        box = Pose(dx, dy).box(self.moving)
        if isinstance(self.fixed, Shape):
            return self.fixed.gap(box) >= self.gap - SLACK
        outline = geometry_of(box)
        return self.fixed.covers(outline) and self.fixed.exterior.distance(outline) >= self.gap - SLACK


def limits_near(now: Evaluated, moved: Selection, dx: float, dy: float, reach: float) -> list[Limit]:
    """Those that it may meet within `reach` of where (dx, dy) takes it."""
    tags = [*sorted(moved.items), *(tag for name in sorted(moved.modules) for tag in now.layout[name].placements)]
    footprints = [(name, now.layout[name].site_box) for name in sorted(moved.modules)]
    footprints += [(now.placed[tag].module, room_on_site(now, now.placed[tag])) for tag in sorted(moved.items)]
    near = _Near(now, moved, Pose(dx, dy), reach)
    return [
        *(limit for tag in sorted(moved.items) for limit in near.in_module(now.placed[tag])),
        *near.on_site(footprints),
        *near.by_spacing({*tags}),
        *near.by_access({*tags}),
    ]


def room_on_site(now: Evaluated, own: Placed) -> Box:
    """The least footprint that would hold the item alone."""
    east, north, west, south = room_of(now.plant, now.with_pipe_room.items[own.id], own.at, pipes=True)
    return now.layout[own.module].pose.box(Box(-west, -south, east + west, north + south))


def spaces_on_site(now: Evaluated, own: Placed) -> list[Box]:
    return [now.layout[own.module].pose.box(space) for space in access_spaces(own.item, own.at).values()]


class _Near(NamedTuple):
    now: Evaluated
    moved: Selection
    by: Pose
    reach: float

    def in_module(self, own: Placed) -> Iterator[Limit]:
        module, structure = self.now.layout[own.module], self.now.plant.structure_of(own.module)
        for other in (self.now.placed[tag] for tag in module.placements if tag not in self.moved.items):
            if {*own.floors} & {*other.floors}:
                gap = max(structure.min_gap, own.item.clearance + other.item.clearance)
                rule = "clearance" if gap > structure.min_gap else "min_gap"
                yield Limit(own.site_box, other.outline, gap, f"{gap:g} m from {other.id} ({rule})")
            elif (lower := min(own, other, key=lambda each: each.at.floor)).item.open_above:
                yield Limit(own.site_box, other.outline, 0, f"not above {lower.id} (open_above)")
            for space in spaces_on_site(self.now, other) if other.at.floor in own.floors else ():
                yield Limit(own.site_box, Shape.of_box(*space), 0, f"clear of the access to {other.id}")
            for space in spaces_on_site(self.now, own) if own.at.floor in other.floors else ():
                yield Limit(space, other.outline, 0, f"the access to {own.id} is clear of {other.id}")
        for number, zone in enumerate(structure.keep_out, 1):
            if zone.floors is None or {*zone.floors} & {*own.floors}:
                shape = Shape.of_box(*module.pose.box(Box(zone.x, zone.y, zone.length, zone.width)))
                yield Limit(own.site_box, shape, own.item.clearance, f"clear of keep-out {number}")

    def on_site(self, footprints: list[tuple[str, Box]]) -> Iterator[Limit]:
        plant, site = self.now.plant, self.now.plant.site
        fixed = [(name, shape, site.module_gap, "module_gap") for name, shape in self._footprints_that_stay()]
        modules = len(fixed)
        fixed += [(tag, shape, plant.features[tag].clearance, "clearance") for tag, shape in plant.shapes.items()]
        widest = max((gap for _, _, gap, _ in fixed), default=0)
        for a, b in self._pairs([box for _, box in footprints], widest, [shape.box for _, shape, _, _ in fixed]):
            (home, box), (name, shape, gap, rule) = footprints[a], fixed[b]
            if name != home or b >= modules:
                yield Limit(box, shape, gap, f"{home} is {gap:g} m from {name} ({rule})")
        fence = shapely.Polygon(plant.fence)
        for home, box in footprints if plant.fence else ():
            yield Limit(box, fence, site.setback, f"{home} is {site.setback:g} m from the fence (setback)")

    def by_spacing(self, tags: set[str]) -> Iterator[Limit]:
        plant, placed = self.now.plant, self.now.placed
        for rule in plant.spacing:
            for own_name, other_name in dict.fromkeys([rule.between, rule.between[::-1]]):
                if not (ones := [placed[tag] for tag in plant.named.get(own_name, ()) if tag in tags]):
                    continue
                others = [placed[tag] for tag in plant.named.get(other_name, ()) if tag not in tags]
                for a, b in self._pairs([one.site_box for one in ones], rule.gap, [other.site_box for other in others]):
                    words = f"{ones[a].id} is {rule.gap:g} m from {others[b].id} (spacing)"
                    yield Limit(ones[a].site_box, others[b].outline, rule.gap, words)

    def by_access(self, tags: set[str]) -> Iterator[Limit]:
        """Of the spaces that reach out of their footprints."""
        plant, placed = self.now.plant, self.now.placed
        owners = (placed[tag] for tag in sorted(tags) if plant.structure_of(placed[tag].module).access_beyond)
        if spaces := [(own, space) for own in owners for space in spaces_on_site(self.now, own)]:
            fixed = self._footprints_that_stay()
            fixed += [(tag, shape) for tag, shape in plant.shapes.items() if plant.features[tag].type != ROAD]
            for a, b in self._pairs([space for _, space in spaces], 0, [shape.box for _, shape in fixed]):
                (own, space), (name, shape) = spaces[a], fixed[b]
                if name != own.module:
                    yield Limit(space, shape, 0, f"the access to {own.id} is clear of {name}")

    def _footprints_that_stay(self) -> list[tuple[str, Shape]]:
        modules = self.now.layout.items()
        return [(name, Shape.of_box(*module.site_box)) for name, module in modules if name not in self.moved.modules]

    def _pairs(self, moving: list[Box], gap: float, fixed: list[Box]) -> Iterator[tuple[int, int]]:
        for a, found in enumerate(within_reach([self.by.box(box) for box in moving], gap + self.reach, fixed)):
            yield from ((a, b) for b in found)
