"""The continuous subproblem: with floors, turns and who lies on which side of whom fixed, put all exactly in place.

What is not linear (area, and a damage curve's plateau) is replaced by a convex function that lies above it and touches
it at the current layout. So each LP can only lower the true cost, and a few in a row settle it.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from plotplan.execution.budget import Budget
from plotplan.risk.curve import Curve
from plotplan.solvers.arrangement import RELATIVE_KNOTS, Arrangement
from plotplan.solvers.compiled.costs import LEGAL, reprice
from plotplan.solvers.compiled.state import State, data_of, no_change
from plotplan.solvers.problem import Linear, Problem
from plotplan.solvers.rules import add_linear_rules

LP_WORK, ROW_WORK = 1e-3, 2e-5  # seconds


def polish(problem: Problem, state: State, budget: Budget, rigid: bool = False) -> tuple[float, State] | None:
    """The cheapest legal state reached, and its cost. `state` may break rules slightly. `rigid` moves modules only."""
    data, change = data_of(problem), no_change(problem)
    cost, violation = reprice(data, state, change)
    best = (cost, state) if violation < LEGAL else None
    for _ in range(12):
        turn = budget.share(1)
        moved = _Subproblem(problem, state, cost, rigid).solve(budget) if budget.left else None
        if moved is None:
            break
        state, (cost, violation) = moved, reprice(data, moved, change)
        if violation >= LEGAL or (best and cost > best[0] * (1 + 1e-9)):
            break
        gain, best = best[0] - cost if best else math.inf, (cost, state)
        if gain <= 1e-6 * cost or turn.share_spent > 0.5:
            break
    return best


class _Subproblem(Arrangement):
    def __init__(self, problem: Problem, state: State, cost: float, rigid: bool) -> None:
        super().__init__(problem, state, rigid, integral=not problem.settings.on_site)
        add_linear_rules(self)
        self.unit = (cost or 1) / (1e3 * len(problem.items))  # of money, so that no currency strains the tolerances
        # A slight price on every side keeps things tight where land is free.
        self.objective = [1e-5 * self.unit * side for sides in (*self.side, self.site_side) for side in sides]
        for m in self.movers:
            self.land(m)
        if self.on_site:
            self.open_land()
        for m in self.movers if problem.settings.anchored else ():  # or one that nothing holds would jump to the fence
            for origin, now in zip(self.origin[m], self.frames[m].origin, strict=True):
                self.largest([origin - now, now - origin], 1e-6 * self.unit)
        self.connection()
        for i, j in self.threatened():
            self.exposure(i, j)

    def solve(self, budget: Budget) -> State | None:
        budget.spend(LP_WORK + ROW_WORK * len(self.least))
        values = self.minimise(self.objective, self.unit, max(budget.wall_seconds, 0.01))
        return None if values is None else self.state_at(values)

    def largest(self, expressions: list[Linear], price: float) -> None:
        """Adds `price` × the largest of the expressions, or 0, to the cost."""
        bound = self.variable(0)
        for expression in expressions:
            self.at_least(bound - expression, 0)
        self.objective.append(price * bound)

    def threatened(self) -> Iterator[tuple[int, int]]:
        """Each hazard with each item that is within its reach, or nearly."""
        site = self.state.positions["site"]
        for i, item in enumerate(self.problem.items):
            near = np.flatnonzero(np.abs(site - site[i]).max(axis=1) < 1.2 * item.radius).tolist()
            yield from ((i, j) for j in near if self.can_move_apart(i, j))

    def open_land(self) -> None:
        """The site's whole box is priced here; `land` gives back what the modules cover."""
        centres, halves = (self.state.frames[key][self.footprints] for key in ("site", "site_half"))
        now = (centres + halves).max(axis=0) - (centres - halves).min(axis=0)
        self.area(self.site_side, now.tolist(), self.problem.settings.open_land)

    def land(self, m: int) -> None:
        module, settings = self.problem.modules[m], self.problem.settings
        built = module.floors
        if module.built_as_used:
            built = max(position.floor + (1 if module.overhang else item.span) for item, position in self.members(m))
        price = settings.land + settings.floor_area * built - settings.open_land * self.on_site
        self.area(self.side[m], list(self.frames[m].side), price)

    def area(self, sides: list[Linear], now: list[float], price: float) -> None:
        """The area grows by at most the square of the sides' mean growth."""
        growth = sides[0] * (0.5 / now[0]) + sides[1] * (0.5 / now[1])
        if price > 0:
            self.largest([(a + b) * growth - a * b for a, b in pairwise(RELATIVE_KNOTS)], price * math.prod(now))
        else:
            self.objective.append(2 * price * math.prod(now) * growth)

    def connection(self) -> None:
        prices: dict[tuple[int, int], float] = {}
        for i, link in self.problem.lines():
            prices[i, link.other] = prices.get((i, link.other), 0) + link.flat_price
        for (i, j), price in prices.items():
            for offset in self.offsets(i, j)[0]:
                self.largest([offset, -offset], price)

    def exposure(self, i: int, j: int) -> None:
        hazard, price = self.problem.items[i], self.positions[i].loss_rate * self.problem.items[j].value
        height = self.height_between(i, j)
        if not price or height >= hazard.radius:
            return
        offsets, now = self.offsets(i, j)
        # The distance's tangent never exceeds the distance.
        if self.problem.settings.euclidean:
            reach = math.hypot(*now, height)
            slopes = [offset / (reach or 1) for offset in (*now, height)]
        else:
            reach = abs(now[0]) + abs(now[1]) + height
            slopes = [math.copysign(1, now[0]), math.copysign(1, now[1]), 1]
        distance = slopes[0] * offsets[0] + slopes[1] * offsets[1] + slopes[2] * height
        knots = self.problem.knots[slice(*hazard.knots)]
        share = Curve(tuple(knots)).share(reach)
        pieces = []
        for near, far in pairwise(knots):
            slope = (far.share - near.share) / (far.distance - near.distance)
            # Of a plateau and the ramp that meet here, take the ramp: it shows the way out.
            passed = far.distance <= reach + 1e-9 and far.share > 0.5
            if not passed and near.share + slope * (reach - near.distance) <= share + 1e-9:
                pieces.append(near.share + slope * (distance - near.distance))
        self.largest(pieces, price)
