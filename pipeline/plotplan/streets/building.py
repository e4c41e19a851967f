"""Turns a plant and its layout into the numbers of `problem`."""

import math
from dataclasses import dataclass
from statistics import median

import numpy as np

from plotplan.layout.layout import Layout, Pose
from plotplan.layout.pipework import diameter_of
from plotplan.layout.placed import box_of
from plotplan.plant.box import Box
from plotplan.plant.lines import nozzles_of, prices_of
from plotplan.plant.orientation import Pair
from plotplan.plant.ports import existing_racks, ports_of
from plotplan.plant.racks import gaps_to
from plotplan.plant.records import site
from plotplan.plant.records.piping import Piping
from plotplan.plant.schema import Line, Plant
from plotplan.solvers.compiled.state import Frame, Records, dtype_of
from plotplan.solvers.problem import NO_GAP, append_rows
from plotplan.streets import obstacles
from plotplan.streets.problem import (
    FRONTAGE,
    NOBODY,
    RACK,
    ROAD,
    Demand,
    End,
    Kerb,
    Obstacle,
    Piece,
    Port,
    Rules,
    Size,
    StreetData,
)

TIER, FILLED = 2, 0.8  # metres of a rack's depth for a layer of pipes and those that cross it; a fifth is kept spare
# Nothing is quite free, so that what has no price is still kept short and plain.
LEAST_PRICE = 0.05  # of a usual line's, for a metre of rack or road
LEAST_PIECE = 3  # metres, whose price a piece has at least
FEW_LINES = 8  # outside the modules, for which there is time to seek a way each
CONTACT = 1, 3  # metres to either side, at least and at most, over which a rack runs beside a module that it serves
# Near the least cost lie many networks, of which most are tangles of short pieces. This picks a plain one.
PREMIUM = 3  # times its price, at which a piece is counted
DRIVE = 0.02  # of a road's price, for each metre that a module lies from an existing one
NEEDED = 1e5  # metres of the dearest rack or road, that a way is worth


@dataclass(frozen=True)
class StreetProblem:
    """The numbers, with what they stand for."""

    data: StreetData
    frames: Records  # of the modules
    datum: Pair  # where the origin lies on the grid
    owners: list[str]  # the modules, then the features
    lines: list[list[int]]  # by demand, their positions in the plant
    culprits: list[str]  # by obstacle


def lines_outside(plant: Plant) -> dict[tuple[int, int], list[int]]:
    """The lines that need racks, by the two owners that they join."""
    number = {name: m for m, name in enumerate(plant.members)}
    owner = {item.id: number[item.module] for item in plant.equipment if item.module}
    owner |= {tag: len(number) + k for k, tag in enumerate(plant.features)}
    lines: dict[tuple[int, int], list[int]] = {}
    for position, line in enumerate(plant.connections if plant.piping else ()):
        a, b = sorted((owner[line.source], owner[line.target]))
        if a != b:
            lines.setdefault((a, b), []).append(position)
    return lines


def heights_of(plant: Plant, layout: Layout, line: Line) -> Pair:
    """Of its two nozzles."""
    heights = []
    for tag, nozzle in zip((line.source, line.target), nozzles_of(plant, line), strict=True):
        module = plant.items[tag].module if tag in plant.items else None
        foot = (layout[module].placements[tag].floor - 1) * plant.structure_of(module).floor_height if module else 0
        heights.append(foot + nozzle.height)
    return heights[0], heights[1]


def rack_level(piping: Piping, start: float, stop: float) -> float:
    """At which a line between these heights would lie."""
    return min(max((start + stop) / 2, piping.rack.low + piping.diameter), piping.rack.high - piping.diameter)


def build_streets(plant: Plant, layout: Layout, datum: Pair, bundles: list[list[int]] | None = None) -> StreetProblem:
    """`bundles` are the `lines` of an earlier problem, whose ways are to fit this one."""
    return _Builder(plant, layout, datum).build(bundles)


class _Builder:
    def __init__(self, plant: Plant, layout: Layout, datum: Pair) -> None:
        self.plant, self.layout, self.datum = plant, layout, datum
        self.piping, self.roads = plant.piping or Piping(), plant.site.roads or site.Roads()
        self.owners, self.modules = [*plant.members, *plant.features], len(plant.members)
        self.usual = median([prices_of(line).flat for line in plant.connections] or [0]) or 1
        self.gaps = [gaps_to(plant, kind) for kind in (site.RACK, site.ROAD)]
        self.ports = [Port((0, 0), (0, 0))] * self.modules
        self.ports_of = {m: (m, m + 1) for m in range(self.modules)}
        self.lines, self.entering = lines_outside(plant), dict[int, float]()
        for owner, positions in ((owner, positions) for owners, positions in self.lines.items() for owner in owners):
            self.entering[owner] = self.entering.get(owner, 0) + sum(map(self._width, positions))

    def build(self, bundles: list[list[int]] | None) -> StreetProblem:
        sizes, demands, ends = self._sizes(), list[Demand](), list[End]()
        owners_of = {position: owners for owners, positions in self.lines.items() for position in positions}
        lines = bundles or [each for pair in self.lines.items() for each in self._bundles(*pair, sizes[0].price)]
        for bundle in lines:
            demands.append(self._of_lines(bundle, max(self.entering[owner] for owner in owners_of[bundle[0]])))
            ends += [self._end(owner, bundle) for owner in owners_of[bundle[0]]]
        for name in self.plant.needing_roads:
            m, first, loops = self.owners.index(name), len(demands), self.roads.max_dead_end is not None
            road = Demand(ROAD, DRIVE * sizes[-1].price, on_strip=self.plant.structure_of(name).maintenance_strip > 0)
            demands += [road._replace(loop=first + 1), road._replace(loop=first, closes=True)] if loops else [road]
            ends += [End(m, (m, m + 1), (0, 0), (0, 0)), End(NOBODY, (0, 0), (0, 0), (0, 0))] * (1 + loops)
        carried, fixed = [*self._carried()], [*self._fixed()]
        between = [rule.gap for rule in self.plant.spacing if {*rule.between} == {site.RACK, site.ROAD}]
        prices = self.piping.rack.piece_cost, self.roads.piece_cost
        rack, road_piece = (
            max(PREMIUM * price, LEAST_PIECE * sizes[k].price) for price, k in zip(prices, (0, -1), strict=True)
        )
        dearest = max(size.price for size in sizes) + sum(demand.price for demand in demands)
        rules = Rules(
            modules=self.modules,
            carried=len(carried),
            rack_sizes=len(sizes) - 1,
            piece_price=(rack, road_piece),
            apart=(1, 2 * self.roads.width),
            rack_to_road=max(between, default=NO_GAP),
            module_gap=self.plant.site.module_gap,
            reach=self.roads.reach,
            max_dead_end=math.inf if self.roads.max_dead_end is None else self.roads.max_dead_end,
            climbs=sum(self._climb(position) for positions in self.lines.values() for position in positions),
            missing=NEEDED * dearest + 100 * (rack + road_piece),
        )
        culprits, barring = zip(*carried, *fixed, strict=True)
        tables = {Rules: [rules], Size: sizes, Demand: demands, End: ends, Port: self.ports, Obstacle: [*barring]}
        tables |= {Kerb: self._kerbs(), Piece: self._existing()}
        data = StreetData(*(np.array(rows, dtype_of(row)) for row, rows in tables.items()))
        return StreetProblem(data, self._frames(), self.datum, self.owners, lines, [*culprits])

    def _shifted(self, point: Pair) -> Pair:
        return point[0] - self.datum[0], point[1] - self.datum[1]

    def _port(self, box: Box) -> Port:
        return Port(self._shifted(box.corners[0]), self._shifted(box.corners[2]))

    def _frames(self) -> Records:
        frames = []
        for module in map(self.layout.__getitem__, self.plant.members):
            turn, box, origin = module.pose.orientation, module.site_box, self._shifted((module.pose.x, module.pose.y))
            half = box.length / 2, box.width / 2
            centre = origin[0] + turn.signs[0] * half[0], origin[1] + turn.signs[1] * half[1]
            frames.append(Frame((module.length, module.width), origin, turn.signs, turn.swap, centre, half))
        return np.array(frames, dtype_of(Frame))

    def _sizes(self) -> list[Size]:
        """Of racks, without those for which a wider one is no dearer; then of a road."""
        offer, least = self.piping.rack.on_offer, LEAST_PRICE * self.usual
        fitting = [size for size in offer if size.width <= self.plant.site.module_gap] or offer
        worthwhile = [size for k, size in enumerate(fitting) if all(size.cost <= each.cost for each in fitting[k:])]
        sizes = [Size(size.width / 2, max(size.cost, least), self._capacity_for(size.width)) for size in worthwhile]
        return [*sizes, Size(self.roads.width / 2, max(self.roads.cost, least), 0)]

    def _of_lines(self, positions: list[int], entering: float) -> Demand:
        """`entering` is the width of all the pipes at its busier end, which may have to pass at the same place."""
        lines = [self.plant.connections[k] for k in positions]
        widths = [*map(self._width, positions)]
        price = max(sum(prices_of(line).flat for line in lines), 1e-3 * self.usual)
        bend = max(sum(line.pipe_cost for line in lines) * self.piping.bend_length, 1e-3 * price)
        narrowest = self.piping.rack.on_offer[0].width
        # A rack too narrow for the largest pipe to turn on it has too little capacity by this measure.
        load = (
            sum(widths) if 1.5 * max(widths) <= narrowest else max(sum(widths), self._capacity_for(1.5 * max(widths)))
        )
        return Demand(RACK, price, bend, load, contact=max(*widths, min(max(entering / 2, CONTACT[0]), CONTACT[1])))

    def _width(self, position: int) -> float:
        return diameter_of(self.plant.connections[position], self.piping) + self.piping.gap

    def _climb(self, position: int) -> float:
        line = self.plant.connections[position]
        (_, up, down), (start, stop) = prices_of(line), heights_of(self.plant, self.layout, line)
        level = rack_level(self.piping, start, stop)
        return (up + down) * max(0, level - max(start, stop), min(start, stop) - level)

    def _capacity_for(self, width: float) -> float:
        return FILLED * max(1, (self.piping.rack.high - self.piping.rack.low) // TIER) * width

    def _bundles(self, owners: tuple[int, int], positions: list[int], price: float) -> list[list[int]]:
        """Lines share a way, unless the detour to it might pay for a short rack of their own."""
        bundles: list[list[int]] = []
        bridge = price * (LEAST_PIECE + self.plant.site.module_gap) + PREMIUM * self.piping.rack.piece_cost
        bridge *= sum(map(len, self.lines.values())) > FEW_LINES
        flat = {position: prices_of(self.plant.connections[position]).flat for position in positions}
        ends = {k: np.array([self._nozzle(owner, k)[0] for owner in owners if owner < self.modules]) for k in positions}
        for k in sorted(positions, key=lambda k: -flat[k]):
            near = (each for each in bundles if flat[k] * np.abs(ends[k] - ends[each[0]]).sum() <= bridge)
            if bundle := next(near, None):
                bundle.append(k)
            else:
                bundles.append([k])
        return bundles

    def _nozzle(self, m: int, position: int) -> tuple[Pair, float]:
        """In the frame of the module, and how far to one side of it the line may start."""
        line, placements = self.plant.connections[position], self.layout[self.owners[m]].placements
        end = int(line.target in placements)
        item, nozzle = self.plant.items[(line.source, line.target)[end]], nozzles_of(self.plant, line)[end]
        at, has_a_side = placements[item.id], (line.from_side, line.to_side)[end]
        play = min(item.length, item.width) / 2 * (not has_a_side) - diameter_of(line, self.piping)
        return Pose(at.x, at.y, at.turns).point(nozzle.x, nozzle.y), play

    def _end(self, owner: int, positions: list[int]) -> End:
        if owner >= self.modules:
            shape = self.plant.shapes[self.owners[owner]]
            if owner not in self.ports_of:
                self.ports_of[owner] = append_rows(self.ports, [*map(self._port, ports_of(shape, self.piping.reach))])
            return End(owner, self.ports_of[owner], (0, 0), self._shifted(shape.box.centre))
        points, plays = zip(*(self._nozzle(owner, position) for position in positions), strict=True)
        weights = [prices_of(self.plant.connections[position]).flat or 1e-9 for position in positions]
        x, y = np.average(points, axis=0, weights=weights)
        return End(owner, self.ports_of[owner], (x, y), (0, 0), min(plays) * (len(positions) == 1))

    def _carried(self) -> list[tuple[str, Obstacle]]:
        def in_module(m: int, box: Box, margin: float, kinds: int, exempt: int = NOBODY) -> Obstacle:
            low, _, high, _ = box.corners
            return Obstacle((0, 0), (0, 0), True, margin, kinds, exempt=exempt, module=m, own_start=low, own_end=high)

        found = []
        for m, (name, items) in enumerate(self.plant.members.items()):
            module, everything = self.layout[name], 1 << RACK | 1 << ROAD | 1 << FRONTAGE
            found.append((f"module {name}", in_module(m, Box(0, 0, module.length, module.width), 0, everything)))
            for item, kind in ((item, kind) for item in items for kind in (RACK, ROAD) if item.id in self.gaps[kind]):
                box, gap = box_of(item, module.placements[item.id]), self.gaps[kind][item.id]
                zone = in_module(m, box, gap, 1 << kind, m if kind == RACK else NOBODY)
                found.append((f"the spacing from {item.id}", zone))
        return found

    def _fixed(self) -> list[tuple[str, Obstacle]]:
        found = [("the fence", each) for each in obstacles.of_fence(self.plant)]
        for owner, tag in enumerate(self.plant.features, self.modules):
            found += [(tag, each) for each in obstacles.of_feature(self.plant, tag, owner, self.gaps)]
        return [(name, self._placed(obstacle)) for name, obstacle in found]

    def _placed(self, obstacle: Obstacle) -> Obstacle:
        (ax, ay), (bx, by), margin = self._shifted(obstacle.start), self._shifted(obstacle.end), obstacle.margin
        low, high = (min(ax, bx) - margin, min(ay, by) - margin), (max(ax, bx) + margin, max(ay, by) + margin)
        return obstacle._replace(start=(ax, ay), end=(bx, by), low=low, high=high)

    def _kerbs(self) -> list[Kerb]:
        kerbs: list[Kerb] = []
        for tag, feature in self.plant.features.items():
            shape, is_gate = self.plant.shapes[tag], feature.type == site.GATE
            if self.plant.site.roads and (is_gate or feature.type == site.ROAD):
                edges = (shape.of_outline(shape.geometry.exterior.coords) if shape.radius else shape).edges
                outline = (0, 0) if is_gate else (len(kerbs), len(kerbs) + len(edges))
                short = self.roads.width / 2 * is_gate
                kerbs += [Kerb(self._shifted(a), self._shifted(b), outline, short) for a, b in edges]
        return kerbs

    def _existing(self) -> list[Piece]:
        racks = (self.plant.shapes[tag] for tag, feature in self.plant.features.items() if feature.type == site.RACK)
        pieces = []
        for box in (box for shape in racks for box in existing_racks(shape)):
            axis, (low, high) = int(box.width > box.length), self._port(box)
            at, half = (low[1 - axis] + high[1 - axis]) / 2, box[3 - axis] / 2
            pieces.append(Piece(RACK, axis, at, half, low[axis], high[axis], low, high))
        return sorted(pieces, key=lambda piece: piece.start)
