"""plotplan lays out process plants.

>>> import plotplan
>>> result = plotplan.solve(plotplan.load_plant("c3mr.yaml"), time_limit=20)
>>> result.tables["costs"]

The names in `__all__` are the public surface. Everything under it may change.
"""

from importlib import import_module

from plotplan.errors import ImpossibleError, InputError, NoLayoutError, NotFoundInTimeError, PlotplanError

TYPE_CHECKING = False  # the command cannot answer Ctrl-C until this file has run, and `typing` is slow to import
if TYPE_CHECKING:
    from plotplan.api import Evaluation, Result, evaluate, solve
    from plotplan.formats.load import load_plant, plant_from_frames
    from plotplan.plant.graph import to_graph
    from plotplan.version import __version__

__all__ = [
    "Evaluation",
    "ImpossibleError",
    "InputError",
    "NoLayoutError",
    "NotFoundInTimeError",
    "PlotplanError",
    "Result",
    "__version__",
    "evaluate",
    "load_plant",
    "plant_from_frames",
    "solve",
    "to_graph",
]

# Imported on first use, so that a command loads only the libraries that it needs.
_HOMES = {"load_plant": "formats.load", "plant_from_frames": "formats.load", "to_graph": "plant.graph"}
_HOMES["__version__"] = "version"


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'plotplan' has no attribute {name!r}")
    return getattr(import_module(f"plotplan.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
