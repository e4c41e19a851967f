"""Where a line's ends are, how far it must drop, and what a metre of it costs."""

from typing import NamedTuple

from plotplan.plant.orientation import Orientation
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.schema import Item, Line, Plant


class Nozzle(NamedTuple):
    """The end of a line, as an offset from the centre of its unturned item's foot."""

    x: float
    y: float
    height: float


class LinePrices(NamedTuple):
    """Of pipe and pumping, for each metre of the flow."""

    flat: float
    up: float
    down: float


class Height(NamedTuple):
    """The least height of one foot over another, from an `elevation` rule or a line's `drop`. It may be negative."""

    above: str
    below: str
    by: float
    words: str


def nozzles_of(plant: Plant, line: Line) -> tuple[Nozzle, Nozzle]:
    """The one that sends, and the one that receives."""
    source, target = plant.things[line.source], plant.things[line.target]
    return _nozzle(source, line.from_side, line.from_height), _nozzle(target, line.to_side, line.to_height)


def _nozzle(item: Item, side: str | None, height: float) -> Nozzle:
    if side is None or side == "top":
        return Nozzle(0, 0, item.height if side else height)
    x, y = Orientation(SIDES.index(side)).point(1, 0)
    return Nozzle(x * item.length / 2, y * item.width / 2, height)


def drop_of(plant: Plant, line: Line) -> float | None:
    return plant.piping.drop if line.drop is None and line.gravity and plant.piping else line.drop


def heights_of(plant: Plant) -> list[Height]:
    """But for those between features, which no layout can mend."""
    heights = [
        Height(rule.above, rule.below, rule.by, f"{rule.above} must be {rule.by:g} m above {rule.below} (elevation)")
        for rule in plant.elevation
    ]
    for line in plant.connections:
        if (drop := drop_of(plant, line)) is not None:
            sending, receiving = nozzles_of(plant, line)
            words = f"the line from {line.source} to {line.target} must drop by {drop:g} m (drop)"
            heights.append(Height(line.source, line.target, drop + receiving.height - sending.height, words))
    return [each for each in heights if each.above in plant.items or each.below in plant.items]


def prices_of(line: Line) -> LinePrices:
    return LinePrices(*(line.pipe_cost + pumping for pumping in (line.horizontal_cost, line.rise_cost, line.fall_cost)))
