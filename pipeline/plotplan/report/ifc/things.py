"""Items and features, each in its IFC class and with its shape."""

import numpy as np

from plotplan.plant.kinds import kind_of
from plotplan.plant.orientation import Orientation
from plotplan.report import equipment, outlines, solids
from plotplan.report.drawing.palette import module_colours, tint
from plotplan.report.ifc.model import Container, Entity, Length, Model, Vector, label
from plotplan.report.ifc.streets import BELOW_GROUND, PAVING, Streets
from plotplan.results.run import Entry, Run, item_box, row_of

_CLASSES = {
    "pump": "IfcPump",
    "compressor": "IfcCompressor",
    "exchanger": "IfcHeatExchanger",
    "air-cooler": "IfcHeatExchanger",
    "vessel": "IfcTank",
    "tank": "IfcTank",
    "sphere": "IfcTank",
    "filter": "IfcFilter",
    "valve": "IfcValve",
}


class Things:
    def __init__(self, model: Model, run: Run, streets: Streets) -> None:
        self.model, self.run, self._streets, self._colours = model, run, streets, module_colours(run)
        self._nozzles = solids.nozzles(run) | equipment.nozzles(run)

    def add(self, thing: Entry, within: Container) -> Entity:
        """One that has a front has its own x axis pointing there."""
        model, turns = self.model, (thing.front_degrees or 0) // 90
        (x, y), back = item_box(thing).centre, Orientation(-turns % 4)
        foot, bodies = self._item(thing, back) if thing.id in self.run.items else self._feature(thing)
        bodies += [self._nozzle(bar, (x, y, foot), back) for bar in self._nozzles.get(thing.id, ())]
        axes = ((0, 0, 1), (*Orientation(turns).point(1, 0), 0)) if turns else ()
        element = model.root(
            _CLASSES.get(kind_of(thing.type) or "", "IfcBuildingElementProxy"),
            thing.id,
            Name=label(thing.id),
            Tag=label(thing.id),
            Description=label(thing.name),
            ObjectType=label(thing.type),
            ObjectPlacement=model.placement(within, (x, y, foot if bodies else 0), *axes),
            Representation=model.shape(bodies, tint(self._colours[thing.module], 0.6)),
        )
        model.describe([element], "Equipment", self._facts(thing))
        within.elements.append(element)
        return element

    def _item(self, item: Entry, back: Orientation) -> tuple[float, list[Entity]]:
        """Its foot, and its solids in its own frame."""
        shift = *back.point(-item.site_x_m, -item.site_y_m), -item.elevation_m
        return item.elevation_m, [self.model.solid(part.placed(back, shift)) for part in equipment.parts_of(item)]

    def _feature(self, feature: Entry) -> tuple[float, list[Entity]]:
        """A flat one lies just below the ground, and a point has no body. Pipes lie in a rack, so it is never solid."""
        model, box, steel = self.model, item_box(feature), self._streets.steel
        if steel.get(feature.id):
            return 0, self._streets.members(feature.id, box.centre)
        height, foot = (feature.height_m, 0) if feature.height_m and feature.id not in steel else (PAVING, BELOW_GROUND)
        if outlines.is_round(feature):
            return foot, [model.extruded(model.disc(box.length / 2), height)]
        if not self.run.shapes[feature.id].is_box:
            return foot, model.prisms(self.run.shapes[feature.id].geometry, box.centre, height)
        return foot, [model.block(box.length, box.width, height)] if box.area else []

    def _nozzle(self, bar: solids.Bar, zero: Vector, back: Orientation) -> Entity:
        start, step = (
            (*back.point(x, y), z) for x, y, z in (np.subtract(bar.start, zero), np.subtract(bar.stop, bar.start))
        )
        way = np.round(np.divide(step, length := float(np.linalg.norm(step))))
        position = self.model.axes(start, tuple(way), tuple(np.roll(np.abs(way), 1)))
        return self.model.extruded(self.model.disc(bar.thickness / 2), length, position)

    def _facts(self, thing: Entry) -> dict[str, str | float | None]:
        is_item = thing.id in self.run.items
        sides = (thing.length_m, thing.width_m) if is_item else item_box(thing)[2:]
        facts = {"Tag": thing.id, "Type": thing.type, "Existing": not is_item, "PurchaseCost": thing.purchase_cost}
        facts |= dict(zip(("Length", "Width", "Height"), map(Length, (*sides, thing.height_m)), strict=True))
        if is_item:
            facts |= {"Module": thing.module, "Floor": thing.floor, "WeightKg": thing.weight_kg, "Shape": thing.shape}
            facts |= {"OpenAbove": thing.open_above or None, "Row": ", ".join(row_of(thing)) or None}
        if hazard := self.run.hazards.get(thing.id):
            facts |= {"HazardRadius": Length(hazard.radius_m), "Protection": hazard.protection}
            facts["Scenarios"] = ", ".join(row.scenario for row in self.run.scenarios[thing.id]) or None
            facts["Likelihood"] = hazard.likelihood if self.run.has_frequencies else None
        return facts | {"Clearance": Length(thing.clearance_m)}
