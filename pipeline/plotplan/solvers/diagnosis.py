"""Says why a module has no layout: it is impossible, and for which few rules, or none was found in time."""

import math
from collections.abc import Callable

from plotplan.errors import ImpossibleError, NoLayoutError, NotFoundInTimeError
from plotplan.execution.budget import Budget
from plotplan.execution.options import Options
from plotplan.plant.derive import module_to_solve, rules_only
from plotplan.plant.rules import rules_of
from plotplan.plant.schema import Plant
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.methods import solve_here, warm_solver


class FeasibilityCheck:
    """Asks outer approximation whether modules have a layout. Each question gets a share of the time that is left."""

    def __init__(self, budget: Budget) -> None:
        seconds = budget.left
        warm_solver(Options())  # the run may have used another, so its workers are not ready for this one
        self.budget = budget.next(seconds)

    def examine(self, alone: Plant, share: float) -> Attempt:
        return solve_here(alone, Options(), self.budget.share(share))

    def impossible(self, alone: Plant) -> bool:
        return self.examine(alone, 0.2).bound == math.inf

    def needed_rules(self, plant: Plant, impossible: Callable[[Plant], bool]) -> list[str]:
        """Drops each rule in turn, and leaves it out if what remains is still proven impossible."""
        needed = []
        for rule in list(rules_of(plant)):
            if self.budget.left and impossible(rule.drop(plant)):
                plant = rule.drop(plant)
            else:
                needed.append(rule.words)
        own = (name for name in plant.modules if plant.structure_of(name) != plant.structure)
        return needed + [f"module {name} has a structure of its own (modules)" for name in own]


def explain(whole: Plant, name: str, budget: Budget, impossible: bool, made: bool) -> NoLayoutError:
    """`impossible` if that is already proven; `made` if the partition chose the module's items."""
    alone = module_to_solve(whole, name)
    check, plant = FeasibilityCheck(budget), rules_only(alone)
    if not impossible and (first := check.examine(plant, 0.6)).bound != math.inf:
        advice = "One exists: try --solver oa" if first.best else "One may exist: try a longer --time-limit"
        smaller = ", or a smaller --module-size" * made
        return NotFoundInTimeError(f"No legal layout of module {alone.name} was found in time. {advice}{smaller}.")
    rules, floors = check.needed_rules(plant, check.impossible), alone.structure.floors
    for key in ("max_length", "max_width"):
        if getattr(alone.site, key) != getattr(whole.site, key):
            rules = [rule.replace(f"(site.{key})", "inside the fence (site.boundary, site.setback)") for rule in rules]
    if repeats := [repeat for repeat in whole.repeats.get(name, ()) if repeat != name]:
        rules.append(f"the floors, turns, pins and stacks of {', '.join(repeats)} hold here too (modules.same_as)")
    where = f"module {alone.name} on {floors} floor{'s' * (floors > 1)}"
    if made:
        return NotFoundInTimeError.of_partition(f"The items of {where} do not fit under these rules", rules)
    return ImpossibleError.of(rules, f"these rules together, in {where}")
