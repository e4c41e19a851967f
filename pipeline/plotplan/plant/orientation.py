"""The eight ways in which an item or a module can face, and their arithmetic."""

from collections.abc import Iterable
from typing import NamedTuple

Pair = tuple[float, float]


class Orientation(NamedTuple):
    """Mirrored (x → −x), and then turned anticlockwise by quarter turns."""

    turns: int = 0
    mirrored: bool = False

    def point(self, x: float, y: float) -> Pair:
        if self.mirrored:
            x = -x
        for _ in range(self.turns):
            x, y = -y, x
        return x, y

    def extents(self, length: float, width: float) -> Pair:
        """Along x and along y."""
        return (width, length) if self.swap else (length, width)

    def then(self, other: "Orientation") -> "Orientation":
        turns = other.turns + (-self.turns if other.mirrored else self.turns)
        return Orientation(turns % 4, self.mirrored != other.mirrored)

    @property
    def swap(self) -> int:
        """With `signs`, the form that the solvers use: a point goes to `signs[axis] * point[axis ^ swap]`."""
        return self.turns % 2

    @property
    def signs(self) -> Pair:
        return self.point(1.0, 1.0)

    @property
    def number(self) -> int:
        return number_of(self.swap, *self.signs)


def number_of(swap: int, sign_x: float, sign_y: float) -> int:
    """An orientation's place in `ORIENTATIONS`, and its bit in a mask."""
    return 4 * swap + 2 * (sign_x < 0) + (sign_y < 0)


def swap_and_sign(number: int, axis: int) -> tuple[int, float]:
    return number >> 2, 1.0 - 2 * (number >> 1 - axis & 1)


def mask_of(orientations: Iterable[Orientation]) -> int:
    return sum(1 << each.number for each in orientations)


def hand_of(number: int) -> int:
    """The mask of those that are mirrored, or of those that are not, as this one is."""
    return MIRRORED if MIRRORED >> number & 1 else ANY_ORIENTATION ^ MIRRORED


PLAINEST_FIRST = tuple(Orientation(turns, mirrored) for mirrored in (False, True) for turns in range(4))
ORIENTATIONS = sorted(PLAINEST_FIRST, key=lambda each: each.number)
ANY_ORIENTATION, MIRRORED = mask_of(ORIENTATIONS), mask_of(each for each in ORIENTATIONS if each.mirrored)
