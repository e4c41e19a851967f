"""Whether a set of groups can be one module, within its size limits and rules."""

import math
from collections.abc import Set
from itertools import permutations

import networkx as nx

from plotplan.execution.budget import Budget
from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_to_solve, pruned, rules_only
from plotplan.plant.hazard import safe_distance
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Item, Plant, Prices
from plotplan.solvers.building import build_problem
from plotplan.solvers.search.anneal import AnnealParams, anneal
from plotplan.solvers.search.grids import best_grid

MOVES_PER_PAIR = 400  # of items, in one anneal
STRETCH = 2  # times the side of its items' area, that a module may be long for a blast's or the wind's sake


class Fit:
    """A yes rests on a layout or on room without end. A no may be wrong, and costs only a further cut."""

    def __init__(self, plant: Plant, graph: nx.Graph, budget: Budget) -> None:
        self.plant = rules_only(plant).replace(prices=Prices(land=1))  # a price on land keeps a search compact
        self.graph, self.budget = graph, budget
        self.known: dict[frozenset[int], bool] = {}

    def __call__(self, groups: Set[int], anneals: int = 2) -> bool:
        if (key := frozenset(groups)) not in self.known:
            items = [self.plant.items[tag] for node in sorted(key) for tag in self.graph.nodes[node]["ids"]]
            self.known[key] = (len(key) == 1 or self._may_join(items)) and self._fits(self._module(items), anneals)
        return self.known[key]

    def _may_join(self, items: list[Item]) -> bool:
        """A repeated module takes no further item, and a deck is not stretched to keep two items far apart."""
        plant, labels = self.plant, {item.module for item in items}
        if None in labels and labels & plant.repeats.keys():
            return False
        structure = plant.structure_of(max(labels, key=bool))
        limit = max(structure.max_length or math.inf, structure.max_width or math.inf)
        longest = min(STRETCH * math.sqrt(sum(item.length * item.width for item in items)), limit / 2)
        for a, b in permutations(items, 2):
            blast = safe_distance(b, a.max_overpressure)
            wind = [rule.by for rule in plant.upwind if rule.keep in (a.id, a.type) and rule.of in (b.id, b.type)]
            if max([blast, *wind]) > longest and not (a.module and b.module):
                return False
        return True

    def _module(self, items: list[Item]) -> Plant:
        name = next((item.module for item in items if item.module), SITE)  # no module of the user's has that name
        own = tuple(item.replace(module=name) for item in items)
        return module_to_solve(pruned(self.plant.replace(equipment=own), self.plant), name)

    def _fits(self, module: Plant, anneals: int) -> bool:
        if plain_conflicts(module):
            return False
        problem = build_problem(module)
        if math.inf in problem.modules[0].max_side and problem.modules[0].max_short_side == math.inf:
            return True
        if best_grid(problem, Budget.of(math.inf), first=True):
            return True
        moves = MOVES_PER_PAIR * len(problem.bodies) ** 2
        return any(
            anneal(problem, AnnealParams("slide" if k % 2 else "pack", moves * (1 + k // 2), seed=k), self.budget)
            for k in range(anneals)
            if self.budget.left
        )
