"""Turns the three ways of describing a hazard into one value."""

import math
from dataclasses import dataclass

from plotplan.plant.records.hazards import Blast, Dow, Protection
from plotplan.plant.schema import Item, Plant
from plotplan.risk import blast, dow
from plotplan.risk.curve import Curve


@dataclass(frozen=True)
class FireIndex:
    material_factor: int
    f1: float
    f2: float
    estimated: tuple[str, ...]  # penalties taken from the weakly confirmed curves

    @property
    def value(self) -> float:
        return self.material_factor * self.f1 * self.f2

    @property
    def degree(self) -> str:
        return dow.degree_of_hazard(self.value)


@dataclass(frozen=True)
class Hazard:
    model: str  # "given", "dow" or "blast"
    curve: Curve
    damage_factor: float
    options: tuple[Protection, ...]
    fire_index: FireIndex | None = None
    tnt_mass: float | None = None


def hazards_of(plant: Plant) -> dict[str, Hazard]:
    """By the id of the item or feature."""
    return {item.id: hazard for item in plant.things.values() if (hazard := _hazard(plant, item))}


def _hazard(plant: Plant, item: Item) -> Hazard | None:
    options = item.protection or plant.risk.protection
    if item.blast:
        tnt = _tnt(item.blast)
        curve = blast.damage_curve(tnt, item.blast.burst, item.blast.probit.a, item.blast.probit.b)
        return Hazard("blast", curve, 1.0, options, tnt_mass=tnt)
    if item.dow:
        index = fire_index(item.dow)
        curve = Curve.with_plateau(plant.risk.plateau, dow.METRES_PER_INDEX_POINT * index.value)
        return Hazard("dow", curve, dow.damage_factor(index.material_factor, index.f1 * index.f2), options, index)
    if item.exposure_radius and item.damage_factor is not None:
        return Hazard(
            "given", Curve.with_plateau(plant.risk.plateau, item.exposure_radius), item.damage_factor, options
        )
    return None


def overpressure_at(block: Blast, distance: float) -> float:
    """In kPa."""
    return blast.overpressure(distance / math.cbrt(_tnt(block)), block.burst) / 1000


def safe_distance(block: Blast, limit: float) -> float:
    """From which the overpressure is at most `limit` kPa."""
    return blast.scaled_distance_at(1000 * limit, block.burst) * math.cbrt(_tnt(block))


def _tnt(block: Blast) -> float:
    return blast.tnt_mass(block.mass, block.heat_of_combustion, block.explosion_yield)


def fire_index(block: Dow) -> FireIndex:
    estimates = {}
    if block.gauge_pressure is not None and "pressure" not in block.penalties:
        estimates["pressure"] = dow.pressure_penalty(block.gauge_pressure)
    if block.mass and block.heat_of_combustion and "quantity" not in block.penalties:
        estimates["quantity"] = dow.quantity_penalty(block.mass, block.heat_of_combustion)
    penalties = block.penalties | estimates
    return FireIndex(
        material_factor=block.material_factor or dow.MATERIAL_FACTORS[str(block.material).lower()],
        f1=block.f1 or 1 + sum(penalties.get(name, 0) for name in dow.GENERAL_PENALTIES),
        f2=block.f2 or 1 + sum(penalties.get(name, 0) for name in dow.SPECIAL_PENALTIES),
        estimated=tuple(estimates),
    )
