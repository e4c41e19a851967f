"""The plant file's records of pipes and racks, and what a line takes from its size and class."""

from collections.abc import Iterable
from itertools import chain
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WrapValidator

from plotplan.plant import sizes
from plotplan.plant.records.quantities import (
    Allowance,
    Diameter,
    Money,
    MoneyPerMetre,
    Name,
    Record,
    Rule,
    left_out_unless_given,
    quantity,
)

NOZZLE_PLAY = 0.75  # metres by which a route may miss the height of its nozzle
THICKEST_INSULATION = 0.5  # metres; more is a slip of the unit

Thickness = Annotated[float, quantity("m", ge=0, le=THICKEST_INSULATION)]


def _understood(size: str) -> str:
    sizes.inches(size)
    return size


NominalSize = Annotated[Name, AfterValidator(_understood)]


class FromSize(float):
    """A price or diameter that a line took from its size. Read again, it counts as left out, and so follows an edit."""


MAY_BE_FROM_SIZE = WrapValidator(lambda value, validate: value if isinstance(value, FromSize) else validate(value))


class PipePrice(Record):
    size: NominalSize
    """A nominal size, such as `6 in` or `DN150`."""
    cost: MoneyPerMetre
    """Per metre of that size, and of smaller ones down to the next that is listed."""
    piping_class: Name | None = Field(default=None, alias="class")
    """The lines that it is for. Without one, it is for those that their own class gives no price."""


def class_key(name: object) -> str:
    """Classes that differ only in case are one."""
    return name.casefold() if isinstance(name, str) else ""


RackWidth = Annotated[float, quantity("m", ge=0.01, le=100)]


class RackSize(Record):
    width: RackWidth
    """Across the rack."""
    cost: MoneyPerMetre = 0
    """Per metre of rack."""


class RackSettings(Record):
    width: RackWidth = 6
    """Across the rack. Between modules it must fit in `site.module_gap`."""
    low: Allowance = 6
    """Pipes lie above this height."""
    high: Allowance = 10
    """And below this one."""
    cost: MoneyPerMetre = 0
    """Per metre of rack."""
    sizes: tuple[RackSize, ...] = left_out_unless_given(())
    """Several sizes, in place of `width` and `cost`. Each piece gets the narrowest that holds its lines."""
    piece_cost: Money = left_out_unless_given(0)
    """Per straight piece."""

    @property
    def on_offer(self) -> list[RackSize]:
        """The narrowest first."""
        return sorted(self.sizes or [RackSize(width=self.width, cost=self.cost)], key=lambda size: size.width)


class Piping(Record):
    diameter: Diameter = 0.3
    """Outside diameter, where a line gives none."""
    gap: Annotated[float, quantity("m", ge=0, le=10)] = 0.1
    """Least gap between a pipe and any other pipe or item."""
    bend_length: Annotated[float, quantity("m", ge=0, le=1000)] = 2
    """A bend costs as much as this length of its line."""
    headroom: Allowance = 2.2
    """Clear height under a pipe."""
    reach: Allowance = 1.5
    """Within this gap in plan of its own two ends, a pipe may run lower."""
    drop: Annotated[Allowance | None, Rule("a gravity line drops by {:g} m")] = None
    """The `drop` of each `gravity` line that has none of its own."""
    rack: RackSettings = RackSettings()
    """What carries the pipes outside the footprints."""


def with_sizes_applied(lines: Iterable[Any], prices: Iterable[PipePrice]) -> list[Any]:
    """The lines are keys that are not yet validated, so their faults are passed on."""
    rising: dict[str, list[tuple[float, float]]] = {}  # by class
    for price in sorted(prices, key=lambda price: (sizes.inches(price.size), price.cost)):
        rising.setdefault(class_key(price.piping_class), []).append((sizes.inches(price.size), price.cost))

    def sized(line: Any) -> Any:
        if not isinstance(line, dict) or not (nominal := sizes.inches_or_none(line.get("size"))):
            return line
        taken = {"diameter": sizes.outside_diameter(nominal)}
        listed = chain(rising.get(class_key(line.get("class") or line.get("piping_class")), ()), rising.get("", ()))
        taken |= next(({"pipe_cost": cost} for size, cost in listed if size >= nominal), {})
        return line | {key: FromSize(value) for key, value in taken.items() if line.get(key) is None}

    return [*map(sized, lines)]
