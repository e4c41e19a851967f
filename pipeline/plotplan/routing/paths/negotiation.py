"""Routes many pipes in one scene. Each is laid clear of those before it; then those that lost out get another turn."""

import random
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from plotplan.routing.paths.astar import WALL, Floats
from plotplan.routing.paths.causes import lone_cause
from plotplan.routing.paths.maze import EVERY_AXIS, NO_LIMIT, Obstacles, Path
from plotplan.routing.paths.stages import Stages
from plotplan.routing.scenes.scene import OUTSIDE, Cause, Corridor, Scene, between, swollen

_PASSES = 3
_REPAIRS = 12  # tries for a pipe that has no route, in each pass
_MOST_RIPPED = 10
_WORTH_A_TRY = 0.02  # of a pipe's own cost
_GOOD_ENOUGH = 0.01  # above what all would cost alone
# Nodes that may be searched for cheaper routes: as many as the first ones took, up to the one, and then the other.
_MOST_WORK, _SPARE_WORK = 10_000_000, 3_000_000


class Negotiation:
    """`fixed` are the boxes of pipes that are not its own, by a number for each that is above those of its own.
    If it is `patient`, no limit on work holds for a missing route.

    Among obstacles, the owners are the things, the modules, slices and spaces, and from `_first_pipe` on the pipes.
    """

    def __init__(self, scene: Scene, fixed: Mapping[int, Floats], patient: bool = True) -> None:
        self.scene, self._patient = scene, patient
        self.paths: dict[int, Path] = {}
        self.alone: dict[int, Path] = {}
        self._stages: dict[int, Stages] = {}
        self._corridors: dict[int, Corridor] = {}
        self._met: dict[int, set[int]] = {}  # the things that each has run into
        self._unhindered: dict[int, Path | None] = {}  # with the fixed pipes only
        solids = [*scene.things, *(between(module.box) for module in scene.modules), *(box for box, _ in scene.slices)]
        self._solids, self._first_space = np.reshape(solids + [each.box for each in scene.spaces], (-1, 6)), len(solids)
        self._solids[[*scene.hollow], 5] = 0
        self._sliced = np.array([thing for _, thing in scene.slices])
        self._spaces_of: dict[int, list[int]] = {}  # by thing
        for k, space in enumerate(scene.spaces):
            self._spaces_of.setdefault(space.thing, []).append(k)
        self._first_pipe, self._fixed, self._boxes = len(self._solids), set(fixed), dict(fixed)
        self._hulls = np.full((max(len(scene.pipes), *fixed, 0) + 1, 6), np.nan)  # to find those near a maze at once
        for k, boxes in fixed.items():
            self._hulls[k] = _hull(boxes)
        self._excess = np.zeros(len(scene.pipes))  # of each route, over what is good enough
        self._most_work = 0
        self._chance = random.Random(0)

    def enter(self, k: int, corridor: Corridor, alone: Path | None = None) -> None:
        """Gives a pipe its racks, and finds its route were it alone, unless that is known."""
        self._corridors[k] = corridor
        met = self._met.setdefault(k, set())
        if path := alone or self._stages_of(k).solve(self._obstacles(k, ()), met):
            self.alone[k] = path

    def keep_if_clear(self, k: int, path: Path) -> None:
        if not self._in_the_way(k, self._boxes, path):
            self._lay(k, path)

    def settle(self) -> None:
        """The dearest go first. A pipe that is then dearer than it need be tries going before those in its way."""
        for k in sorted(self.alone.keys() - self.paths.keys(), key=lambda k: (-self.scene.pipes[k].level, k)):
            self._lay(k, self._route(k, self._boxes))
        self._most_work = self._work() + min(self._work(), _MOST_WORK) + _SPARE_WORK
        for _ in range(_PASSES):
            losers = sorted(filter(self._is_worth_a_try, self.alone), key=lambda k: (-self._regret(k), k))
            if not [k for k in losers if self._is_worth_a_try(k) and self._improve(k)]:
                break

    def wishes(self) -> dict[int, Path]:
        """Routes that those without one could have, all together, if the fixed pipes gave way."""
        stuck = sorted(self.alone.keys() - self.paths.keys())
        for k in stuck:
            self._lay(k, self._route(k, self.paths))
        wishes = {k: self.paths[k] for k in stuck if k in self.paths}
        for k in stuck:
            self._lay(k, None)
        return wishes

    def cause(self, k: int) -> Cause:
        if k in self.alone:
            met: set[int] = set()
            self._stages_of(k).solve(self._obstacles(k, self._boxes), met)
            pipes = self._stages_of(k).maze.culprits(self._obstacles(k, self._boxes), met, self._first_pipe)
            return Cause("pipes", tuple(owner - self._first_pipe for owner in pipes))
        return lone_cause(self.scene, self.scene.pipes[k], self._corridors[k], self._obstacles(k, ()), self._met[k])

    def _regret(self, k: int) -> float:
        if k in self.paths and self.paths[k].cost <= (1 + _WORTH_A_TRY) * self.alone[k].cost:
            return 0
        if k not in self._unhindered:
            self._unhindered[k] = self._route(k, self._fixed)
        if not (best := self._unhindered[k]):
            return 0
        regret = self.paths[k].cost - best.cost if k in self.paths else NO_LIMIT
        return regret if regret > _WORTH_A_TRY * best.cost else 0

    def _is_worth_a_try(self, k: int) -> bool:
        """Work is counted and not timed, so that the routes are the same on any machine."""
        is_missing, has_time = k not in self.paths, self._work() < self._most_work
        return (
            (is_missing and self._patient) or (has_time and (is_missing or self._excess.sum() > 0))
        ) and self._regret(k) > 0

    def _work(self) -> int:
        return sum(stages.maze.work for stages in self._stages.values())

    def _improve(self, k: int) -> bool:
        best = self._unhindered[k]
        assert best
        in_the_way = sorted(owner - self._first_pipe for owner in self._in_the_way(k, self.paths, best))
        if self._redo([k, *in_the_way]):
            return True
        ends = {end.thing for end in self.scene.pipes[k][:2]}
        beside = [j for j in self.paths if {end.thing for end in self.scene.pipes[j][:2]} & ends]
        for _ in range(0 if k in self.paths else _REPAIRS if self._patient else 1):
            others = [*dict.fromkeys(in_the_way + self._chance.sample(beside, self._chance.randint(0, len(beside))))]
            others = others[:_MOST_RIPPED]
            # Each of two pipes may shut in the other when it goes first, so some keep the ways to their nozzles.
            spared = {j: self._boxes[j][self._chance.choice([[0], [-1], [0, -1]])] for j in others}
            spared = {j: stubs for j, stubs in spared.items() if self._chance.random() < 0.5}
            if self._redo([k, *self._chance.sample(others, len(others))], spared):
                return True
        return False

    def _redo(self, order: list[int], spared: Mapping[int, Floats] | None = None) -> bool:
        """Rips these up and lays them in order. It is kept if more of them have routes, or as many cost less."""
        before = {k: self.paths.get(k) for k in order}
        costs = [path.cost for path in before.values() if path]
        budget = NO_LIMIT if len(costs) < len(order) else (1 - 1e-6) * sum(costs)
        for k in order:
            self._lay(k, None)
        for k, stubs in (spared or {}).items():
            self._boxes[k], self._hulls[k] = stubs, _hull(stubs)
        for turn, k in enumerate(order):
            owed = sum(self.alone[j].cost for j in order[turn + 1 :])
            if not (path := self._route(k, self._boxes, budget - owed)):
                for j in order:
                    self._lay(j, before[j])
                return False
            self._lay(k, path)
            budget -= path.cost
        return True

    def _route(self, k: int, pipes: Collection[int], limit: float = NO_LIMIT) -> Path | None:
        if not (in_the_way := self._in_the_way(k, pipes, self.alone[k])):
            return self.alone[k] if self.alone[k].cost < limit else None
        return self._stages_of(k).solve(self._obstacles(k, pipes), self._met[k] | in_the_way, limit)

    def _lay(self, k: int, path: Path | None) -> None:
        self._excess[k] = path.cost - (1 + _GOOD_ENOUGH) * self.alone[k].cost if path else 0
        if path:
            boxes = path.boxes(self.scene.pipes[k].diameter / 2)
            self.paths[k], self._boxes[k] = path, boxes
            self._hulls[k] = _hull(boxes)
        else:
            self.paths.pop(k, None)
            self._boxes.pop(k, None)

    def _stages_of(self, k: int) -> Stages:
        if k not in self._stages:
            self._stages[k] = Stages(self.scene, self.scene.pipes[k], self._corridors[k])
        return self._stages[k]

    def _in_the_way(self, k: int, pipes: Collection[int], path: Path) -> set[int]:
        return self._obstacles_within(_hull(path.boxes()), k, pipes).met_by(path)

    def _obstacles(self, k: int, pipes: Collection[int]) -> Obstacles:
        return self._obstacles_within(self._stages_of(k).maze.extent, k, pipes)

    def _obstacles_within(self, extent: Floats, k: int, pipes: Collection[int]) -> Obstacles:
        """The things and these pipes, swollen to what the centre line of pipe `k` may not enter."""
        pipe, things = self.scene.pipes[k], len(self.scene.things)
        clear = pipe.diameter / 2 + self.scene.piping.gap
        low, high = extent[:3] - clear, extent[3:] + clear

        def near(boxes: Floats) -> NDArray[np.bool_]:
            return np.asarray(((boxes[:, 3:] > low) & (boxes[:, :3] < high)).all(axis=1))

        standing = near(self._solids) & (self._solids[:, 5] > self._solids[:, 2])
        homes = [things + end.module for end in pipe[:2] if end.module != OUTSIDE]
        standing[[pipe.source.thing, pipe.target.thing, *homes]] = False
        if pipe.source.faces or pipe.target.faces:
            of_others = (self._sliced != pipe.source.thing) & (self._sliced != pipe.target.thing)
            standing[self._first_space - len(of_others) : self._first_space] &= of_others
        own = {
            self._first_space + s: self.scene.spaces[s].out_of_reach
            for end in pipe[:2]
            for s in self._spaces_of.get(end.thing, ())
        }
        standing[[owner for owner, box in own.items() if box[0] == box[3] or box[1] == box[4]]] = False
        owners, solids = np.flatnonzero(standing), self._solids[standing]
        for row in np.flatnonzero(owners >= self._first_space).tolist():  # a pipe may touch a space
            solids[row] = swollen(own.get(int(owners[row]), tuple(solids[row])), *[-self.scene.piping.gap] * 2)
        others = [j for j in np.flatnonzero(near(self._hulls)).tolist() if j != k and j in pipes]
        boxes = np.vstack([solids, *(self._boxes[j] for j in others)])
        of_pipes = np.repeat(np.array(others, np.int64) + self._first_pipe, [len(self._boxes[j]) for j in others])
        marks = np.full((len(boxes), 2), (WALL, EVERY_AXIS))
        regions = np.hstack([boxes[:, :3] - clear, boxes[:, 3:] + clear, marks])
        return Obstacles(regions, np.concatenate([owners, of_pipes]))


def _hull(boxes: Floats) -> Floats:
    return np.concatenate([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)])
