"""The plant file's records of items, and what an item takes from its type."""

from collections.abc import Iterable, Mapping
from copy import copy
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import Field, create_model

from plotplan.plant.records.hazards import Blast, Dow, Protection, Scenario
from plotplan.plant.records.quantities import (
    Attributes,
    Coordinate,
    Distance,
    Floor,
    Frequency,
    Money,
    Name,
    Overpressure,
    Record,
    Rule,
    Share,
    Size,
    Turns,
    Weight,
    left_out_unless_given,
)

Side = Literal["front", "left", "back", "right"]
SIDES: tuple[Side, ...] = get_args(Side)
"""Anticlockwise from +x. After t quarter turns, side k faces the way that side (k + t) % 4 did."""
ItemShape = Literal[
    "box", "vertical-vessel", "horizontal-vessel", "tank", "sphere", "exchanger", "air-cooler", "pump", "compressor"
]
Depth = Distance | Annotated[str, Field(pattern=r"^\d{1,4}(\.\d+)? ?%$")]


class Access(Record):
    front: Depth = left_out_unless_given(0)
    """Depth of the space, which is as wide as the side: in metres, or as `110%` of the item's length."""
    back: Depth = left_out_unless_given(0)
    """Likewise."""
    left: Depth = left_out_unless_given(0)
    """In metres, or as a percentage of the item's width."""
    right: Depth = left_out_unless_given(0)
    """Likewise."""


class Pin(Record):
    x: Coordinate | None = None
    """Centre along x, in the item's module."""
    y: Coordinate | None = None
    """Centre along y, in the item's module."""
    floor: Floor | None = None
    """The floor it stands on."""
    rotated: bool | None = None
    """Whether its length lies along y."""
    turns: Turns | None = None
    """Its quarter turns in its module, anticlockwise."""

    @property
    def in_plan(self) -> bool:
        """Whether it ties the item to its module's frame."""
        return self.x is not None or self.y is not None


class Item(Record):
    id: Name
    """Unique tag."""
    name: str | None = None
    """Description."""
    type: Name | None = None
    """Class of equipment, for `types`, `spacing`, `near` and `upwind`."""
    module: Name | None = None
    """Its module; found from the graph if left out."""
    length: Size
    """Along x, or along y when rotated."""
    width: Size
    """Across its length."""
    height: Size
    """Sets how many floors it occupies."""
    shape: ItemShape | None = None
    """How it is drawn within its box, which is all that the rules take. If left out, its type and size suggest one."""
    cost: Money = 0
    """Purchase cost: the value that hazards expose."""
    weight: Weight | None = None
    """Mass, for `max_imbalance` and `max_weight`."""
    clearance: Annotated[Distance, Rule("needs {:g} m on every side")] = 0
    """Maintenance space on every side."""
    rotatable: Annotated[bool, Rule("may not be turned")] = True
    """Whether its length may lie along y. If not, it makes 0 or 2 quarter turns in its module."""
    access: Annotated[Access, Rule("needs access of {}")] = left_out_unless_given(Access())
    """Empty spaces beside it, such as for pulling a tube bundle. Unturned, its front is at +x and its left at +y."""
    open_above: Annotated[bool, Rule("has nothing above it")] = left_out_unless_given(False)
    """No item on a higher floor overlaps it in plan, but for those of its own stack."""
    max_from_edge: Annotated[Distance | None, Rule("stands within {:g} m of the edge")] = None
    """Greatest gap to the nearest edge of its footprint, such as a crane's reach."""
    side_by_side: Annotated[bool, Rule("stands in a row with its spares")] = left_out_unless_given(False)
    """It forms a row with those in its module whose ids differ only in a last capital letter: P-101A and P-101B."""
    floors: Annotated[tuple[Floor, ...] | None, Rule("may stand only on floor {}")] = Field(default=None, min_length=1)
    """The floors it may stand on; any if left out."""
    at: Annotated[Pin, Rule("is pinned at {}")] = Pin()
    """Pins whichever of its position, floor and turn are given."""
    exposure_radius: Size | None = None
    """Reach of its fire. Needs `damage_factor`."""
    damage_factor: Share | None = None
    """Share of the exposed value that its fire destroys."""
    dow: Dow | None = None
    """Radius and damage factor from Dow's Fire and Explosion Index."""
    blast: Blast | None = None
    """A damage curve from TNT equivalence."""
    frequency: Frequency | None = None
    """Events a year of its hazard; `risk.frequency` if left out."""
    scenarios: tuple[Scenario, ...] = left_out_unless_given(())
    """Several hazards, in place of one."""
    protection: tuple[Protection, ...] | None = Field(default=None, min_length=1)
    """Its own options, instead of `risk.protection`."""
    max_overpressure: Annotated[Overpressure | None, Rule("takes at most {:g} kPa")] = None
    """What no other `blast` hazard may exceed at it: an occupied building."""
    attributes: Attributes | None = None
    """Your own text and numbers by name, such as `{Vendor: Acme}`. They only pass through to the results."""

    @property
    def blasts(self) -> list[Blast]:
        return [blast for blast in (self.blast, *(each.blast for each in self.scenarios)) if blast]

    @property
    def access_depths(self) -> tuple[float, ...]:
        """In metres, for each of `SIDES`."""
        given = zip((getattr(self.access, side) for side in SIDES), (self.length, self.width) * 2, strict=True)
        return tuple(float(depth[:-1]) / 100 * extent if isinstance(depth, str) else depth for depth, extent in given)


def _optional_keys() -> dict[str, Any]:
    keys = {key: copy(info) for key, info in Item.model_fields.items() if key not in ("id", "type", "at", "attributes")}
    for info in keys.values():
        info.default, info.exclude_if = None, None
    return {key: (info.annotation | None, info) for key, info in keys.items() if info.annotation}


if TYPE_CHECKING:
    ItemType = Record
else:
    ItemType = create_model(
        "ItemType",
        __base__=Record,
        __module__=__name__,
        __doc__="Defaults for the items of one type.",
        **_optional_keys(),
    )

# The ways to describe a hazard. An item that takes one of them takes none of the others from its type.
_HAZARD_MODELS = {"exposure_radius", "damage_factor"}, {"dow"}, {"blast"}, {"scenarios"}


def from_its_type(item: Mapping[str, object], types: Mapping[str, ItemType]) -> dict[str, object]:
    """The defaults that hold for an item with these keys, whether or not it has its own for them."""
    if not isinstance(name := item.get("type"), str) or name not in types:
        return {}
    own = [model for model in _HAZARD_MODELS if any(item.get(key) not in (None, (), []) for key in model)]
    barred = {key for model in _HAZARD_MODELS if own and model not in own for key in model}
    return {key: value for key, value in types[name] if value is not None and key not in barred}


def with_types_applied(items: Iterable[object], types: Mapping[str, ItemType]) -> list[object]:
    """The items are keys that are not yet validated, so their faults are passed on."""

    def typed(item: object) -> object:
        keys = {key: getattr(item, key) for key in item.model_fields_set} if isinstance(item, Item) else item
        if not isinstance(keys, dict) or not (defaults := from_its_type(keys, types)):
            return item
        return keys | {key: value for key, value in defaults.items() if keys.get(key) is None}

    return [*map(typed, items)]


def own_keys(item: Item, dumped: dict[str, object], types: Mapping[str, ItemType]) -> dict[str, object]:
    """Without what it takes from its type, so that it follows an edit there; and with all in which it differs."""
    for key, default in from_its_type(dict(item), types).items():
        if (value := getattr(item, key)) == default:
            dumped.pop(key, None)
        elif key not in dumped and value is not None:
            dumped[key] = value.model_dump() if isinstance(value, Record) else [] if value == () else value
    return dumped
