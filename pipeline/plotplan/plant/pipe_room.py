"""The room that pipes need beside an item, before they meet the footprint's edge or another item's access space.

Items that keep an aisle between them leave pipes a way, but one that fills its footprint does not. The solvers lay out
a plant whose items ask for this room. It is no rule: the audit does not know it, and it is waived where it is not had.
An item that keeps more `spacing` from roads than they may lie from its module likewise asks for room, towards the road.
"""

from collections import Counter, defaultdict
from collections.abc import Container

from plotplan.plant.racks import gaps_to
from plotplan.plant.records.equipment import SIDES, Item
from plotplan.plant.records.piping import Piping
from plotplan.plant.records.site import ROAD
from plotplan.plant.room import margins
from plotplan.plant.schema import Plant

ANY_SIDE, ROAD_SIDE = -1, -2  # the latter is the footprint's high-y edge, where a maintenance strip would lie
PipeRoom = tuple[tuple[int, float], ...]  # sides, each with the depth that it needs


class PipedItem(Item):
    pipe_room: PipeRoom


def pipe_room_of(item: Item) -> PipeRoom:
    return item.pipe_room if isinstance(item, PipedItem) else ()


def with_pipe_room(plant: Plant) -> Plant:
    """Every item must be labelled. A module whose items may stand closer than a line's aisle has no room for it."""
    if not plant.is_routed:
        return plant
    piping, from_road = plant.piping or Piping(), gaps_to(plant, ROAD) if plant.site.roads else {}
    reach = plant.site.roads.reach if plant.site.roads else 0
    depths: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    passing: dict[str | None, float] = defaultdict(float)  # by module
    with_access = Counter(item.module for item in plant.equipment if any(item.access_depths))
    for line in plant.connections if plant.piping else ():
        diameter = (line.diameter or piping.diameter) + 2 * line.insulation
        to_leave = max(diameter, diameter / 2 + piping.gap) + diameter / 2  # straight out of a side, and round a bend
        for tag, side in ((line.source, line.from_side), (line.target, line.to_side)):
            if (item := plant.items.get(tag)) and plant.structure_of(item.module).min_gap >= diameter + 2 * piping.gap:
                k = ANY_SIDE if side is None or side == "top" else SIDES.index(side)
                depths[tag][k] = max(depths[tag][k], to_leave)
                passing[item.module] = max(passing[item.module], diameter + piping.gap)

    def piped(item: Item) -> Item:
        structure, own = plant.structure_of(item.module), depths[item.id]
        if structure.floors > 1:
            own[ANY_SIDE] = max(own[ANY_SIDE], passing[item.module])
        low, high = margins(item, structure)
        sure_of = 0 if with_access[item.module] > any(item.access_depths) else min(low)  # on each side
        room = tuple(
            (k, depth) for k, depth in sorted(own.items()) if depth > (max(high) if k == ANY_SIDE else sure_of)
        )
        if plant.settings_of(str(item.module)).road and (depth := from_road.get(item.id, 0) - reach) > high[1]:
            room += ((ROAD_SIDE, depth),)
        return PipedItem.model_construct(**dict(item), pipe_room=room) if room else item

    return plant.replace(equipment=tuple(map(piped, plant.equipment)))


def without_pipe_room(plant: Plant, tags: Container[str]) -> Plant:
    if not any(pipe_room_of(item) and item.id in tags for item in plant.equipment):
        return plant
    items = (item.replace(pipe_room=()) if pipe_room_of(item) and item.id in tags else item for item in plant.equipment)
    return plant.replace(equipment=tuple(items))
