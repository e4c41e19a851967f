"""Keeps solved modules under `OUT/cache`, so that a rerun solves only what it must."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import asdict

from pydantic import TypeAdapter

from plotplan.errors import PlotplanError
from plotplan.execution.options import Options
from plotplan.execution.outcome import ModuleResult
from plotplan.execution.storage import Storage
from plotplan.plant.schema import Plant
from plotplan.version import __version__

_RESULT = TypeAdapter(ModuleResult)
_PARTITION_OPTIONS = {"modules", "module_size"}  # they decide what the modules are, not how one is solved


class Store:
    """One JSON file per module. It only ever saves time, so no failure in it fails a run."""

    def __init__(
        self, out: str | os.PathLike[str], *, fresh: bool = False, notify: Callable[[str], None] = lambda _: None
    ) -> None:
        self._folder = Storage(out)
        self._fresh = fresh
        self._notify = notify

    def load(self, problem: Plant, options: Options) -> ModuleResult | None:
        """What was saved for this module and these options; `None` if that is nothing, or damaged."""
        if self._fresh:
            return None
        key = _key(problem, options)
        try:
            entry = json.loads(self._folder.fs.cat_file(f"{self._folder.root}/cache/{key}.json"))
            if entry["checksum"] != _digest(key, entry["result"]):
                raise ValueError("wrong checksum")
            return _RESULT.validate_python(entry["result"])
        except (FileNotFoundError, NotADirectoryError):
            return None
        except Exception:  # each kind of file system has errors of its own
            self._notify(f"The stored layout of {problem.name} is damaged or unreadable, so it is solved again.")
            return None

    def save(self, problem: Plant, options: Options, result: ModuleResult) -> None:
        key, fields = _key(problem, options), asdict(result)
        entry = _encode({"checksum": _digest(key, fields), "result": fields})
        try:
            self._folder.write_files("cache", {f"{key}.json": entry})
        except PlotplanError as error:
            self._notify(f"Could not store the layout of {problem.name} for a rerun: {error}")


def _key(problem: Plant, options: Options) -> str:
    # Validating again makes a default of 60 and a given 60.0 the same.
    settings = Options(**dict(options)).model_dump(mode="json", exclude=_PARTITION_OPTIONS)
    return _digest(__version__, problem.model_dump(mode="json"), settings)


def _digest(*parts: object) -> str:
    return hashlib.sha256(_encode(parts)).hexdigest()


def _encode(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, default=lambda numpy_scalar: numpy_scalar.item()).encode()
