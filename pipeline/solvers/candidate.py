"""What a job sends back to the driver."""

from dataclasses import dataclass

from plotplan.layout.layout import Layout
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
        return cls(priced[0], layout_of(problem, priced[1]), method) if priced else None
