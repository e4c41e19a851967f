"""The plant file's records of fires, blasts and protection."""

from typing import Annotated, Literal

from pydantic import Field

from plotplan.plant.records.quantities import (
    Distance,
    Frequency,
    HazardsFactor,
    Heat,
    Mass,
    Money,
    Name,
    Penalty,
    Positive,
    Record,
    Share,
    Size,
    quantity,
)
from plotplan.risk.dow import PENALTIES


class Protection(Record):
    name: Name
    """Shown in the results."""
    cost: Money
    """Price of fitting it to one hazard."""
    credit: Share
    """Multiplies the probable damage."""


class Risk(Record):
    plateau: Distance = 0
    """Distance up to which fire damage is total. A blast has its own curve."""
    distance: Literal["rectilinear", "euclidean"] = "rectilinear"
    """How the distance from a hazard is measured."""
    protection: tuple[Protection, ...] = Field(default=(Protection(name="none", cost=0, credit=1),), min_length=1)
    """Options, of which each hazard gets exactly one; a free one with credit 1 if left out."""
    years: Annotated[float, quantity("year", gt=0, le=1e4)] | None = None
    """The plant's life. It is required once any `frequency` is given."""
    frequency: Frequency | None = None
    """Events a year of each hazard that has no frequency of its own. With neither, the event is certain."""


class Dow(Record):
    material: Name | None = None
    """A material with a built-in material factor."""
    material_factor: int | None = None
    """Or the factor itself: 1, 4, 10, 14, 16, 21, 24, 29 or 40."""
    penalties: dict[str, Penalty] = Field(default={}, json_schema_extra={"propertyNames": {"enum": [*PENALTIES]}})
    """General and special penalties by name."""
    f1: HazardsFactor | None = None
    """General process hazards factor, instead of the general penalties."""
    f2: HazardsFactor | None = None
    """Special process hazards factor, instead of the special penalties."""
    gauge_pressure: Annotated[float, quantity("kPa", ge=0, le=1e6)] | None = None
    """Operating pressure. Estimates the `pressure` penalty unless that is given."""
    mass: Mass | None = None
    """Flammable mass in process. With `heat_of_combustion`, estimates the `quantity` penalty unless that is given."""
    heat_of_combustion: Heat | None = None
    """Of the flammable material."""


class Probit(Record):
    a: float = Field(default=-23.8, ge=-1000, le=1000)
    """Constant of the probit; Eisenberg's for structural damage by default."""
    b: Positive = Field(default=2.92, le=100)
    """Coefficient of ln(overpressure in Pa)."""


class Blast(Record):
    mass: Mass
    """Flammable mass released."""
    heat_of_combustion: Heat
    """Of the flammable material."""
    explosion_yield: Annotated[float, quantity("share", ge=0.0001, le=1)] = Field(default=0.03, alias="yield")
    """Share of the heat that drives the blast, usually 0.01 to 0.1."""
    probit: Probit = Probit()
    """Turns overpressure into a probability of damage."""
    burst: Literal["ground", "free_air"] = "ground"
    """A burst at ground level doubles the overpressure."""


class Scenario(Record):
    name: Name
    """Unique among those of its item, such as `fire`."""
    frequency: Frequency | None = None
    """Events a year; that of its item, or `risk.frequency`, if left out."""
    exposure_radius: Size | None = None
    """Reach of its fire. Needs `damage_factor`."""
    damage_factor: Share | None = None
    """Share of the exposed value that its fire destroys."""
    dow: Dow | None = None
    """Radius and damage factor from Dow's Fire and Explosion Index."""
    blast: Blast | None = None
    """A damage curve from TNT equivalence."""
