"""The routing stage of a run. It leaves the layout as it is."""

import time
from collections.abc import Callable
from dataclasses import replace

from plotplan.execution.workers import Workers
from plotplan.layout.layout import Layout
from plotplan.layout.pipework import Pipework, line_name
from plotplan.layout.pricing import price
from plotplan.plant.schema import Plant
from plotplan.routing.final_audit import audited_pipework
from plotplan.routing.router import Router

_MOST_NAMED = 200


def route(plant: Plant, layout: Layout, workers: Workers, notify: Callable[[str], None]) -> Pipework:
    began, floors_built = time.monotonic(), price(plant, layout).floors_built
    pipework = audited_pipework(plant, layout, floors_built, Router(workers).route(plant, layout, floors_built))
    for position, cause in [*pipework.causes.items()][:_MOST_NAMED]:
        notify(f"No route for {line_name(plant, position)}: {cause}.")
    if (more := len(pipework.causes) - _MOST_NAMED) > 0:
        notify(f"No route for {more:,} more lines; the table connections has the causes.")
    return replace(pipework, seconds=time.monotonic() - began)
