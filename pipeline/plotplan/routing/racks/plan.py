"""Chooses where racks run: a network in plan whose cost, with that of the lines on it, is low.

A line's way is its cheapest path where racks that others use are free. That alone would follow whichever line came
first, so groups are also laid anew, each led by a line that pays only its share.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean, median
from typing import NamedTuple

from plotplan.routing.paths.astar import ANY, CROWDED, EPS, FREE, NEAR, ROOM, WALL
from plotplan.routing.paths.maze import LEVEL, Maze, Path, Prices, Row
from plotplan.routing.racks.ground import RackGround, clearances
from plotplan.routing.scenes.scene import (
    OUTSIDE,
    Cause,
    Cuboid,
    End,
    Pipe,
    Scene,
    between,
    gap_in_plan,
    hull,
    swollen,
    with_span,
)

_LEAST_TOLL = 0.05  # of a usual line's price: even racks that cost nothing are shared where that costs next to nothing
_ROUNDS, _LEADERS, _LARGEST_GROUP = 3, 2, 12
_CENTRED = 0.01  # metres of line that are worth having a rack point at its item

Span = tuple[float, float]


class Leg(NamedTuple):
    """A stretch of a rack's centre line, along one axis and `at` a place on the other."""

    axis: int
    at: float
    start: float
    stop: float

    def box(self, width: float) -> Cuboid:
        along = with_span((0,) * 6, self.axis, self.start, self.stop)
        return with_span(along, 1 - self.axis, self.at - width / 2, self.at + width / 2)


class RackPath(NamedTuple):
    legs: tuple[Leg, ...]
    cost: float  # of the line alone


class RackPlan:
    def __init__(self, scene: Scene, ground: RackGround) -> None:
        self.scene, self.ground, self.width = scene, ground, scene.piping.rack.width
        self.toll = max(scene.piping.rack.cost, _LEAST_TOLL * median(pipe.level for pipe in scene.pipes))
        self.ways: dict[int, RackPath] = {}
        self._tracks: dict[tuple[int, float], dict[int, list[Span]]] = defaultdict(dict)  # by who uses them
        self._spans: dict[tuple[int, float], list[Span]] = {}  # by track, what is built
        self._known: dict[object, RackPath | None] = {}  # most changes are too far away to matter to a line
        self._places: tuple[list[float], list[float]] = [], []
        self._met: dict[int, set[int]] = defaultdict(set)
        self._length = 0.0

    def choose(self) -> None:
        pipes = self.scene.pipes
        for k in sorted(range(len(pipes)), key=lambda k: (-pipes[k].level, k)):
            self._lay(k, self._way(k, self.toll))
        tried: set[tuple[int, ...]] = set()
        for _ in range(_ROUNDS):
            gains = [self._redo([k]) for k in [*self.ways]]
            for group in sorted(self._groups() - tried):
                tried.add(group)
                leaders = group[:: -(-len(group) // _LEADERS)]
                gains += [self._redo([leader, *(k for k in group if k != leader)]) for leader in leaders]
            if not any(gains):
                break

    def adopt(self, ways: Mapping[int, RackPath]) -> None:
        for k, way in ways.items():
            self._lay(k, way._replace(legs=tuple(leg._replace(at=self._snapped(*leg[:2])) for leg in way.legs)))

    def legs(self) -> list[Leg]:
        return [Leg(*track, *span) for track, spans in sorted(self._spans.items()) for span in spans]

    def add_another_way(self, k: int, tried: Sequence[RackPath]) -> tuple[RackPath, list[Leg]] | None:
        """One that leaves and arrives elsewhere. What is built stays, so this also gives the legs that are new."""
        ends = (leg.box(self.width) for way in tried for leg in way.legs[:1] + way.legs[-1:])
        homes = [swollen(self._home(end), self.width / 100) for end in self.scene.pipes[k][:2]]
        shut = [
            (*between(_common(box, home)), WALL, LEVEL) for box in ends for home in homes if gap_in_plan(box, home) < 0
        ]
        if not (way := self._way(k, self.toll, shut)):
            return None
        unbuilt = ((leg, _less(leg[2:], self._spans.get(leg[:2], ()))) for leg in way.legs)
        new = [leg._replace(start=a, stop=b) for leg, spans in unbuilt for a, b in spans]
        self._use(k, way.legs)
        return way, new

    def cause(self, k: int) -> Cause:
        """Of a line that has no way."""
        (maze := self._maze(self.scene.pipes[k], self.toll, [], (), ())).solve(self.ground.obstacles, self._met[k])
        owners = maze.culprits(self.ground.obstacles, self._met[k])
        return Cause("rack", tuple(dict.fromkeys(self.ground.culprits[owner] for owner in owners)))

    def _groups(self) -> set[tuple[int, ...]]:
        """The lines of each track, and those between the same two places."""
        by_ends = defaultdict(list)
        for k in sorted(self.ways):
            by_ends[frozenset(map(self._home, self.scene.pipes[k][:2]))].append(k)
        groups = [*map(sorted, self._tracks.values()), *by_ends.values()]
        return {tuple(group) for group in groups if 1 < len(group) <= _LARGEST_GROUP}

    def _redo(self, order: list[int]) -> bool:
        before = {k: self.ways[k] for k in order}

        def cost() -> float:
            return self.toll * self._length + sum(self.ways[k].cost for k in order)

        was = cost()
        for k in order:
            self._lay(k, None)
        leader, *followers = order
        others = [self.scene.things[end.thing] for k in followers for end in self.scene.pipes[k][:2]]
        self._lay(leader, self._way(leader, self.toll / len(order), towards=others) or before[leader])
        for k in followers:
            self._lay(k, self._way(k, self.toll) or before[k])
        if cost() < was - _CENTRED * self.toll:
            return True
        for k in order:
            self._lay(k, before[k])
        return False

    def _lay(self, k: int, way: RackPath | None) -> None:
        for track in {leg[:2] for leg in self.ways.pop(k, RackPath((), 0)).legs}:
            del self._tracks[track][k]
            self._rebuild(track)
        if way:
            self.ways[k] = way
            self._use(k, way.legs)

    def _use(self, user: int, legs: Iterable[Leg]) -> None:
        for leg in legs:
            self._tracks[leg[:2]].setdefault(user, []).append(leg[2:])
            self._rebuild(leg[:2])

    def _rebuild(self, track: tuple[int, float]) -> None:
        self._length -= _metres(self._spans.pop(track, ()))
        if users := self._tracks[track]:
            self._spans[track] = _merged(span for spans in users.values() for span in spans)
            self._length += _metres(self._spans[track])
        else:
            del self._tracks[track]

    def _home(self, end: End) -> Cuboid:
        """Where a line needs no rack."""
        if end.module == OUTSIDE:
            return between(swollen(self.scene.things[end.thing], self.scene.piping.reach))
        return between(self.scene.modules[end.module].box)

    def _way(self, k: int, toll: float, shut: Sequence[Row] = (), towards: Sequence[Cuboid] = ()) -> RackPath | None:
        pipe = self.scene.pipes[k]
        built = self._built_near(pipe)
        if (case := (k, toll, tuple(shut), tuple(towards), built)) not in self._known:
            guesses = self.ground.walls_of(pipe), ()  # the walls must not cost the line its way
            mazes = (self._maze(pipe, toll, [*shut, *walls], towards, built) for walls in guesses)
            paths = (maze.solve(self.ground.obstacles, self._met[k]) for maze in mazes)
            self._known[case] = next((self._way_of(pipe, path) for path in paths if path), None)
        return self._known[case]

    def _maze(
        self, pipe: Pipe, toll: float, walls: Sequence[Row], towards: Sequence[Cuboid], built: Iterable[Leg]
    ) -> Maze:
        homes = [self._home(end) for end in pipe[:2]]
        regions = [(*self.ground.extent, ROOM, LEVEL), *((*home, NEAR | FREE, LEVEL) for home in homes), *walls]
        for module in {end.module for end in pipe[:2]} - {OUTSIDE}:
            regions += clearances(self.scene.modules[module].box, self.width)
        for leg in built:
            regions.append((*between(leg.box(0)), FREE, 1 << leg.axis))
            regions.append((*between(leg.box(2 * self.width)), CROWDED, 1 << leg.axis))
        starts, goals = ([*self._ends(pipe, end, towards)] for end in pipe[:2])
        prices = Prices(pipe.level, pipe.level, pipe.level, pipe.bend, toll=toll, crowding=2 * (toll + pipe.level))
        return Maze(regions, starts, goals, prices)

    def _built_near(self, pipe: Pipe) -> frozenset[Leg]:
        homes = [self._home(end) for end in pipe[:2]]
        window = swollen(hull(*homes), 4 * self.width + max(0, gap_in_plan(*homes)) / 4)
        return frozenset(
            Leg(axis, at, start, stop)
            for (axis, at), spans in self._spans.items()
            if window[1 - axis] <= at <= window[4 - axis]
            for start, stop in spans
            if start <= window[axis + 3] and window[axis] <= stop
        )

    def _ends(self, pipe: Pipe, end: End, towards: Sequence[Cuboid]) -> Iterator[Row]:
        """A line may lie at the side of a rack, so the rack need only come that near its item.

        Of such places it prefers the one nearest to the items of those that are to follow, or else to its own.
        """
        box, home = self.scene.things[end.thing], self._home(end)
        wide = _common(swollen(box, max(0, self.width / 2 - 2 * pipe.diameter)), home)
        yield *between(wide, 0, 0), ANY, _CENTRED * pipe.level
        for axis in (0, 1):
            middle = fmean((each[axis] + each[axis + 3]) / 2 for each in towards or [box])
            middle = min(max(middle, wide[axis]), wide[axis + 3])
            yield *between(with_span(wide, axis, middle, middle), 0, 0), ANY, 0

    def _way_of(self, pipe: Pipe, path: Path) -> RackPath:
        legs, metres, homes = [], 0.0, [self._home(end) for end in pipe[:2]]
        for box, axis in zip(path.boxes().tolist(), path.axes().tolist(), strict=True):
            at, span = box[1 - axis], (box[axis], box[axis + 3])
            inside = [
                (home[axis], home[axis + 3]) for home in homes if home[1 - axis] - EPS <= at <= home[4 - axis] + EPS
            ]
            legs += [Leg(axis, self._snapped(axis, at), *part) for part in _less(span, inside)]
            metres += span[1] - span[0]
        return RackPath(tuple(legs), pipe.level * metres + pipe.bend * (len(path.points) - 2))

    def _snapped(self, axis: int, at: float) -> float:
        places = self._places[axis]
        if (k := bisect_left(places, at - EPS)) < len(places) and places[k] <= at + EPS:
            return places[k]
        insort(places, at)
        return at


def _common(a: Cuboid, b: Cuboid) -> Cuboid:
    return tuple((max if k < 3 else min)(a[k], b[k]) for k in range(6))


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1] + EPS:
            merged[-1] = merged[-1][0], max(stop, merged[-1][1])
        else:
            merged.append((start, stop))
    return merged


def _metres(spans: Iterable[Span]) -> float:
    return sum(stop - start for start, stop in spans)


def _less(span: Span, others: Iterable[Span]) -> list[Span]:
    parts, reached = [], span[0]
    for start, stop in [*sorted(others), (span[1], span[1])]:
        if min(start, span[1]) > reached + EPS:
            parts.append((reached, min(start, span[1])))
        reached = max(reached, stop)
    return parts
