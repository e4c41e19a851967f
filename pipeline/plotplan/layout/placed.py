"""An item together with the space that it takes."""

from dataclasses import dataclass

from plotplan.layout.layout import Layout, Placement, Pose
from plotplan.plant.box import Box
from plotplan.plant.lines import Nozzle
from plotplan.plant.orientation import Orientation
from plotplan.plant.records.equipment import SIDES, Side
from plotplan.plant.records.site import SITE
from plotplan.plant.records.structure import Structure
from plotplan.plant.schema import Item, Plant
from plotplan.plant.shapes import Shape


@dataclass(frozen=True)
class Placed:
    item: Item
    module: str
    at: Placement
    box: Box  # in its module
    site_box: Box
    floors: range  # those it occupies
    foot: float  # height of the floor it stands on
    top_level: float  # height of the highest floor it occupies
    facing: Orientation  # on the site
    shape: Shape | None = None  # of a feature

    @property
    def id(self) -> str:
        return self.item.id

    @property
    def outline(self) -> Shape:
        """On the site."""
        return self.shape or Shape.of_box(*self.site_box)

    def gap(self, other: "Placed") -> float:
        """In plan."""
        return self.outline.gap_to(other.outline) if self.shape or other.shape else self.site_box.gap(other.site_box)

    def point_of(self, nozzle: Nozzle) -> tuple[float, float, float]:
        """On the site."""
        (x, y), (dx, dy) = self.site_box.centre, self.facing.point(nozzle.x, nozzle.y)
        return x + dx, y + dy, self.foot + nozzle.height


def place(plant: Plant, layout: Layout) -> dict[str, Placed]:
    """By item id."""
    placed = {}
    for name, module in layout.items():
        height = plant.structure_of(name).floor_height
        for tag, at in module.placements.items():
            item = plant.items[tag]
            box = box_of(item, at)
            floors = range(at.floor, at.floor + plant.span(item))
            levels = (floors[0] - 1) * height, (floors[-1] - 1) * height
            facing = at.orientation.then(module.pose.orientation)
            placed[tag] = Placed(item, name, at, box, module.pose.box(box), floors, *levels, facing)
    return placed


def placed_features(plant: Plant) -> dict[str, Placed]:
    """By id. Each is an item that occupies floor 1 alone."""
    placed = {}
    for tag, shape in plant.shapes.items():
        box, at = shape.box, Placement(*shape.box.centre, 1)
        placed[tag] = Placed(plant.things[tag], SITE, at, box, box, range(1, 2), 0, 0, Orientation(), shape)
    return placed


def box_of(item: Item, at: Placement) -> Box:
    return Box.around(at.x, at.y, *at.orientation.extents(item.length, item.width))


def access_spaces(item: Item, at: Placement) -> dict[Side, Box]:
    """In its module's frame."""
    length, width, (front, left, back, right) = item.length, item.width, item.access_depths
    unturned = (
        Box(length / 2, -width / 2, front, width),
        Box(-length / 2, width / 2, length, left),
        Box(-length / 2 - back, -width / 2, back, width),
        Box(-length / 2, -width / 2 - right, length, right),
    )
    return {side: Pose(at.x, at.y, at.turns).box(box) for side, box in zip(SIDES, unturned, strict=True) if box.area}


def free_area_demands(structure: Structure, members: list[Placed]) -> list[tuple[int, float, float]]:
    """For each `free_area` rule that applies to these items: its floor, its fraction and the equipment's area there."""
    stands_on = {placed.id: placed.at.floor for placed in members}
    return [
        (floor, rule.fraction, sum(placed.box.area for placed in members if floor in placed.floors))
        for rule in structure.free_area
        if (floor := rule.floor or stands_on.get(rule.floor_of or ""))
    ]


def centre_of_gravity(members: list[Placed]) -> tuple[float, float] | None:
    weights = [(placed.item.weight or 0, placed.at) for placed in members]
    total = sum(weight for weight, _ in weights)
    if not total:
        return None
    return sum(weight * at.x for weight, at in weights) / total, sum(weight * at.y for weight, at in weights) / total
