"""A linear disjunctive program in Pyomo.GDP, with a shorthand for writing one.

Pyomo takes a second to import, so it is loaded only once a program is written. The search does without it.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from plotplan.solvers.problem import Linear

if TYPE_CHECKING:
    from pyomo.core.base.block import BlockData
    from pyomo.gdp import Disjunct, Disjunction

T = TypeVar("T")
Relation = Any  # between linear expressions; a bool if both are numbers


class Approximation(NamedTuple):
    """A term that the master only bounds."""

    watched: tuple[Linear, ...]
    separate: Callable[..., float | None]  # from their values: where a cut is needed, if anywhere. It must pickle.
    cut: Callable[[float], None]  # makes the master exact there


class Disjunctive:
    def __init__(self) -> None:
        from pyomo import core, gdp

        self._core, self._gdp = core, gdp
        self.model = core.ConcreteModel()
        self.columns: list[Linear] = []
        self.disjunctions: list[Disjunction] = []
        self.stakes: list[float] = []  # by disjunction: about how much money hangs on it, where that is known
        self.approximations: list[Approximation] = []
        self.one = self.real("one", 1, 1)

    def real(self, name: str, low: float, high: float) -> Linear:
        variable = _list(self.model, name, self._core.VarList).add()
        variable.bounds = (low, max(low, high))
        self.columns.append(variable)
        if low > high + 1e-7:
            self.require("room", False)
        return variable

    def binary(self, name: str) -> Linear:
        variable = self.real(name, 0, 1)
        self.either(name, [variable <= 0], [variable >= 1])
        return variable

    def one_of(self, name: str, options: list[T]) -> dict[T, Linear]:
        """A variable for each, which is 1 for the one that is chosen and 0 for the others."""
        if len(options) == 1:
            return {options[0]: 1}
        chosen = {option: self.real(name, 0, 1) for option in options}
        self.require(f"one_{name}", sum(chosen.values()) == 1)
        self.either(name, *([variable >= 1] for variable in chosen.values()))
        return chosen

    def minimise(self, cost: Linear) -> None:
        self.model.total_cost = self._core.Objective(expr=cost)

    def require(self, rule: str, *relations: Relation, within: "Disjunct | None" = None) -> None:
        for relation in relations:
            if relation is not True:
                rows = _list(self.model if within is None else within, rule, self._core.ConstraintList)
                rows.add(self.one <= 0 if relation is False else relation)

    def either(
        self, rule: str, *choices: Iterable[Relation], within: "Disjunct | None" = None, stake: float = 0
    ) -> list["Disjunct"]:
        """All the relations of one of the choices must hold. Gives those choices that are not plainly false."""
        block = self.model if within is None else within
        listed = ([relation for relation in choice if relation is not True] for choice in choices)
        possible = [choice for choice in listed if not any(relation is False for relation in choice)] or [[False]]
        if len(possible) == 1:
            self.require(f"only_{rule}", *possible[0], within=within)
            return [within]
        if not all(possible):
            return []
        name, disjuncts = f"{rule}_{len(self.disjunctions)}", [self._gdp.Disjunct() for _ in possible]
        for k, (disjunct, choice) in enumerate(zip(disjuncts, possible, strict=True)):
            block.add_component(f"{name}_disjunct_{k}", disjunct)
            self.require("rows", *choice, within=disjunct)
        self.disjunctions.append(self._gdp.Disjunction(expr=disjuncts))
        self.stakes.append(stake)
        block.add_component(name, self.disjunctions[-1])
        return disjuncts


def _list(block: "BlockData", name: str, kind: Callable[[], T]) -> T:
    if (component := block.component(name)) is None:
        block.add_component(name, component := kind())
    return component
