"""Outer approximation: MILP masters that are true relaxations, a continuous subproblem, and cuts."""

import sys
from importlib import import_module
from types import ModuleType


def _import_pyomo_lightly() -> None:
    """On import it loads two parts of scipy that nothing here uses, which takes a third of a process's start.

    Empty ones stand in for that moment. scipy still loads the real ones for whoever asks for them.
    """
    import_module("scipy")
    absent = [name for name in ("scipy.stats", "scipy.integrate") if name not in sys.modules]
    sys.modules.update({name: ModuleType(name) for name in absent})
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in absent:
            del sys.modules[name]


_import_pyomo_lightly()
