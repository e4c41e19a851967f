"""Tries places for a module against the fence and its ties, which no grid of boxes can express."""

import math

from plotplan.solvers.compiled.costs import LEGAL
from plotplan.solvers.compiled.jit import entry
from plotplan.solvers.compiled.state import Records, State, Tables
from plotplan.solvers.rules import fence, ties


@entry
def first_lawful(tables: Tables, state: State, m: int, placed: Records, corners: Records) -> tuple[int, float]:
    """The first of these low corners that breaks no rule, or else the nearest miss; and its breach.

    The module is tried in the pose that it has, and is left wherever it was tried last.
    """
    frame, parts, best = state.frames[m], tables.modules[m].parts, (0, math.inf)
    for k in range(len(corners)):
        for axis in range(2):
            frame.site_half[axis] = frame.side[axis ^ frame.swap] / 2
            frame.site[axis] = corners[k, axis] + frame.site_half[axis]
        if best[1] < math.inf and len(tables.fence) and not fence.inside(tables.fence, frame.site[0], frame.site[1]):
            continue
        breach = fence.breach(tables.fence, tables.terms[0].setback, frame) if len(tables.fence) else 0.0
        if breach < best[1]:
            for i in range(parts[0], parts[1]):
                spot = state.spots[i]
                for axis in range(2):
                    own = axis ^ frame.swap
                    spot.site[axis] = frame.site[axis] + frame.sign[axis] * (spot.at[own] - frame.side[own] / 2)
                    spot.site_half[axis] = tables.parts[i].half[own ^ spot.turned]
            for i in range(parts[0], parts[1]):
                part = tables.parts[i]
                breach += fence.blast_breach(tables.fence, part, state.spots[i]) if part.fence_distance else 0.0
                for tie in tables.ties[part.ties[0] : part.ties[1]]:
                    if placed[tables.parts[tie.other].module] or tables.parts[tie.other].module == m:
                        breach += ties.shortfall(tables.terms[0], tie, state.spots[i], state.spots[tie.other])
        if breach < LEGAL / 100:
            return k, 0.0
        if breach < best[1]:
            best = k, breach
    return best
