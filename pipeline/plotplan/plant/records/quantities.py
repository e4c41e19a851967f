"""What the plant file's records are made of. Lengths are metres, masses kilograms, and money is in its currency."""

from typing import Annotated, Any, Self, cast

from pydantic import BaseModel, ConfigDict, Field

MAX_FLOORS = 100


class Rule(str):
    """Marks a key as a rule that layouts must keep, and puts it in words. It is formatted with the key's value."""


def left_out_unless_given(default: object) -> Any:
    """A key with this default, which a plant's document holds only if it has another value."""
    return Field(default=default, exclude_if=lambda value: value == default)


def quantity(unit: str, **bounds: Any) -> Any:
    return Field(json_schema_extra={"unit": unit}, **bounds)


# The upper bounds lie far beyond any plant. They catch slips, and keep the solvers' arithmetic sound.
Size = Annotated[float, quantity("m", ge=0.001, le=1e5)]
Distance = Annotated[float, quantity("m", ge=0, le=1e5)]
Diameter = Annotated[float, quantity("m", ge=0.003, le=5)]
Allowance = Annotated[float, quantity("m", ge=0, le=100)]
Coordinate = Annotated[float, quantity("m", ge=-1e5, le=1e5)]
SiteCoordinate = Annotated[float, quantity("m", ge=-1e8, le=1e8)]
Overpressure = Annotated[float, quantity("kPa", ge=0.01, le=1e6)]
Money = Annotated[float, quantity("money", ge=0, le=1e15)]
MoneyPerMetre = Annotated[float, quantity("money/m", ge=0, le=1e15)]
MoneyPerArea = Annotated[float, quantity("money/m²", ge=0, le=1e15)]
Weight = Annotated[float, quantity("kg", ge=0, le=1e10)]
Mass = Annotated[float, quantity("kg", ge=0.001, le=1e10)]
Heat = Annotated[float, quantity("kJ/kg", ge=1, le=1e6)]
Share = Annotated[float, quantity("share", ge=0, le=1)]
Frequency = Annotated[float, quantity("1/year", ge=0, le=1e6)]
Turns = Annotated[int, Field(ge=0, le=3)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
HazardsFactor = Annotated[float, Field(ge=1, le=100)]
Penalty = Annotated[NonNegative, Field(le=100)]
Floor = Annotated[int, Field(ge=1, le=MAX_FLOORS)]
Name = Annotated[str, Field(min_length=1)]
Attributes = dict[Name, float | str]


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        validate_by_name=True,
        serialize_by_alias=True,
    )

    def replace(self, **changes: Any) -> Self:
        """A changed copy, not validated. Unlike `model_copy` it leaves cached look-ups behind."""
        values = {name: getattr(self, name) for name in type(self).model_fields}
        return cast(Self, self.model_construct(**values | changes))
