"""Which way an item's sides face. Directions are numbered as its sides are: +x, +y, −x, −y."""

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.state import ProblemData, Row
from plotplan.solvers.problem import Pair


@inlined
def direction_of(position: Row, side: int) -> int:
    return (side + position.turned + 2 * position.flipped) & 3


@inlined
def in_module(position: Row, x: float, y: float) -> Pair:
    """An offset in the unturned item's frame."""
    sign = 1.0 - 2 * position.flipped
    return (-sign * y, sign * x) if position.turned else (sign * x, sign * y)


@inlined
def on_site(frame: Row, x: float, y: float) -> Pair:
    """An offset in the module's frame."""
    return (frame.sign[0] * y, frame.sign[1] * x) if frame.swap else (frame.sign[0] * x, frame.sign[1] * y)


@inlined
def gap_to_edge(position: Row, frame: Row, direction: int) -> float:
    axis = direction & 1
    return (position.at[axis] if direction & 2 else frame.side[axis] - position.at[axis]) - position.half[axis]


@kernel
def depth_towards(data: ProblemData, item: Row, position: Row, direction: int) -> float:
    """Of its access space on the side that faces that way, or 0."""
    for s in range(item.spaces[0], item.spaces[1]):
        if direction_of(position, data.spaces[s].side) == direction:
            return data.spaces[s].depth
    return 0.0
