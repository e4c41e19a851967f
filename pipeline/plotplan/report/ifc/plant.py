"""The site, with a building for each module and a storey for each floor; and what stands in them."""

import numpy as np
import shapely

from plotplan.layout.neighbours import in_plan
from plotplan.plant.box import Box
from plotplan.plant.records.site import RACK, ROAD, SITE
from plotplan.report import outlines, solids, streets
from plotplan.report.drawing.palette import ACCESS, DECK, RULE
from plotplan.report.ifc.model import Container, Entity, Length, Model, label
from plotplan.report.ifc.pipes import Pipes
from plotplan.report.ifc.streets import Streets
from plotplan.report.ifc.things import Things
from plotplan.results.run import Entry, Run, area_box, item_box

_SLAB, _AROUND = 0.1, 0.15  # metres: a floor's thickness, and the gap around all that passes through it


def ifc_file(run: Run) -> bytes:
    return _Plant(run).model.file.to_string().encode()


class _Plant:
    def __init__(self, run: Run) -> None:
        self.run, summary = run, run.summary
        origin = (
            [round(part) for part in area_box(next(iter(run.modules.values())))[:2]] if summary.anchored else (0, 0)
        )
        self.model = model = Model(summary.plant, summary.started_at, origin, run.grid, summary.crs)
        items = [solids.solid(item_box(item), item.elevation_m, item.height_m) for item in run.items.values()]
        self._solids = np.vstack([items, solids.extents(solids.pipe_bars(run))])
        self._holes = shapely.STRtree(in_plan(self._solids, _AROUND))
        on_the_ground = Streets(model, run)
        self._things, self._pipes = Things(model, run, on_the_ground), Pipes(model, run)

        features = {tag: self._things.add(feature, model.site) for tag, feature in run.features.items()}
        for name, kind in (("EXISTING-ROADS", ROAD), ("EXISTING-RACKS", RACK)):
            model.layer(name, (features[feature.id] for feature in streets.features_of_type(run, kind)))
        self._add_pipes(SITE, run.lines, model.site)
        model.site.elements.extend([*on_the_ground.racks(), *on_the_ground.roads()])
        model.site.elements.extend([self._fence()] if run.fence else [])
        model.close(model.site)
        model.aggregate(model.site.entity, [*map(self._module, run.modules.values())])
        facts = {"Run": run.summary.run_id, "TotalCost": run.summary.total_cost, "Currency": run.summary.currency}
        facts |= {"RoutedCost": run.summary.routed_cost, "AllInCost": run.summary.all_in_cost}
        model.describe([model.site.entity], "Run", facts)

    def _add_pipes(self, scope: str, lines: list[Entry], within: Container) -> None:
        for line in lines:
            if line.scope == scope and line.line in self.run.routes:
                self._pipes.add(line, within)

    def _module(self, module: Entry) -> Entity:
        model, name = self.model, module.module
        building = model.container("IfcBuilding", name, (*area_box(module)[:2], 0), model.site, Name=label(name))
        floors = range(1, max(module.floors_built, *(item.floor for item in self.run.members[name])) + 1)
        model.aggregate(building.entity, [self._storey(module, floor, building) for floor in floors])
        self._add_pipes(name, self.run.lines_of[name], building)
        model.close(building)
        facts = {"Length": Length(module.length_m), "Width": Length(module.width_m), "WeightKg": module.weight_kg}
        model.describe(
            [building.entity], "Module", facts | {"Repeats": module.same_as, "Cost": self.run.costs[name].total_cost}
        )
        return building.entity

    def _storey(self, module: Entry, floor: int, building: Container) -> Entity:
        model, name, z = self.model, module.module, (floor - 1) * module.floor_height_m
        at, facts = (*building.at[:2], z), {"Name": f"Floor {floor}", "Elevation": z}
        storey = model.container("IfcBuildingStorey", (name, floor), at, building, **facts)
        for item in (item for item in self.run.members[name] if item.floor == floor):
            self._things.add(item, storey)
        storey.elements.append(self._slab(name, floor, area_box(module), storey))
        model.close(storey)
        if spaces := [self._access(each, storey) for each in self.run.access_in[name] if each.floor == floor]:
            model.aggregate(storey.entity, spaces)
        return storey.entity

    def _access(self, space: Entry, storey: Container) -> Entity:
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
            ObjectPlacement=model.placement(storey, (*box.centre, item.elevation_m)),
            Representation=model.shape([model.block(box.length, box.width, max(height, _SLAB))], ACCESS, clear=0.75),
        )
        model.describe([entity], "Access", {"Item": space.id, "Side": space.side})
        return entity

    def _slab(self, name: str, floor: int, box: Box, storey: Container) -> Entity:
        model, plan, z = self.model, outlines.shape_of(box), storey.at[2]
        near = self._holes.query(plan)
        through = near[(self._solids[near, 2] < z - 1e-4) & (self._solids[near, 5] > z - _SLAB - _AROUND)]
        openings = (outlines.shape_of(item_box(item)) for item in self.run.openings(name, floor))
        plan = plan.difference(shapely.union_all([*self._holes.geometries[through], *openings]))

        # Opened and closed again, since slivers and holes that touch are no valid profile.
        plan = plan.buffer(-0.01, join_style="mitre").buffer(0.009, join_style="mitre")
        shape = model.shape(model.prisms(plan, box[:2], _SLAB), DECK if z else RULE)
        placed = {"ObjectPlacement": model.placement(storey, (box.x, box.y, z - _SLAB)), "Representation": shape}
        return model.root(
            "IfcSlab", (name, floor), Name=label(f"{name}, floor {floor}"), PredefinedType="FLOOR", **placed
        )

    def _fence(self) -> Entity:
        model, (x0, y0) = self.model, self.run.fence[0]
        points = [model.point((x - x0, y - y0, 0)) for x, y in self.run.fence]
        line = model.body([model.new("IfcPolyline", [*points, points[0]])], None, "Curve3D")
        line.RepresentationIdentifier = "Annotation"
        shape = model.new("IfcProductDefinitionShape", None, None, [line])
        return model.root(
            "IfcAnnotation",
            "",
            Name="Fence",
            ObjectPlacement=model.placement(model.site, (x0, y0, 0)),
            Representation=shape,
        )
