"""Solves a master whole, with HiGHS, SCIP, or another MILP solver that Pyomo drives."""

import math
import threading
import time
from dataclasses import dataclass
from importlib.util import find_spec

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.common.log import LoggingIntercept

from plotplan.errors import InputError
from plotplan.solvers.outer_approximation.highs import NOTHING_THERE, Matrix, Status

PACKAGES = {"scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex"}
# Pyomo's name for the solver, and the solver's names for its time limit and relative gap.
THROUGH_PYOMO = {
    "gurobi": ("gurobi_direct_v2", "TimeLimit", "MIPGap"),
    "cplex": ("cplex_direct", "timelimit", "mip_tolerances_mipgap"),
}
_ONE_AT_A_TIME = threading.Lock()  # two solves through Pyomo's interfaces in one process hang


@dataclass(frozen=True)
class Answer:
    bound: float  # the cutoff, if nothing lies below it
    solved: bool  # as opposed to stopped by a limit
    has_layout: bool  # then the model's variables hold it


def solve_with_highs(model: pyo.ConcreteModel, cutoff: float, gap: float, nodes: int, seconds: float) -> Answer:
    matrix = Matrix(model)
    highs = matrix.solver(
        seconds,
        objective_bound=cutoff - matrix.offset,
        mip_rel_gap=gap,
        mip_abs_gap=0.0,
        mip_max_nodes=nodes,
        mip_max_improving_sols=2**30 if cutoff < math.inf else 1,  # any first layout's cost tightens everything
        mip_allow_cut_separation_at_nodes=False,
    )
    integers = np.array([k for k, column in enumerate(matrix.columns) if column.is_integer()], np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in NOTHING_THERE:
        return Answer(cutoff, solved=True, has_layout=False)
    has_layout, solved = info.primal_solution_status == highspy.kSolutionStatusFeasible, status == Status.kOptimal
    if has_layout:
        matrix.load(highs.getSolution().col_value)
    if len(integers) and (solved or status in (Status.kTimeLimit, Status.kSolutionLimit)):
        bound = info.mip_dual_bound
    else:
        bound = info.objective_function_value if solved else -math.inf
    return Answer(min(cutoff, bound + matrix.offset), solved, has_layout)


def solve_with_scip(model: pyo.ConcreteModel, cutoff: float, gap: float, seconds: float) -> Answer:
    """Through Pyomo, SCIP would hold the interpreter's lock and swallow Ctrl-C until it was done."""
    import pyscipopt

    matrix, scip = Matrix(model), pyscipopt.Model()
    scip.hideOutput()
    scip.setParams({"limits/time": max(seconds, 0.01), "limits/gap": gap, "misc/catchctrlc": False})
    columns = [
        scip.addVar(vtype="I" if column.is_integer() else "C", lb=column.lb, ub=column.ub, obj=cost)
        for column, cost in zip(matrix.columns, matrix.costs, strict=True)
    ]
    for row, low, high in zip(matrix.rows, matrix.lp.row_lower_, matrix.lp.row_upper_, strict=True):
        total = pyscipopt.quicksum(factor * columns[k] for k, factor in zip(row.indices, row.data, strict=True))
        scip.addCons(pyscipopt.ExprCons(total, lhs=max(low, -scip.infinity()), rhs=min(high, scip.infinity())))
    if cutoff < math.inf:
        scip.setObjlimit(cutoff - matrix.offset)
    else:
        scip.setParam("limits/bestsol", 1)
    scip.optimizeNogil()
    if (status := scip.getStatus()) in ("infeasible", "inforunbd"):
        return Answer(cutoff, solved=True, has_layout=False)
    if has_layout := scip.getNSols() > 0:
        matrix.load([scip.getVal(column) for column in columns])
    return Answer(min(cutoff, scip.getDualbound() + matrix.offset), status in ("optimal", "gaplimit"), has_layout)


def require_solver(name: str) -> None:
    from pyomo.environ import SolverFactory  # slow to import, and HiGHS does without

    licensed = name not in THROUGH_PYOMO or SolverFactory(THROUGH_PYOMO[name][0]).available(exception_flag=False)
    if not (find_spec(package := PACKAGES[name]) and licensed):
        raise InputError(
            f"--milp-solver {name}: it is not installed, or has no licence. "
            f"Install it here and on every worker with `pip install {package}`, or use highs."
        )


def solve_with(name: str, model: pyo.ConcreteModel, cutoff: float, gap: float, seconds: float) -> Answer:
    from pyomo.environ import SolverFactory
    from pyomo.environ import TerminationCondition as Ended

    interface, time_option, gap_option = THROUGH_PYOMO[name]
    cost = model.total_cost.expr
    if cutoff < math.inf and not pyo.is_fixed(cost):
        model.cutoff = pyo.Constraint(expr=cost <= cutoff)
    deadline = time.monotonic() + seconds
    # Pyomo's interfaces log warnings about their own internals, and about limits that were set on purpose.
    with _ONE_AT_A_TIME, LoggingIntercept(module="pyomo"):
        options = {time_option: max(deadline - time.monotonic(), 0.01), gap_option: gap}
        results = SolverFactory(interface).solve(model, load_solutions=False, options=options)
        ended = results.solver.termination_condition
        if ended in (Ended.infeasible, Ended.infeasibleOrUnbounded):
            return Answer(cutoff, solved=True, has_layout=False)
        if has_layout := len(results.solution) > 0:
            results.solver.status = "ok"  # a layout found within a limit is still worth loading
            model.solutions.load_from(results)
    bound = results.problem.lower_bound
    return Answer(min(cutoff, bound if isinstance(bound, float) else -math.inf), ended == Ended.optimal, has_layout)
