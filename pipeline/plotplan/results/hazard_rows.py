"""The rows of hazards: each item's, those of its scenarios, their curves, and what they expose."""

from collections.abc import Iterator
from statistics import fmean

from plotplan.layout.pricing import PricedHazard, Pricing
from plotplan.plant.hazard import Event, Hazard
from plotplan.results.rows import Row
from plotplan.risk.curve import Curve


def hazard_rows(pricing: Pricing) -> dict[str, list[Row]]:
    hazards = pricing.hazards
    return {
        "hazards": [_hazard(priced) for priced in hazards],
        "exposures": [row for priced in hazards for row in _exposures(priced)],
        "damage_curves": [
            {"hazard_id": priced.id} | knot for priced in hazards for knot in _knots(priced.hazard.curve)
        ],
        "scenarios": [row for priced in hazards for row in _scenarios(priced)],
        "scenario_curves": [
            {"hazard_id": priced.id, "scenario": event.name} | knot
            for priced in hazards
            for event in priced.hazard.events
            if event.name is not None
            for knot in _knots(event.curve)
        ],
    }


def _hazard(priced: PricedHazard) -> Row:
    return _event(_as_one(priced.hazard)) | {
        "id": priced.id,
        "module": priced.module,
        "protection": priced.protection.name,
        "protection_cost": priced.protection.cost,
        "protection_credit": priced.protection.credit,
        "exposed_value": priced.exposed_value,
        "probable_damage": priced.probable_damage,
    }


def _as_one(hazard: Hazard) -> Event:
    """One event with the same expected loss as all of them."""
    events = hazard.events
    if len(events) == 1:
        return events[0]
    frequencies = [event.frequency for event in events if event.frequency is not None]
    likelihood = sum(event.likelihood for event in events)
    damage_factor = hazard.loss_rate / likelihood if likelihood else fmean(event.damage_factor for event in events)
    frequency = sum(frequencies) if len(frequencies) == len(events) else None
    return Event(None, "scenarios", hazard.curve, damage_factor, frequency, likelihood)


def _scenarios(priced: PricedHazard) -> Iterator[Row]:
    for event, exposed in zip(priced.hazard.events, priced.exposed_by_event, strict=True):
        if event.name is not None:
            yield _event(event) | {
                "hazard_id": priced.id,
                "scenario": event.name,
                "exposed_value": exposed,
                "probable_damage": priced.protection.credit * event.loss_rate * exposed,
            }


def _event(event: Event) -> Row:
    row: Row = {
        "model": event.model,
        "frequency": event.frequency,
        "likelihood": event.likelihood,
        "radius_m": event.curve.radius,
        "damage_factor": event.damage_factor,
        "tnt_mass_kg": event.tnt_mass,
    }
    if index := event.fire_index:
        row |= {
            "material_factor": index.material_factor,
            "f1": index.f1,
            "f2": index.f2,
            "fire_explosion_index": index.value,
            "degree_of_hazard": index.degree,
            "estimated_penalties": ", ".join(index.estimated) or None,
        }
    return row


def _knots(curve: Curve) -> list[Row]:
    return [{"distance_m": distance, "share": share} for distance, share in curve.knots]


def _exposures(priced: PricedHazard) -> Iterator[Row]:
    for exposure in priced.exposures:
        yield {
            "hazard_id": priced.id,
            "id": exposure.id,
            "scope": exposure.scope,
            "distance_m": exposure.distance,
            "share": exposure.share,
            "value": exposure.value,
            "probable_damage": priced.loss_rate * exposure.value,
        }
