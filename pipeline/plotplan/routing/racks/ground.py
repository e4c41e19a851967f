"""Where a rack's centre line may run, and where a line can pass from a module on to a rack."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
import shapely

from plotplan.routing.paths.astar import EPS, LOW, WALL
from plotplan.routing.paths.maze import Obstacles, Row, rows
from plotplan.routing.scenes.scene import FENCE, OUTSIDE, Cuboid, Ground, Pipe, Scene, between, hull, swollen, with_span

_THIN = 0.01  # metres
_MOST_STEPS = 200  # of the stairs that stand for one slanted stretch of fence


def clearances(box: Cuboid, width: float) -> list[Row]:
    """A rack may end at the box, but keeps half its width to either side."""
    return [
        (*with_span(between(box), 1 - axis, box[1 - axis] - width / 2, box[4 - axis] + width / 2), LOW, 1 << axis)
        for axis in (0, 1)
    ]


class RackGround:
    def __init__(self, scene: Scene, ground: Ground) -> None:
        self.scene, width = scene, scene.piping.rack.width
        owned = [[module.box] for module in scene.modules] + [[_solid(scene.things[k])] for k in ground.barred]
        owned += [[*_stairs(a, b, width)] for a, b in pairwise(_anticlockwise(ground.fence))]
        self.culprits = [*range(len(scene.things), len(scene.things) + len(scene.modules)), *ground.barred]
        self.culprits += [FENCE] * len(ground.fence)
        self._boxes = np.array([box for boxes in owned for box in boxes])
        owners = [owner for owner, boxes in enumerate(owned) for _ in range(2 * len(boxes))]
        regions = rows([region for boxes in owned for box in boxes for region in clearances(box, width)])
        self.obstacles = Obstacles(regions, np.array(owners))
        self.extent = between(swollen(hull(*map(tuple, self._boxes), *scene.things), 3 * width), 0, 0)
        self._walls = cache(self._walls_of_module)

    def has_room_for(self, rack: Cuboid) -> bool:
        boxes = self._boxes
        apart = np.maximum(boxes[:, :2] - rack[3:5], rack[:2] - boxes[:, 3:5]).max(axis=1)
        return bool((apart >= -EPS).all())

    def walls_of(self, pipe: Pipe) -> list[Row]:
        return [
            wall
            for module in {end.module for end in pipe[:2]} - {OUTSIDE}
            for wall in self._walls(module, pipe.diameter)
        ]

    def _walls_of_module(self, k: int, diameter: float) -> list[Row]:
        """The stretches of its edge where an item stands so near that it fills every height of the rack."""
        module, piping, radius = self.scene.modules[k], self.scene.piping, diameter / 2
        bands = [
            (max(floor + piping.headroom, piping.rack.low) + radius, min(ceiling, piping.rack.high) - radius)
            for floor, ceiling in pairwise((0, *module.floors, math.inf))
        ]
        walls: list[Row] = []
        for item in (swollen(self.scene.things[j], *[radius + piping.gap] * 2) for j in module.items):
            if all(low > high or (item[2] < low and high < item[5]) for low, high in bands):
                for side in (0, 1, 3, 4):
                    if (module.box[side] - item[side]) * (1 if side >= 3 else -1) < diameter:
                        edge = with_span(between(item), side % 3, module.box[side] - _THIN, module.box[side] + _THIN)
                        walls.append((*edge, WALL, 1 << side % 3))
        return walls


def _solid(box: Cuboid) -> Cuboid:
    """A path crosses only what has some thickness."""
    return box if min(box[3] - box[0], box[4] - box[1]) > _THIN else swollen(box, _THIN)


def _anticlockwise(fence: tuple[tuple[float, float], ...]) -> list[tuple[float, float]]:
    closed = [*fence, *fence[:1]]
    return closed[::-1] if fence and not shapely.is_ccw(shapely.LinearRing(fence)) else closed


def _stairs(a: tuple[float, float], b: tuple[float, float], width: float) -> Iterator[Cuboid]:
    """Boxes that cover a stretch of fence, and a little of what lies outside it."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    steps = min(_MOST_STEPS, math.ceil(min(abs(dx), abs(dy)) / (width / 6))) or 1
    out = np.sign([dy, -dx]) * _THIN
    for ends in pairwise(np.linspace(a, b, steps + 1)):
        corners = np.vstack([ends, ends + out])
        yield *corners.min(axis=0), 0, *corners.max(axis=0), 0
