"""The one shape that every hazard takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

Knot = tuple[float, float]


@dataclass(frozen=True)
class Curve:
    """A falling, piecewise-linear share of value lost. Knots are (distance, share), from distance 0 to share 0."""

    knots: tuple[Knot, ...]

    @classmethod
    def with_plateau(cls, plateau: float, radius: float) -> "Curve":
        # A radius inside the plateau would be a step. A steep ramp keeps the curve continuous.
        plateau = min(plateau, 0.99 * radius)
        return cls(((0.0, 1.0), *([(plateau, 1.0)] if plateau else []), (radius, 0.0)))

    @classmethod
    def mixed(cls, curves: Sequence["Curve"], weights: Sequence[float]) -> "Curve":
        """Their weighted sum."""
        if len(curves) == 1:
            return curves[0]
        distances = sorted({distance for curve in curves for distance, _ in curve.knots})
        weighted = [*zip(curves, weights, strict=True)]
        return cls(tuple((at, min(1.0, sum(w * curve.share(at) for curve, w in weighted))) for at in distances))

    @property
    def radius(self) -> float:
        return self.knots[-1][0]

    def share(self, distance: float) -> float:
        for (near, high), (far, low) in pairwise(self.knots):
            if distance < far:
                return high + (low - high) * (distance - near) / (far - near)
        return 0.0
