"""Places the modules on the site, each as it was solved."""

from plotplan.execution.context import Context
from plotplan.execution.outcome import ModuleResult
from plotplan.layout.pricing import price
from plotplan.plant.schema import Plant
from plotplan.site.draft import Draft
from plotplan.site.rounds import Rounds
from plotplan.site.rows import in_rows, row_counts
from plotplan.solvers.search.anneal import Recipe

ASSEMBLY_SHARE = 0.2  # of the time that is left
MOVES_PER_MODULE = 25_000


def assemble(plant: Plant, modules: dict[str, ModuleResult], context: Context) -> Draft:
    layout = {name: modules[name].layout for name in plant.members}
    if len(layout) == 1:
        return Draft(layout, price(plant, layout).total)
    rounds = Rounds(plant, context)
    # With the widest gap that any rule asks for, rows are legal unless the site's limits or `elevation` interfere.
    gap = max([plant.site.module_gap, *(rule.gap for rule in plant.spacing)])
    counts = row_counts(plant, layout)
    rounds.offer(in_rows(plant, layout, counts[0], gap))
    moves = MOVES_PER_MODULE * len(layout)
    recipes = [
        Recipe("place", moves, heat=(0.3, 0.005), penalty=(0.3, 1), start=in_rows(plant, layout, n)) for n in counts
    ]
    rounds.play(recipes * 2, ASSEMBLY_SHARE)
    if rounds.best is None:
        return Draft(in_rows(plant, layout, counts[0]), None)
    return Draft(rounds.best, price(plant, rounds.best).total, tuple(rounds.steps))
