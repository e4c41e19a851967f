"""Decides what a layout costs."""

import math
from dataclasses import dataclass
from operator import mul

from plotplan.layout.layout import Layout, site_box
from plotplan.layout.neighbours import within_reach
from plotplan.layout.placed import Placed, place, placed_features
from plotplan.plant.hazard import Event, Hazard, hazards_of
from plotplan.plant.lines import nozzles_of
from plotplan.plant.records.hazards import Protection
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Line, Plant


@dataclass(frozen=True)
class Costs:
    connection: float
    risk: float
    land: float

    @property
    def total(self) -> float:
        return self.connection + self.risk + self.land


@dataclass(frozen=True)
class PricedLine:
    line: Line
    scope: str
    flat: float
    rise: float
    cost: float  # with its hook-up


@dataclass(frozen=True)
class Exposure:
    id: str
    scope: str
    distance: float
    share: float
    value: float  # the item's cost × share


@dataclass(frozen=True)
class PricedHazard:
    id: str
    module: str
    hazard: Hazard
    protection: Protection
    exposed_value: float  # includes the hazard's own cost
    exposures: tuple[Exposure, ...]  # the other items that it reaches
    exposed_by_event: tuple[float, ...]  # of which `exposed_value` is the mean, weighted by their loss rates

    @property
    def loss_rate(self) -> float:
        return self.hazard.loss_rate * self.protection.credit

    @property
    def probable_damage(self) -> float:
        return self.loss_rate * self.exposed_value


@dataclass(frozen=True)
class Pricing:
    scopes: dict[str, Costs]  # each module, then `SITE`
    lines: tuple[PricedLine, ...]
    hazards: tuple[PricedHazard, ...]
    floors_built: dict[str, int]

    @property
    def plant(self) -> Costs:
        scopes = self.scopes.values()
        return Costs(sum(s.connection for s in scopes), sum(s.risk for s in scopes), sum(s.land for s in scopes))

    @property
    def total(self) -> float:
        return self.plant.total


def price(plant: Plant, layout: Layout, *, as_published: bool = False) -> Pricing:
    placed = place(plant, layout) | placed_features(plant)
    lines = tuple(_price_line(plant, line, placed[line.source], placed[line.target]) for line in plant.connections)
    sources, items = hazards_of(plant), [*placed.values()]
    radii = [max(event.curve.radius for event in hazard.events) for hazard in sources.values()]
    reached = within_reach([placed[tag].site_box for tag in sources], radii, [item.site_box for item in items])
    hazards = tuple(
        _price_hazard(plant, hazard, placed[tag], [items[k] for k in near], as_published)
        for (tag, hazard), near in zip(sources.items(), reached, strict=True)
    )
    built = {name: _floors_built(plant, name, placed) for name in layout}

    connection, risk = dict.fromkeys([*layout, SITE], 0.0), dict.fromkeys([*layout, SITE], 0.0)
    for line in lines:
        connection[line.scope] += line.cost
    for hazard in hazards:
        abroad = hazard.loss_rate * sum(exposure.value for exposure in hazard.exposures if exposure.scope == SITE)
        risk[hazard.module] += hazard.protection.cost + hazard.probable_damage - abroad
        risk[SITE] += abroad
    land = _land(plant, layout, built)
    return Pricing({scope: Costs(connection[scope], risk[scope], land[scope]) for scope in land}, lines, hazards, built)


def _scope(a: Placed, b: Placed) -> str:
    return a.module if a.module == b.module else SITE


def _offsets(a: Placed, b: Placed) -> tuple[float, float]:
    (ax, ay), (bx, by) = a.site_box.centre, b.site_box.centre
    return abs(ax - bx), abs(ay - by)


def _price_line(plant: Plant, line: Line, source: Placed, target: Placed) -> PricedLine:
    sending, receiving = nozzles_of(plant, line)
    (x0, y0, z0), (x1, y1, z1) = source.point_of(sending), target.point_of(receiving)
    flat, rise = abs(x1 - x0) + abs(y1 - y0), z1 - z0
    pumping = line.horizontal_cost * flat + line.rise_cost * max(rise, 0) + line.fall_cost * max(-rise, 0)
    scope = _scope(source, target)
    hook_up = plant.prices.hook_up if scope == SITE else 0
    return PricedLine(line, scope, flat, rise, line.pipe_cost * (flat + abs(rise)) + pumping + hook_up)


def _price_hazard(plant: Plant, hazard: Hazard, source: Placed, near: list[Placed], as_published: bool) -> PricedHazard:
    radius, weights = max(event.curve.radius for event in hazard.events), hazard.weights
    exposures, by_event = [], [source.item.cost] * len(weights)
    for other in near:
        offsets = (*_offsets(source, other), max(0, source.foot - other.top_level, other.foot - source.top_level))
        distance = math.hypot(*offsets) if plant.risk.distance == "euclidean" else sum(offsets)
        if other is not source and distance < radius:
            shares = [_share(plant, event, distance, as_published) for event in hazard.events]
            by_event = [value + share * other.item.cost for value, share in zip(by_event, shares, strict=True)]
            share = sum(map(mul, weights, shares))
            exposures.append(Exposure(other.id, _scope(source, other), distance, share, other.item.cost * share))
    exposed = source.item.cost + sum(exposure.value for exposure in exposures)
    protection = min(hazard.options, key=lambda option: option.cost + hazard.loss_rate * option.credit * exposed)
    return PricedHazard(source.id, source.module, hazard, protection, exposed, tuple(exposures), tuple(by_event))


def _share(plant: Plant, event: Event, distance: float, as_published: bool) -> float:
    if as_published and event.model != "blast" and plant.risk.plateau < distance < event.curve.radius:
        # As Park, Shin and Won print it. It jumps at the plateau and turns negative near the radius.
        return 1 - distance / (event.curve.radius - plant.risk.plateau)
    return event.curve.share(distance)


def _floors_built(plant: Plant, module: str, placed: dict[str, Placed]) -> int:
    structure = plant.structure_of(module)
    if structure.floors_built == "all":
        return structure.floors
    return max(placed[item.id].floors[0 if structure.overhang else -1] for item in plant.members[module])


def _land(plant: Plant, layout: Layout, built: dict[str, int]) -> dict[str, float]:
    prices = plant.prices
    areas = {name: module.length * module.width for name, module in layout.items()}
    land = {
        name: area * (prices.land + prices.floor_area * built[name]) + prices.floor_fixed * built[name]
        for name, area in areas.items()
    }
    open_area = max(0.0, site_box(layout).area - sum(areas.values())) if len(layout) > 1 else 0.0
    return land | {SITE: prices.of_open_land * open_area}
