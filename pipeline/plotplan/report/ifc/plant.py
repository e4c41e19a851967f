"""The site, with a building for each module and a storey for each floor; and what stands in them."""

from collections import defaultdict

import numpy as np
import shapely

from plotplan.layout.neighbours import in_plan
from plotplan.plant.box import Box
from plotplan.plant.records.site import RACK, ROAD, SITE
from plotplan.report import outlines, solids, streets
from plotplan.report.drawing.palette import ACCESS, DECK, RULE, module_colours, tint
from plotplan.report.ifc.model import Entity, Length, Model, label
from plotplan.report.ifc.pipes import Pipes
from plotplan.report.ifc.streets import BELOW_GROUND, PAVING, Streets
from plotplan.results.run import Entry, Run, area_box, front_of, item_box, row_of

_SLAB, _AROUND = 0.1, 0.15  # metres: a floor's thickness, and the gap around all that passes through it
_CLASSES = {
    "IfcPump": ("pump",),
    "IfcCompressor": ("compressor",),
    "IfcHeatExchanger": ("exchanger", "cooler", "condenser", "reboiler"),
    "IfcTank": ("tank", "vessel", "drum", "column", "sphere"),
    "IfcValve": ("valve",),
}


def ifc_file(run: Run) -> bytes:
    return _Plant(run).model.file.to_string().encode()


class _Plant:
    def __init__(self, run: Run) -> None:
        self.run, self.colours = run, module_colours(run)
        origin = (
            [round(part) for part in area_box(next(iter(run.modules.values())))[:2]] if run.summary.anchored else (0, 0)
        )
        self.model = model = Model(run.summary.plant, run.summary.started_at, origin, run.grid)
        items = [solids.solid(item_box(item), item.elevation_m, item.height_m) for item in run.items.values()]
        self._solids = np.vstack([items, solids.extents(solids.pipe_bars(run))])
        self._nozzles, self._streets = solids.nozzles(run), Streets(model, run)
        self._holes = shapely.STRtree(in_plan(self._solids, _AROUND))

        contents: dict[tuple[str, int], list[Entity]] = defaultdict(list)  # by module and floor
        elements = {tag: self._thing(thing) for tag, thing in run.things.items()}
        for tag, thing in run.things.items():
            contents[thing.module, thing.floor].append(elements[tag])
        for name, kind in (("EXISTING-ROADS", ROAD), ("EXISTING-RACKS", RACK)):
            model.layer(name, (elements[feature.id] for feature in streets.features_of_type(run, kind)))
        pipes = Pipes(model, run)
        for line in (line for line in run.lines if line.line in run.routes):
            contents[line.scope, 1 if line.scope == SITE else 0] += pipes.add(line)
        contents[SITE, 1] += [*self._streets.racks(), *self._streets.roads()]
        contents[SITE, 1] += [self._fence()] if run.fence else []
        model.contain(model.site, contents[SITE, 1])
        model.aggregate(model.site, [self._module(module, contents) for module in run.modules.values()])
        facts = {"Run": run.summary.run_id, "TotalCost": run.summary.total_cost, "Currency": run.summary.currency}
        facts |= {"RoutedCost": run.summary.routed_cost, "AllInCost": run.summary.all_in_cost}
        model.describe([model.site], "Run", facts)

    def _module(self, module: Entry, contents: dict[tuple[str, int], list[Entity]]) -> Entity:
        model, name, box = self.model, module.module, area_box(module)
        space = {"CompositionType": "ELEMENT"}
        building = model.root(
            "IfcBuilding", name, Name=label(name), ObjectPlacement=model.placement((*box[:2], 0)), **space
        )
        storeys = []
        for floor in range(1, max(module.floors_built, *(item.floor for item in self.run.members[name])) + 1):
            z = (floor - 1) * module.floor_height_m
            level = {"Name": f"Floor {floor}", "Elevation": z, "ObjectPlacement": model.placement((*box[:2], z))}
            storeys.append(storey := model.root("IfcBuildingStorey", (name, floor), **level, **space))
            model.contain(storey, [*contents[name, floor], self._slab(name, floor, box, z)])
            if spaces := [self._access(each) for each in self.run.access_in[name] if each.floor == floor]:
                model.aggregate(storey, spaces)
        model.aggregate(building, storeys)
        model.contain(building, contents[name, 0])
        facts = {"Length": Length(module.length_m), "Width": Length(module.width_m), "WeightKg": module.weight_kg}
        model.describe(
            [building], "Module", facts | {"Repeats": module.same_as, "Cost": self.run.costs[name].total_cost}
        )
        return building

    def _access(self, space: Entry) -> Entity:
        """A space is no element, so clash tests pass over it unless they are asked not to."""
        model, box, item = self.model, area_box(space), self.run.items[space.id]
        height = min(space.headroom_m or item.height_m, self.run.modules[space.module].floor_height_m - _SLAB)
        entity = model.root(
            "IfcSpace",
            (space.id, space.side),
            Name=label(f"{space.id}, {space.side}"),
            ObjectType="Access space",
            PredefinedType="USERDEFINED",
            CompositionType="ELEMENT",
            ObjectPlacement=model.placement((*box.centre, item.elevation_m)),
            Representation=model.shape([model.block(box.length, box.width, max(height, _SLAB))], ACCESS, clear=0.75),
        )
        model.describe([entity], "Access", {"Item": space.id, "Side": space.side})
        return entity

    def _slab(self, name: str, floor: int, box: Box, z: float) -> Entity:
        model, plan = self.model, outlines.shape_of(box)
        near = self._holes.query(plan)
        through = near[(self._solids[near, 2] < z - 1e-4) & (self._solids[near, 5] > z - _SLAB - _AROUND)]
        openings = (outlines.shape_of(item_box(item)) for item in self.run.openings(name, floor))
        plan = plan.difference(shapely.union_all([*self._holes.geometries[through], *openings]))

        # Opened and closed again, since slivers and holes that touch are no valid profile.
        plan = plan.buffer(-0.01, join_style="mitre").buffer(0.009, join_style="mitre")
        shape = model.shape(model.prisms(plan, box[:2], _SLAB), DECK if z else RULE)
        placed = {"ObjectPlacement": model.placement((box.x, box.y, z - _SLAB)), "Representation": shape}
        return model.root(
            "IfcSlab", (name, floor), Name=label(f"{name}, floor {floor}"), PredefinedType="FLOOR", **placed
        )

    def _thing(self, thing: Entry) -> Entity:
        """An item, or a feature. A flat one lies just below the ground, and a point has no body.

        An item that has a front has its own x axis pointing there.
        """
        model, box, is_item = self.model, item_box(thing), thing.id in self.run.items
        height, foot = (thing.height_m, thing.elevation_m) if thing.height_m else (PAVING, BELOW_GROUND)
        if thing.id in self._streets.steel:  # pipes lie in it, so it is never solid
            height, foot = PAVING, BELOW_GROUND
        front = front_of(thing)
        axes = ((0, 0, 1), (*front, 0)) if front else ()
        if self._streets.steel.get(thing.id):
            bodies, foot = self._streets.members(thing.id, box.centre), 0
        elif front:
            bodies = [model.block(thing.length_m, thing.width_m, height)]
        elif not is_item and outlines.is_round(thing):
            bodies = [model.extruded(model.disc(box.length / 2), height)]
            bodies += [self._nozzle(bar, box) for bar in self._nozzles.get(thing.id, ())]
        elif not is_item and not self.run.shapes[thing.id].is_box:
            bodies = model.prisms(self.run.shapes[thing.id].geometry, box.centre, height)
        else:
            bodies = [model.block(box.length, box.width, height)] if box.area else []
        words = (thing.type or "").lower()
        kind = next(
            (kind for kind, keys in _CLASSES.items() if any(key in words for key in keys)), "IfcBuildingElementProxy"
        )
        element = model.root(
            kind,
            thing.id,
            Name=label(thing.id),
            Tag=label(thing.id),
            Description=label(thing.name),
            ObjectType=label(thing.type),
            ObjectPlacement=model.placement((*box.centre, foot if bodies else 0), *axes),
            Representation=model.shape(bodies, tint(self.colours[thing.module], 0.6)),
        )
        sides = (thing.length_m, thing.width_m) if is_item else box[2:]
        facts = {"Tag": thing.id, "Type": thing.type, "Existing": not is_item, "PurchaseCost": thing.purchase_cost}
        facts |= dict(zip(("Length", "Width", "Height"), map(Length, (*sides, thing.height_m)), strict=True))
        facts |= {"Module": thing.module, "Floor": thing.floor, "WeightKg": thing.weight_kg} if is_item else {}
        facts |= {"OpenAbove": thing.open_above or None, "Row": ", ".join(row_of(thing)) or None} if is_item else {}
        if hazard := self.run.hazards.get(thing.id):
            facts |= {"HazardRadius": Length(hazard.radius_m), "Protection": hazard.protection}
            facts["Scenarios"] = ", ".join(row.scenario for row in self.run.scenarios[thing.id]) or None
            facts["Likelihood"] = hazard.likelihood if self.run.has_frequencies else None
        model.describe([element], "Equipment", facts | {"Clearance": Length(thing.clearance_m)})
        return element

    def _nozzle(self, bar: solids.Bar, tank: Box) -> Entity:
        step = np.subtract(bar.stop, bar.start)
        length, start = float(np.linalg.norm(step)), np.subtract(bar.start, (*tank.centre, 0))
        position = self.model.axes(tuple(start), tuple(np.round(step / length)), (0, 0, 1))
        return self.model.extruded(self.model.disc(bar.thickness / 2), length, position)

    def _fence(self) -> Entity:
        model, (x0, y0) = self.model, self.run.fence[0]
        points = [model.point((x - x0, y - y0, 0)) for x, y in self.run.fence]
        line = model.body([model.new("IfcPolyline", [*points, points[0]])], None, "Curve3D")
        line.RepresentationIdentifier = "Annotation"
        shape = model.new("IfcProductDefinitionShape", None, None, [line])
        return model.root(
            "IfcAnnotation", "", Name="Fence", ObjectPlacement=model.placement((x0, y0, 0)), Representation=shape
        )
