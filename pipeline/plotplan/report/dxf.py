"""The plot plan for CAD: site coordinates in metres, with layers by floor and kind."""

import io
import re

from ezdxf import units
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from plotplan.layout.layout import Box
from plotplan.results.run import Entry, Point, Run, area_box, bounds, grown, item_box
from plotplan.results.text import printable, sides

APPLICATION = "PLOTPLAN"
"""Each item's rectangle carries its id as extended data under this name."""

# By kind: AutoCAD colour index, and line type.
_PENS = {
    "MODULES": (8, "Continuous"),
    "MODULE-NAMES": (8, "Continuous"),
    "EQUIPMENT": (7, "Continuous"),
    "FROM-BELOW": (9, "DASHED"),
    "TAGS": (7, "Continuous"),
    "CLEARANCE": (9, "DASHED"),
    "PIPES": (150, "Continuous"),
    "MAINTENANCE-STRIP": (42, "DASHED"),
    "KEEP-OUT": (42, "DASHED"),
    "HAZARD-REACH": (30, "DASHED"),
}


def plot_plan(run: Run) -> bytes:
    plan = _Plan(run)
    for module in run.modules.values():
        plan.add_module(module)
    for item in run.items.values():
        plan.add_item(item)
    for line in run.lines:
        plan.add_line(line)
    for hazard in run.hazards.values():
        plan.add_reach(hazard)
    return plan.finished()


class _Plan:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.document = new("R2013", units=units.M)
        self.document.appids.add(APPLICATION)
        self.document.linetypes.add("DASHED", [0.75, 0.5, -0.25])
        self.document.styles.get("Standard").dxf.font = "arial.ttf"  # the default font has only Latin letters
        self.space = self.document.modelspace()

    def finished(self) -> bytes:
        site = grown(bounds(map(area_box, self.run.modules.values())), 5)
        self.document.set_modelspace_vport(max(site.width, site.length / 1.4), site.centre)
        file = io.StringIO()
        self.document.write(file)
        return self.document.encode(file.getvalue())

    def add_module(self, module: Entry) -> None:
        box = area_box(module)
        self._rectangle(box, self._layer("MODULES"))
        title = f"{module.module}  {sides(box.length, box.width)}"
        height = min(1.0, box.length / len(title))
        self._text(title, (box.centre[0], box.y + box.width + height), height, self._layer("MODULE-NAMES"))
        for zone in self.run.zones[module.module]:
            layer = self._layer(zone.kind.upper().replace("_", "-"), zone.floor)
            self._rectangle(area_box(zone), layer, (zone.floor - 1) * module.floor_height_m)

    def add_item(self, item: Entry) -> None:
        box, floor_height = item_box(item), self.run.modules[item.module].floor_height_m
        outline = self._rectangle(box, self._layer("EQUIPMENT", item.floor), item.elevation_m)
        outline.dxf.thickness = item.height_m  # a box when seen from the side
        outline.set_xdata(APPLICATION, [(1000, printable(item.id)[:255])])
        at, height, upright = _tag_spot(item, box)
        for floor in self.run.floors_of(item):
            level = (floor - 1) * floor_height
            self._text(item.id, at, height, self._layer("TAGS", floor), level, upright)
            if floor > item.floor:
                self._rectangle(box, self._layer("FROM-BELOW", floor), level)
            if item.clearance_m:
                self._rectangle(grown(box, item.clearance_m), self._layer("CLEARANCE", floor), level)

    def add_line(self, line: Entry) -> None:
        route = self.run.route(line)
        points = [*((x, y, line.from_elevation_m) for x, y in route), (*route[-1], line.to_elevation_m)]
        self.space.add_polyline3d(points, dxfattribs={"layer": self._layer("PIPES", self.run.nozzle_floors(line)[0])})

    def add_reach(self, hazard: Entry) -> None:
        item, radius = self.run.items[hazard.id], hazard.radius_m
        x, y, z = item.site_x_m, item.site_y_m, item.elevation_m
        layer = self._layer("HAZARD-REACH", item.floor)
        if self.run.summary.risk_distance == "euclidean":
            self.space.add_circle((x, y, z), radius, dxfattribs={"layer": layer})
        else:
            self._outline([(x + radius, y), (x, y + radius), (x - radius, y), (x, y - radius)], layer, z)

    def _layer(self, kind: str, floor: int | None = None) -> str:
        name = kind if floor is None else f"F{floor:02}-{kind}"
        if name not in self.document.layers:
            colour, line_type = _PENS[kind]
            self.document.layers.add(name, color=colour, linetype=line_type)
        return name

    def _rectangle(self, box: Box, layer: str, elevation: float = 0) -> LWPolyline:
        far_x, far_y = box.x + box.length, box.y + box.width
        return self._outline([(box.x, box.y), (far_x, box.y), (far_x, far_y), (box.x, far_y)], layer, elevation)

    def _outline(self, corners: list[Point], layer: str, elevation: float) -> LWPolyline:
        return self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer, "elevation": elevation})

    def _text(self, text: str, at: Point, height: float, layer: str, level: float = 0, upright: bool = False) -> None:
        entity = self.space.add_text(_literal(text), height=height, rotation=90 * upright, dxfattribs={"layer": layer})
        entity.set_placement((*at, level), align=TextEntityAlignment.MIDDLE_CENTER)


def _tag_spot(item: Entry, box: Box) -> tuple[Point, float, bool]:
    """Centre, height and whether upright. Each floor shifts its tags, or those of a stack would coincide."""
    (x, y), (short, long), upright = box.centre, sorted(box[2:]), box.width > box.length
    height = min(1.0, 0.5 * short, long / (len(item.id) + 1))
    shift = (item.floor % 3 - 1) * min(1.5 * height, 0.4 * (short - height))
    return (x + shift, y) if upright else (x, y + shift), height, upright


def _literal(text: str) -> str:
    """CAD reads `%%d`, `^J` and `\\U+0041` in a text as codes."""
    text = re.sub("%{2,}", lambda signs: "%%%" * len(signs[0]), printable(text))
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text.replace("^", "^ "))
