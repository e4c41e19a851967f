"""What is planned for a layout: its routes and racks, and its roads."""

from typing import NamedTuple

from plotplan.layout.pipework import Pipework
from plotplan.layout.roads import Road
from plotplan.layout.violation import Violation


class Streets(NamedTuple):
    pipework: Pipework | None = None  # if the plant has `piping`
    roads: tuple[Road, ...] = ()  # the new ones
    violations: tuple[Violation, ...] = ()  # of the rules on roads, such as a module that fronts none


NO_STREETS = Streets()
