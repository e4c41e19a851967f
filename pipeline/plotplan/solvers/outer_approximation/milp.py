"""Solves a master whole, with big-Ms, by HiGHS, SCIP or another MILP solver that Pyomo drives."""

import math
import threading
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
from highspy import HighsModelStatus
from pyomo.common.log import LoggingIntercept

from plotplan.errors import InputError
from plotplan.execution.budget import Budget
from plotplan.solvers.outer_approximation.disjunctive import Disjunctive
from plotplan.solvers.outer_approximation.matrix import Reader
from plotplan.solvers.program import Form, Program

PACKAGES = {"highs-mip": "highspy", "scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex"}
# Pyomo's name for the solver, and the solver's names for its time limit and relative gap.
THROUGH_PYOMO = {
    "gurobi": ("gurobi_direct_v2", "TimeLimit", "MIPGap"),
    "cplex": ("cplex_direct", "timelimit", "mip_tolerances_mipgap"),
}
_ONE_AT_A_TIME = threading.Lock()  # Pyomo's transformations and interfaces are not made for threads


class Result(NamedTuple):
    bound: float  # the cutoff, if nothing lies below it
    solved: bool  # as opposed to stopped by the deadline
    point: np.ndarray | None = None  # by the master's columns


def require_solver(name: str) -> None:
    from pyomo.environ import SolverFactory  # slow to import, and the built-in tree does without

    licensed = name not in THROUGH_PYOMO or SolverFactory(THROUGH_PYOMO[name][0]).available(exception_flag=False)
    if not (find_spec(package := PACKAGES[name]) and licensed):
        raise InputError(
            f"--milp-solver {name}: it is not installed, or has no licence. "
            f"Install it here and on every worker with `pip install {package}`, or use builtin."
        )


def solve(name: str, v: Disjunctive, cutoff: float, gap: float, budget: Budget) -> Result:
    """The master's model is changed on the way."""
    from pyomo.gdp.plugins.bigm import BigM_Transformation

    with _ONE_AT_A_TIME:
        BigM_Transformation().apply_to(v.model)
    if name in ("highs-mip", "scip"):
        return (_with_scip if name == "scip" else _with_highs)(v, cutoff, gap, budget)
    # Pyomo's interfaces log warnings about their own internals, and about limits that were set on purpose.
    with _ONE_AT_A_TIME, LoggingIntercept(module="pyomo"):
        return _through_pyomo(name, v, cutoff, gap, budget)


def _reader(v: Disjunctive) -> Reader:
    """Of the master's columns, and then the binaries that the big-Ms have brought."""
    flags = [disjunct.binary_indicator_var for disjunction in v.disjunctions for disjunct in disjunction.disjuncts]
    return Reader([*v.columns, *flags])


def _with_highs(v: Disjunctive, cutoff: float, gap: float, budget: Budget) -> Result:
    """Pyomo's interface would hold a lock, so that only one thread could solve."""
    reader, program = _reader(v), Program()
    program.bounds = [each.bounds for each in reader.variables]
    program.integers = [k for k, each in enumerate(reader.variables) if each.is_binary()]
    for row in reader.rows(v.model, within_blocks=True):
        program.at_least(Form(row), 0)
    program.objective = [Form(reader.terms(v.model.total_cost.expr))]
    program.at_least(-program.objective[0], -cutoff)
    highs = program.solved(1, time_limit=max(budget.left, 0.01), mip_rel_gap=gap)
    if (status := highs.getModelStatus()) == HighsModelStatus.kInfeasible:
        return Result(cutoff, solved=True)
    info, solution, solved = highs.getInfo(), highs.getSolution(), status == HighsModelStatus.kOptimal
    bound = info.mip_dual_bound if program.integers else info.objective_function_value if solved else -math.inf
    return Result(
        min(cutoff, bound), solved, np.array(solution.col_value[: len(v.columns)]) if solution.value_valid else None
    )


def _with_scip(v: Disjunctive, cutoff: float, gap: float, budget: Budget) -> Result:
    """Through Pyomo, SCIP would hold the interpreter's lock and swallow Ctrl-C until it was done."""
    import pyscipopt

    reader, scip = _reader(v), pyscipopt.Model()
    columns = [scip.addVar(vtype="B" if each.is_binary() else "C", lb=each.lb, ub=each.ub) for each in reader.variables]

    def total(terms: dict[int, float]) -> pyscipopt.Expr:
        return pyscipopt.quicksum(factor * columns[k] for k, factor in terms.items())

    for row in reader.rows(v.model, within_blocks=True):
        scip.addCons(total(row) >= 0)
    scip.setObjective(total(reader.terms(v.model.total_cost.expr)))
    scip.setObjlimit(cutoff)
    scip.hideOutput()
    scip.setParams({"limits/time": max(budget.left, 0.01), "limits/gap": gap, "misc/catchctrlc": False})
    scip.setParam("numerics/feastol", 1e-8)  # at its default, big-Ms have put a bound 0.3 % above a legal layout
    scip.optimizeNogil()
    if (status := scip.getStatus()) in ("infeasible", "inforunbd"):
        return Result(cutoff, solved=True)
    point = np.array([scip.getVal(column) for column in columns[: len(v.columns)]]) if scip.getNSols() else None
    return Result(min(cutoff, scip.getDualbound()), status in ("optimal", "gaplimit"), point)


def _through_pyomo(name: str, v: Disjunctive, cutoff: float, gap: float, budget: Budget) -> Result:
    from pyomo.environ import SolverFactory
    from pyomo.environ import TerminationCondition as Ended

    interface, time_option, gap_option = THROUGH_PYOMO[name]
    v.model.total_cost.expr += 0 * v.one  # a constant alone would not do
    v.model.cutoff = pyo.Constraint(expr=v.model.total_cost.expr <= cutoff * v.one)
    options = {time_option: max(budget.left, 0.01), gap_option: gap}
    results = SolverFactory(interface).solve(v.model, load_solutions=False, options=options)
    ended, bound, point = results.solver.termination_condition, results.problem.lower_bound, None
    if ended in (Ended.infeasible, Ended.infeasibleOrUnbounded):
        return Result(cutoff, solved=True)
    if len(results.solution):
        results.solver.status = "ok"  # a layout found within a limit is still worth loading
        v.model.solutions.load_from(results)
        point = np.array([column.lb if column.value is None else column.value for column in v.columns])
    return Result(min(cutoff, bound if isinstance(bound, float) else -math.inf), ended == Ended.optimal, point)
