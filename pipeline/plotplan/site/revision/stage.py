"""A first layout from the user's start, around what is pinned."""

from plotplan.errors import ImpossibleError, InputError, NotFoundInTimeError
from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft, Start
from plotplan.execution.pins import Pins
from plotplan.execution.timetable import Timetable
from plotplan.formats.draft import listed
from plotplan.layout.audit import audit
from plotplan.plant.schema import Plant
from plotplan.site.revision.conflicts import conflicts
from plotplan.site.revision.keeping import kept_modules
from plotplan.site.revision.refit import BRIEF, Refit, tags_in
from plotplan.site.revision.releasing import MissingWays, with_fewest_moved

SHARE, TO_KEEP_ITEMS = 0.4, 0.7  # of the time limit
MOST_NAMED = 8  # violations


def revised(plant: Plant, start: Start, context: Context, missing_ways: MissingWays) -> Draft:
    """If it is not legal, the later stages lay out anew all but the pinned modules."""
    if start.pinned_items and not start.keep:  # no later stage could
        return legal_around_pins(plant, start, context)
    refit, budget = Refit(plant, start, context), Timetable.of(plant, context).solving
    if start.keep == "items":
        draft = with_fewest_moved(refit, budget.at_most(TO_KEEP_ITEMS * context.options.limit), missing_ways)
    else:
        pins = (
            refit.pins(set(), kept_modules(plant, start, refit.sources, context.notify))
            if start.keep
            else _asked(refit)
        )
        if not plant.has_site_stage:
            return Draft(refit.intact, pins=pins)
        draft = refit.attempt(pins, budget.at_most(SHARE * context.options.limit), BRIEF)
    if draft.cost is not None:
        return refit.adopted(draft)
    if not draft.pins:
        context.notify("The plant no longer fits the earlier layout, so the site may be arranged anew.")
    return draft


def legal_around_pins(plant: Plant, start: Start, context: Context) -> Draft:
    """With all the time that it needs. Raises if it finds none."""
    refit = Refit(plant, start, context)
    draft = refit.insist(_asked(refit), Timetable.of(plant, context).solving)
    if draft.cost is not None:
        return refit.adopted(draft)
    broken = [f"\n  {each.message} ({each.rule})" for each in audit(plant, draft.layout)] if draft.layout else []
    raise NotFoundInTimeError(
        f"No legal layout was found{' around the pins' * bool(draft.pins)} "
        f"{'before the search was stopped' if context.is_stopped else 'in time'}. "
        f"One may exist: {'pin less, or ' * bool(draft.pins)}allow more time."
        + f" The nearest miss breaks these rules:{''.join(broken[:MOST_NAMED])}"
        * bool(broken)
    )


def _asked(refit: Refit) -> Pins:
    """Raises if they plainly allow no layout."""
    start, held = refit.start, tags_in(refit.in_place)
    modules = {name for name, source in refit.sources.items() if source in start.pinned_modules}
    lost = (start.pinned_items - held) | (start.pinned_modules - {*refit.sources.values()})
    if lost:
        raise InputError(f"{listed(sorted(lost), MOST_NAMED)} cannot be pinned: not in both the plant and the layout")
    pins = refit.pins(start.pinned_items, sorted(modules))
    if causes := conflicts(refit.plant, pins):
        raise ImpossibleError.of(causes[:MOST_NAMED], "the rules with these pins")
    return pins
