"""A window is a few neighbouring modules that may move, among surroundings that may not.

Hazards and rules have a finite reach, so windows that lie further apart than that can be improved at the same time.
"""

from typing import NamedTuple

import numpy as np

from plotplan.site.problem import Mask, SiteProblem, corners, gaps_to
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import AXES

BY_CENTRES = 0.1  # of the distance between centres, which decides among modules that all touch
REPEATS = 2.5  # times its bodies, to which repeats may swell a window
ACROSS = 0.5  # a site that is at least this wide for its length is also cut lengthways


class Window(NamedTuple):
    """If it cuts the site in two, all that lies beyond it along `push_axis` may be pushed away or drawn in."""

    movers: list[int]  # the first is the one that the cut goes through
    push_axis: int = -1

    def box(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        lows, highs = corners(state)
        return lows[self.movers].min(axis=0), highs[self.movers].max(axis=0)

    def in_reach(self, site: SiteProblem, state: State, leeway: float = 0) -> Mask:
        """The movers, and the modules that bear on them as long as they stray no further than `leeway`."""
        reach = np.maximum(site.reach, max(site.reach[self.movers].max(), site.problem.settings.module_gap))
        return gaps_to(state, *self.box(state)) <= reach + leeway + 1e-6

    def pushed(self, state: State) -> Mask:
        along = state.frames["site"][:, self.push_axis]
        beyond = (along > along[self.movers[0]]) & (self.push_axis in AXES)
        beyond[self.movers] = False
        return beyond


def window_at(site: SiteProblem, state: State, centre: int, bodies: float, axis: int, rigid: bool = False) -> Window:
    """About so many bodies. It reaches across the site, at right angles to `axis`, if they are enough for that.

    Unless its modules move rigidly, it holds all their repeats too, wherever those stand.
    """
    (lows, highs), centres = corners(state), state.frames["site"]
    distances = gaps_to(state, lows[centre], highs[centre]) + BY_CENTRES * np.hypot(*(centres - centres[centre]).T)
    crossed = (lows[:, axis] <= centres[centre, axis]) & (centres[centre, axis] <= highs[:, axis])
    cuts = site.bodies[crossed].sum() <= bodies and not (site.pinned.any() or site.problem.settings.anchored)
    if cuts:
        distances[crossed] = -1e9
    distances[centre] = -np.inf
    nearest = np.argsort(distances, kind="stable")
    nearest = nearest[~(site.pinned if rigid else site.frozen)[nearest]]
    taken = np.cumsum(site.bodies[nearest]) - site.bodies[nearest] / 2
    movers = nearest[: max(2, np.searchsorted(taken, bodies))].tolist()
    if not rigid:
        movers = _with_repeats(site, movers, REPEATS * bodies)
    window = Window(movers, axis if cuts else -1)
    on_both_sides = 0 < window.pushed(state).sum() < len(lows) - len(window.movers)
    return window if on_both_sides else Window(window.movers)


def _with_repeats(site: SiteProblem, modules: list[int], most_bodies: float) -> list[int]:
    """Where there are many repeats, the last of the modules are left out."""
    movers: dict[int, None] = {}
    for repeats in map(site.problem.repeats, modules):
        if len(repeats) == 1 or not movers or site.bodies[[*{*movers, *repeats}]].sum() <= most_bodies:
            movers |= dict.fromkeys(repeats)
    return [*movers]


def cover(
    site: SiteProblem, state: State, due: Mask, bodies: float, random: np.random.Generator, rigid: bool = False
) -> list[list[Window]]:
    """Windows that move every module that is `due`, in waves. The windows of one wave are out of each other's reach."""
    sides = site.sides(state)
    axis = int(random.integers(2) if sides.min() > ACROSS * sides.max() else sides.argmax())
    order = np.argsort(state.frames["site"][:, sides.argmax()], kind="stable")
    order = np.roll(order, -random.integers(min(len(order), 4)))  # so that the seams fall elsewhere each time
    due, waves = due & ~(site.pinned if rigid else site.frozen), []
    while due.any():
        taken, wave = np.zeros_like(due), []
        for centre in order[due[order]].tolist():
            window = None if taken[centre] else window_at(site, state, centre, bodies, axis, rigid)
            if window and not taken[window.movers].any():
                taken |= window.in_reach(site, state)
                due[window.movers] = False
                wave.append(window)
        waves.append(wave)
    return waves
