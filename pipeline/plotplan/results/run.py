"""One run's tables as rows, with the look-ups that the drawings and the report share."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from types import SimpleNamespace

import shapely

from plotplan.formats.draft import Parsed
from plotplan.layout.layout import Pose
from plotplan.layout.pipework import Point as Point3D
from plotplan.layout.roads import Road
from plotplan.plant.box import Box
from plotplan.plant.grid import Grid
from plotplan.plant.kinds import suggested_shape
from plotplan.plant.orientation import Orientation
from plotplan.plant.records.site import SITE
from plotplan.plant.shapes import Shape
from plotplan.results.catalogue import MANUAL
from plotplan.results.rows import Tables, rows_of

Entry = SimpleNamespace
"""A row whose columns are attributes. The catalogue lists them."""

Point = tuple[float, float]


class Run:
    def __init__(self, tables: Tables) -> None:
        rows = {name: [Entry(**row) for row in rows_of(table)] for name, table in tables.items()}
        self.summary = rows["runs"][0]
        self.costs = {row.scope: row for row in rows["costs"]}
        self.modules = {row.module: row for row in rows["modules"]}
        self.items = {row.id: row for row in rows["equipment"]}
        self.features = {row.id: _as_item(row) for row in rows["features"]}
        points = _grouped(rows["feature_points"], "id")
        self.shapes = {row.id: _shape(row, points[row.id]) for row in rows["features"]}
        self.grid = Grid(self.summary.grid_degrees, (self.summary.origin_x_m, self.summary.origin_y_m))
        self.things = self.items | self.features
        self.fence: list[Point] = [(row.site_x_m, row.site_y_m) for row in rows["boundary"]]
        self.overpressures = sorted(rows["overpressures"], key=lambda row: row.margin_kpa / row.limit_kpa)
        self.overpressure_at = {row.id: row for row in self.overpressures}  # the fence's is under None
        self.contours = rows["contours"]
        self.hazards = {row.id: row for row in rows["hazards"]}
        self.scenarios = _grouped(rows["scenarios"], "hazard_id")
        self.has_scenarios = bool(rows["scenarios"])
        self.has_frequencies = any(row.frequency is not None for row in (*rows["hazards"], *rows["scenarios"]))
        self.lines = rows["connections"]
        self.has_nozzle_sides = any(line.from_side or line.to_side for line in self.lines)
        self._fill_in_older_rows()
        self.lines_of: defaultdict[str, list[Entry]] = defaultdict(list)  # by each module that they touch
        for line in self.lines:
            for name in {self.things[line.from_id].module, self.things[line.to_id].module}:
                self.lines_of[name].append(line)
        self.is_routed = self.summary.routed_cost is not None
        self.routes: dict[int, list[Point3D]] = {
            line: [
                (parts[0].x0_m, parts[0].y0_m, parts[0].z0_m),
                *((part.x1_m, part.y1_m, part.z1_m) for part in parts),
            ]
            for line, parts in _grouped(rows["routes"], "line").items()
        }
        self.unrouted = [line for line in self.lines if line.unrouted_because]
        self.racks = rows["racks"]
        self.rack_metres = sum(rack.site_length_m if rack.axis == "x" else rack.site_width_m for rack in self.racks)
        self.roads = rows["roads"]
        self.road_metres = sum(road_of(row).length for row in self.roads)
        self.has_streets = self.is_routed or self.summary.road_width_m is not None
        self.members = _grouped(rows["equipment"], "module")
        self.zones = _grouped(rows["zones"], "module")
        self.access_spaces = rows["access_spaces"]
        self.access_in, self.access_to = _grouped(self.access_spaces, "module"), _grouped(self.access_spaces, "id")
        self.has_fronts = any(map(front_of, self.items.values()))
        self.has_openings = any(self.openings(name, module.floors_built) for name, module in self.modules.items())
        self.steps = _grouped(rows["iterations"], "module")
        self.curves = _grouped(rows["damage_curves"], "hazard_id")
        self.exposures = _grouped(sorted(rows["exposures"], key=lambda row: -row.value), "hazard_id")
        self.exposed_to = _grouped(rows["exposures"], "id")
        self.evaluated = self.summary.solver == MANUAL
        self.attributes = _grouped(rows["user_attributes"], "kind")
        self.violations = rows["violations"]
        self.broken: defaultdict[str, list[str]] = defaultdict(list)  # messages, by item or module
        for violation in self.violations:
            for name in json.loads(violation.ids):
                self.broken[name].append(violation.message)

    def _fill_in_older_rows(self) -> None:
        """With what their nulls mean."""
        for item in self.items.values():
            if item.turns is None:
                item.turns = int(item.rotated)
            item.shape = item.shape or suggested_shape(item.type, item.length_m, item.width_m, item.height_m)
        for hazard in self.hazards.values():
            if hazard.likelihood is None:
                hazard.likelihood = 1.0
        for line in self.lines:
            if line.insulation_m is None:
                line.bare_diameter_m, line.insulation_m = line.diameter_m, 0.0
            if line.from_x_m is None:
                source, target = self.things[line.from_id], self.things[line.to_id]
                line.from_x_m, line.from_y_m = source.site_x_m, source.site_y_m
                line.to_x_m, line.to_y_m = target.site_x_m, target.site_y_m

    @property
    def has_site_stage(self) -> bool:
        """If not, the plant is one module alone, and what is proven of that holds for the whole."""
        return len(self.modules) > 1 or bool(self.summary.site_stage)

    @property
    def has_surroundings(self) -> bool:
        """Whether there is more to draw than the modules."""
        windy = self.summary.wind_from_degrees is not None
        return bool(self.summary.anchored or self.contours or self.roads or self.grid.degrees or windy)

    def floors(self, module: str | None = None) -> list[int]:
        """Those that hold equipment or routes, in one module or in any. What overhangs the structure makes none."""
        items = self.members[module] if module else self.items.values()
        lines = (line for line in (self.lines_of[module] if module else self.lines) if line.scope != SITE)
        level = ((line, a, b) for line in lines for a, b in pairwise(self.routes.get(line.line, ())) if a[2] == b[2])
        piped = {floor for segment in level for floor in self.floors_passed(*segment)}
        return sorted(piped.union(floor for item in items for floor in self.floors_of(item)))

    def floors_passed(self, line: Entry, a: Point3D, b: Point3D, module: str | None = None) -> set[int]:
        """By a segment: in this module's terms, or else in those of the line's own module that holds its middle."""
        middle, floors = Box((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, 0, 0), set[int]()
        for name in {module} if module else {self.things[tag].module for tag in (line.from_id, line.to_id)} - {SITE}:
            if module or area_box(self.modules[name]).gap(middle) <= 0:
                height, built = self.modules[name].floor_height_m, self.modules[name].floors_built
                low, high = sorted(min(built, 1 + int(end[2] / height)) for end in (a, b))
                floors.update(range(low, high + 1))
        return floors

    def floors_of(self, item: Entry) -> range:
        highest = max(item.floor, min(item.top_floor, self.modules[item.module].floors_built))
        return range(item.floor, highest + 1)

    def openings(self, module: str, floor: int) -> list[Entry]:
        """The items over which this deck is open."""
        built = self.modules[module].floors_built
        return [item for item in self.members[module] if item.open_above and item.floor < floor <= built]

    def reaches(self, tag: str) -> dict[str | None, float]:
        """Of a hazard: the radius of each scenario, the widest first; or its own, under None."""
        scenarios = sorted(self.scenarios[tag], key=lambda row: -row.radius_m)
        return {row.scenario: row.radius_m for row in scenarios} or {None: self.hazards[tag].radius_m}

    def pose(self, module: str) -> Pose:
        item = self.members[module][0]
        return Pose(item.module_x_m, item.module_y_m, item.module_turns, item.module_mirrored)

    def estimate(self, line: Entry) -> list[Point]:
        """From nozzle to nozzle on the site, with one bend. It has the length that the total is priced by."""
        return _bent(line, line.line in self._along_y_first)

    @cached_property
    def _along_y_first(self) -> set[int]:
        """The lines that then keep more of their length inside the fence, or else clear of their nozzles' items."""
        inside = shapely.Polygon(self.fence)

        def astray(line: Entry, y_first: bool) -> tuple[float, float]:
            points, ends = _bent(line, y_first), ((line.from_id, line.from_side), (line.to_id, line.to_side))
            outside = shapely.LineString(points).difference(inside).length if self.fence and line.scope == SITE else 0
            boxes = [item_box(self.things[tag]).grown(1e-4) for tag, side in ends if side not in (None, "top")]
            legs = (bounds(Box(*end, 0, 0) for end in leg) for leg in pairwise(points))
            within = (common(leg, box) for leg in legs for box in boxes)
            return round(outside, 3), round(sum(part.length + part.width for part in within if part), 2)

        choosy = (line for line in self.lines if line.from_side or line.to_side or (self.fence and line.scope == SITE))
        return {line.line for line in choosy if astray(line, True) < astray(line, False)}

    def nozzle_floors(self, line: Entry) -> tuple[int, int]:
        """Where the line leaves and where it arrives. Its level run is drawn on the first."""
        return self._floor_at(line.from_id, line.from_elevation_m), self._floor_at(line.to_id, line.to_elevation_m)

    def _floor_at(self, tag: str, elevation: float) -> int:
        if (item := self.items.get(tag)) is None:
            return 1
        return min(1 + int(elevation / self.modules[item.module].floor_height_m + 1e-9), self.floors_of(item)[-1])


def _bent(line: Entry, y_first: bool) -> list[Point]:
    x0, y0, x1, y1 = line.from_x_m, line.from_y_m, line.to_x_m, line.to_y_m
    return [(x0, y0), (x0, y1) if y_first else (x1, y0), (x1, y1)]


def _as_item(feature: Entry) -> Entry:
    """Placed by its centre and on floor 1, so that whatever takes an item takes it too."""
    x, y = area_box(feature).centre
    stands = {"site_x_m": x, "site_y_m": y, "module": SITE, "floor": 1, "top_floor": 1, "elevation_m": 0.0}
    return Entry(**vars(feature) | stands, front_degrees=None)


def _shape(feature: Entry, points: list[Entry]) -> Shape:
    box = area_box(feature)
    if feature.diameter_m:
        return Shape.of_circle(box.centre, feature.diameter_m)
    rings = {ring: tuple((at.site_x_m, at.site_y_m) for at in rows) for ring, rows in _grouped(points, "ring").items()}
    if feature.shape == "path":
        return Shape.of_path(rings[0], feature.path_width_m)
    return Shape(box, rings.get(1, box.corners), is_box=feature.shape == "box")


def road_of(row: Entry) -> Road:
    return Road((row.x0_m, row.y0_m), (row.x1_m, row.y1_m), row.width_m)


def front_of(item: Entry) -> Point | None:
    """A unit vector on the site; none if it does not matter which way the item faces."""
    return None if item.front_degrees is None else Orientation(item.front_degrees // 90).point(1, 0)


def row_of(item: Entry) -> list[str]:
    return json.loads(item.row_ids or "[]")


def item_box(item: Entry) -> Box:
    """Of an item or a feature, on the site."""
    return Box.around(item.site_x_m, item.site_y_m, item.site_length_m, item.site_width_m)


def area_box(area: Entry) -> Box:
    """Of a module, a zone or an access space, on the site."""
    return Box(area.site_x_m, area.site_y_m, area.site_length_m, area.site_width_m)


def common(a: Box, b: Box) -> Box | None:
    x, y = max(a.x, b.x), max(a.y, b.y)
    length, width = min(a.x + a.length, b.x + b.length) - x, min(a.y + a.width, b.y + b.width) - y
    return Box(x, y, length, width) if min(length, width) >= -1e-6 else None


def bounds(boxes: Iterable[Box]) -> Box:
    corners = [corner for box in boxes for corner in ((box.x, box.y), (box.x + box.length, box.y + box.width))]
    xs, ys = zip(*corners, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def _grouped(rows: Iterable[Entry], column: str) -> defaultdict[Parsed, list[Entry]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups
