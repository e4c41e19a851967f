"""The lanes and tiers of a crowded rack.

The cheapest path swings from one side of a rack to the other, and so shuts its tier to all other pipes. A lane keeps
its distance from the centre line through every bend, so that pipes lie side by side. Following one needs no search.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from plotplan.routing.paths.astar import AXES, EPS, Floats, Integers
from plotplan.routing.paths.maze import LEVEL, Path
from plotplan.routing.paths.pipe_rules import room_in_plan
from plotplan.routing.paths.sections import Section
from plotplan.routing.scenes.scene import Corridor, Pipe, Scene


class Lanes:
    """Of one pipe. Stage k leads from section k to the next."""

    def __init__(self, scene: Scene, pipe: Pipe, corridor: Corridor, sections: Sequence[Section]) -> None:
        rack, radius, pitch = scene.piping.rack, pipe.diameter / 2, pipe.diameter + scene.piping.gap
        self.pipe, self.tiers = pipe, np.arange(rack.low + radius, rack.high - radius + EPS, pitch)
        to_a_side = max(0, max(min(b[3] - b[0], b[4] - b[1]) for b in corridor.racks) / 2 - radius) // pitch
        offsets, course = pitch * np.arange(-to_a_side, to_a_side + 1), np.array(corridor.course)
        steps = np.diff(course, axis=0)
        ahead = np.sign(steps) * (np.abs(steps) > EPS)
        left = ahead[:, ::-1] * (-1, 1)
        room = room_in_plan(corridor.racks, radius - EPS)

        self.stages: list[Floats] = []  # each by lane, point and axis
        fits = []
        for a, b in pairwise(sections):
            centre = np.vstack([a.point, course[a.leg + 1 : b.leg + 1], b.point])
            aside = np.vstack([left[a.leg], left[a.leg : b.leg] + left[a.leg + 1 : b.leg + 1], left[b.leg]])
            self.stages.append(points := centre + offsets[:, None, None] * aside)
            lengths = (np.diff(points, axis=1) * ahead[a.leg : b.leg + 1]).sum(axis=2)
            fits.append((lengths >= pipe.diameter).all(axis=1) & shapely.covers(room, shapely.linestrings(points)))
        self._fits = np.array(fits)
        self.lengths = np.array([np.abs(np.diff(points, axis=1)).sum(axis=(1, 2)) for points in self.stages])

    def runs(self, regions: Floats) -> Integers:
        """By section, lane and tier: for how many stages it stays clear of these regions."""
        regions = regions[regions[:, AXES].astype(np.int64) & LEVEL > 0]
        runs = np.zeros((len(self.stages) + 1, self._fits.shape[1], len(self.tiers)), np.int64)
        for k in reversed(range(len(self.stages))):
            runs[k] = (runs[k + 1] + 1) * (self._fits[k, :, None] & ~self._blocked(self.stages[k], regions))
        return runs

    def _blocked(self, points: Floats, regions: Floats) -> NDArray[np.bool_]:
        low, high = np.minimum(points[:, :-1], points[:, 1:]), np.maximum(points[:, :-1], points[:, 1:])
        near = regions[_enters(low.min(axis=(0, 1)), high.max(axis=(0, 1)), regions)]
        in_plan = _enters(low[:, :, None], high[:, :, None], near).any(axis=1)
        return np.asarray(in_plan @ ((self.tiers > near[:, 2:3] + EPS) & (self.tiers < near[:, 5:6] - EPS)))

    def points(self, section: int, slots: Integers) -> Floats:
        """Where these slots, each a lane and a tier, cross a section."""
        across = self.stages[section][:, 0] if section < len(self.stages) else self.stages[-1][:, -1]
        return np.column_stack([across[slots[:, 0]], self.tiers[slots[:, 1]]])

    def path(self, stage: int, lane: int, tier: int) -> Path:
        points = self.stages[stage][lane]
        cost = self.pipe.level * self.lengths[stage, lane] + self.pipe.bend * (len(points) - 2)
        return Path(float(cost), np.column_stack([points, np.full(len(points), self.tiers[tier])]))


def _enters(low: Floats, high: Floats, regions: Floats) -> NDArray[np.bool_]:
    return np.asarray(((high > regions[:, :2] + EPS) & (low < regions[:, 3:5] - EPS)).all(axis=-1))
