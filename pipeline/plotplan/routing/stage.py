"""The last stage of a run: the racks, roads and routes of a layout, which it leaves as it is.

They depend on the plant and the layout alone, so `evaluate` gives a run's layout the same all-in cost as the run did.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from plotplan.errors import NotFoundInTimeError
from plotplan.execution.context import Context
from plotplan.execution.outcome import Outcome
from plotplan.execution.pins import Pins
from plotplan.execution.workers import Workers, in_thread
from plotplan.layout.all_in import price_all_in
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose, site_box
from plotplan.layout.pipework import line_name
from plotplan.layout.pricing import price
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.plant.schema import Plant
from plotplan.routing.final_audit import audited
from plotplan.routing.router import Router
from plotplan.streets.building import build_streets

Record = TypeVar("Record", ModuleLayout, Placement, Pose)
_MOST_NAMED, _MOST_VIOLATIONS = 200, 8


def routed(outcome: Outcome, context: Context) -> Outcome:
    """The user's start stands if it is legal and, once routed, no dearer. Raises if a module is left without a road."""
    plant, start = outcome.plant, context.start
    rivals = [outcome]
    if start and start.layout != outcome.layout and not audit(plant, start.layout):
        earlier = replace(outcome, layout=start.layout, pricing=price(plant, start.layout))
        rivals = [earlier] if Pins(start.layout).hold_in(outcome.layout) else [earlier, outcome]  # but for rounding

    def with_streets(rival: Outcome) -> Outcome:
        known = start.streets if start and start.layout == rival.layout else None
        return replace(rival, streets=known or route(plant, rival.layout, context.workers))

    outcome = min((each.result() for each in [in_thread(partial(with_streets, each)) for each in rivals]), key=_rank)
    if violations := outcome.streets.violations:
        named = "".join(f"\n  {each.message} ({each.rule})" for each in violations[:_MOST_VIOLATIONS])
        raise NotFoundInTimeError(
            "No layout was found in time in which every module fronts a road. One may exist: try a longer "
            f"--time-limit, or `road: false` for a module that needs none. The nearest miss breaks these rules:{named}"
        )
    name_unrouted(plant, outcome.streets, context.notify)
    return outcome


def _rank(outcome: Outcome) -> tuple[int, int, float]:
    pricing, streets = outcome.pricing, outcome.streets
    cost = price_all_in(outcome.plant, pricing, streets).cost + (outcome.options.risk_weight - 1) * pricing.plant.risk
    return len(streets.violations), len(streets.pipework.causes) if streets.pipework else 0, cost


def route(plant: Plant, layout: Layout, workers: Workers) -> Streets:
    if not plant.is_routed:
        return NO_STREETS
    layout = _as_written({name: layout[name] for name in plant.members})
    began, floors_built = time.monotonic(), price(plant, layout).floors_built
    x, y, *_ = site_box(layout)
    problem = build_streets(plant, layout, (round(x), round(y)))
    streets = audited(
        plant, layout, floors_built, problem, *Router(workers).route(plant, layout, floors_built, problem)
    )
    return streets._replace(pipework=streets.pipework and replace(streets.pipework, seconds=time.monotonic() - began))


def _as_written(layout: Layout) -> Layout:
    """With the digits of a layout file, since the last ones may decide between ways that cost the same."""

    def rounded(record: Record) -> Record:
        floats: dict[str, Any] = {key: round(each, 9) for key, each in vars(record).items() if isinstance(each, float)}
        return replace(record, **floats)

    return {
        name: replace(
            rounded(module),
            pose=rounded(module.pose),
            placements={tag: rounded(at) for tag, at in module.placements.items()},
        )
        for name, module in layout.items()
    }


def name_unrouted(plant: Plant, streets: Streets, notify: Callable[[str], None]) -> None:
    causes = streets.pipework.causes if streets.pipework else {}
    for position, cause in [*causes.items()][:_MOST_NAMED]:
        notify(f"No route for {line_name(plant, position)}: {cause}.")
    if (more := len(causes) - _MOST_NAMED) > 0:
        notify(f"No route for {more:,} more lines; the table connections has the causes.")
