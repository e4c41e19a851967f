"""A linear program, written with operators and handed to HiGHS in one piece.

highspy's own expressions take ten times as long to build as these small LPs take to solve.
"""

import math
from collections.abc import Iterable

import highspy
import numpy as np
import scipy.sparse


class Form:
    """A constant, plus multiples of columns. It is never changed."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, float], constant: float = 0) -> None:
        self.terms, self.constant = terms, constant

    @property
    def column(self) -> int:
        """Of a plain variable."""
        return next(iter(self.terms))

    def __add__(self, other: "Form | float") -> "Form":
        return self._plus(other, 1)

    def __sub__(self, other: "Form | float") -> "Form":
        return self._plus(other, -1)

    def __rsub__(self, other: float) -> "Form":
        return -self + other

    def __mul__(self, factor: float) -> "Form":
        return Form({column: factor * value for column, value in self.terms.items()}, factor * self.constant)

    def __neg__(self) -> "Form":
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def _plus(self, other: "Form | float", sign: int) -> "Form":
        if not isinstance(other, Form):
            return Form(self.terms, self.constant + sign * other)
        terms = self.terms.copy()
        for column, value in other.terms.items():
            terms[column] = terms.get(column, 0) + sign * value
        return Form(terms, self.constant + sign * other.constant)


class Program:
    def __init__(self) -> None:
        self.bounds: list[tuple[float, float]] = []  # by column
        self.integers: list[int] = []
        self.objective: list[Form] = []  # their sum
        self.least: list[float] = []  # by row
        self._starts, self._columns, self._values = [0], list[int](), list[float]()

    def variable(self, low: float = -math.inf, high: float = math.inf) -> Form:
        self.bounds.append((low, high))
        return Form({len(self.bounds) - 1: 1})

    def integer(self) -> Form:
        self.integers.append(len(self.bounds))
        return self.variable(0)

    def at_least(self, form: Form | float, value: float) -> None:
        if isinstance(form, Form):  # a number stands between things that cannot move
            self.least.append(value - form.constant)
            self._columns += form.terms.keys()
            self._values += form.terms.values()
            self._starts.append(len(self._columns))

    def equal(self, form: Form, value: float) -> None:
        self.at_least(form, value)
        self.at_least(-form, -value)

    def add_largest(self, forms: Iterable[Form | float], price: float) -> None:
        """Adds `price` × the largest of these, or 0, to the objective."""
        bound = self.variable(0)
        for form in forms:
            self.at_least(bound - form, 0)
        self.objective.append(price * bound)

    def matrix(self) -> scipy.sparse.csr_array:
        return scipy.sparse.csr_array((self._values, self._columns, self._starts), (len(self.least), len(self.bounds)))

    def minimise(self, unit: float, seconds: float) -> np.ndarray | None:
        """The columns' values at the least objective, which is taken in multiples of `unit`."""
        # That heuristic would take longer than all the rest.
        highs = self.solved(unit, time_limit=seconds, mip_heuristic_run_feasibility_jump=False)
        optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(highs.getSolution().col_value) if optimal else None

    def solved(self, unit: float, **options: float) -> highspy.Highs:
        prices = [0.0] * len(self.bounds)
        for form in self.objective:
            for column, value in form.terms.items():
                prices[column] += value / unit
        highs, rows = highspy.Highs(), len(self.least)
        highs.silent()
        for name, value in options.items():
            highs.setOptionValue(name, value)
        lows, highest = np.array(self.bounds).T
        highs.addCols(len(prices), prices, lows, highest, 0, [], [], [])
        highs.addRows(rows, self.least, [math.inf] * rows, len(self._values), self._starts, self._columns, self._values)
        for column in self.integers:
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        highs.run()
        return highs
