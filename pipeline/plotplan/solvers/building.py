"""Turns a plant into a `Problem`."""

import math

from plotplan.plant import schema
from plotplan.plant.floors import standing_floors
from plotplan.plant.hazard import Hazard, hazards_of, safe_distance
from plotplan.plant.lines import heights_of, nozzles_of, prices_of
from plotplan.plant.pipe_room import pipe_room_of
from plotplan.plant.records.site import ROAD, Feature
from plotplan.plant.repeats import counterparts, with_shared_rules
from plotplan.plant.room import margins, turns_of
from plotplan.plant.rows import offsets_in, turns_in
from plotplan.plant.schema import Plant
from plotplan.solvers.building_site import SiteRows
from plotplan.solvers.problem import (
    AXES,
    FEATURE,
    FREE,
    NO_GAP,
    Body,
    Edge,
    EdgeLimit,
    Elevation,
    FreeArea,
    Item,
    Knot,
    Link,
    Module,
    Near,
    Option,
    Problem,
    RowMember,
    Rows,
    Settings,
    Space,
    Zone,
    append_rows,
)


def build_problem(plant: Plant) -> Problem:
    """Every item must be labelled, and the plant free of plain conflicts."""
    return _Builder(with_shared_rules(plant, plant.repeats)).build()


class _Builder:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.hazards = hazards_of(plant)
        self.standing = standing_floors(plant)
        self.stacks = {
            name: list(dict.fromkeys(plant.stack_of[item.id] for item in items))
            for name, items in plant.members.items()
        }
        ids = [tag for stacks in self.stacks.values() for stack in stacks for tag in stack]
        ids += plant.features
        self.index = {tag: i for i, tag in enumerate(ids)}
        self.site = SiteRows(plant, self.index)
        self.links, fixed_cost = self._links()
        self.facing = self._facing()
        self.row_of = {tag: row for row in plant.all_rows for tag in row}
        self.rows: dict[tuple[str, ...], Rows] = {}
        self.group, spacing = self._spacing()
        prices, site = plant.prices, plant.site
        settings = Settings(
            land=prices.land,
            floor_area=prices.floor_area,
            floor_fixed=prices.floor_fixed,
            open_land=prices.of_open_land,
            module_gap=site.module_gap,
            max_site=(site.max_length or math.inf, site.max_width or math.inf),
            euclidean=plant.risk.distance == "euclidean",
            fixed_cost=fixed_cost,
            movers=len(plant.members),
            on_site=plant.has_site_stage,
            anchored=plant.anchored,
            has_pose_rules=bool(plant.repeats or self.site.pinned),
            spaces_meet_the_site=False,
            setback=site.setback,
            wind=site.on_grid.into_the_wind,
            area_low=self.site.area[0],
            area_high=self.site.area[1],
        )
        heights = (rule for rule in heights_of(plant) if rule.above != rule.below)
        elevations = [Elevation(self.index[rule.above], self.index[rule.below], rule.by) for rule in heights]
        members = {name: [item.id for item in items] for name, items in plant.members.items()}
        self.problem = Problem(
            settings, members, ids, self.site.datum, fence=self.site.fence, elevations=elevations, spacing=spacing
        )

    def build(self) -> Problem:
        for name in self.stacks:
            self.problem.modules.append(self._module(name))
        for feature in self.plant.site.features:
            self.problem.modules.append(self._feature(feature))
        self._add_nears()
        problem, site = self.problem, self.plant.site
        gaps = [module.footprint_gap for module in problem.modules if not module.is_road] + [site.setback] * bool(
            site.boundary
        )
        if problem.settings.on_site and max(module.beyond for module in problem.modules) > min(gaps):
            problem.settings = problem.settings._replace(spaces_meet_the_site=True)
        return problem

    def _add_nears(self) -> None:
        plant, problem = self.plant, self.problem
        for rule in plant.near:
            for tag in plant.named[rule.keep]:
                others = [other for other in plant.named[rule.of] if other != tag]
                if others and any(each in plant.items for each in (tag, *others)):
                    rows = append_rows(problem.near_items, [self.index[other] for other in others])
                    problem.nears.append(Near(self.index[tag], rows, rule.within))

    def _facing(self) -> set[str]:
        """The items for which a half turn matters: to themselves, to their repeats, or to their rows."""
        plant = self.plant
        sided = {tag for tag, links in self.links.items() if any(any(link.own) for link in links)}
        facing = sided | {
            item.id for item in plant.equipment if any(item.access_depths) or any(k >= 0 for k, _ in pipe_room_of(item))
        }
        alike = [[item.id for item in items] for each in plant.repeats.values() for items in counterparts(plant, each)]
        for group in (*plant.all_rows, *alike, *plant.all_rows):
            if not facing.isdisjoint(group):
                facing.update(group)
        return facing

    def _module(self, name: str) -> Module:
        problem, structure = self.problem, self.plant.structure_of(name)
        first_item, first_body, items = len(problem.items), len(problem.bodies), self.plant.members[name]
        first_space, first_member = len(problem.spaces), len(problem.row_members)
        for stack in self.stacks[name]:
            problem.bodies.append(self._body([self.plant.items[tag] for tag in stack]))
        rows = problem.items[first_item:]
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
            side, step = min(given or math.inf, max(problem.settings.max_site)), structure.side_step
            return step * math.floor(side / step + 1e-9) if step and side < math.inf else side

        limits = [
            EdgeLimit(self.index[item.id], item.max_from_edge) for item in items if item.max_from_edge is not None
        ]
        pipe_rooms = [Space(self.index[item.id], *room) for item in items for room in pipe_room_of(item)]
        beyond = min(structure.access_beyond, max((space.depth for space in problem.spaces[first_space:]), default=0))
        balanced = structure.max_imbalance is not None and any(row.weight for row in rows)
        return Module(
            items=(first_item, len(problem.items)),
            bodies=(first_body, len(problem.bodies)),
            floors=structure.floors,
            floor_height=structure.floor_height,
            built_as_used=structure.floors_built == "used",
            overhang=structure.overhang,
            min_gap=structure.min_gap,
            strip=structure.maintenance_strip,
            max_side=(limit(structure.max_length), limit(structure.max_width)),
            max_short_side=min(problem.settings.max_site),
            side_step=structure.side_step or 0.0,
            max_imbalance=(structure.max_imbalance or 0.0) if balanced else math.inf,
            reach=max(max(row.radius, *problem.spacing[row.group]) for row in rows),
            hazards=append_rows(problem.hazards, [i for i, row in enumerate(rows, first_item) if row.radius]),
            has_curves=any(row.radius and not row.steepness for row in rows),
            zones=append_rows(problem.zones, zones),
            free_areas=append_rows(problem.free_areas, free_areas),
            footprint_gap=problem.settings.module_gap,
            beyond=beyond,
            has_open_above=any(row.open_above for row in rows),
            spaces=(first_space, len(problem.spaces)),
            pipe_rooms=append_rows(problem.pipe_rooms, pipe_rooms),
            edge_limits=append_rows(problem.edge_limits, limits),
            row_members=(first_member, len(problem.row_members)),
            corner=self.site.corner(name),
            orientations=self.site.orientations(name),
            repeat=self.site.repeats.get(name, -1),
        )

    def _feature(self, feature: Feature) -> Module:
        problem, i = self.problem, self.index[feature.id]
        row = self._item(self.plant.things[feature.id], 0)._replace(body=FEATURE, span=1, turns=(0, 0), flips=(0, 0))
        shape = self.plant.shapes[feature.id]
        edges = [] if shape.is_box else [Edge(self.site.shifted(*a), self.site.shifted(*b)) for a, b in shape.edges]
        return problem.modules[0]._replace(
            items=append_rows(problem.items, [row]),
            bodies=(0, 0),
            reach=max(row.radius, *problem.spacing[row.group]),
            hazards=append_rows(problem.hazards, [i] if row.radius else []),
            has_curves=bool(row.radius and not row.steepness),
            footprint_gap=feature.clearance,
            beyond=0,
            spaces=(0, 0),
            is_road=feature.type == ROAD,
            corner=self.site.shifted(*shape.box[:2]),
            outline=append_rows(problem.outlines, edges),
            radius=shape.radius,
            repeat=-1,
            role=FEATURE,
        )

    def _body(self, items: list[schema.Item]) -> Body:
        rows, lift = [], 0
        for item in items:
            rows.append(self._item(item, lift))
            lift += rows[-1].span
        pin_x = next((item.at.x for item in items if item.at.x is not None), FREE)
        pin_y = next((item.at.y for item in items if item.at.y is not None), FREE)
        floors = append_rows(self.problem.floors, [floor - 1 for floor in self.standing[items[0].id]])
        return Body(len(self.problem.modules), append_rows(self.problem.items, rows), (pin_x, pin_y), floors)

    def _item(self, item: schema.Item, lift: int) -> Item:
        problem, structure = self.problem, self.plant.structure_of(item.module)
        margin, row, faces = margins(item, structure), self.row_of.get(item.id), item.id in self.facing
        turns = turns_in(self.plant, row) if row else turns_of(item)
        turned, flipped = sorted({each % 2 for each in turns}), sorted({each // 2 for each in turns})
        has_a_length = item.length != item.width or faces or row
        spaces = [Space(self.index[item.id], side, depth) for side, depth in enumerate(item.access_depths) if depth]
        hazard = self.hazards.get(item.id)
        knots = [Knot(*knot) for knot in hazard.curve.knots] if hazard else []
        is_ramp = hazard is not None and knots[-2].share == 1
        return Item(
            module=len(problem.modules),
            body=len(problem.bodies),
            lift=lift,
            span=self.plant.span(item),
            half=(item.length / 2, item.width / 2),
            turns=(turned[0], turned[-1 if has_a_length else 0]),
            flips=(flipped[0], flipped[-1 if faces else 0]),
            faces=faces,
            clearance=item.clearance,
            low_margin=margin.low[0],
            high_margin=margin.high,
            weight=item.weight or 0.0,
            value=item.cost,
            group=self.group[item.id],
            radius=knots[-1].distance if knots else 0.0,
            steepness=1 / (knots[-1].distance - knots[-2].distance) if is_ramp else 0.0,
            knots=append_rows(problem.knots, knots),
            options=append_rows(problem.options, _options(hazard) if hazard else []),
            links=append_rows(problem.links, self.links[item.id]),
            separations=append_rows(problem.separations, self.site.separations[item.id]),
            fence_distance=safe_distance(item, self.plant.site.fence_overpressure),
            spaces=append_rows(problem.spaces, spaces),
            open_above=item.open_above,
            row=self._row(row) if row else (0, 0),
        )

    def _row(self, row: tuple[str, ...]) -> Rows:
        if row not in self.rows:
            offsets = zip(row, offsets_in(self.plant, row, True), offsets_in(self.plant, row, False), strict=True)
            self.rows[row] = append_rows(
                self.problem.row_members, [RowMember(self.index[tag], *at) for tag, *at in offsets]
            )
        return self.rows[row]

    def _links(self) -> tuple[dict[str, list[Link]], float]:
        links: dict[str, list[Link]] = {tag: [] for tag in self.index}
        fixed_cost, items, features = 0.0, self.plant.items, self.plant.features
        centres = {tag: shape.box.centre for tag, shape in self.plant.shapes.items()}
        for line in self.plant.connections:
            (flat, rise, fall), (sending, receiving) = prices_of(line), nozzles_of(self.plant, line)
            offset = receiving.height - sending.height
            ends = line.source, line.target
            if ends[0] in features or ends[1] in features or items[ends[0]].module != items[ends[1]].module:
                fixed_cost += self.plant.prices.hook_up
            own, their = sending[:2], receiving[:2]
            if ends[0] == ends[1] or (ends[0] in features and ends[1] in features):
                a, b = (centres.get(tag, (0, 0)) for tag in ends)
                apart = sum(abs(b[axis] + their[axis] - a[axis] - own[axis]) for axis in AXES)
                fixed_cost += flat * apart + max(rise * offset, -fall * offset)
            else:
                sided = any((*own, *their))
                links[line.source].append(Link(self.index[line.target], flat, rise, fall, offset, sided, own, their))
                links[line.target].append(Link(self.index[line.source], flat, fall, rise, -offset, sided, their, own))
        return links, fixed_cost

    def _spacing(self) -> tuple[dict[str, int], list[list[float]]]:
        """Items that the same rules name form one group, which keeps the table small."""
        named = {name for rule in self.plant.spacing for name in rule.between}
        names_of = {item.id: frozenset(named & {item.id, item.type}) for item in self.plant.things.values()}
        groups = {names: row for row, names in enumerate(dict.fromkeys([frozenset(), *names_of.values()]))}
        table = [[NO_GAP] * len(groups) for _ in groups]
        for rule in self.plant.spacing:
            rows, columns = ([row for names, row in groups.items() if name in names] for name in rule.between)
            for a in rows:
                for b in columns:
                    table[a][b] = table[b][a] = max(table[a][b], rule.gap)
        return {tag: groups[names] for tag, names in names_of.items()}, table


def _options(hazard: Hazard) -> list[Option]:
    return [Option(option.cost, hazard.loss_rate * option.credit) for option in hazard.options]
