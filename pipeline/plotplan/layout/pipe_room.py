"""Whether a given layout has the room for pipes that the solvers would leave."""

from plotplan.layout.layout import Layout, ModuleLayout, Pose
from plotplan.layout.placed import access_spaces, box_of
from plotplan.plant.box import Box
from plotplan.plant.orientation import Orientation
from plotplan.plant.pipe_room import ANY_SIDE, ROAD_SIDE, pipe_room_of
from plotplan.plant.schema import Plant

TOLERANCE = 1e-5  # metres


def without_room_for_pipes(plant: Plant, layout: Layout) -> set[str]:
    """The items that have less than they ask for. The layout need not match the plant."""
    known = ((module, tag) for module in layout.values() for tag in module.placements if tag in plant.items)
    return {
        tag
        for module, tag in known
        if not all(_has(plant, module, tag, *room) for room in pipe_room_of(plant.items[tag]))
    }


def _has(plant: Plant, module: ModuleLayout, tag: str, side: int, depth: float) -> bool:
    if side == ANY_SIDE:
        return any(_has(plant, module, tag, each, depth) for each in range(4))
    item, at = plant.items[tag], module.placements[tag]
    x, y, length, width = box_of(item, at)
    gaps = module.length - x - length, module.width - y - width, x, y
    if side == ROAD_SIDE:
        return gaps[1] >= depth - TOLERANCE
    out, _ = Orientation(side).extents(item.length / 2, item.width / 2)
    square = Pose(at.x, at.y, (side + at.turns) % 4).box(Box(out, -depth / 2, depth, depth))
    level = ((other, its) for other, its in module.placements.items() if its.floor == at.floor and other != tag)
    spaces = (
        box for other, its in level if other in plant.items for box in access_spaces(plant.items[other], its).values()
    )
    return min([gaps[(side + at.turns) % 4] - depth, *map(square.gap, spaces)]) >= -TOLERANCE
