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
SITE_MOVES = {Move.SLIDE: 30, Move.SPIN: 10, Move.DOCK: 14, Move.TRADE: 8}


def menu(problem: Problem, style: Style) -> np.ndarray:
    """Each move, repeated in proportion to its weight."""
    weights: dict[Move, float] = {Move.REPACK: 1} if style == "pack" else dict(SITE_MOVES)
    if style == "slide":
        # Moving a module takes as long as moving each of its bodies, so it comes up that much less often.
        rarity = min(1, 4 * len(problem.modules) / len(problem.bodies))
        whole = MODULE_MOVES | (SITE_MOVES if len(problem.modules) > 1 else {})
        weights = {**ITEM_MOVES, **{move: rarity * weight for move, weight in whole.items()}}
        if all(module.floors == 1 for module in problem.modules):
            del weights[Move.CHANGE_FLOOR], weights[Move.SHUFFLE_FLOORS]
        elif len(problem.modules) > 1:
            weights[Move.LIFT] = ITEM_MOVES[Move.CHANGE_FLOOR]
    return np.repeat(np.array(list(weights), np.int64), [math.ceil(20 * weight) for weight in weights.values()])
