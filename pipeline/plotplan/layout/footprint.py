"""The smallest footprint that holds given placements."""

import math

from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.layout.placed import centre_of_gravity, free_area_demands, place
from plotplan.plant.room import room_around
from plotplan.plant.schema import Plant


def smallest_footprint(
    plant: Plant,
    module: str,
    placements: dict[str, Placement],
    tolerance: float = 1e-6,
    *,
    at_least: tuple[float, float] = (0, 0),
) -> tuple[float, float]:
    """Length and width from the frame's origin, with room for all that its rules ask."""
    structure = plant.structure_of(module)
    members = list(place(plant, {module: ModuleLayout(0, 0, placements)}).values())
    boxes = [(p.box, room_around(p.item, structure, p.at.turns).high) for p in members]
    length = max(box.x + box.length + room[0] for box, room in boxes)
    width = max(box.y + box.width + room[1] for box, room in boxes)
    length, width = max(length, tolerance, 1e-6), max(width, tolerance, 1e-6)  # items may lie outside the frame
    length, width = max(length, at_least[0]), max(width, at_least[1])
    if structure.max_imbalance is not None and (centre := centre_of_gravity(members)):
        length = max(length, 2 * (centre[0] - structure.max_imbalance))
        width = max(width, 2 * (centre[1] - structure.max_imbalance))

    def on_grid(side: float) -> float:
        step = structure.side_step
        return step * max(1, math.ceil((side - tolerance) / step)) if step else side

    # Free area is gained by widening, since lengthening also lengthens the strip; past `max_width`, by lengthening.
    demands, strip = free_area_demands(structure, members), structure.maintenance_strip
    length = on_grid(length)
    widest = structure.max_width or math.inf
    if structure.side_step and structure.max_width:
        widest = structure.side_step * math.floor(widest / structure.side_step + 1e-9)
    for _, fraction, equipment in demands:
        if (usable := (1 - fraction) * widest - strip) > 0:
            length = max(length, on_grid(equipment / usable))
    return length, on_grid(max([width, *((strip + area / length) / (1 - fraction) for _, fraction, area in demands)]))
