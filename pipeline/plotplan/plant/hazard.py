"""Turns the three ways of describing a hazard into one value."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from plotplan.plant.records.hazards import Blast, Dow, Protection, Scenario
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
class Event:
    """One thing that can happen to an item."""

    name: str | None  # of its scenario; none if the item has just one hazard
    model: str  # "given", "dow" or "blast"
    curve: Curve
    damage_factor: float
    frequency: float | None = None  # a year; none if it is certain
    likelihood: float = 1  # in the plant's life
    fire_index: FireIndex | None = None
    tnt_mass: float | None = None

    @property
    def loss_rate(self) -> float:
        """The expected share of the exposed value that is lost."""
        return self.likelihood * self.damage_factor


@dataclass(frozen=True)
class Hazard:
    """All that can happen to an item. One protection covers it all."""

    events: tuple[Event, ...]
    options: tuple[Protection, ...]

    @property
    def loss_rate(self) -> float:
        return sum(event.loss_rate for event in self.events)

    @property
    def weights(self) -> list[float]:
        """Each event's share of the loss rate."""
        return [each.loss_rate / self.loss_rate if self.loss_rate else 1 / len(self.events) for each in self.events]

    @cached_property
    def curve(self) -> Curve:
        """That of one event with the same expected loss at every distance."""
        return Curve.mixed([event.curve for event in self.events], self.weights)


def hazards_of(plant: Plant) -> dict[str, Hazard]:
    """By the id of the item or feature."""
    return {item.id: hazard for item in plant.things.values() if (hazard := _hazard(plant, item))}


def _hazard(plant: Plant, item: Item) -> Hazard | None:
    events = []
    for keys in item.scenarios or [item]:
        if event := _certain_event(plant, keys):
            given = (each.frequency for each in (keys, item, plant.risk) if each.frequency is not None)
            if (frequency := next(given, None)) is not None:
                event = replace(event, frequency=frequency, likelihood=min(1, frequency * (plant.risk.years or 1)))
            events.append(event)
    return Hazard(tuple(events), item.protection or plant.risk.protection) if events else None


def _certain_event(plant: Plant, keys: Item | Scenario) -> Event | None:
    name = keys.name if isinstance(keys, Scenario) else None
    if keys.blast:
        tnt = _tnt(keys.blast)
        curve = blast.damage_curve(tnt, keys.blast.burst, keys.blast.probit.a, keys.blast.probit.b)
        return Event(name, "blast", curve, 1.0, tnt_mass=tnt)
    if keys.dow:
        index = fire_index(keys.dow)
        curve = Curve.with_plateau(plant.risk.plateau, dow.METRES_PER_INDEX_POINT * index.value)
        return Event(
            name, "dow", curve, dow.damage_factor(index.material_factor, index.f1 * index.f2), fire_index=index
        )
    if keys.exposure_radius and keys.damage_factor is not None:
        return Event(name, "given", Curve.with_plateau(plant.risk.plateau, keys.exposure_radius), keys.damage_factor)
    return None


def overpressure_at(source: Item, distance: float) -> float:
    """Of its worst blast, in kPa."""
    return max(blast.overpressure(distance / math.cbrt(_tnt(each)), each.burst) for each in source.blasts) / 1000


def safe_distance(source: Item, limit: float | None) -> float:
    """From which none of its blasts exceeds `limit` kPa, however unlikely it is. It is 0 with no blast or no limit."""
    reaches = (
        blast.scaled_distance_at(1000 * limit, each.burst) * math.cbrt(_tnt(each)) for each in source.blasts if limit
    )
    return max(reaches, default=0.0)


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
