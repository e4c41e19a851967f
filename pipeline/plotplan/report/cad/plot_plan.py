"""Draws the modules, their equipment, the lines and the hazards."""

from plotplan.plant.box import Box
from plotplan.report import outlines
from plotplan.report.cad.document import DxfDocument, set_id
from plotplan.report.cad.streets import add_streets
from plotplan.report.cad.surroundings import add_surroundings
from plotplan.results.run import Entry, Point, Run, area_box, item_box
from plotplan.results.text import sides


def plot_plan(run: Run) -> bytes:
    plan = _Plan(run)
    add_surroundings(plan, run)
    for module in run.modules.values():
        plan.add_module(module)
    for item in run.items.values():
        plan.add_item(item)
    for line in run.lines:
        plan.add_line(line)
    add_streets(plan, run)
    for hazard in run.hazards.values():
        for scenario, radius in run.reaches(hazard.id).items():
            plan.add_reach(run.things[hazard.id], scenario, radius)
    view = outlines.extent(run)
    return plan.file(view.grown(0.12 * max(view[2:]) if run.has_surroundings else 5), run.grid)


class _Plan(DxfDocument):
    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run = run

    def add_module(self, module: Entry) -> None:
        box = area_box(module)
        self.rectangle(box, self.layer("MODULES"))
        title = f"{module.module}  {sides(box.length, box.width)}"
        height = min(1.0, box.length / len(title))
        above, below = ((box.centre[0], y) for y in (box.y + box.width + height, box.y - height))
        on_a_rack = any(area_box(rack).distance_to(*above) == 0 for rack in self.run.racks)
        self.text(title, below if on_a_rack else above, height, self.layer("MODULE-NAMES"))
        for zone in self.run.zones[module.module]:
            layer = self.layer(zone.kind.upper().replace("_", "-"), zone.floor)
            self.rectangle(area_box(zone), layer, (zone.floor - 1) * module.floor_height_m)
        for floor in range(2, module.floors_built + 1):
            for item in self.run.openings(module.module, floor):
                self._add_opening(item, floor, (floor - 1) * module.floor_height_m)

    def _add_opening(self, item: Entry, floor: int, level: float) -> None:
        """It is crossed, unless its item fills it."""
        box, layer = item_box(item), self.layer("OPENINGS", floor)
        set_id(self.rectangle(box, layer, level), item.id)
        for start, end in outlines.diagonals(box) if floor not in self.run.floors_of(item) else ():
            self.space.add_line((*start, level), (*end, level), dxfattribs={"layer": layer})

    def add_item(self, item: Entry) -> None:
        box, floor_height = item_box(item), self.run.modules[item.module].floor_height_m
        outline = self.rectangle(box, self.layer("EQUIPMENT", item.floor), item.elevation_m)
        outline.dxf.thickness = item.height_m  # a box when seen from the side
        set_id(outline, item.id)
        if front := outlines.front_mark(item, 0.5):
            self.line(front, self.layer("FRONTS", item.floor), item.elevation_m)
        for space in self.run.access_to[item.id]:
            set_id(self.rectangle(area_box(space), self.layer("ACCESS", item.floor), item.elevation_m), item.id)
        at, height, upright = _tag_spot(item, box)
        for floor in self.run.floors_of(item):
            level = (floor - 1) * floor_height
            self.text(item.id, at, height, self.layer("TAGS", floor), level, upright)
            if floor > item.floor:
                self.rectangle(box, self.layer("FROM-BELOW", floor), level)
            if item.clearance_m:
                self.rectangle(box.grown(item.clearance_m), self.layer("CLEARANCE", floor), level)

    def add_line(self, line: Entry) -> None:
        plan = self.run.estimate(line)
        estimate = [*((x, y, line.from_elevation_m) for x, y in plan), (*plan[-1], line.to_elevation_m)]
        layer = (
            self.layer("UNROUTED") if line.unrouted_because else self.layer("PIPES", self.run.nozzle_floors(line)[0])
        )
        polyline = self.space.add_polyline3d(self.run.routes.get(line.line, estimate), dxfattribs={"layer": layer})
        if self.run.is_routed:
            set_id(polyline, line.name or str(line.line), (1040, line.diameter_m))

    def add_reach(self, item: Entry, scenario: str | None, radius: float) -> None:
        x, y, z = item.site_x_m, item.site_y_m, item.elevation_m
        layer = self.layer("HAZARD-REACH", item.floor)
        if self.run.summary.risk_distance == "euclidean":
            self.space.add_circle((x, y, z), radius, dxfattribs={"layer": layer})
        else:
            self.outline([(x + radius, y), (x, y + radius), (x - radius, y), (x, y - radius)], layer, z)
        if scenario is not None:
            height = min(1.0, radius / 20)
            self.text(f"{item.id}: {scenario}", (x, y + radius + height), height, layer, z)


def _tag_spot(item: Entry, box: Box) -> tuple[Point, float, bool]:
    """Centre, height and whether upright. Each floor shifts its tags, or those of a stack would coincide."""
    (x, y), (short, long), upright = box.centre, sorted(box[2:]), box.width > box.length
    height = min(1.0, 0.5 * short, long / (len(item.id) + 1))
    shift = (item.floor % 3 - 1) * min(1.5 * height, 0.4 * (short - height))
    return (x + shift, y) if upright else (x, y + shift), height, upright
