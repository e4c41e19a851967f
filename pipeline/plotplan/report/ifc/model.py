"""An IFC4 file in metres, and the few kinds of thing that go into it."""

import math
import uuid
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

import ifcopenshell
import ifcopenshell.guid
import shapely
from shapely.geometry.base import BaseGeometry

from plotplan.plant.grid import Grid, turned
from plotplan.report.parts import Block, Part
from plotplan.results.text import printable
from plotplan.version import __version__

Entity = ifcopenshell.entity_instance
Vector = Sequence[float]


class Length(float):
    """A property in metres."""


class Container(NamedTuple):
    """The site, a building or a storey. All lie along the grid, and what they hold is placed from them."""

    entity: Entity
    at: Vector  # on the grid
    elements: list[Entity]


class Model:
    """Places are given on the grid, and a map conversion leads from there to the survey.

    Only the site itself stands at `origin`, so that viewers keep their precision.
    """

    def __init__(self, name: str, made: datetime, origin: Vector, grid: Grid, crs: str | None) -> None:
        self.file = ifcopenshell.file(schema="IFC4")
        self.new = self.file.create_entity
        self._namespace = uuid.uuid5(uuid.NAMESPACE_OID, name)
        self.direction, self.style = cache(self._direction), cache(self._style)
        header = self.file.header.file_name
        header.name, header.time_stamp = label(name), f"{made:%Y-%m-%dT%H:%M:%S}"
        header.originating_system = f"plotplan {__version__}"
        self.file.header.file_description.description = ("ViewDefinition [DesignTransferView]",)
        self.zero, self.flat_zero = self.axes((0, 0, 0)), self.new("IfcAxis2Placement2D", self.point((0, 0)))
        context = self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-6, self.zero)
        context.TrueNorth = self.direction(*turned(0, 1, -grid.degrees))
        self._body = self.new(
            "IfcGeometricRepresentationSubContext", "Body", "Model", ParentContext=context, TargetView="MODEL_VIEW"
        )
        named = {"LENGTH": "METRE", "AREA": "SQUARE_METRE", "VOLUME": "CUBIC_METRE", "PLANEANGLE": "RADIAN"}
        units = [self.new("IfcSIUnit", UnitType=f"{kind}UNIT", Name=unit) for kind, unit in named.items()]
        assigned = self.new("IfcUnitAssignment", units)
        project = self.root(
            "IfcProject", "", Name=label(name), RepresentationContexts=[context], UnitsInContext=assigned
        )
        # A map's coordinates are too large for a model, so with no grid to take them off, the conversion does.
        zero = origin if crs and grid == Grid() else (0, 0)
        system = self.new("IfcProjectedCRS", label(crs) or "Site survey", MapUnit=units[0])
        self.new(
            "IfcMapConversion",
            context,
            system,
            *map(float, (*grid.in_survey(*zero), 0, *turned(1, 0, grid.degrees), 1)),
        )
        placement = self.new("IfcLocalPlacement", None, self.axes((origin[0] - zero[0], origin[1] - zero[1], 0)))
        site = self.root("IfcSite", "", Name=label(name), ObjectPlacement=placement, CompositionType="ELEMENT")
        self.site = Container(site, (*origin, 0), [])
        self.aggregate(project, [site])

    def root(self, kind: str, key: object, **attributes: object) -> Entity:
        """Its GlobalId follows from its key, so CAD knows an item again in the next run's file."""
        guid = ifcopenshell.guid.compress(uuid.uuid5(self._namespace, f"{kind} {key!a}").hex)
        return self.new(kind, GlobalId=guid, **attributes)

    def aggregate(self, whole: Entity, parts: Sequence[Entity]) -> None:
        self.root("IfcRelAggregates", whole.GlobalId, RelatingObject=whole, RelatedObjects=parts)

    def container(self, kind: str, key: object, at: Vector, within: Container, **attributes: object) -> Container:
        placed = {"ObjectPlacement": self.placement(within, at), "CompositionType": "ELEMENT"}
        return Container(self.root(kind, key, **placed, **attributes), at, [])

    def close(self, container: Container) -> None:
        """Once it has all its elements."""
        space, _, elements = container
        if elements:
            self.root(
                "IfcRelContainedInSpatialStructure", space.GlobalId, RelatingStructure=space, RelatedElements=elements
            )

    def describe(self, things: Sequence[Entity], title: str, facts: Mapping[str, str | float | None]) -> None:
        values = [
            self.new("IfcPropertySingleValue", name, None, self._value(fact))
            for name, fact in facts.items()
            if fact is not None
        ]
        key = things[0].GlobalId
        properties = self.root("IfcPropertySet", key, Name=f"plotplan_{title}", HasProperties=values)
        self.root("IfcRelDefinesByProperties", key, RelatedObjects=things, RelatingPropertyDefinition=properties)

    def _value(self, fact: str | float) -> Entity:
        if isinstance(fact, str):
            return self.new("IfcText", printable(fact))
        kinds = {bool: "IfcBoolean", int: "IfcInteger", Length: "IfcLengthMeasure"}
        return self.new(kinds.get(type(fact), "IfcReal"), fact if isinstance(fact, int) else float(fact))

    def point(self, at: Vector) -> Entity:
        return self.new("IfcCartesianPoint", [float(part) for part in at])

    def _direction(self, *direction: float) -> Entity:
        return self.new("IfcDirection", [float(part) for part in direction])

    def axes(self, at: Vector, z: Vector | None = None, x: Vector | None = None) -> Entity:
        return self.new("IfcAxis2Placement3D", self.point(at), *(axis and self.direction(*axis) for axis in (z, x)))

    def placement(self, within: Container, at: Vector, z: Vector | None = None, x: Vector | None = None) -> Entity:
        offset = [part - zero for part, zero in zip(at, within.at, strict=True)]
        return self.new("IfcLocalPlacement", within.entity.ObjectPlacement, self.axes(offset, z, x))

    def _style(self, colour: str, transparency: float = 0.0) -> Entity:
        rgb = self.new("IfcColourRgb", None, *(channel / 255 for channel in bytes.fromhex(colour[1:])))
        return self.new("IfcSurfaceStyle", colour, "BOTH", [self.new("IfcSurfaceStyleShading", rgb, transparency)])

    def extruded(self, profile: Entity, depth: float, position: Entity | None = None) -> Entity:
        position = position or self.zero
        return self.new("IfcExtrudedAreaSolid", profile, position, self.direction(0, 0, 1), float(depth))

    def block(self, length: float, width: float, height: float, position: Entity | None = None) -> Entity:
        """From the middle of its foot."""
        profile = self.new("IfcRectangleProfileDef", "AREA", None, self.flat_zero, length, width)
        return self.extruded(profile, height, position)

    def solid(self, part: Part) -> Entity:
        if isinstance(part, Block):
            (x0, y0, z0), (x1, y1, z1) = part
            return self.block(x1 - x0, y1 - y0, z1 - z0, self.axes(((x0 + x1) / 2, (y0 + y1) / 2, z0)))
        (start, first), (stop, last) = part.profile[0], part.profile[-1]
        along, aside, third = (tuple(int(k == (part.axis + n) % 3) for k in range(3)) for n in range(3))
        if len(part.profile) == 2 and first == last:
            return self.extruded(self.disc(first), stop - start, self.axes(part.at(start), along, aside))
        points = [self.point(at) for at in dict.fromkeys([(start, 0), *part.profile, (stop, 0)])]
        half = self.new("IfcArbitraryClosedProfileDef", "AREA", None, self.new("IfcPolyline", [*points, points[0]]))
        axis = self.new("IfcAxis1Placement", self.zero.Location, self.direction(1, 0, 0))
        return self.new("IfcRevolvedAreaSolid", half, self.axes(part.origin, third, along), axis, math.tau)

    def prisms(self, area: BaseGeometry, zero: Vector, height: float) -> list[Entity]:
        """One for each part of an area on the site, for a product that is placed at `zero`."""

        def curve(ring: shapely.LinearRing) -> Entity:
            points = [self.point((x - zero[0], y - zero[1])) for x, y in ring.coords[:-1]]
            return self.new("IfcPolyline", [*points, points[0]])

        def profile(part: shapely.Polygon) -> Entity:
            holes = [[*map(curve, part.interiors)]] if part.interiors else []
            kind = "IfcArbitraryProfileDefWithVoids" if holes else "IfcArbitraryClosedProfileDef"
            return self.new(kind, "AREA", None, curve(part.exterior), *holes)

        return [self.extruded(profile(part), height) for part in shapely.get_parts(area) if part.area]

    def layer(self, name: str, elements: Iterable[Entity]) -> None:
        if bodies := [each.Representation.Representations[0] for each in elements if each.Representation]:
            self.new("IfcPresentationLayerAssignment", name, None, bodies)

    def disc(self, radius: float) -> Entity:
        return self.new("IfcCircleProfileDef", "AREA", None, self.flat_zero, radius)

    def body(self, items: Sequence[Entity], colour: str | None, kind: str = "SweptSolid", clear: float = 0.0) -> Entity:
        """`clear` is its transparency."""
        for item in items if colour else ():
            self.new("IfcStyledItem", item, [self.style(colour, clear)])
        return self.new("IfcShapeRepresentation", self._body, "Body", kind, items)

    def shape(
        self, items: Sequence[Entity], colour: str | None, kind: str = "SweptSolid", clear: float = 0.0
    ) -> Entity | None:
        return (
            self.new("IfcProductDefinitionShape", None, None, [self.body(items, colour, kind, clear)])
            if items
            else None
        )


def label(text: str | None) -> str | None:
    return text and printable(text)[:255]
