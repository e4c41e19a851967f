"""Changes to a block of modules that pay only once all else has adapted to them, so that no anneal would make them."""

import numpy as np

from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import Problem


def overturned(problem: Problem, state: State, random: np.random.Generator) -> State:
    """What stood on the lowest floors now stands on the highest."""
    state = state.copy()
    for m in _block(problem, state, random):
        module = problem.modules[m]
        for b in range(*module.bodies):
            rows = slice(*problem.bodies[b].items)
            floors, top = state.positions["floor"][rows], problem.items[rows.stop - 1]
            wanted = module.floors - floors[0] - top.lift - top.span
            floors += min(problem.floors_of(b), key=lambda floor: abs(floor - wanted)) - floors[0]
    return state


def reversed_block(problem: Problem, state: State, random: np.random.Generator) -> State:
    """The block is mirrored, or its modules only change their order."""
    state, block = state.copy(), _block(problem, state, random)
    centres, halves = state.frames["site"][block], state.frames["site_half"][block]
    low, high = (centres - halves).min(axis=0), (centres + halves).max(axis=0)
    axis = int(random.random() < (high - low)[1] ** 2 / ((high - low) ** 2).sum())
    if len(block) == 1 or random.random() < 0.5:
        state.frames["sign"][block, axis] *= -1
    mirrored = low[axis] + high[axis] - centres[:, axis]
    state.frames["origin"][block, axis] = mirrored - state.frames["sign"][block, axis] * halves[:, axis]
    return state


def _block(problem: Problem, state: State, random: np.random.Generator) -> list[int]:
    """The movers that lie within the box around two of them."""
    frames = state.frames[: problem.settings.movers]
    two = frames[random.integers(len(frames), size=2)]
    low, high = (two["site"] - two["site_half"]).min(axis=0), (two["site"] + two["site_half"]).max(axis=0)
    return np.flatnonzero(((low < frames["site"]) & (frames["site"] < high)).all(axis=1)).tolist()
