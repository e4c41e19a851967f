"""Whether a set of groups can be one module, within its size limits and rules."""

import math
import time
from collections.abc import Set

import networkx as nx

from plotplan.plant.conflicts import plain_conflicts
from plotplan.plant.derive import module_alone, rules_only
from plotplan.plant.schema import SITE, Plant, Prices
from plotplan.solvers.problem import pose_problem
from plotplan.solvers.search.anneal import Recipe, anneal
from plotplan.solvers.search.grids import best_grid

MOVES_PER_PAIR = 400  # of items, in one anneal


class Fit:
    """A yes rests on a layout or on room without end. A no may be wrong, and costs only a further cut."""

    def __init__(self, plant: Plant, graph: nx.Graph, deadline: float) -> None:
        self.plant = rules_only(plant).replace(prices=Prices(land=1))  # a price on land keeps a search compact
        self.graph, self.deadline = graph, deadline
        self.known: dict[frozenset[int], bool] = {}

    def __call__(self, groups: Set[int], anneals: int = 2) -> bool:
        if (key := frozenset(groups)) not in self.known:
            self.known[key] = self._fits(self._module(key), anneals)
        return self.known[key]

    def _module(self, groups: Set[int]) -> Plant:
        items = [self.plant.items[tag] for node in sorted(groups) for tag in self.graph.nodes[node]["ids"]]
        name = next((item.module for item in items if item.module), SITE)  # no module of the user's has that name
        return module_alone(self.plant.replace(equipment=tuple(item.replace(module=name) for item in items)), name)

    def _fits(self, module: Plant, anneals: int) -> bool:
        if plain_conflicts(module):
            return False
        problem = pose_problem(module)
        if math.inf in problem.modules[0].max_side and problem.modules[0].max_short_side == math.inf:
            return True
        if best_grid(problem, seconds=math.inf, first=True):
            return True
        moves = MOVES_PER_PAIR * len(problem.bodies) ** 2
        return any(
            anneal(problem, Recipe("slide" if k % 2 else "pack", moves * (1 + k // 2), seed=k), seconds)
            for k in range(anneals)
            if (seconds := self.deadline - time.monotonic()) > 0
        )
