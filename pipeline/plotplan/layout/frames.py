"""Takes items from one frame to another, and fits a frame around items."""

from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.placed import box_of
from plotplan.plant.box import Box
from plotplan.plant.room import room_around
from plotplan.plant.schema import Plant


def carried(at: Placement, by: Pose) -> Placement:
    """Its front goes along. No item is mirrored by itself, so a pose that mirrors exchanges its left and right."""
    facing = at.orientation.then(by.orientation)
    return Placement(*by.point(at.x, at.y), at.floor, (facing.turns + 2 * facing.mirrored) % 4)


def least_box(plant: Plant, module: str, placements: dict[str, Placement]) -> Box:
    """What every footprint that holds these items covers, in their frame."""
    lows, highs = [], []
    for tag, at in placements.items():
        box, room = box_of(plant.items[tag], at), room_around(plant.items[tag], plant.structure_of(module), at.turns)
        lows.append((box.x - room.low[0], box.y - room.low[1]))
        highs.append((box.x + box.length + room.high[0], box.y + box.width + room.high[1]))
    (x0, y0), (x1, y1) = map(min, zip(*lows, strict=True)), map(max, zip(*highs, strict=True))
    return Box(x0, y0, x1 - x0, y1 - y0)


def on_footprint(module: ModuleLayout, box: Box) -> ModuleLayout:
    """With this box of its frame for a footprint. Its items stay where they are on the site."""
    placements = {tag: carried(at, Pose(-box.x, -box.y)) for tag, at in module.placements.items()}
    return ModuleLayout(box.length, box.width, placements, Pose(box.x, box.y).then(module.pose))
