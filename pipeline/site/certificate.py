"""The last word on a layout, by code that is independent of the solvers."""

from dataclasses import replace

from plotplan.context import Context
from plotplan.errors import NotFoundInTimeError
from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import price
from plotplan.outcome import ModuleResult, Outcome
from plotplan.plant.schema import Plant
from plotplan.site.draft import Draft, at_the_origin


def certify(plant: Plant, modules: dict[str, ModuleResult], draft: Draft, context: Context) -> Outcome:
    """Raises rather than hand on an illegal layout."""
    seconds = context.elapsed()
    if violations := audit(plant, draft.layout):
        broken = "".join(f"\n  {violation.message} ({violation.rule})" for violation in violations[:5])
        raise NotFoundInTimeError(
            "Each module has a layout, but no legal way to put them on one site was found in time. One may exist: "
            f"try a longer --time-limit. Side by side, they break these rules:{broken}"
        )
    layout, pricing = draft.layout, price(plant, draft.layout)
    trimmed = _trimmed(plant, layout)
    if not audit(plant, trimmed) and (cheaper := price(plant, trimmed)).total <= pricing.total * (1 + 1e-9):
        layout, pricing = trimmed, cheaper
    in_order = {name: modules[name] for name in plant.members}
    return Outcome(
        plant, context.options, at_the_origin(layout), pricing, in_order, draft.assembled_cost, draft.steps, seconds
    )


def _trimmed(plant: Plant, layout: Layout) -> Layout:
    """Where land is free, a solver has no reason to keep footprints small."""
    sides = {name: smallest_footprint(plant, name, module.placements) for name, module in layout.items()}
    return {name: replace(layout[name], length=length, width=width) for name, (length, width) in sides.items()}
