"""What must hold within a `dow` block."""

import math

from plotplan.formats.draft import Faults, Hint, listed
from plotplan.plant.records.hazards import Dow
from plotplan.risk import dow


def dow_faults(block: Dow, hint: Hint) -> Faults:
    if (block.material is None) == (block.material_factor is None):
        yield (), "needs exactly one of material and material_factor"
    if block.material and block.material.lower() not in dow.MATERIAL_FACTORS:
        nearest = hint(block.material, dow.MATERIAL_FACTORS)
        yield ("material",), f"{block.material} has no built-in factor{nearest}; give material_factor instead"
    if block.material_factor is not None and block.material_factor not in dow.DAMAGE_POLYNOMIALS:
        factors = ", ".join(map(str, dow.DAMAGE_POLYNOMIALS))
        yield ("material_factor",), f"must be one of {factors}, not {block.material_factor:g}"
    yield from _penalties(block)
    yield from _factors(block)
    yield from _estimates(block)


def penalty_range(name: str) -> str:
    low, high = dow.PENALTIES[name]
    return f"{low:g}" if low == high else f"{low:g} or more" if math.isinf(high) else f"{low:g} to {high:g}"


def _penalties(block: Dow) -> Faults:
    for name, penalty in block.penalties.items():
        low, high = dow.PENALTIES[name]
        if penalty and not low <= penalty <= high:
            yield ("penalties", name), f"must be {penalty_range(name)}, or 0 where it does not apply, not {penalty:g}"


def _factors(block: Dow) -> Faults:
    general = [name for name in dow.GENERAL_PENALTIES if block.penalties.get(name)]
    special = [name for name in dow.SPECIAL_PENALTIES if block.penalties.get(name)]
    special += [key for key in ("gauge_pressure", "mass") if getattr(block, key) is not None]
    for key, given in (("f1", general), ("f2", special)):
        if getattr(block, key) is not None and given:
            yield (key,), f"takes the place of {listed(given)}; give one or the other"


def _estimates(block: Dow) -> Faults:
    if "pressure" not in block.penalties and (block.gauge_pressure or 0) > dow.KPA_PER_KPSI:
        yield ("gauge_pressure",), f"the estimate holds up to {dow.KPA_PER_KPSI:,.0f} kPa; give penalties.pressure"
    if (block.mass is None) != (block.heat_of_combustion is None):
        yield ("heat_of_combustion" if block.mass else "mass",), "is missing; mass and heat_of_combustion go together"
    if block.mass and block.heat_of_combustion and "quantity" not in block.penalties:
        decades = dow.energy_decades(block.mass, block.heat_of_combustion)
        if abs(decades) > 1:
            middle = block.mass / 10**decades
            span = f"{middle / 10:,.0f} to {middle * 10:,.0f} kg"
            yield ("mass",), f"the estimate holds for {span} of this material; give penalties.quantity"
