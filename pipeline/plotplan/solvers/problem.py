"""A plant in numbers: the rows that every solver reads. Floors count from 0 here, and pairs are (x, y)."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from plotplan.plant.floors import standing_floors
from plotplan.plant.hazard import Hazard, hazards_of
from plotplan.plant.schema import Item, Plant

Pair = tuple[float, float]
Rows = tuple[int, int]  # start and stop in another table
Linear = Any  # a number, or a variable or expression of Pyomo or of a `Program`
AXES = (0, 1)
NO_GAP = -math.inf
FREE = math.inf  # not pinned
# What a module does. Those that stay are the fixed surroundings of a window; those that ride can only be pushed along
# one axis, all together. Either kind is as one body, so its parts have this in place of a row of `bodies`.
MOVES, STAYS, RIDES = 0, -1, -2


class Part(NamedTuple):
    """An item."""

    module: int
    body: int
    lift: int  # floors above its body's lowest
    span: int
    half: Pair  # unturned
    turns: tuple[int, int]  # least and most quarter turns
    clearance: float
    low_margin: float
    high_margin: Pair
    weight: float
    value: float
    group: int  # row of `spacing`; 0 if no rule names it
    radius: float  # 0 if it is no hazard
    steepness: float  # share lost per metre, if its curve is a plateau and one ramp; otherwise 0
    knots: Rows
    options: Rows
    links: Rows


class Body(NamedTuple):
    """What moves as one: a stack, or an item alone."""

    module: int
    parts: Rows
    pin: Pair  # or `FREE`
    floors: Rows


class Module(NamedTuple):
    parts: Rows
    bodies: Rows
    floors: int
    floor_height: float
    built_as_used: bool
    overhang: bool
    min_gap: float
    strip: float
    max_side: Pair
    max_short_side: float  # from the site's limits, within which a module may be turned
    side_step: float  # 0 for none
    max_imbalance: float
    reach: float  # of its furthest hazard or spacing rule
    hazards: Rows
    zones: Rows
    free_areas: Rows
    role: int = MOVES


class Link(NamedTuple):
    """A line, seen from one of its ends. Each line has two."""

    other: int
    flat_price: float
    up_price: float  # per metre that the other nozzle lies higher
    down_price: float
    nozzle_offset: float  # the other nozzle's height over its foot, less this one's


class Zone(NamedTuple):
    """A keep-out on one floor."""

    floor: int
    centre: Pair
    half: Pair


class FreeArea(NamedTuple):
    floor: int
    floor_of: int  # a part, or −1
    fraction: float


class Knot(NamedTuple):
    distance: float
    share: float


class Option(NamedTuple):
    cost: float
    loss_rate: float  # damage factor × credit


class Elevation(NamedTuple):
    above: int
    below: int
    by: float


class Terms(NamedTuple):
    """What holds for the whole plant."""

    land: float
    floor_area: float
    floor_fixed: float
    open_land: float
    module_gap: float
    max_site: Pair
    euclidean: bool
    fixed_cost: float  # of lines from an item to itself
    movers: int  # the first rows of `modules`
    covered: float = 0  # area of all other modules of the site
    ride_axis: int = -1


@dataclass
class Problem:
    terms: Terms
    members: dict[str, list[str]] = field(default_factory=dict)  # each module's ids, in the file's order
    ids: list[str] = field(default_factory=list)  # of `parts`
    parts: list[Part] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)
    modules: list[Module] = field(default_factory=list)
    floors: list[int] = field(default_factory=list)
    hazards: list[int] = field(default_factory=list)  # parts
    links: list[Link] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    free_areas: list[FreeArea] = field(default_factory=list)
    knots: list[Knot] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)
    elevations: list[Elevation] = field(default_factory=list)
    spacing: list[list[float]] = field(default_factory=list)

    def floors_of(self, body: int) -> list[int]:
        return self.floors[slice(*self.bodies[body].floors)]

    def lines(self) -> list[tuple[int, Link]]:
        """Each line once."""
        return [
            (i, link) for i, part in enumerate(self.parts) for link in self.links[slice(*part.links)] if i < link.other
        ]

    def gap(self, a: Part, b: Part, share_a_floor: bool) -> float:
        """The least gap between two parts, or `NO_GAP` if they may overlap in plan."""
        if a.body == b.body:
            return NO_GAP
        on_floor = max(self.modules[a.module].min_gap, a.clearance + b.clearance) if share_a_floor else NO_GAP
        return max(on_floor, self.spacing[a.group][b.group])


def pose_problem(plant: Plant) -> Problem:
    """Every item must be labelled, and the plant free of plain conflicts."""
    return _Builder(plant).build()


def append_rows(table: list, rows: list) -> Rows:
    table += rows
    return len(table) - len(rows), len(table)


class _Builder:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.hazards = hazards_of(plant)
        self.standing = standing_floors(plant)
        stack_of = {tag: stack for stack in plant.stacks for tag in stack}
        self.stacks = {
            name: list(dict.fromkeys(stack_of.get(item.id, (item.id,)) for item in items))
            for name, items in plant.members.items()
        }
        ids = [tag for stacks in self.stacks.values() for stack in stacks for tag in stack]
        self.index = {tag: i for i, tag in enumerate(ids)}
        self.links, fixed_cost = self._links()
        self.group, spacing = self._spacing()
        prices, site = plant.prices, plant.site
        terms = Terms(
            land=prices.land,
            floor_area=prices.floor_area,
            floor_fixed=prices.floor_fixed,
            open_land=prices.of_open_land,
            module_gap=site.module_gap,
            max_site=(site.max_length or math.inf, site.max_width or math.inf),
            euclidean=plant.risk.distance == "euclidean",
            fixed_cost=fixed_cost,
            movers=len(plant.members),
        )
        elevations = [Elevation(self.index[rule.above], self.index[rule.below], rule.by) for rule in plant.elevation]
        members = {name: [item.id for item in items] for name, items in plant.members.items()}
        self.problem = Problem(terms, members, ids, elevations=elevations, spacing=spacing)

    def build(self) -> Problem:
        for name in self.stacks:
            self.problem.modules.append(self._module(name))
        return self.problem

    def _module(self, name: str) -> Module:
        problem, structure = self.problem, self.plant.structure_of(name)
        first_part, first_body = len(problem.parts), len(problem.bodies)
        for stack in self.stacks[name]:
            problem.bodies.append(self._body([self.plant.items[tag] for tag in stack]))
        parts = problem.parts[first_part:]
        zones = [
            Zone(floor - 1, (zone.x + zone.length / 2, zone.y + zone.width / 2), (zone.length / 2, zone.width / 2))
            for zone in structure.keep_out
            for floor in zone.floors or range(1, structure.floors + 1)
        ]
        free_areas = [
            FreeArea((rule.floor or 0) - 1, self.index[rule.floor_of] if rule.floor_of else -1, rule.fraction)
            for rule in structure.free_area
            if rule.floor_of is None or self.plant.items[rule.floor_of].module == name
        ]

        def limit(given: float | None) -> float:
            side, step = min(given or math.inf, max(problem.terms.max_site)), structure.side_step
            return step * math.floor(side / step + 1e-9) if step and side < math.inf else side

        balanced = structure.max_imbalance is not None and any(part.weight for part in parts)
        return Module(
            parts=(first_part, len(problem.parts)),
            bodies=(first_body, len(problem.bodies)),
            floors=structure.floors,
            floor_height=structure.floor_height,
            built_as_used=structure.floors_built == "used",
            overhang=structure.overhang,
            min_gap=structure.min_gap,
            strip=structure.maintenance_strip,
            max_side=(limit(structure.max_length), limit(structure.max_width)),
            max_short_side=min(problem.terms.max_site),
            side_step=structure.side_step or 0.0,
            max_imbalance=(structure.max_imbalance or 0.0) if balanced else math.inf,
            reach=max(max(part.radius, *problem.spacing[part.group]) for part in parts),
            hazards=append_rows(problem.hazards, [i for i, part in enumerate(parts, first_part) if part.radius]),
            zones=append_rows(problem.zones, zones),
            free_areas=append_rows(problem.free_areas, free_areas),
        )

    def _body(self, items: list[Item]) -> Body:
        parts, lift = [], 0
        for item in items:
            parts.append(self._part(item, lift))
            lift += parts[-1].span
        pin_x = next((item.at.x for item in items if item.at.x is not None), FREE)
        pin_y = next((item.at.y for item in items if item.at.y is not None), FREE)
        floors = append_rows(self.problem.floors, [floor - 1 for floor in self.standing[items[0].id]])
        return Body(len(self.problem.modules), append_rows(self.problem.parts, parts), (pin_x, pin_y), floors)

    def _part(self, item: Item, lift: int) -> Part:
        problem, structure = self.problem, self.plant.structure_of(item.module)
        margin = max(structure.edge_margin, item.clearance)
        turns = (0, int(item.rotatable and item.length != item.width))
        hazard = self.hazards.get(item.id)
        knots = [Knot(*knot) for knot in hazard.curve.knots] if hazard else []
        is_ramp = hazard is not None and knots[-2].share == 1
        return Part(
            module=len(problem.modules),
            body=len(problem.bodies),
            lift=lift,
            span=self.plant.span(item),
            half=(item.length / 2, item.width / 2),
            turns=turns if item.at.rotated is None else (int(item.at.rotated),) * 2,
            clearance=item.clearance,
            low_margin=margin,
            high_margin=(margin, max(margin, structure.maintenance_strip)),
            weight=item.weight or 0.0,
            value=item.cost,
            group=self.group[item.id],
            radius=knots[-1].distance if knots else 0.0,
            steepness=1 / (knots[-1].distance - knots[-2].distance) if is_ramp else 0.0,
            knots=append_rows(problem.knots, knots),
            options=append_rows(problem.options, _options(hazard) if hazard else []),
            links=append_rows(problem.links, self.links[item.id]),
        )

    def _links(self) -> tuple[dict[str, list[Link]], float]:
        links: dict[str, list[Link]] = {tag: [] for tag in self.index}
        fixed_cost = 0.0
        for line in self.plant.connections:
            flat, rise, fall = (
                line.pipe_cost + extra for extra in (line.horizontal_cost, line.rise_cost, line.fall_cost)
            )
            offset = line.to_height - line.from_height
            if line.source == line.target:
                fixed_cost += max(rise * offset, -fall * offset)
            else:
                links[line.source].append(Link(self.index[line.target], flat, rise, fall, offset))
                links[line.target].append(Link(self.index[line.source], flat, fall, rise, -offset))
        return links, fixed_cost

    def _spacing(self) -> tuple[dict[str, int], list[list[float]]]:
        """Items that the same rules name form one group, which keeps the table small."""
        named = {name for rule in self.plant.spacing for name in rule.between}
        names_of = {item.id: frozenset(named & {item.id, item.type}) for item in self.plant.equipment}
        groups = {names: row for row, names in enumerate(dict.fromkeys([frozenset(), *names_of.values()]))}
        table = [[NO_GAP] * len(groups) for _ in groups]
        for rule in self.plant.spacing:
            rows, columns = ([row for names, row in groups.items() if name in names] for name in rule.between)
            for a in rows:
                for b in columns:
                    table[a][b] = table[b][a] = max(table[a][b], rule.gap)
        return {tag: groups[names] for tag, names in names_of.items()}, table


def _options(hazard: Hazard) -> list[Option]:
    return [Option(option.cost, hazard.damage_factor * option.credit) for option in hazard.options]
