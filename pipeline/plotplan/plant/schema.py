"""The plant file, format 1."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, ValidationInfo, field_serializer, field_validator

from plotplan.plant.orientation import Pair
from plotplan.plant.records.equipment import Item, ItemType, Side, own_keys, with_types_applied
from plotplan.plant.records.hazards import Risk
from plotplan.plant.records.piping import (
    MAY_BE_FROM_SIZE,
    FromSize,
    NominalSize,
    PipePrice,
    Piping,
    Thickness,
    with_sizes_applied,
)
from plotplan.plant.records.quantities import (
    Attributes,
    Diameter,
    Distance,
    Money,
    MoneyPerArea,
    MoneyPerMetre,
    Name,
    Record,
    Rule,
    left_out_unless_given,
)
from plotplan.plant.records.site import Feature, Site
from plotplan.plant.records.structure import ModulePin, ModuleSettings, Structure
from plotplan.plant.records.title_block import TitleBlock

if TYPE_CHECKING:  # shapely is slow to import, and many plants have no feature
    from plotplan.plant.shapes import Shape

FORMAT = 1
_NO_SETTINGS = ModuleSettings()


class Prices(Record):
    land: MoneyPerArea = 0
    """Per m² of a module's footprint."""
    floor_area: MoneyPerArea = 0
    """Per m² of footprint, per floor built."""
    floor_fixed: Money = 0
    """Per floor built."""
    open_land: MoneyPerArea | None = None
    """Per m² of the site's bounding box that no module covers; the price of `land` if left out."""
    hook_up: Money = 0
    """Per line whose ends are not in one module."""
    pipe: tuple[PipePrice, ...] = left_out_unless_given(())
    """For the lines that have a `size` and no `pipe_cost`."""

    @property
    def of_open_land(self) -> float:
        return self.land if self.open_land is None else self.open_land


class Line(Record):
    source: Name = Field(alias="from")
    """The item or feature that sends."""
    target: Name = Field(alias="to")
    """The item or feature that receives."""
    name: str | None = None
    """Line number or description."""
    service: Name | None = None
    """What it carries."""
    piping_class: Name | None = Field(default=None, alias="class")
    """Its piping class, for `prices.pipe` and the take-off."""
    pipe_cost: Annotated[MoneyPerMetre, MAY_BE_FROM_SIZE]
    """Per metre of pipe. It may be left out if the line's `size` has a price."""
    horizontal_cost: MoneyPerMetre = 0
    """Pumping, per horizontal metre."""
    rise_cost: MoneyPerMetre = 0
    """Pumping, per metre that the flow rises."""
    fall_cost: MoneyPerMetre = 0
    """Per metre that the flow falls."""
    from_height: Distance = 0
    """Sending nozzle above its item's foot."""
    to_height: Distance = 0
    """Receiving nozzle above its item's foot."""
    size: NominalSize | None = None
    """Nominal size, such as `6 in`, `1-1/2"` or `DN150`. It gives `diameter` and `pipe_cost` if they are left out."""
    diameter: Annotated[Diameter | None, MAY_BE_FROM_SIZE] = None
    """Outside diameter; `piping.diameter` if the line has no size either."""
    insulation: Thickness = left_out_unless_given(0)
    """Thickness of its insulation, which adds twice that to its diameter."""
    gravity: bool = left_out_unless_given(False)
    """Its route never rises in the direction of flow."""
    from_side: Side | Literal["top"] | None = None
    """Where the sending nozzle is; any side if left out."""
    to_side: Side | Literal["top"] | None = None
    """Where the receiving nozzle is; any side if left out."""
    drop: Annotated[Distance | None, Rule("drops by {:g} m")] = None
    """Least height of the sending nozzle over the receiving one; `piping.drop` for a `gravity` line if left out."""
    attributes: Attributes | None = None
    """As for an item."""


class Spacing(Record):
    between: tuple[Name, Name]
    """Two ids or types."""
    gap: Distance
    """Least gap in plan, whatever their floors and modules."""


class Elevation(Record):
    above: Name
    """The higher item."""
    below: Name
    """The lower item."""
    by: Distance
    """Least height of the one's foot over the other's."""


class Upwind(Record):
    keep: Name
    """The id or type that stands further into the wind."""
    of: Name
    """The id or type that stands downwind of it."""
    by: Distance = 0
    """Least distance between their centres, along the wind."""


class Near(Record):
    keep: Name
    """An id or type. The rule holds for each item or feature that it names."""
    of: Name
    """An id or type, of which one other must be near."""
    within: Distance
    """Greatest gap in plan."""


class Plant(Record):
    """A plant as read. It is immutable. Rules that span several keys are in `checks`, which `load_plant` runs."""

    format: Literal[1] = 1
    """Version of the file format."""
    name: Name = "plant"
    """Label in the results; the file's name if left out."""
    currency: Name = "USD"
    """Label of all money."""
    structure: Structure
    """Floors and rules of every module."""
    modules: dict[Name, ModuleSettings] = Field(default={})
    """By module name: the keys of `structure` that differ in it, its pin, and what it repeats."""
    prices: Prices = Prices()
    """Land and floor prices."""
    site: Site = Site()
    """Rules between modules, the fence, and what is already there."""
    risk: Risk = Risk()
    """How exposure is measured and what protection is on offer."""
    types: dict[Name, ItemType] = left_out_unless_given({})
    """By type: defaults for any keys of an item but `id`, `type`, `at` and `attributes`. Its own hold instead."""
    equipment: tuple[Item, ...] = Field(min_length=1)
    """The items to place."""
    connections: tuple[Line, ...] = ()
    """The lines between them."""
    stacks: Annotated[tuple[tuple[Name, ...], ...], Rule("{} stand one above the other")] = ()
    """Lists of ids, bottom to top: same centre, each on the floor just above the one before."""
    rows: Annotated[tuple[tuple[Name, ...], ...], Rule("{} stand in a row")] = left_out_unless_given(())
    """Lists of ids that stand abreast in that order: on one floor, facing one way, and as close as the rules allow."""
    near: Annotated[tuple[Near, ...], Rule("{0.keep} stands within {0.within:g} m of {0.of}")] = left_out_unless_given(
        ()
    )
    """Greatest gaps between ids or types."""
    spacing: Annotated[tuple[Spacing, ...], Rule("{0.between[0]} and {0.between[1]} keep {0.gap:g} m apart")] = ()
    """Least gaps between ids or types. The largest that applies holds."""
    elevation: Annotated[tuple[Elevation, ...], Rule("{0.above} must be {0.by:g} m above {0.below}")] = ()
    """Height differences for gravity flow and pump suction."""
    upwind: Annotated[tuple[Upwind, ...], Rule("{0.keep} stands {0.by:g} m or more upwind of {0.of}")] = ()
    """Rules that keep one item or feature upwind of another."""
    piping: Piping | None = None
    """If it is given, even as `{}`, racks are planned with the layout, and the lines are routed."""
    title_block: TitleBlock | None = None
    """For the drawing's sheets."""

    @field_validator("equipment", mode="before")
    @classmethod
    def _typed(cls, items: object, earlier: ValidationInfo) -> object:
        return with_types_applied(items, earlier.data.get("types", {})) if isinstance(items, list | tuple) else items

    @field_serializer("equipment", mode="wrap")
    def _as_given(self, items: tuple[Item, ...], dump: SerializerFunctionWrapHandler) -> object:
        dumped = dump(items)
        if not self.types:
            return dumped
        return type(dumped)(own_keys(item, keys, self.types) for item, keys in zip(items, dumped, strict=True))

    @field_validator("connections", mode="before")
    @classmethod
    def _sized(cls, lines: object, earlier: ValidationInfo) -> object:
        prices = earlier.data.get("prices", Prices())  # they are absent if they have a fault
        return with_sizes_applied(lines, prices.pipe) if isinstance(lines, list | tuple) else lines

    def document(self) -> dict[str, Any]:
        """In the keys of its file, with defaults filled in, to be edited and read again."""
        document = self.model_dump(mode="json", exclude_none=True)
        for line, keys in zip(self.connections, document["connections"], strict=True):
            keys |= {key: value for key, value in line if isinstance(value, FromSize)}
        return document

    @cached_property
    def items(self) -> dict[str, Item]:
        return {item.id: item for item in self.equipment}

    @cached_property
    def features(self) -> dict[str, Feature]:
        return {feature.id: feature for feature in self.site.features}

    @cached_property
    def things(self) -> dict[str, Item]:
        """The items, then the features as the items of `SITE` that rules and prices take them for."""
        return self.items | {tag: feature.as_item(self.shapes[tag]) for tag, feature in self.features.items()}

    @property
    def shapes(self) -> dict[str, "Shape"]:
        """Of the features, on the grid."""
        return self.site.on_grid.shapes

    @property
    def fence(self) -> tuple[Pair, ...]:
        """Its corners on the grid; none if there is no fence."""
        return self.site.on_grid.fence

    @cached_property
    def named(self) -> dict[str, list[str]]:
        """For each id and type, the items and features that it stands for in a rule."""
        named: dict[str, list[str]] = {}
        for thing in self.things.values():
            for name in {thing.id, thing.type or thing.id}:
                named.setdefault(name, []).append(thing.id)
        return named

    @cached_property
    def all_rows(self) -> list[tuple[str, ...]]:
        """Those of `rows`, then those that `side_by_side` makes of the other items."""
        listed, spares = {tag for row in self.rows for tag in row}, dict[tuple[str | None, str], list[Item]]()
        for item in self.equipment:
            if item.id not in listed and "A" <= item.id[-1] <= "Z":
                spares.setdefault((item.module, item.id[:-1]), []).append(item)
        asked = (items for items in spares.values() if any(item.side_by_side for item in items))
        return [row for row in (*self.rows, *(tuple(sorted(item.id for item in each)) for each in asked)) if row[1:]]

    @cached_property
    def stack_of(self) -> dict[str, tuple[str, ...]]:
        """For each item and feature, its stack; or itself alone."""
        return {tag: (tag,) for tag in (*self.items, *self.features)} | {
            tag: stack for stack in self.stacks for tag in stack
        }

    @cached_property
    def anchored(self) -> bool:
        """Whether site coordinates are the user's own, so that the site is never shifted or turned."""
        pinned = any(settings.at != ModulePin() for settings in self.modules.values())
        return bool(self.site.boundary or self.site.features or pinned)

    @cached_property
    def has_site_rules(self) -> bool:
        """Whether it has rules that a module solved alone knows nothing of, besides the gaps between modules."""
        occupied = any(item.max_overpressure for item in self.equipment)
        return self.anchored or occupied or bool(self.upwind or self.repeats)

    @property
    def has_site_stage(self) -> bool:
        return len(self.members) > 1 or self.has_site_rules

    @property
    def is_routed(self) -> bool:
        """Whether anything is planned for its layout: routes, racks or roads."""
        return bool(self.piping or self.site.roads)

    @cached_property
    def needing_roads(self) -> list[str]:
        return [name for name in self.members if self.site.roads and self.settings_of(name).road]

    @cached_property
    def has_streets(self) -> bool:
        """Whether it needs racks or roads, which then have a say in its layout."""
        homes = ({self.things[tag].module for tag in (line.source, line.target)} for line in self.connections)
        return bool(self.needing_roads or (self.piping and any(len(ends) == 2 for ends in homes)))

    @cached_property
    def repeats(self) -> dict[str, list[str]]:
        """For each module that repeats or is repeated, all that share its layout, the original first."""
        by_original: dict[str, list[str]] = {}
        for name in self.members:
            chain = [name]
            while (other := self.settings_of(chain[-1]).same_as) in self.members and other not in chain:
                chain.append(str(other))
            if len(chain) > 1 and other not in chain:
                by_original.setdefault(chain[-1], [chain[-1]]).append(name)
        return {name: repeats for repeats in by_original.values() for name in repeats}

    @cached_property
    def members(self) -> dict[str, list[Item]]:
        """The labelled items of each module, in the file's order."""
        members: dict[str, list[Item]] = {}
        for item in self.equipment:
            if item.module:
                members.setdefault(item.module, []).append(item)
        return members

    @cached_property
    def inner_lines(self) -> dict[str | None, list[Line]]:
        """By module, the lines that have both ends in it."""
        lines: dict[str | None, list[Line]] = {}
        for line in self.connections:
            ends = self.items.get(line.source), self.items.get(line.target)
            if ends[0] and ends[1] and ends[0].module == ends[1].module:
                lines.setdefault(ends[0].module, []).append(line)
        return lines

    @cached_property
    def _structures(self) -> dict[str | None, Structure]:
        return {
            name: self.structure.replace(**{key: value for key, value in settings.structure if value is not None})
            for name, settings in self.modules.items()
        }

    def settings_of(self, module: str) -> ModuleSettings:
        return self.modules.get(module, _NO_SETTINGS)

    def structure_of(self, module: str | None) -> Structure:
        return self._structures.get(module, self.structure)

    def span(self, item: Item) -> int:
        """How many floors the item occupies."""
        structure = self.structure_of(item.module)
        # The allowance keeps 9.9 m on 3.3 m floors at three floors despite rounding.
        return max(1, min(math.ceil(item.height / structure.floor_height - 1e-9), structure.floors))
