"""The path of a long line, found from section to section. The grid of its whole corridor would be too fine."""

from collections.abc import Sequence

import numpy as np

from plotplan.routing.paths.astar import MARKS, OPEN, Floats, Integers
from plotplan.routing.paths.lanes import Lanes
from plotplan.routing.paths.maze import NO_LIMIT, Obstacles, Path, rows
from plotplan.routing.paths.pipe_rules import maze_of
from plotplan.routing.paths.sections import sections_of
from plotplan.routing.scenes.scene import Corridor, Pipe, Scene

_CHOICES = 3  # of a lane and a tier, among which a stage may end


class Stages:
    """A short line has no sections, and so one stage."""

    def __init__(self, scene: Scene, pipe: Pipe, corridor: Corridor) -> None:
        self.maze, self.sections = maze_of(scene, pipe, corridor), sections_of(scene, pipe, corridor)
        self.lanes = Lanes(scene, pipe, corridor, self.sections) if corridor.crowded and self.sections[1:] else None

    def solve(self, obstacles: Obstacles, met: set[int], limit: float = NO_LIMIT) -> Path | None:
        """Where it gets stuck, the section before is given up."""
        stops, parts = [*range(len(self.sections))], list[Path]()
        barring = self.maze.regions[self.maze.regions[:, MARKS].astype(np.int64) & OPEN > 0]
        runs = self.lanes.runs(np.vstack([barring, obstacles.regions])) if self.lanes else None
        while stops and len(parts) <= len(stops):
            first, last = stops[len(parts) - 1] + 1 if parts else 0, (*stops, len(self.sections))[len(parts)]
            starts = self._leaving(first - 1, [parts[-1].points[-1]]) if parts else self.maze.trip.starts
            left = limit - sum(part.cost for part in parts)
            if onward := self._onward(first, last, starts, runs, obstacles, met, left):
                parts += onward[: next((n for n in range(1, len(onward)) if last + n not in stops), len(onward))]
            elif limit < NO_LIMIT / 2:
                return None
            else:
                del stops[max(0, len(parts) - 1)], parts[-1:]
        if not parts:
            return self.maze.solve(obstacles, met, limit)
        points = [parts[0].points[:1], *(part.points[1:-1] for part in parts), parts[-1].points[-1:]]
        return Path(sum(part.cost for part in parts), np.vstack(points))

    def _onward(
        self,
        first: int,
        last: int,
        starts: Floats,
        runs: Integers | None,
        obstacles: Obstacles,
        met: set[int],
        limit: float,
    ) -> list[Path]:
        """To section `last`, or to the goal if there is no such. From a lane, it goes on as far as that is clear."""
        windows = np.array([*(each.before for each in self.sections), self.sections[-1].after])[first : last + 1]
        window = np.concatenate([windows[:, :3].min(axis=0), windows[:, 3:].max(axis=0)])

        def search(goals: Floats) -> Path | None:
            return self.maze.solve_within(window, starts, goals, obstacles, met, limit)

        if last == len(self.sections):
            return [path] if (path := search(self.maze.trip.goals)) else []
        limit -= self.sections[last].ahead * self.maze.trip.per_metre[0]
        if self.lanes and runs is not None and runs[last].any():
            points = self.lanes.points(last, slots := self._slots(self.lanes, runs[last], last, starts))
            if path := search(self._leaving(last, points)):
                lane, tier = slots[np.abs(points - path.points[-1]).sum(axis=1).argmin()]
                return [path, *(self.lanes.path(last + n, lane, tier) for n in range(runs[last, lane, tier]))]
        return [path] if (path := search(rows([self.sections[last].goal]))) else []

    def _leaving(self, section: int, points: Sequence[Floats] | Floats) -> Floats:
        return rows([(*point, *point, *self.sections[section].goal[6:]) for point in points])

    def _slots(self, lanes: Lanes, runs: Integers, section: int, starts: Floats) -> Integers:
        """Of those that stay clear the longest, the cheapest by an estimate."""
        run, trip = runs.max(), self.maze.trip

        def price(a: Floats, b: Floats) -> Floats:
            return np.asarray(
                np.maximum(b - a, 0) @ np.abs(trip.per_metre[::2]) + np.maximum(a - b, 0) @ trip.per_metre[1::2]
            )

        slots = np.argwhere(runs == run)
        source, target = (np.reshape(ends[:, :6], (-1, 3)).mean(axis=0) for ends in (starts, trip.goals))
        joins, leaves = (lanes.points(k, slots) for k in (section, section + run))
        costs = price(source, joins) + price(leaves, target)
        costs += trip.per_metre[0] * lanes.lengths[section : section + run].sum(axis=0)[slots[:, 0]]
        return slots[np.argsort(costs, kind="stable")[:_CHOICES]]
