"""The cheapest path along the axes among boxes.

Such a path can always be slid against the boxes' faces, so it is sought on the grid of their planes. That grid grows
with the cube of their number, so obstacles come in as cutting planes do: only once a path has run into them.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotplan.routing.paths import astar
from plotplan.routing.paths.astar import AXES, EPS, MARKS, ROOM, Floats, Grid, Integers, Labels, Trip
from plotplan.routing.scenes.scene import Cuboid

LEVEL, UPRIGHT, EVERY_AXIS = 0b011, 0b100, 0b111
NO_LIMIT = 1e299
_MOST_NODES = 6_000_000

Row = tuple[float, ...]
"""A region or an end: a box, and two more numbers."""


class Path(NamedTuple):
    cost: float
    points: Floats  # its ends and its bends

    def boxes(self, radius: float = 0) -> Floats:
        a, b = self.points[:-1], self.points[1:]
        return np.hstack([np.minimum(a, b) - radius, np.maximum(a, b) + radius])

    def axes(self) -> Integers:
        return np.abs(self.points[1:] - self.points[:-1]).argmax(axis=1)


class Prices(NamedTuple):
    """A metre that is level, rises or falls, which is barred if that is negative; and then as in a `Trip`."""

    level: float
    up: float
    down: float
    bend: float
    shortest: float = 0


class Obstacles(NamedTuple):
    """Regions that bar the way. Those of one owner come in together."""

    regions: Floats
    owners: Integers

    def met_by(self, path: Path) -> set[int]:
        boxes, regions = path.boxes()[:, None], self.regions
        within = ((boxes[..., 3:] > regions[:, :3] + EPS) & (boxes[..., :3] < regions[:, 3:6] - EPS)).all(axis=2)
        barred = regions[:, AXES].astype(np.int64) >> path.axes()[:, None] & 1
        return set(self.owners[(within & (barred > 0)).any(axis=0)].tolist())

    def within(self, extent: Floats) -> "Obstacles":
        near = _meet(self.regions, extent)
        return Obstacles(self.regions[near], self.owners[near])

    def of(self, owners: Iterable[int]) -> Floats:
        return self.regions[(self.owners[:, None] == np.fromiter(owners, np.int64)).any(axis=1)]


def _meet(boxes: Floats, extent: Floats) -> NDArray[np.bool_]:
    return np.asarray(((boxes[:, 3:6] >= extent[:3]) & (boxes[:, :3] <= extent[3:])).all(axis=1))


def rows(values: Sequence[Row]) -> Floats:
    return np.array(values, dtype=float).reshape(-1, 8)


class Maze:
    """`hints` are boxes whose planes the path may want, though nothing is there."""

    def __init__(
        self,
        regions: Sequence[Row],
        starts: Sequence[Row],
        goals: Sequence[Row],
        prices: Prices,
        hints: Sequence[Cuboid] = (),
    ) -> None:
        self.regions, per_metre = rows(regions), np.array([*[prices.level] * 4, prices.up, prices.down], float)
        self.trip = Trip(rows(starts), rows(goals), per_metre, *map(float, prices[3:]))
        rooms = self.regions[self.regions[:, MARKS] == ROOM]
        self.extent = np.concatenate([rooms[:, :3].min(axis=0, initial=1e9), rooms[:, 3:6].max(axis=0, initial=-1e9)])
        boxes = [self.regions[:, :6], self.trip.starts[:, :6], self.trip.goals[:, :6], np.reshape(hints, (-1, 6))]
        self._boxes = np.vstack(boxes)
        self.work = 0  # nodes, of all the grids that it has searched

    def solve(self, obstacles: Obstacles, met: set[int], limit: float = NO_LIMIT) -> Path | None:
        """`met` are the owners to begin with, and gains those that the search runs into."""
        while (path := self.among(obstacles.of(met), limit)) and (more := obstacles.met_by(path) - met):
            met |= more
        return path

    def solve_within(
        self, window: Floats, starts: Floats, goals: Floats, obstacles: Obstacles, met: set[int], limit: float
    ) -> Path | None:
        """A part of the path."""
        part = copy(self)
        part.extent = np.concatenate([np.maximum(window, self.extent)[:3], np.minimum(window, self.extent)[3:]])
        part.trip = self.trip._replace(starts=starts, goals=goals)
        part.regions = self.regions[_meet(self.regions, part.extent)]
        part._boxes = np.vstack([self._boxes[_meet(self._boxes, part.extent)], starts[:, :6], goals[:, :6]])
        path = part.solve(obstacles.within(part.extent), met, limit)
        self.work = part.work
        return path

    def culprits(self, obstacles: Obstacles, met: set[int], first: int = 0) -> tuple[int, ...]:
        """After `solve` has failed: some owners, from `first` on, that bar every way.

        None of them can be spared, unless the grid is so fine that finding out would take long.
        """
        needed, most_work = set(met), self.work + _MOST_NODES
        for owner in sorted(owner for owner in met if owner >= first):
            if self.work < most_work and not self.among(obstacles.of(needed - {owner})):
                needed.remove(owner)
        return tuple(sorted(owner for owner in needed if owner >= first))

    def among(self, obstacles: Floats, limit: float = NO_LIMIT) -> Path | None:
        planes, counts = self._grid(np.vstack([self._boxes, obstacles[:, :6]]))
        if not 0 < (nodes := int(counts.prod())) <= _MOST_NODES:
            return None
        self.work += nodes
        labels = Labels.of(grid := Grid.of(planes, counts))
        state, cost = astar.search(grid, np.vstack([self.regions, obstacles]), self.trip, labels, limit)
        if state < 0:
            return None
        corners = [state // 6]
        while (parent := int(labels.parents[state])) >= 0:
            corners += [parent // 6] * (parent % 6 != state % 6)
            state = parent
        places = np.unravel_index([-1 - parent, *reversed(corners)], tuple(counts))
        return Path(cost, np.column_stack([planes[axis, places[axis]] for axis in range(3)]))

    def _grid(self, boxes: Floats) -> tuple[Floats, Integers]:
        """By axis, the distinct sides of these boxes within the extent, and how many they are."""
        planes = np.ascontiguousarray(np.sort(boxes.reshape(-1, 3).T))
        within = (planes >= self.extent[:3, None] - EPS) & (planes <= self.extent[3:, None] + EPS)
        within[:, 1:] &= (planes[:, 1:] - planes[:, :-1] > EPS / 2) | ~within[:, :-1]
        counts = within.sum(axis=1)
        planes[np.arange(planes.shape[1]) < counts[:, None]] = planes[within]
        return planes, counts


def warm_up() -> None:
    """Compiles the search, or loads it."""
    ends = [(x, 0, 0, x, 0, 0, astar.ANY, 0) for x in (0, 1)]
    Maze([(0, 0, 0, 1, 0, 0, ROOM, EVERY_AXIS)], ends[:1], ends[1:], Prices(1, 1, 1, 1)).among(rows([]))
