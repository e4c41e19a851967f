"""A Pyomo master as arrays: for the tree, and for solvers that take a matrix."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
import scipy.sparse
from pyomo.repn import generate_standard_repn

from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records
from plotplan.solvers.problem import Linear

Terms = dict[int, float]  # by column; the first column is always 1


class Matrix(NamedTuple):
    """min cost · x, over rows Σ factor · x[column] ≥ least. The first rows are x ≥ low, and the next −x ≥ −high."""

    start: Records
    column: Records
    factor: Records
    least: Records
    cost: Records
    low: Records
    high: Records


@by_reference
class Choices(NamedTuple):
    """Of each disjunction, one way must hold. Rows before those of the first way always hold."""

    first_way: Records  # by disjunction, and one more
    within: Records  # by disjunction: the way in which alone it applies, or −1
    choice_of: Records  # by way
    first_row: Records  # by way, and one more


class Reader:
    """Numbers the variables in the order given. The first must be fixed at 1."""

    def __init__(self, variables: list[Any]) -> None:
        self.variables, self.index = variables, {id(variable): k for k, variable in enumerate(variables)}

    def terms(self, expression: Linear) -> Terms:
        form = generate_standard_repn(expression, quadratic=False)
        terms = {self.index[id(var)]: factor for var, factor in zip(form.linear_vars, form.linear_coefs, strict=True)}
        return terms | {0: terms.get(0, 0) + form.constant}

    def table(self, expressions: Iterable[Linear]) -> scipy.sparse.csr_array:
        return self._table([self.terms(expression) for expression in expressions])

    def read(self, model: pyo.ConcreteModel, disjunctions: list[Any]) -> tuple[Matrix, Choices]:
        # Contiguous, as they are after pickling: to numba a strided array is another type, and is compiled anew.
        low, high = np.array([variable.bounds for variable in self.variables], float).T.copy()
        rows = [{k: 1.0, 0: -limit} if k else {} for k, limit in enumerate(low)]
        rows += [{k: -1.0, 0: limit} if k else {} for k, limit in enumerate(high)]
        rows += {tuple(sorted(row.items())): row for row in self.rows(model)}.values()
        ways = [way for disjunction in disjunctions for way in disjunction.disjuncts]
        first_row = [len(rows)]
        for way in ways:
            rows += self.rows(way)
            first_row.append(len(rows))

        least = np.array([-row.pop(0, 0.0) for row in rows], float)
        table = self._table(rows)
        norms = np.sqrt((table * table).sum(axis=1))
        norms[norms == 0] = 1
        factors = table.data / np.repeat(norms, np.diff(table.indptr))
        cost = self.table([model.total_cost.expr]).toarray()[0]
        matrix = Matrix(
            table.indptr.astype(np.uint32), table.indices.astype(np.uint32), factors, least / norms, cost, low, high
        )
        number, sizes = {id(way): k for k, way in enumerate(ways)}, [len(each.disjuncts) for each in disjunctions]
        return matrix, Choices(
            first_way=np.cumsum([0, *sizes]),
            within=np.array([number.get(id(each.parent_block()), -1) for each in disjunctions], np.int64),
            choice_of=np.repeat(np.arange(len(sizes)), sizes),
            first_row=np.array(first_row),
        )

    def rows(self, block: Any, within_blocks: bool = False) -> Iterator[Terms]:
        """Each is a sum that must not be negative."""
        for constraint in block.component_data_objects(pyo.Constraint, active=True, descend_into=within_blocks):
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            terms = self.terms(body)
            for sign, limit in ((1, low), (-1, high)):
                if limit is not None:
                    yield {k: sign * (factor - limit * (k == 0)) for k, factor in terms.items()}

    def _table(self, rows: list[Terms]) -> scipy.sparse.csr_array:
        factors, columns = [factor for row in rows for factor in row.values()], [k for row in rows for k in row]
        starts = np.cumsum([0, *map(len, rows)])
        return scipy.sparse.csr_array((factors, columns, starts), (len(rows), len(self.variables)), float)
