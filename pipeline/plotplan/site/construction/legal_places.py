"""Tries places for a module against the rules that no grid of boxes can express."""

import math

from plotplan.solvers.compiled.jit import entry, kernel
from plotplan.solvers.compiled.pricing import LEGAL
from plotplan.solvers.compiled.state import ProblemData, Records, State
from plotplan.solvers.rules import fence, outlines, separations


@entry
def first_legal(data: ProblemData, state: State, m: int, placed: Records, corners: Records) -> tuple[int, float]:
    """The first of these low corners that breaks no rule, or else the nearest miss; and its violation.

    The module is tried in the pose that it has, and is left wherever it was tried last.
    """
    frame, items, best = state.frames[m], data.modules[m].items, (0, math.inf)
    for k in range(len(corners)):
        for axis in range(2):
            frame.site_half[axis] = frame.side[axis ^ frame.swap] / 2
            frame.site[axis] = corners[k, axis] + frame.site_half[axis]
        if best[1] < math.inf and len(data.fence) and not fence.inside(data.fence, frame.site[0], frame.site[1]):
            continue
        violation = fence.violation(data.fence, data.settings[0].setback, frame) if len(data.fence) else 0.0
        if violation < best[1]:
            for i in range(items[0], items[1]):
                position = state.positions[i]
                for axis in range(2):
                    own = axis ^ frame.swap
                    position.site[axis] = frame.site[axis] + frame.sign[axis] * (position.at[own] - frame.side[own] / 2)
                    position.site_half[axis] = data.items[i].half[own ^ position.turned]
            for i in range(items[0], items[1]):
                item = data.items[i]
                violation += fence.blast_violation(data.fence, item, state.positions[i]) if item.fence_distance else 0.0
                for separation in data.separations[item.separations[0] : item.separations[1]]:
                    if placed[data.items[separation.other].module] or data.items[separation.other].module == m:
                        violation += separations.shortfall(data, state, i, separation)
            violation += _too_far(data, state, m, placed) + _too_near(data, state, m)
        if violation < LEGAL / 100:
            return k, 0.0
        if violation < best[1]:
            best = k, violation
    return best


@kernel
def _too_far(data: ProblemData, state: State, m: int, placed: Records) -> float:
    """By the `near` rules that module m has a part in, unless one that is yet to be placed may keep them."""
    violation = 0.0
    for rule in data.nears:
        home = data.items[rule.item].module
        involved, to_come, nearest = home == m, not (home == m or placed[home]), math.inf
        for j in data.near_items[rule.others[0] : rule.others[1]]:
            n = data.items[j].module
            involved, to_come = involved or n == m, to_come or not (n == m or placed[n])
            nearest = min(nearest, outlines.between(data, state, rule.item, j))
        violation += max(0.0, nearest - rule.within) * (involved and not to_come)
    return violation


@kernel
def _too_near(data: ProblemData, state: State, m: int) -> float:
    """To the features that are no boxes."""
    module, violation = data.modules[m], 0.0
    for n in range(data.settings[0].movers, len(data.modules)):
        feature = data.modules[n]
        if outlines.has_one(feature):
            least = max(feature.footprint_gap, 0.0 if feature.is_road else module.beyond)
            violation += max(0.0, least - outlines.gap_to(data, n, state.frames[m]))
            for i in range(module.items[0], module.items[1]):
                least = data.spacing[data.items[i].group, data.items[feature.items[0]].group]
                if least >= 0:
                    violation += max(0.0, least - outlines.gap_to(data, n, state.positions[i]))
    return violation
