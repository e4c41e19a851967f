"""Where a line's ends are, and what a metre of it costs."""

from typing import NamedTuple

from plotplan.plant.schema import Line, Plant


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


def nozzles_of(plant: Plant, line: Line) -> tuple[Nozzle, Nozzle]:
    """The one that sends, and the one that receives."""
    return Nozzle(0, 0, line.from_height), Nozzle(0, 0, line.to_height)


def prices_of(line: Line) -> LinePrices:
    return LinePrices(*(line.pipe_cost + pumping for pumping in (line.horizontal_cost, line.rise_cost, line.fall_cost)))
