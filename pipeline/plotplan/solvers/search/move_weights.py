"""Which moves an anneal tries, and how often."""

import math
from typing import Literal

import numpy as np

from plotplan.solvers.problem import Problem
from plotplan.solvers.search.metropolis import Move

Style = Literal["slide", "pack", "place"]
"""Items by their coordinates, with a penalty on overlap; items by a sequence pair; or only whole modules."""

# Weights here, and the odds within each move, were found by trial. They bear on speed, never on what is legal.
ITEM_MOVES = {
    Move.SHIFT: 25,
    Move.JUMP: 8,
    Move.ABUT: 25,
    Move.SWAP: 12,
    Move.DRAG: 6,
    Move.RUN: 15,
    Move.CHANGE_FLOOR: 4,
    Move.TURN: 2,
}
MODULE_MOVES = {
    Move.MOVE_EDGE: 8,
    Move.STRETCH: 20,
    Move.RESHAPE: 2,
    Move.REFLECT: 3,
    Move.SHUFFLE_FLOORS: 2,
    Move.TRANSPOSE: 0.5,
}
# For a module alone. On a site its neighbours have a say in its distances, which these know nothing of.
NEIGHBOUR_MOVES = {Move.SHOVE: 15, Move.INSERT: 12, Move.EXCHANGE: 12}
SLICE_MOVES = {Move.EXCHANGE_SLICES: 35, Move.RELOCATE: 45}
WITHOUT_HAZARDS = 0.2  # of those two weights
SITE_MOVES = {Move.SLIDE: 30, Move.SPIN: 10, Move.DOCK: 14, Move.TRADE: 8, Move.REVERSE: 6, Move.PUSH: 6}
ANCHORED_MOVES = {Move.CONVOY: 8, Move.LEAP: 6}
FACING_TURNS = 4  # times as many turns, where items face a way
AMONG_ITEM_MOVES = 0.25  # of their weights; once items have adapted to the neighbours, these seldom pay


def weighted_moves(problem: Problem, style: Style) -> np.ndarray:
    """Each move, repeated in proportion to its weight."""
    site_moves = SITE_MOVES | (ANCHORED_MOVES if problem.settings.anchored else {})
    weights: dict[Move, float] = {Move.REPACK: 1} if style == "pack" else dict(site_moves)
    if style == "slide":
        # Moving a module takes as long as moving each of its bodies, so it comes up that much less often.
        rarity = min(1, 4 * problem.settings.movers / len(problem.bodies))
        on_site = {move: weight * (1 if move == Move.PUSH else AMONG_ITEM_MOVES) for move, weight in site_moves.items()}
        alone = {move: weight * (1 if problem.hazards else WITHOUT_HAZARDS) for move, weight in SLICE_MOVES.items()}
        whole = MODULE_MOVES | (on_site if problem.settings.on_site else alone)
        weights = {**ITEM_MOVES, **{move: rarity * weight for move, weight in whole.items()}}
        if not problem.settings.on_site:
            weights |= NEIGHBOUR_MOVES
        if any(item.faces for item in problem.items):
            weights[Move.TURN] *= FACING_TURNS
        if all(module.floors == 1 for module in problem.modules[: problem.settings.movers]):
            del weights[Move.CHANGE_FLOOR], weights[Move.SHUFFLE_FLOORS]
        elif problem.settings.on_site:
            weights[Move.LIFT] = ITEM_MOVES[Move.CHANGE_FLOOR]
    return np.repeat(np.array(list(weights), np.int64), [math.ceil(20 * weight) for weight in weights.values()])
