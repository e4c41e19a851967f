"""Kernels are compiled before the clock starts, once on a machine, and again only when their source changes."""

import math
import pickle
import shutil
import sys

import numpy as np
import pytest
from numba import njit, types
from numba.core.registry import CPUDispatcher
from plants import ROOT, chain
from sites import SQUARE

from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.plant.records.piping import Piping
from plotplan.solvers.compiled.cache import digest
from plotplan.solvers.compiled.jit import inlined, kernel, strict
from plotplan.solvers.compiled.linking import EntryCompiler
from plotplan.stages import Runner, solve_all, warm_up

ANNEALER = "plotplan.solvers.search.metropolis"


def test_a_run_needs_no_kernel_that_the_warm_up_left_out():
    def as_on_a_cluster(job, seconds):
        return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job))(seconds)))

    warm_up(options := Options(work_limit=600), routes=True)
    plant = chain(2, site={"boundary": SQUARE, "module_gap": 6}).replace(piping=Piping())
    with Workers(2, as_on_a_cluster) as workers:
        outcome = solve_all(plant, Context(options, workers, notify=lambda notice: None), Runner())
    assert {module.status for module in outcome.modules.values()} == {"optimal"}
    ours = [vars(module) for name, module in sys.modules.items() if name.startswith("plotplan.")]
    kernels = [each for names in ours for each in names.values() if isinstance(each, CPUDispatcher)]
    entries = {each.py_func.__name__: len(each.signatures) for each in kernels if each.stats.cache_path}
    assert entries.keys() >= {"descend", "run_stage"}
    assert set(entries.values()) == {1}


@pytest.mark.parametrize(
    ("file", "matters"),
    [
        ("solvers/problem.py", True),
        ("solvers/rules/gaps.py", True),
        ("solvers/search/metropolis.py", True),
        ("solvers/compiled/jit.py", True),
        ("report/take_off.py", False),
    ],
)
def test_machine_code_is_known_by_all_its_source_and_not_by_its_path(tmp_path, file, matters):
    shutil.copytree(ROOT / "pipeline" / "plotplan", tmp_path / "plotplan", ignore=shutil.ignore_patterns("*.pyc"))
    with (tmp_path / "plotplan" / file).open("a", encoding="utf-8") as source:
        source.write("LIMIT = 1\n")
    assert (digest(ANNEALER, tmp_path) != digest(ANNEALER)) == matters


def test_inner_kernels_are_compiled_once_and_become_machine_code_only_in_their_entries():
    @kernel
    def at(values, i):
        return values[i]

    @inlined
    def ends(values):
        return at(values, 0) + at(values, -1)

    @kernel
    def weighted(values):
        return 10 * at(values, 1) + ends(values)

    first = njit(pipeline_class=EntryCompiler)(lambda values: at(values, 2) + weighted(values))
    second = njit(pipeline_class=EntryCompiler)(lambda values: first(values) - ends(values))
    typing, values = types.Function.get_call_type, np.array([1.0, 2.0, 400.0])
    assert (first(values), second(values)) == (821, 420)
    assert types.Function.get_call_type is typing
    assert len(at.signatures) == 1
    [compiled] = weighted.overloads.values()
    assert [each.name for each in compiled.library.get_defined_functions()] == [compiled.fndesc.llvm_func_name]
    with pytest.raises(TypeError, match="not callable"):
        at(values, 0)


def test_a_strict_kernel_sees_nan_though_its_caller_assumes_none():
    @strict
    def is_finite(a, b):
        return a - b < math.inf

    caller = njit(pipeline_class=EntryCompiler, fastmath={"nnan"})(lambda a, b: is_finite(a, b))
    assert caller(1.0, 2.0)
    assert not caller(math.inf, math.inf)
