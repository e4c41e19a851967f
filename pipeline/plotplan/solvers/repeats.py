"""Repeated modules are solved once."""

from dataclasses import replace

from plotplan.execution.context import Context
from plotplan.execution.outcome import ModuleResult
from plotplan.layout.repeats import retagged
from plotplan.plant.derive import module_to_solve
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.problem import Problem


class DistinctModules:
    """A repeat with other prices, lines or rules than its original is still solved alone, for a bound of its own."""

    def __init__(self, plant: Plant, context: Context) -> None:
        self.plant = plant
        self.solved_as: dict[str, str] = {}
        seen: dict[str, list[tuple[str, Problem]]] = {}
        for name, repeats in plant.repeats.items():
            problem, earlier = _nameless(build_problem(module_to_solve(plant, name))), seen.setdefault(repeats[0], [])
            if same := next((other for other, its in earlier if its == problem), None):
                self.solved_as[name] = same
            else:
                earlier.append((name, problem))
        self.distinct = [name for name in plant.members if name not in self.solved_as]
        context.searched.update(self.solved_as)

    def of_all(self, results: dict[str, ModuleResult]) -> dict[str, ModuleResult]:
        """From those of the distinct modules."""

        def of(name: str) -> ModuleResult:
            if not (same := self.solved_as.get(name)):
                return results[name]
            layout = retagged(self.plant, results[same].layout, same, name)
            return replace(results[same], layout=layout, seconds=0, steps=())

        return {name: of(name) for name in self.plant.members}


def _nameless(problem: Problem) -> Problem:
    links = [link for item in problem.items for link in sorted(problem.links[slice(*item.links)])]
    return replace(problem, members={}, ids=[], links=links, elevations=sorted(problem.elevations))
