"""The plant file's records of modules: their floors, rules and pins."""

from typing import Annotated, Literal

from pydantic import Field

from plotplan.plant.records.quantities import (
    Distance,
    Floor,
    Mass,
    Name,
    Record,
    Rule,
    SiteCoordinate,
    Size,
    Turns,
    left_out_unless_given,
    quantity,
)


class FreeArea(Record):
    floor: Floor | None = None
    """The floor that the rule is for."""
    floor_of: Name | None = None
    """Instead of `floor`: the item on whose floor the rule holds."""
    fraction: Annotated[float, quantity("share", ge=0, lt=1)]
    """Share of the footprint that holds neither equipment nor strip."""

    @property
    def where(self) -> str:
        return f"floor {self.floor}" if self.floor else f"the floor of {self.floor_of}"


class KeepOut(Record):
    x: Distance
    """Low corner along x."""
    y: Distance
    """Low corner along y."""
    length: Size
    """Extent along x."""
    width: Size
    """Extent along y."""
    floors: tuple[Floor, ...] | None = Field(default=None, min_length=1)
    """Floors on which it holds; all if left out."""


class Structure(Record):
    floors: Floor
    """Number of floors, counted from 1."""
    floor_height: Size
    """From one floor to the next."""
    floors_built: Literal["all", "used"] = "all"
    """Pay for all floors, or only up to the highest one occupied."""
    overhang: bool = False
    """A tall item may stand on any floor and rise above the top one."""
    min_gap: Annotated[Distance, Rule("items on one floor keep {:g} m apart")] = 0
    """Least gap between items that share a floor."""
    edge_margin: Annotated[Distance, Rule("items keep {:g} m from the edge")] = 0
    """Least gap between an item and the footprint's edge."""
    maintenance_strip: Annotated[Distance, Rule("a strip {:g} m wide stays empty")] = 0
    """Width of an empty strip along the high-y edge, inside the footprint."""
    free_area: Annotated[tuple[FreeArea, ...], Rule("{0.fraction:.0%} of {0.where} stays free")] = ()
    """Shares of given floors that stay empty."""
    max_length: Annotated[Size | None, Rule("the plot is at most {:g} m long")] = None
    """Limit of the footprint along x."""
    max_width: Annotated[Size | None, Rule("the plot is at most {:g} m wide")] = None
    """Limit of the footprint along y."""
    side_step: Annotated[Size | None, Rule("both sides are multiples of {:g} m")] = None
    """Both sides of the footprint are multiples of this."""
    keep_out: Annotated[
        tuple[KeepOut, ...], Rule("{0.length:g} × {0.width:g} m from ({0.x:g}, {0.y:g}) stay clear")
    ] = ()
    """Passages and lay-down areas that no item or clearance enters."""
    max_imbalance: Annotated[Distance | None, Rule("the centre of gravity lies within {:g} m of the centre")] = None
    """How far the centre of gravity may lie from the footprint's centre, along each axis."""
    access_beyond: Distance = left_out_unless_given(0)
    """How far an item's access space may reach out of the footprint."""
    max_weight: Annotated[Mass | None, Rule("a module holds at most {:,.10g} kg")] = None
    """Limit of the equipment's weight: what the crane or barge takes."""


class StructureOverride(Record):
    """The keys of `structure` for one module. A key left out keeps the plant's value."""

    floors: Floor | None = None
    floor_height: Size | None = None
    floors_built: Literal["all", "used"] | None = None
    overhang: bool | None = None
    min_gap: Distance | None = None
    edge_margin: Distance | None = None
    maintenance_strip: Distance | None = None
    free_area: tuple[FreeArea, ...] | None = None
    max_length: Size | None = None
    max_width: Size | None = None
    side_step: Size | None = None
    keep_out: tuple[KeepOut, ...] | None = None
    max_imbalance: Distance | None = None
    access_beyond: Distance | None = None
    max_weight: Mass | None = None


class ModulePin(Record):
    x: SiteCoordinate | None = None
    """Low corner of its box on the grid, along x."""
    y: SiteCoordinate | None = None
    """Low corner of its box on the grid, along y."""
    turns: Turns | None = None
    """Quarter turns, anticlockwise."""
    mirrored: bool | None = None
    """Whether it is mirrored (x → −x) before it is turned."""


class ModuleSettings(Record):
    structure: StructureOverride = StructureOverride()
    """Overrides of `structure` for this module."""
    at: Annotated[ModulePin, Rule("is pinned at {}")] = ModulePin()
    """Pins its position or orientation on the site."""
    same_as: Annotated[Name | None, Rule("repeats {}")] = None
    """The module whose layout it repeats. Items pair up in the file's order, and must agree in size."""
    road: bool = left_out_unless_given(True)
    """Whether it must front a road, if the site has `roads`."""
