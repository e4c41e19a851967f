"""Hands a Pyomo model to HiGHS as one matrix.

Pyomo's own interface redirects the process's output while it solves, which hangs when two threads do so at once.
"""

import math
from dataclasses import dataclass

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from plotplan.solvers.outer_approximation.variables import Linear

Status = highspy.HighsModelStatus
NOTHING_THERE = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)  # costs are never negative
OPTIONS = {}


@dataclass(frozen=True)
class Answer:
    bound: float  # the cutoff, if nothing lies below it
    solved: bool  # as opposed to stopped by a limit
    has_layout: bool  # then the model's variables hold it


class Highs:
    def __init__(self, model: pyo.ConcreteModel) -> None:
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        self.columns = form.columns
        self.index = {id(column): k for k, column in enumerate(self.columns)}
        senses, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
        self.costs, self.offset = form.c.toarray()[0], float(form.c_offset[0])
        lp = self.lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = form.A.shape
        lp.col_cost_, lp.offset_ = self.costs, self.offset
        lp.col_lower_ = [column.lb for column in self.columns]
        lp.col_upper_ = [math.inf if column.ub is None else column.ub for column in self.columns]
        lp.row_lower_, lp.row_upper_ = np.where(senses <= 0, rhs, -math.inf), np.where(senses >= 0, rhs, math.inf)
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = form.A.indptr, form.A.indices, form.A.data

    def _solver(self, seconds: float, **options: object) -> highspy.Highs:
        highs = highspy.Highs()
        for name, value in ({"output_flag": False, "time_limit": max(seconds, 0.01)} | options).items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS has no option {name} = {value}")
        if highs.passModel(self.lp) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the master problem")
        return highs

    def ranges(self, variables: list[Linear], cutoff: float, seconds: float) -> list[tuple[float, float]] | None:
        """How low and high each variable can go in the LP relaxation without passing the cutoff; none if nowhere."""
        highs, everything = self._solver(seconds), np.arange(len(self.columns), dtype=np.int32)
        highs.run()
        if highs.getModelStatus() == Status.kInfeasible:
            return None
        if highs.getModelStatus() == Status.kOptimal and highs.getObjectiveValue() > cutoff:
            return None
        highs.addRow(-math.inf, cutoff - self.offset, len(everything), everything, self.costs)
        highs.changeObjectiveOffset(0)
        highs.setOptionValue("simplex_strategy", 4)  # primal: each basis stays feasible for the next objective

        def extreme(variable: Linear, sign: int) -> float:
            highs.changeColsCost(
                len(everything), everything, sign * (everything == self.index[id(variable)]).astype(float)
            )
            highs.run()
            if highs.getModelStatus() != Status.kOptimal:
                return variable.lb if sign > 0 else variable.ub
            value = sign * highs.getObjectiveValue()
            return value - sign * 1e-6 * (1 + abs(value))

        return [(max(v.lb, extreme(v, 1)), min(v.ub, extreme(v, -1))) for v in variables]

    def solve(self, cutoff: float, gap: float, nodes: int, seconds: float) -> Answer:
        options: dict[str, object] = {"mip_rel_gap": gap, "mip_abs_gap": 0.0, "mip_max_nodes": nodes}
        if cutoff < math.inf:  # there is a layout already, so all effort goes into the bound
            options |= {"objective_bound": cutoff, "mip_heuristic_effort": 0.0}
            options |= {
                f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rens", "rins", "root_reduced_cost")
            }
        highs = self._solver(seconds, **options | OPTIONS)
        integers = np.array([k for k, column in enumerate(self.columns) if column.is_integer()], np.int32)
        highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in NOTHING_THERE:
            return Answer(cutoff, solved=True, has_layout=False)
        has_layout = info.primal_solution_status == highspy.kSolutionStatusFeasible
        for column, value in zip(self.columns, highs.getSolution().col_value, strict=True) if has_layout else ():
            column.set_value(value, skip_validation=True)
        solved = status == Status.kOptimal
        if len(integers) and (solved or status in (Status.kTimeLimit, Status.kSolutionLimit)):
            return Answer(min(cutoff, info.mip_dual_bound), solved, has_layout)
        return Answer(min(cutoff, info.objective_function_value) if solved else -math.inf, solved, has_layout)
