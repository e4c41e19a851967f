"""The routing stage of a run: it makes room where a footprint shuts its pipes in, and routes every line."""

import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from plotplan.execution.outcome import Outcome
from plotplan.execution.workers import Workers
from plotplan.layout.layout import Layout
from plotplan.layout.pipework import Pipework, aisle_for, line_name
from plotplan.layout.pricing import price
from plotplan.plant.schema import Plant
from plotplan.routing.chases import with_chases
from plotplan.routing.final_audit import audited_pipework
from plotplan.routing.router import Router, Solved

_MOST_NAMED = 200


def route(plant: Plant, layout: Layout, workers: Workers, notify: Callable[[str], None]) -> Pipework:
    """Of a layout that stays as it is."""
    began, router = time.monotonic(), Router(plant, price(plant, layout).floors_built, workers)
    return _finished(router, layout, began, notify)


def route_outcome(outcome: Outcome, kept: Collection[str], workers: Workers, notify: Callable[[str], None]) -> Outcome:
    """`kept` are the modules that may not change."""
    began, plant, layout = time.monotonic(), outcome.plant, outcome.layout
    router = Router(plant, outcome.pricing.floors_built, workers)
    for look in (router.within_modules, router.everywhere):  # the first is quick, and finds nearly all
        if before := _shut_in(plant, look(layout)):
            after = _shut_in(plant, look(with_chases(plant, layout, before, kept)))
            layout = with_chases(plant, layout, [name for name in before if after[name] < before[name]], kept)
    if wider := [name for name, was in outcome.layout.items() if layout[name].site_box.area > was.site_box.area + 1e-6]:
        pricing, names = price(plant, layout), ", ".join(wider) if len(wider) <= 10 else f"{len(wider)} modules"
        notify(
            f"Widened for pipes that had no way past the equipment: {names}. That adds "
            f"{pricing.total - outcome.pricing.total:,.0f} {plant.currency}; an edge_margin would plan for it."
        )
        outcome = replace(outcome, layout=layout, pricing=pricing)
    return replace(outcome, pipework=_finished(router, layout, began, notify))


def _finished(router: Router, layout: Layout, began: float, notify: Callable[[str], None]) -> Pipework:
    pipework = audited_pipework(router.plant, layout, router.floors_built, router.everywhere(layout))
    for position, cause in [*pipework.causes.items()][:_MOST_NAMED]:
        notify(f"No route for {line_name(router.plant, position)}: {cause}.")
    if (more := len(pipework.causes) - _MOST_NAMED) > 0:
        notify(f"No route for {more:,} more lines; the table connections has the causes.")
    return replace(pipework, seconds=time.monotonic() - began)


def _shut_in(plant: Plant, parts: list[Solved]) -> Counter[str]:
    """By module, its lines that find no way. A module whose items may touch was not laid out to be piped."""
    piping = plant.piping
    assert piping

    def modules() -> Iterator[str]:
        for problem, routed in parts:
            failed = (k for k, cause in routed.causes.items() if cause.kind not in ("gravity", "rack", "depth"))
            for line in (plant.connections[problem.lines[k]] for k in failed if k not in routed.paths):
                for name in dict.fromkeys(plant.things[tag].module for tag in (line.source, line.target)):
                    needs = aisle_for(line, piping)
                    if name and name in plant.members and plant.structure_of(name).min_gap >= needs:
                        yield plant.repeats.get(name, [name])[0]

    return Counter(modules())
