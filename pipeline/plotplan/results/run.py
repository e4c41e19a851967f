"""One run's tables as rows, with the look-ups that the drawings and the report share."""

import json
from collections import defaultdict
from collections.abc import Iterable
from types import SimpleNamespace

from plotplan.layout.layout import Box, Pose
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
        self.hazards = {row.id: row for row in rows["hazards"]}
        self.lines = rows["connections"]
        self.lines_of: defaultdict[str, list[Entry]] = defaultdict(list)  # by each module that they touch
        for line in self.lines:
            for name in {self.items[line.from_id].module, self.items[line.to_id].module}:
                self.lines_of[name].append(line)
        self.members = _grouped(rows["equipment"], "module")
        self.zones = _grouped(rows["zones"], "module")
        self.steps = _grouped(rows["iterations"], "module")
        self.curves = _grouped(rows["damage_curves"], "hazard_id")
        self.exposures = _grouped(sorted(rows["exposures"], key=lambda row: -row.value), "hazard_id")
        self.exposed_to = _grouped(rows["exposures"], "id")
        self.evaluated = "violations" in rows
        self.violations = rows.get("violations", [])
        self.broken: defaultdict[str, list[str]] = defaultdict(list)  # messages, by item or module
        for violation in self.violations:
            for name in json.loads(violation.ids):
                self.broken[name].append(violation.message)

    def floors(self, module: str | None = None) -> list[int]:
        """Those that hold equipment, in one module or in any. What overhangs the structure makes no floor."""
        items = self.members[module] if module else self.items.values()
        return sorted({floor for item in items for floor in self.floors_of(item)})

    def floors_of(self, item: Entry) -> range:
        highest = max(item.floor, min(item.top_floor, self.modules[item.module].floors_built))
        return range(item.floor, highest + 1)

    def pose(self, module: str) -> Pose:
        item = self.members[module][0]
        return Pose(item.module_x_m, item.module_y_m, item.module_turns, item.module_mirrored)

    def route(self, line: Entry) -> list[Point]:
        """On the site, along x and then y. It has the priced length, and is no pipe routing."""
        source, target = self.items[line.from_id], self.items[line.to_id]
        corner = target.site_x_m, source.site_y_m
        return [(source.site_x_m, source.site_y_m), corner, (target.site_x_m, target.site_y_m)]

    def nozzle_floors(self, line: Entry) -> tuple[int, int]:
        """Where the line leaves and where it arrives. Its level run is drawn on the first."""
        return self._floor_at(line.from_id, line.from_elevation_m), self._floor_at(line.to_id, line.to_elevation_m)

    def _floor_at(self, tag: str, elevation: float) -> int:
        item = self.items[tag]
        return min(1 + int(elevation / self.modules[item.module].floor_height_m + 1e-9), self.floors_of(item)[-1])


def item_box(item: Entry) -> Box:
    """On the site."""
    return Box.around(item.site_x_m, item.site_y_m, item.site_length_m, item.site_width_m)


def area_box(area: Entry) -> Box:
    """Of a module or a zone, on the site."""
    return Box(area.site_x_m, area.site_y_m, area.site_length_m, area.site_width_m)


def grown(box: Box, margin: float) -> Box:
    return Box(box.x - margin, box.y - margin, box.length + 2 * margin, box.width + 2 * margin)


def bounds(boxes: Iterable[Box]) -> Box:
    corners = [corner for box in boxes for corner in ((box.x, box.y), (box.x + box.length, box.y + box.width))]
    xs, ys = zip(*corners, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def _grouped(rows: Iterable[Entry], column: str) -> defaultdict[str, list[Entry]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups
