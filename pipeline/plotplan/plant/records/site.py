"""The plant file's records of the site. They are in survey coordinates; `Site.on_grid` has them on the plant grid."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from pydantic import Field

from plotplan.plant.grid import Grid, angle_of_longest_side
from plotplan.plant.orientation import Pair
from plotplan.plant.records.equipment import Item
from plotplan.plant.records.hazards import Blast, Dow, Protection, Scenario
from plotplan.plant.records.quantities import (
    Attributes,
    Distance,
    Frequency,
    Money,
    MoneyPerMetre,
    Name,
    Overpressure,
    Record,
    Rule,
    Share,
    SiteCoordinate,
    Size,
    left_out_unless_given,
    quantity,
)

if TYPE_CHECKING:  # shapely is slow to import, and many plants have no feature
    from plotplan.plant.shapes import Shape

SITE = "site"
"""The scope of the features, and of all that lies between modules. No module may take this name."""
ROAD, RACK, GATE = "road", "rack", "gate"
"""The types of feature that have a meaning of their own."""

Corners = tuple[tuple[SiteCoordinate, SiteCoordinate], ...]


class Feature(Record):
    id: Name
    """Unique among features and items."""
    name: str | None = None
    """Description."""
    type: Name | None = None
    """Its class, for `spacing`, `near` and `upwind`. A `road`, a `rack` and a `gate` are used as such."""
    x: SiteCoordinate | None = None
    """Low corner of its box along x, or the centre of its circle. Required without `outline` or `path`."""
    y: SiteCoordinate | None = None
    """Likewise along y."""
    length: Distance = 0
    """Extent of its box along x. Without a size it is a point, such as a tie-in."""
    width: Distance = 0
    """Extent of its box along y, or across its `path`."""
    outline: Corners | None = None
    """The corners `[x, y]` of a simple polygon, in place of a box."""
    path: Corners | None = None
    """The points `[x, y]` of a centre line, in place of a box. It is `width` wide, with flat ends."""
    diameter: Size | None = None
    """Of a circle about `x`, `y`, in place of a box."""
    height: Distance = 0
    """For the drawings. In rules and prices it occupies floor 1 alone."""
    clearance: Distance = 0
    """Least gap to any footprint."""
    cost: Money = 0
    """The value that hazards expose."""
    crossable: bool = False
    """Racks and new roads may cross it, as they would a ditch. Footprints keep off it in any case."""
    exposure_radius: Size | None = None
    """Reach of its fire. Needs `damage_factor`."""
    damage_factor: Share | None = None
    """Share of the exposed value that its fire destroys."""
    dow: Dow | None = None
    """As for an item."""
    blast: Blast | None = None
    """As for an item."""
    frequency: Frequency | None = None
    """Events a year of its hazard; `risk.frequency` if left out."""
    scenarios: tuple[Scenario, ...] = left_out_unless_given(())
    """Several hazards, in place of one."""
    protection: tuple[Protection, ...] | None = Field(default=None, min_length=1)
    """Its own options, instead of `risk.protection`."""
    max_overpressure: Overpressure | None = None
    """What no other `blast` hazard may exceed at it: an occupied building."""
    attributes: Attributes | None = None
    """As for an item."""

    def shape_on(self, grid: Grid) -> "Shape":
        from plotplan.plant.shapes import Shape

        if self.outline:
            return Shape.of_outline(grid.of_all(self.outline))
        if self.path:
            return Shape.of_path(grid.of_all(self.path), self.width)
        x, y = self.x or 0, self.y or 0
        if self.diameter:
            return Shape.of_circle(grid.of(x, y), self.diameter)
        if not grid.degrees:
            return Shape.of_box(*grid.of(x, y), self.length, self.width)
        east, north = x + self.length, y + self.width
        return Shape.of_outline(grid.of_all([(x, y), (east, y), (east, north), (x, north)]))

    def as_item(self, shape: "Shape") -> Item:
        """With the size of its box on the grid."""
        keys = {key: value for key, value in self if key in Item.model_fields}
        keys.update(length=shape.box.length, width=shape.box.width)
        return Item.model_construct(module=SITE, **keys)


class GridSettings(Record):
    angle: Annotated[float, Field(ge=-360, le=360)] | Literal["auto"] = 0.0
    """Degrees anticlockwise from the survey's x to the plant's. `auto` follows the fence's longest side, within ±45."""
    origin: tuple[SiteCoordinate, SiteCoordinate] | None = None
    """The survey point `[x, y]` that is the plant's (0, 0); the fence's first corner if left out."""


class Layers(Record):
    """Each is a name or a pattern such as `V-ROAD*`, or a list of them."""

    boundary: tuple[Name, ...] = ("BOUNDARY",)
    """The drawing's layers that hold the fence: a name, a pattern such as `V-FENC*`, or a list of them."""
    features: tuple[Name, ...] = ("FEATURES",)
    """Those that hold features."""
    roads: tuple[Name, ...] = ()
    """Those that hold existing roads."""
    racks: tuple[Name, ...] = ()
    """Those that hold existing racks."""
    gates: tuple[Name, ...] = ()
    """Those that hold gates."""


class Roads(Record):
    width: Annotated[float, quantity("m", ge=0.1, le=100)] = 6
    """Of a new road."""
    cost: MoneyPerMetre = 0
    """Per metre of centre line."""
    piece_cost: Money = 0
    """Per straight piece."""
    reach: Distance = 6
    """The furthest that a road may lie from the side that it serves."""
    max_dead_end: Distance | None = None
    """The longest drive along new roads from any point to an existing road, a gate or a loop."""


class SiteOnGrid(NamedTuple):
    grid: Grid
    fence: tuple[Pair, ...]  # empty if there is none
    shapes: dict[str, "Shape"]  # by feature
    into_the_wind: Pair  # a unit vector, exact for winds along the grid


class Site(Record):
    module_gap: Annotated[Distance, Rule("modules keep {:g} m apart")] = 0
    """Least gap between footprints."""
    max_length: Annotated[Size | None, Rule("the site is at most {:g} m long")] = None
    """Limit of the box around all footprints, along x."""
    max_width: Annotated[Size | None, Rule("the site is at most {:g} m wide")] = None
    """The same along y."""
    drawing: Name | None = None
    """A DXF file that gives the fence and the features, from the plant file's folder."""
    drawing_units: Literal["m", "mm", "cm", "dm", "km", "in", "ft", "yd", "us_survey_ft"] | None = None
    """The unit that `drawing` is drawn in, instead of the one that its header names."""
    layers: Layers = left_out_unless_given(Layers())
    """Where `drawing` has what."""
    crs: Name | None = None
    """The survey's coordinate reference system, such as `EPSG:32640`, for the IFC file and the sheets."""
    grid: GridSettings | None = None
    """The plant grid, along which modules, racks, new roads and pipes lie. Without it, that is the survey's."""
    roads: Roads | None = None
    """If it is given, even as `{}`, new roads are planned so that every module fronts one."""
    boundary: Annotated[Corners | None, Rule("modules lie inside the fence")] = None
    """The fence: the corners `[x, y]` of a simple polygon, in either order. +y is north."""
    setback: Annotated[Distance, Rule("modules keep {:g} m from the fence")] = 0
    """Least straight distance from any footprint to the fence."""
    wind_from: Annotated[float, Field(ge=0, le=360)] | None = None
    """Where the prevailing wind comes from, in compass degrees."""
    fence_overpressure: Annotated[Overpressure | None, Rule("the fence takes at most {:g} kPa")] = None
    """What no `blast` hazard may exceed anywhere on the fence."""
    features: Annotated[tuple[Feature, ...], Rule("modules keep {0.clearance:g} m from {0.id}")] = ()
    """What is already there."""

    @cached_property
    def on_grid(self) -> SiteOnGrid:
        grid, fence = Grid(), self.boundary or ()
        if self.grid:
            degrees = angle_of_longest_side(fence) if self.grid.angle == "auto" else self.grid.angle
            grid = Grid(degrees, self.grid.origin or next(iter(fence), (0, 0)))
        wind = math.radians((self.wind_from or 0) + grid.degrees)
        shapes = {feature.id: feature.shape_on(grid) for feature in self.features}
        return SiteOnGrid(grid, grid.of_all(fence), shapes, (round(math.sin(wind), 15), round(math.cos(wind), 15)))
