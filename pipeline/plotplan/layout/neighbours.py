"""A spatial index, so that auditing and pricing a large site does not take every pair."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np
import shapely
from numpy.typing import ArrayLike

from plotplan.plant.box import Box

FEW_PAIRS = 100  # are sooner tried than indexed


def within_reach(sources: Sequence[Box], reaches: Sequence[float] | float, targets: Sequence[Box]) -> list[list[int]]:
    """For each source, the positions of the targets whose gap from it is at most its reach, in order."""
    if len(sources) * len(targets) <= FEW_PAIRS:
        each = zip(sources, reaches if isinstance(reaches, Sequence) else repeat(reaches), strict=False)
        return [[k for k, target in enumerate(targets) if source.gap(target) <= reach] for source, reach in each]
    found: list[list[int]] = [[] for _ in sources]
    for source, target in shapely.STRtree(_grown(targets, 0)).query(_grown(sources, reaches)).T.tolist():
        found[source].append(target)
    return [sorted(each) for each in found]


def in_plan(solids: ArrayLike, margin: float = 0) -> np.ndarray:
    """The outlines, for such an index, of boxes in space that are given by their lowest and their highest corner."""
    x0, y0, _, x1, y1, _ = np.reshape(solids, (-1, 6)).T
    return shapely.box(x0 - margin, y0 - margin, x1 + margin, y1 + margin)


def _grown(boxes: Sequence[Box], by: Sequence[float] | float) -> np.ndarray:
    x, y, length, width = np.array(boxes, float).T
    return shapely.box(x - by, y - by, x + length + by, y + width + by)
