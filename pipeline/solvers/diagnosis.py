"""Says why a module has no layout: it is impossible, and for which few rules, or none was found in time."""

import math
import time

from plotplan.errors import ImpossibleError, NoLayoutError, NotFoundInTimeError
from plotplan.options import Options
from plotplan.plant.derive import weighted
from plotplan.plant.rules import rules_of
from plotplan.plant.schema import Plant, Prices
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.outer_approximation.loop import outer_approximation
from plotplan.solvers.problem import pose_problem
from plotplan.workers import Workers


def explain(alone: Plant, options: Options, workers: Workers, deadline: float, impossible: bool) -> NoLayoutError:
    """`impossible` if that is already proven."""

    def examine(plant: Plant, share: float) -> Attempt:
        now = time.monotonic()
        attempt = Attempt(pose_problem(plant), Options(), workers, now + share * (deadline - now))
        outer_approximation(attempt)
        return attempt

    plant = weighted(alone, 0).replace(prices=Prices(), connections=())  # with no costs, any layout is optimal
    if not impossible and (first := examine(plant, 0.6)).bound != math.inf:
        advice = "One exists: try --solver oa" if first.best else "One may exist: try a longer --time-limit"
        return NotFoundInTimeError(f"No legal layout of module {alone.name} was found in time. {advice}.")

    # Drop each rule in turn, and leave it out if what remains is still proven impossible.
    needed = []
    for rule in list(rules_of(plant)):
        if examine(rule.drop(plant), 0.2).bound == math.inf:
            plant = rule.drop(plant)
        else:
            needed.append(rule.words)
    floors = alone.structure.floors
    return ImpossibleError.of(
        needed, f"these rules together, in module {alone.name} on {floors} floor{'s' * (floors > 1)}"
    )
