"""The new roads, and the steel of racks."""

import math
from collections.abc import Iterable

import shapely

from plotplan.report import solids, streets
from plotplan.report.drawing.palette import NEW_ROAD, STEEL
from plotplan.report.ifc.model import Entity, Length, Model
from plotplan.results.run import Entry, Point, Run, area_box, road_of

PAVING, BELOW_GROUND = 0.1, -0.25  # metres: the thickness of what is flat, and its foot, which is under the slabs


class Streets:
    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.run, self.steel = model, run, solids.steel(run)

    def racks(self) -> list[Entity]:
        self.model.layer("RACKS", racks := [*map(self._rack, self.run.racks)])
        return racks

    def _rack(self, rack: Entry) -> Entity:
        model, box = self.model, area_box(rack)
        shape = model.shape(self.members(rack.rack, box[:2]), STEEL)
        placed = {"ObjectPlacement": model.placement(model.site, (box.x, box.y, 0)), "Representation": shape}
        element = model.root(
            "IfcElementAssembly", _place(box), Name=f"Rack {rack.rack}", ObjectType="Pipe rack", **placed
        )
        sides = {"ExtentX": box.length, "ExtentY": box.width, "Width": rack.width_m}
        sides |= {"Low": rack.low_m, "High": rack.high_m}
        model.describe([element], "Rack", {name: Length(side) for name, side in sides.items()} | {"Cost": rack.cost})
        return element

    def members(self, rack: int | str, zero: Point) -> list[Entity]:
        """For a product that is placed on the ground at `zero`."""
        model, blocks = self.model, []
        for (x0, y0, z0), (x1, y1, z1), section in self.steel[rack]:
            length = math.hypot(x1 - x0, y1 - y0)
            way = ((0, 0, 1), (round((x1 - x0) / length, 6), round((y1 - y0) / length, 6), 0)) if length else ()
            position = model.axes(((x0 + x1) / 2 - zero[0], (y0 + y1) / 2 - zero[1], z0 - section / 2), *way)
            blocks.append(model.block(length + section, section, z1 - z0 + section, position))
        return blocks

    def roads(self) -> list[Entity]:
        """A junction belongs to the first piece. Each stops just short of all else that is flat, so as not to clash."""
        model, run, elements = self.model, self.run, []
        flat = [run.shapes[tag].geometry for tag, feature in run.features.items() if not feature.height_m]
        flat = [area for area in flat if area.area]
        paved = shapely.STRtree([*flat, *map(streets.surface_of, run.roads)])
        for k, row in enumerate(run.roads, len(flat)):
            road, surface = road_of(row), paved.geometries[k]
            earlier = shapely.union_all([paved.geometries[j] for j in paved.query(surface.buffer(0.01)) if j < k])
            area = streets.without_slivers(surface.difference(earlier.buffer(0.005, join_style="mitre")))
            shape = model.shape(model.prisms(area, road.start, PAVING), NEW_ROAD)
            placed = {
                "ObjectPlacement": model.placement(model.site, (*road.start, BELOW_GROUND)),
                "Representation": shape,
            }
            element = model.root(
                "IfcCivilElement",
                _place((*road.start, *road.end)),
                Name=f"Road {row.road}",
                ObjectType="Road",
                **placed,
            )
            facts = {"Length": Length(road.length), "Width": Length(road.width), "Cost": row.cost}
            model.describe([element], "Road", facts)
            elements.append(element)
        model.layer("ROADS", elements)
        return elements


def _place(numbers: Iterable[float]) -> list[int]:
    """A piece has no name, and its number changes with the others. So it is known by where it lies."""
    return [round(1000 * number) for number in numbers]
