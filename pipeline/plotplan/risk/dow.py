"""Dow's Fire and Explosion Index. Figures are from public summaries of the guide (7th edition, AIChE 1994)."""

import math
from collections.abc import Sequence

METRES_PER_INDEX_POINT = 0.256032
KPA_PER_KPSI = 6894.757
KJ_PER_BTU = 1.055056

MATERIAL_FACTORS = {
    material: factor
    for factor, materials in {
        24: "ethylene, butadiene, styrene, acrylonitrile, vinyl acetate, propylene oxide",
        21: "methane, natural gas, ethane, propane, butane, lpg, hydrogen, hydrogen sulphide",
        16: "benzene, toluene, xylene, methanol, ethanol, isopropanol, acetone, hexane, heptane, cyclohexane, "
        "gasoline, naphtha, crude oil",
        10: "diesel, fuel oil",
        4: "ammonia, ethylene glycol, lubricating oil",
        1: "chlorine",
    }.items()
    for material in materials.split(", ")
}

DAMAGE_POLYNOMIALS = {
    1: (0.003907, 0.002957, 0.004031, -0.00029),
    4: (0.025817, 0.019071, -0.00081, 0.000108),
    10: (0.098582, 0.017596, 0.000809, -0.000013),
    14: (0.20592, 0.018938, 0.007628, -0.00057),
    16: (0.256741, 0.019886, 0.011055, -0.00088),
    21: (0.340314, 0.076531, 0.003912, -0.00073),
    24: (0.395755, 0.096443, -0.00135, -0.00038),
    29: (0.484766, 0.094288, -0.00216, -0.00031),
    40: (0.554175, 0.080772, 0.000332, -0.00044),
}

# The range of each penalty where it applies. Where it does not, it is 0.
GENERAL_PENALTIES = {
    "exothermic_reaction": (0.30, 1.25),
    "endothermic_process": (0.20, 0.40),
    "handling_and_transfer": (0.25, 1.05),
    "enclosed_unit": (0.25, 0.90),
    "access": (0.20, 0.35),
    "drainage": (0.25, 0.50),
}
SPECIAL_PENALTIES = {
    "toxicity": (0.20, 0.80),
    "vacuum": (0.50, 0.50),
    "near_flammable_range": (0.30, 0.80),
    "dust": (0.25, 2.00),
    "pressure": (0.0, math.inf),
    "quantity": (0.0, math.inf),
    "low_temperature": (0.20, 0.30),
    "corrosion": (0.10, 0.75),
    "leakage": (0.10, 1.50),
    "fired_equipment": (0.10, 1.00),
    "hot_oil": (0.15, 1.15),
    "rotating_equipment": (0.50, 0.50),
}
PENALTIES = GENERAL_PENALTIES | SPECIAL_PENALTIES


def damage_factor(material_factor: int, f3: float) -> float:
    """F3 is held to 1…8 here only: the index and the radius use it uncapped."""
    return _polynomial(DAMAGE_POLYNOMIALS[material_factor], min(max(f3, 1), 8))


def degree_of_hazard(index: float) -> str:
    degrees = ((60, "light"), (96, "moderate"), (127, "intermediate"), (158, "heavy"))
    return next((degree for limit, degree in degrees if index <= limit), "severe")


def pressure_penalty(gauge_kpa: float) -> float:
    """An estimate from one source, valid up to 1,000 psig, with no adjustment for relief pressure or fluid."""
    return _polynomial((0.16109, 1.61503, -1.42879, 0.5172), gauge_kpa / KPA_PER_KPSI)


def energy_decades(mass: float, heat_of_combustion: float) -> float:
    """log₁₀ of the energy in process, in units of 10⁹ Btu. The quantity curve covers −1…1."""
    return math.log10(mass * heat_of_combustion / KJ_PER_BTU / 1e9)


def quantity_penalty(mass: float, heat_of_combustion: float) -> float:
    """An estimate, checked at one point only."""
    return 10 ** _polynomial((0.17179, 0.42988, -0.37244, 0.17712, -0.029984), energy_decades(mass, heat_of_combustion))


def _polynomial(coefficients: Sequence[float], x: float) -> float:
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))
