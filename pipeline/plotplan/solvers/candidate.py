"""What a job sends back to the driver."""

from dataclasses import dataclass, replace

from plotplan.layout.layout import Layout, Pose
from plotplan.solvers.compiled.pricing import LEGAL
from plotplan.solvers.compiled.state import State, layout_of
from plotplan.solvers.problem import Problem


@dataclass(frozen=True)
class Candidate:
    """A layout that a solver holds to be legal, at the solver's own price."""

    cost: float
    layout: Layout
    method: str

    @classmethod
    def of(cls, problem: Problem, priced: tuple[float, State] | None, method: str) -> "Candidate | None":
        if priced is None:
            return None
        layout = layout_of(problem, priced[1])
        return cls(priced[0], layout if problem.settings.on_site else _turned_to_fit(problem, layout), method)


def _turned_to_fit(problem: Problem, layout: Layout) -> Layout:
    """A lone module only has to fit the site one way round or the other."""
    ((name, module),) = layout.items()
    length, width = problem.settings.max_site
    fits = module.length <= length + LEGAL and module.width <= width + LEGAL
    return {name: replace(module, pose=Pose(turns=0 if fits else 1))}
