"""Hands a Pyomo model to HiGHS as one matrix.

Pyomo's own interface redirects the process's output while it solves, which hangs when two threads do so at once.
"""

import math
from collections.abc import Sequence

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from plotplan.solvers.problem import Linear

Status = highspy.HighsModelStatus
NOTHING_THERE = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)  # costs are never negative


class Matrix:
    """The model's LP relaxation. HiGHS sees the objective without its constant, `offset`."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        self.columns = form.columns
        self.index = {id(column): k for k, column in enumerate(self.columns)}
        senses, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
        self.costs, self.offset = form.c.toarray()[0], float(form.c_offset[0])
        self.rows = form.A.tocsr()
        lp = self.lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = form.A.shape
        lp.col_cost_ = self.costs
        lp.col_lower_ = [column.lb for column in self.columns]
        lp.col_upper_ = [math.inf if column.ub is None else column.ub for column in self.columns]
        lp.row_lower_, lp.row_upper_ = np.where(senses <= 0, rhs, -math.inf), np.where(senses >= 0, rhs, math.inf)
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = form.A.indptr, form.A.indices, form.A.data

    def solver(self, seconds: float, **options: float | str) -> highspy.Highs:
        highs = highspy.Highs()
        for name, value in ({"output_flag": False, "time_limit": max(seconds, 0.01)} | options).items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS has no option {name} = {value}")
        if highs.passModel(self.lp) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the master problem")
        return highs

    def load(self, values: Sequence[float]) -> None:
        """Into the Pyomo model's variables."""
        for column, value in zip(self.columns, values, strict=True):
            column.set_value(value, skip_validation=True)

    def ranges(self, variables: list[Linear], cutoff: float, seconds: float) -> tuple[float, list[tuple[float, float]]]:
        """The relaxation's bound, and how low and high each variable can go in it without passing the cutoff."""
        highs, everything = self.solver(seconds), np.arange(len(self.columns), dtype=np.int32)
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            return math.inf if highs.getModelStatus() in NOTHING_THERE else -math.inf, [v.bounds for v in variables]
        bound = highs.getObjectiveValue() + self.offset
        highs.addRow(-math.inf, cutoff - self.offset, len(everything), everything, self.costs)
        highs.setOptionValue("simplex_strategy", 4)  # primal: each basis stays feasible for the next objective

        def extreme(variable: Linear, sign: int) -> float:
            if bound < cutoff and id(variable) in self.index:
                highs.changeColsCost(
                    len(everything), everything, float(sign) * (everything == self.index[id(variable)])
                )
                highs.run()
                if highs.getModelStatus() == Status.kOptimal:
                    value = sign * highs.getObjectiveValue()
                    return value - sign * 1e-6 * (1 + abs(value))
            return variable.lb if sign > 0 else variable.ub

        return bound, [(max(v.lb, extreme(v, 1)), min(v.ub, extreme(v, -1))) for v in variables]
