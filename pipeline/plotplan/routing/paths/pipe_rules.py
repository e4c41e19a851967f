"""The rules of a route, as the maze of one pipe's centre line."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from plotplan.plant.records.piping import NOZZLE_PLAY
from plotplan.routing.paths.astar import ANY, ARRIVING, LEAVING, LOW, NEAR, ROOM, SOURCE, TARGET, WALL
from plotplan.routing.paths.maze import EVERY_AXIS, LEVEL, UPRIGHT, Maze, Prices, Row
from plotplan.routing.scenes.scene import (
    ANY_FACE,
    OUTSIDE,
    SKY,
    TOP,
    Corridor,
    Cuboid,
    End,
    Face,
    Module,
    Pipe,
    Scene,
    between,
    swollen,
    with_span,
)
from plotplan.streets.problem import TOUCH

_TIERS = 4  # of pipes, for which there is room above all that stands in a module


def maze_of(scene: Scene, pipe: Pipe, corridor: Corridor) -> Maze:
    """Without the other things and pipes, which are obstacles."""
    piping, radius, ends = scene.piping, pipe.diameter / 2, (pipe.source, pipe.target)
    modules = [scene.modules[module] for module in {end.module for end in ends} - {OUTSIDE}]
    is_inner = pipe.source.module == pipe.target.module != OUTSIDE
    zones = [zone for end in ends if end.module == OUTSIDE for zone in _in_reach(scene, end)]
    tops = [module.box[5] + piping.headroom for module in modules] + [heights(scene, pipe, end)[1] for end in ends]
    ceiling = max(*tops, 0 if is_inner else piping.rack.high) + _TIERS * (pipe.diameter + piping.gap)

    rooms = [swollen(module.box, -radius - module.margin * is_inner) for module in modules] + zones
    rooms = [between(room, radius, ceiling) for room in rooms]
    if not is_inner:
        outline = _rectangles(room_in_plan([*(module.box for module in modules), *zones, *corridor.racks], radius))
        rooms += [between(room, piping.rack.low + radius, piping.rack.high - radius) for room in outline]
    regions: list[Row] = [(*room, ROOM, EVERY_AXIS) for room in rooms]
    regions.append((-SKY, -SKY, -SKY, SKY, SKY, piping.headroom + radius, LOW, LEVEL))
    regions += [(*between(zone), NEAR, LEVEL) for end in ends for zone in _in_reach(scene, end)]
    regions += [region for module in modules for region in _of_floors(module, radius, piping.headroom)]

    starts, goals = (_faces(scene, pipe, end, ceiling) for end in ends)
    is_loop, clear = pipe.source.thing == pipe.target.thing, radius + piping.gap
    hints = []
    for end, faces, shell, port in ((pipe.source, starts, SOURCE, LEAVING), (pipe.target, goals, TARGET, ARRIVING)):
        if faces[0][6] != ANY:
            skins = [_widened(face, piping.reach) for face in end.faces] or [scene.things[end.thing]]
            regions += [(*swollen(skin, clear, clear), shell, EVERY_AXIS) for skin in skins]
            regions += [_port(face, clear, LEAVING | ARRIVING if is_loop else port) for face in faces]
        hints += [swollen(face[:6], pipe.diameter, pipe.diameter) for face in faces]  # the nearest bends
    inwards = [(*face[:6], ANY if face[6] == ANY else int(face[6]) ^ 1, 0) for face in goals]
    prices = Prices(pipe.level, pipe.up, pipe.down, pipe.bend, shortest=pipe.diameter)
    return Maze(regions, starts, inwards, prices, hints)


def _in_reach(scene: Scene, end: End) -> list[Cuboid]:
    return [face.port for face in end.faces] or [swollen(scene.things[end.thing], scene.piping.reach)]


def _widened(face: Face, by: float) -> Cuboid:
    across = 1 - face.heading // 2
    return with_span(face.stretch, across, face.stretch[across] - by, face.stretch[across + 3] + by)


def heights(scene: Scene, pipe: Pipe, end: End) -> tuple[float, float]:
    """Between which the centre line may meet this end. All of the pipe is on the face, if that is large enough."""
    radius, (_, _, foot, _, _, top) = pipe.diameter / 2, scene.things[end.thing]
    if end.heading == TOP:
        return top, top
    nozzle = max(foot + radius * (end.heading == ANY_FACE), min(foot + end.height, top))
    low = max(foot + radius, nozzle - NOZZLE_PLAY)
    return low, max(low, min(top - radius, nozzle + NOZZLE_PLAY))


def _faces(scene: Scene, pipe: Pipe, end: End, ceiling: float) -> list[Row]:
    """Where the centre line may meet each side, with the heading that leads away from it."""
    box, radius = scene.things[end.thing], pipe.diameter / 2
    if box[:2] == box[3:5]:
        return [(*between(box, radius, ceiling), ANY, 0)]
    faces, play = [], SKY if end.heading == ANY_FACE else NOZZLE_PLAY
    for heading in range(4) if end.heading == ANY_FACE else [end.heading]:
        box = next((face.stretch for face in end.faces if face.heading == heading), scene.things[end.thing])
        face = between(box, *heights(scene, pipe, end))
        for axis in (0, 1):
            low, high = box[axis], box[axis + 3]
            if axis == heading // 2:
                face = with_span(face, axis, *[low if heading % 2 else high] * 2)
            else:
                inset = max(min(radius, (high - low) / 2), (high - low) / 2 - play)
                face = with_span(face, axis, low + inset, high - inset)
        faces.append((*face, heading, 0))
    return faces


def _port(face: Row, depth: float, mark: int) -> Row:
    """The only way through the gap around a pipe's own item: straight out of a face."""
    axis, is_down = divmod(int(face[6]), 2)
    return *with_span(face[:6], axis, face[axis] - depth * is_down, face[axis] + depth * (not is_down)), mark, 1 << axis


def _of_floors(module: Module, radius: float, headroom: float) -> Iterator[Row]:
    plan = swollen(module.box, radius)
    for floor in module.floors:
        yield *between(plan, floor - radius, floor + headroom + radius), LOW, LEVEL
        if radius <= NOZZLE_PLAY:  # a larger one could not leave a nozzle at the height of a floor
            yield *between(plan, floor - radius, floor + radius), WALL, LEVEL
    for zone in module.no_risers:
        yield *swollen(zone, radius, radius), WALL, UPRIGHT


def room_in_plan(boxes: Sequence[Cuboid], radius: float) -> shapely.Geometry:
    """Every centre at which the pipe lies wholly within these boxes."""
    x0, y0, _, x1, y1, _ = np.array([swollen(box, TOUCH) for box in boxes]).T  # so that those that touch unite
    return shapely.union_all(shapely.box(x0, y0, x1, y1)).buffer(-radius - TOUCH, join_style="mitre")


def _rectangles(area: shapely.Geometry) -> list[Cuboid]:
    xs, ys = map(np.unique, shapely.get_coordinates(area).T)
    inside = shapely.contains_xy(area, (xs[:-1, None] + xs[1:, None]) / 2, (ys[:-1] + ys[1:]) / 2)
    return [
        (west, ys[first], 0, east, ys[stop], 0)
        for (west, east), column in zip(pairwise(xs), inside, strict=True)
        for first, stop in np.flatnonzero(np.diff(column, prepend=False, append=False)).reshape(-1, 2)
    ]
