"""Random choices for moves. numba keeps one generator per thread."""

import math

import numpy as np

from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.compiled.state import Row


@kernel
def chance(probability: float) -> bool:
    return np.random.random() < probability


@kernel
def below(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def among(rows: Row) -> int:
    return rows[0] + below(rows[1] - rows[0])


@kernel
def either_sign() -> float:
    return 1.0 if chance(0.5) else -1.0


@kernel
def step(largest: float) -> float:
    """A shift at any scale, from `largest` down to a few thousandths of it."""
    u = np.random.random() * 2 - 1
    return math.copysign(largest * math.exp(-5.5 * abs(u)), u)
