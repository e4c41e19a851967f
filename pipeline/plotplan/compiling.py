"""Compiles the kernels that a run needs, before its clock starts.

Threads cannot compile side by side, so each group of kernels gets a process. It leaves the machine code in the cache,
from which the run and its local workers load it.
"""

import atexit
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from plotplan.execution.budget import Budget
from plotplan.execution.options import Options
from plotplan.solvers.compiled.cache import ByContent, is_missing


def _load_search() -> None:
    import numpy as np

    from plotplan.site.construction.legal_places import first_legal
    from plotplan.site.problem import SiteProblem
    from plotplan.solvers.building import build_problem
    from plotplan.solvers.compiled.state import blank_state
    from plotplan.solvers.methods import TRIVIAL
    from plotplan.solvers.search.anneal import AnnealParams, anneal

    site = SiteProblem(build_problem(TRIVIAL))
    anneal(site.problem, AnnealParams("slide", moves=1), Budget.of(1))
    site.at_fault(state := blank_state(site.problem))
    first_legal(site.data, state, 0, site.kept, np.zeros((1, 2)))


def _load_packers() -> None:
    from plotplan.solvers.building import build_problem
    from plotplan.solvers.compiled.state import blank_state
    from plotplan.solvers.methods import TRIVIAL
    from plotplan.solvers.search import assignment, skyline

    problem = build_problem(TRIVIAL)
    assignment.reassigned(problem, blank_state(problem), 0, Budget.of(600), 1e-8)
    skyline.packed(problem, None, 0, Budget.of(600), 1e-8)


def _load_tree() -> None:
    from plotplan.solvers.outer_approximation import tree

    tree.warm_up()


def _load_router() -> None:
    from plotplan.routing.paths import maze

    maze.warm_up()


def _load_planner() -> None:
    from plotplan.streets import warm_up

    warm_up.planner()


def _load_street_search() -> None:
    from plotplan.streets import warm_up

    warm_up.search()


class Group(NamedTuple):
    module: str  # of its largest kernel
    load: Callable[[], None]  # compiles them all, or loads them from the cache


GROUPS = {
    "search": Group("plotplan.solvers.search.metropolis", _load_search),
    "tabu search and skyline": Group("plotplan.solvers.search.skyline", _load_packers),
    "street search": Group("plotplan.streets.metropolis", _load_street_search),
    "street planner": Group("plotplan.streets.relaying", _load_planner),
    "branch and bound": Group("plotplan.solvers.outer_approximation.branching", _load_tree),
    "router": Group("plotplan.routing.paths.astar", _load_router),
}
FOR_A_GIVEN_LAYOUT = ["street planner", "router"]
_compilers: dict[str, subprocess.Popen[bytes]] = {}
_lock = threading.Lock()


def groups_for(options: Options, routes: bool) -> list[str]:
    needed = True, True, routes, routes, options.branches, routes
    return [name for name, is_needed in zip(GROUPS, needed, strict=True) if is_needed]


def start(groups: list[str]) -> None:
    """In the background. What a process fails to compile, `load` compiles here, where its error can be shown."""
    with _lock, suppress(OSError):
        for name in groups:
            if name not in _compilers and is_missing(GROUPS[name].module):
                command = [sys.executable, "-P", "-m", __name__, name, str(os.getpid())]
                quiet = subprocess.DEVNULL
                _compilers[name] = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                atexit.register(_compilers[name].kill)


def under_way() -> list[str]:
    with _lock:
        return [name for name, process in _compilers.items() if process.poll() is None]


def load(groups: list[str]) -> None:
    start(groups)
    for name in reversed(groups):  # the search takes longest
        if name in _compilers:
            _compilers[name].wait()
        GROUPS[name].load()


def _compile(group: Group, parent: int) -> None:
    import psutil

    def end_with_parent() -> None:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.disable()  # the process is short-lived, and collecting takes a twentieth of its time
    if locator := ByContent.of(group.module):
        with FileLock(Path(locator.get_cache_path(), "lock")):  # so that runs which start together compile once
            group.load()
    os._exit(0)


if __name__ == "__main__":
    _compile(GROUPS[sys.argv[1]], int(sys.argv[2]))
