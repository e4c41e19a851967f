"""TNT equivalence, with Kinney and Graham's overpressure and a damage probit."""

import math
from functools import lru_cache
from statistics import NormalDist

from plotplan.risk.curve import Curve, Knot

TNT_KJ_PER_KG = 4686
ATMOSPHERE_PA = 101325
BURST_CONSTANTS = {"ground": 1616, "free_air": 808}
CURVE_TOLERANCE = 0.01


def tnt_mass(mass: float, heat_of_combustion: float, explosion_yield: float) -> float:
    return explosion_yield * mass * heat_of_combustion / TNT_KJ_PER_KG


def overpressure(scaled_distance: float, burst: str = "ground") -> float:
    """In pascals, at a distance in metres per cube root of a kilogram of TNT."""
    z = scaled_distance
    decay = math.sqrt((1 + (z / 0.048) ** 2) * (1 + (z / 0.32) ** 2) * (1 + (z / 1.35) ** 2))
    return ATMOSPHERE_PA * BURST_CONSTANTS[burst] * (1 + (z / 4.5) ** 2) / decay


@lru_cache
def scaled_distance_at(pascals: float, burst: str) -> float:
    """The inverse of `overpressure`, by bisection, which errs on the far side."""
    near, far = 0.0, 1e9
    for _ in range(90):
        middle = (near + far) / 2
        near, far = (middle, far) if overpressure(middle, burst) > pascals else (near, middle)
    return far


def damage_probability(pascals: float, a: float, b: float) -> float:
    return NormalDist().cdf(a + b * math.log(pascals) - 5)


def damage_curve(tnt: float, burst: str, a: float, b: float) -> Curve:
    return Curve(tuple((z * math.cbrt(tnt), share) for z, share in _scaled_knots(burst, a, b)))


@lru_cache
def _scaled_knots(burst: str, a: float, b: float) -> tuple[Knot, ...]:
    """Few knots, since each costs the master a variable, yet within `CURVE_TOLERANCE` of the probability."""
    points = [(0.0, damage_probability(overpressure(0, burst), a, b))]
    z = 0.01
    while (share := damage_probability(overpressure(z, burst), a, b)) > CURVE_TOLERANCE / 2 and z < 1e4:
        points.append((z, share))
        z *= 1.02
    return tuple(_simplify([*points, (z, 0.0)]))


def _simplify(points: list[Knot]) -> list[Knot]:
    (near, high), (far, low) = points[0], points[-1]
    errors = [abs(high + (low - high) * (z - near) / (far - near) - share) for z, share in points]
    worst = errors.index(max(errors))
    if errors[worst] <= 0.9 * CURVE_TOLERANCE:
        return [points[0], points[-1]]
    return _simplify(points[: worst + 1])[:-1] + _simplify(points[worst:])
