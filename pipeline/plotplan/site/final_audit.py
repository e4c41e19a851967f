"""The last word on a layout, by code that is independent of the solvers."""

from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, ModuleResult, Outcome, discarded_proof, refutes
from plotplan.layout.alignment import at_the_origin, lined_up
from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_to_solve, weighted
from plotplan.plant.pipe_room import pipe_room_of
from plotplan.plant.schema import Plant
from plotplan.site.diagnosis import explain
from plotplan.solvers.building import build_problem
from plotplan.solvers.polish import made_exact


def audit_and_price(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Outcome:
    """Raises rather than hand on an illegal layout."""
    seconds = context.elapsed()
    if violations := audit(plant, draft.layout):
        raise explain(plant, violations, context)
    layout = (draft if plant.has_streets else trimmed(plant, draft)).layout  # racks lie flush with the footprints
    in_order = {name: _checked(plant, name, modules[name], layout, context) for name in plant.members if modules}
    layout = layout | draft.pins.modules  # to the last digit, which the solvers' own origin may have changed
    if not draft.pins and not plant.anchored:
        if context.start and not plant.upwind:
            layout = lined_up(plant, layout, context.start.layout)
        layout = at_the_origin(layout)
    return Outcome(
        plant, context.options, layout, price(plant, layout), in_order, draft.assembled_cost, draft.steps, seconds
    )


def _checked(plant: Plant, name: str, result: ModuleResult, layout: Layout, context: Context) -> ModuleResult:
    """A module's layout on the site is also one of the module alone: a test of its bound, and perhaps the best."""
    alone, options = module_to_solve(plant, name), context.options
    as_solved = weighted(alone, options.risk_weight)
    if price(as_solved, {name: layout[name]}).total >= result.objective:
        return result
    exact = made_exact(build_problem(as_solved), {name: layout[name]})
    if not exact or audit(alone, exact.layout):
        return result
    cost = price(as_solved, exact.layout).total
    if result.objective_bound and refutes(cost, result.objective_bound):
        context.notify(discarded_proof(name))
        result = result.without_proof()
    if options.searches and result.status != "optimal" and cost < result.objective:
        return result.bettered(exact.layout[name], cost, price(alone, exact.layout).total, options.gap)
    return result


def trimmed(plant: Plant, draft: Draft) -> Draft:
    """Where land is free, a solver has no reason to keep footprints small."""
    layout, as_they_are = (
        draft.layout,
        {*draft.pins.modules, *(item.module for item in plant.equipment if pipe_room_of(item))},
    )
    sides = {name: smallest_footprint(plant, name, layout[name].placements) for name in layout.keys() - as_they_are}
    smaller = layout | {name: replace(layout[name], length=x, width=y) for name, (x, y) in sides.items()}
    slack = any(module.site_box.area > smaller[name].site_box.area * (1 + 1e-9) for name, module in layout.items())
    if slack and not audit(plant, smaller) and price(plant, smaller).total <= price(plant, layout).total * (1 + 1e-9):
        return replace(draft, layout=smaller)
    return draft
