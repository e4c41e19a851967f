"""Moves a whole site. Its mirror images and turns cost the same, so which one a solver comes to is chance."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from plotplan.layout.audit import RUN_TOLERANCE
from plotplan.layout.layout import Layout, Pose, site_box
from plotplan.plant.orientation import PLAINEST_FIRST
from plotplan.plant.schema import Plant

Point = tuple[float, float]
TURNS = tuple(Pose(0, 0, *each) for each in PLAINEST_FIRST)


def best_fit(points: Sequence[Point], onto: Sequence[Point], turns: Iterable[Pose] = TURNS) -> Pose:
    """The pose that carries the points nearest to their counterparts. It goes by medians, so a few may have moved."""
    fits = []
    for turn in turns:
        offsets = np.subtract(onto, [turn.point(*point) for point in points])
        x, y = shift = np.median(offsets, axis=0)
        fits.append((np.abs(offsets - shift).sum().round(6), replace(turn, x=float(x), y=float(y))))
    return min(fits, key=lambda fit: fit[0])[1]


def lined_up(plant: Plant, layout: Layout, earlier: Layout) -> Layout:
    """Turned or mirrored to be most like the earlier one, as far as the site's limits allow."""
    now, before, box = _centres(layout), _centres(earlier), site_box(layout)
    if not (shared := [tag for tag in now if tag in before]):
        return layout
    limits = (plant.site.max_length, box.width), (plant.site.max_width, box.length)
    fits_turned = all(limit is None or side <= limit + RUN_TOLERANCE for limit, side in limits)
    turns = [turn for turn in TURNS if fits_turned or turn.turns % 2 == 0]
    return moved(layout, best_fit([now[tag] for tag in shared], [before[tag] for tag in shared], turns))


def at_the_origin(layout: Layout) -> Layout:
    box = site_box(layout)
    return moved(layout, Pose(-box.x, -box.y))


def moved(layout: Layout, by: Pose) -> Layout:
    return {name: replace(module, pose=module.pose.then(by)) for name, module in layout.items()}


def _centres(layout: Layout) -> dict[str, Point]:
    return {tag: each.pose.point(at.x, at.y) for each in layout.values() for tag, at in each.placements.items()}
