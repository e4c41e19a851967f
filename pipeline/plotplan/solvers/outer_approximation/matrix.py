"""A Pyomo master as arrays: for the tree, and for solvers that take a matrix."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
import scipy.sparse
from pyomo.repn import generate_standard_repn

from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records
from plotplan.solvers.outer_approximation.disjunctive import Disjunctive
from plotplan.solvers.outer_approximation.scaling import EXPECTED_COST
from plotplan.solvers.problem import Linear

Terms = dict[int, float]  # by column; the first column is always 1
MOST_DISCOUNT = 0.55
HIGH_STAKE = 0.3 * EXPECTED_COST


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
class Disjunctions(NamedTuple):
    """Of each disjunction, one disjunct must hold. Rows before those of the first disjunct always hold."""

    first_disjunct: Records  # by disjunction, and one more
    within: Records  # by disjunction: the disjunct in which alone it applies, or −1
    discount: Records  # by disjunction: a factor on the work that branching on it seems to leave
    disjunction_of: Records  # by disjunct
    first_row: Records  # by disjunct, and one more


class Reader:
    """Numbers the variables in the order given. The first must be fixed at 1."""

    def __init__(self, variables: list[Linear]) -> None:
        self.variables, self.index = variables, {id(variable): k for k, variable in enumerate(variables)}

    def terms(self, expression: Linear) -> Terms:
        form = generate_standard_repn(expression, quadratic=False)
        terms = {self.index[id(var)]: factor for var, factor in zip(form.linear_vars, form.linear_coefs, strict=True)}
        return terms | {0: terms.get(0, 0) + form.constant}

    def table(self, expressions: Iterable[Linear]) -> scipy.sparse.csr_array:
        return self._table([self.terms(expression) for expression in expressions])

    def read(self, program: Disjunctive) -> tuple[Matrix, Disjunctions]:
        model, disjunctions = program.model, program.disjunctions
        # Contiguous, as they are after pickling: to numba a strided array is another type, and is compiled anew.
        low, high = np.array([variable.bounds for variable in self.variables], float).T.copy()
        rows = [{k: 1.0, 0: -limit} if k else {} for k, limit in enumerate(low)]
        rows += [{k: -1.0, 0: limit} if k else {} for k, limit in enumerate(high)]
        rows += {tuple(sorted(row.items())): row for row in self.rows(model)}.values()
        disjuncts = [disjunct for disjunction in disjunctions for disjunct in disjunction.disjuncts]
        first_row = [len(rows)]
        for disjunct in disjuncts:
            rows += self.rows(disjunct)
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
        number, sizes = (
            {id(disjunct): k for k, disjunct in enumerate(disjuncts)},
            [len(each.disjuncts) for each in disjunctions],
        )
        return matrix, Disjunctions(
            first_disjunct=np.cumsum([0, *sizes]),
            within=np.array([number.get(id(each.parent_block()), -1) for each in disjunctions], np.int64),
            discount=_discounts(program.stakes),
            disjunction_of=np.repeat(np.arange(len(sizes)), sizes),
            first_row=np.array(first_row),
        )

    def rows(self, block: pyo.Block, within_blocks: bool = False) -> Iterator[Terms]:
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


def _discounts(stakes: list[float]) -> np.ndarray:
    """The shape was found by trial. It bears on speed, never on a bound's truth."""
    return 1 - MOST_DISCOUNT * (np.array(stakes, float) / max([HIGH_STAKE, *stakes])) ** 0.7
