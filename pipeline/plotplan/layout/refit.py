"""Fits a module's footprint around items that have moved in it, while the others keep their places on the site."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose
from plotplan.layout.placed import box_of, centre_of_gravity, place
from plotplan.layout.repeats import retagged
from plotplan.plant.orientation import Orientation
from plotplan.plant.pipe_room import ANY_SIDE, ROAD_SIDE, pipe_room_of
from plotplan.plant.room import SLACK, room_around
from plotplan.plant.schema import Item, Plant

EAST, NORTH, WEST, SOUTH = range(4)  # of the module's frame, in the order of an item's sides
Edges = list[float]
"""For each of those, how far it lies from the frame's origin in its own direction."""
DIGITS = 9  # as in a layout file, so that a move and its reverse give the very same layout


def refitted(plant: Plant, layout: Layout, name: str, placements: dict[str, Placement]) -> Layout:
    """The module with these placements, which are in its present frame; and likewise each module that repeats it.

    An edge follows the item that is outermost there. The others stay, with any room that a solver left beside them.
    """
    before, repeats = layout[name], plant.repeats.get(name, [name])
    old, new = (
        {each: retagged(plant, inside, name, each) for each in repeats}
        for inside in (before, replace(before, placements=placements))
    )
    was, wanted, least = _reach(plant, old, pipes=True), _reach(plant, new, pipes=True), _reach(plant, new, pipes=False)
    held = {side for each in repeats for side in _held_sides(plant, each, layout[each].pose)}
    on_columns = plant.structure_of(name).side_step is not None
    edges = [before.length, before.width, 0.0, 0.0]
    for side, edge in enumerate(edges):
        if wanted[side] > was[side] + SLACK:
            edge = max(edge, wanted[side])
        elif wanted[side] < was[side] - SLACK and side not in held:
            edge = wanted[side] if on_columns else edge - (was[side] - wanted[side])
        edges[side] = max(edge, least[side])
    return _framed(plant, {each: replace(new[each], pose=layout[each].pose) for each in repeats}, edges)


def around(plant: Plant, name: str, module: ModuleLayout) -> ModuleLayout:
    """On the least footprint that holds its items, wherever in or beside its frame they stand."""
    edges, held = _reach(plant, {name: module}, pipes=True), _held_sides(plant, name, module.pose)
    for side in held:
        edges[side] = max(edges[side], (module.length, module.width, 0, 0)[side])
    return _framed(plant, {name: module}, edges)[name]


def room_of(plant: Plant, item: Item, at: Placement, *, pipes: bool) -> Edges:
    """The edges that the item asks of its footprint."""
    (west, south), (east, north) = room_around(item, plant.structure_of(item.module), at.turns)
    room = [east, north, west, south]
    for side, depth in pipe_room_of(item) if pipes else ():
        if side != ANY_SIDE:
            side = NORTH if side == ROAD_SIDE else (side + at.turns) % 4
            room[side] = max(room[side], depth)
    x, y, length, width = box_of(item, at)
    return [x + length + room[EAST], y + width + room[NORTH], room[WEST] - x, room[SOUTH] - y]


def _reach(plant: Plant, modules: Layout, *, pipes: bool) -> Edges:
    placements = (each for module in modules.values() for each in module.placements.items())
    rooms = [room_of(plant, plant.items[tag], at, pipes=pipes) for tag, at in placements]
    return [max(edges) for edges in zip(*rooms, strict=True)]


def _held_sides(plant: Plant, name: str, pose: Pose) -> set[int]:
    """Those that the plant file measures from, which do not draw in."""
    members, corner = plant.members[name], plant.settings_of(name).at
    held = {WEST, SOUTH} if plant.structure_of(name).keep_out else set()
    held |= {WEST for item in members if item.at.x is not None} | {SOUTH for item in members if item.at.y is not None}
    for side in range(4):
        x, y = pose.orientation.point(*Orientation(side).point(1, 0))
        if (x < 0 and corner.x is not None) or (y < 0 and corner.y is not None):
            held.add(side)
    return held


def _framed(plant: Plant, repeats: Layout, edges: Edges) -> Layout:
    """With the origin at the low corner of these edges, which give way as far as the module's other rules ask."""
    name = next(iter(repeats))
    structure, (east, north, west, south) = plant.structure_of(name), edges
    centre = centre_of_gravity([*place(plant, {name: repeats[name]}).values()])
    if centre and (limit := structure.max_imbalance) is not None:
        west, south = max(west, east - 2 * (centre[0] + limit)), max(south, north - 2 * (centre[1] + limit))
    if step := structure.side_step:  # the columns stay where they are
        west, south = (step * math.ceil(edge / step - SLACK) for edge in (west, south))
    inside = {each: _shifted(module.placements, west, south) for each, module in repeats.items()}
    sides = east + west, north + south
    for each in repeats:
        sides = smallest_footprint(plant, each, inside[each], at_least=sides)
    length, width = _rounded(sides)
    return {
        each: ModuleLayout(length, width, inside[each], tidied(Pose(-west, -south).then(module.pose)))
        for each, module in repeats.items()
    }


def _shifted(placements: Mapping[str, Placement], dx: float, dy: float) -> dict[str, Placement]:
    return {tag: Placement(*_rounded((at.x + dx, at.y + dy)), at.floor, at.turns) for tag, at in placements.items()}


def tidied(pose: Pose) -> Pose:
    return Pose(*_rounded((pose.x, pose.y)), pose.turns, pose.mirrored)


def _rounded(pair: Iterable[float]) -> tuple[float, float]:
    x, y = (round(each, DIGITS) + 0.0 for each in pair)  # the sum makes −0.0 plain
    return x, y
