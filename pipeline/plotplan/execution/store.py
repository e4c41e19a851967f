"""Keeps solved modules and the best site under `OUT/cache`, so that a rerun solves only what it must."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter

from plotplan.errors import PlotplanError
from plotplan.execution.options import Options
from plotplan.execution.outcome import Draft, ModuleResult, Start
from plotplan.execution.storage import Storage
from plotplan.layout.layout import Layout
from plotplan.plant.lines import heights_of
from plotplan.plant.pipe_room import pipe_room_of
from plotplan.plant.schema import Plant
from plotplan.version import __version__

T = TypeVar("T")
_MODULE, _SITE, _LAYOUT = TypeAdapter(ModuleResult), TypeAdapter(Draft), TypeAdapter(Layout)
_PARTITION_OPTIONS = {"modules", "module_size"}  # they decide what the modules are, not how one is solved
_OF_A_ROUTE = {"size", "diameter", "insulation", "gravity"}
_OF_ROUTING: Any = {"piping": True, "prices": {"pipe"}, "connections": {"__all__": _OF_A_ROUTE}}
_NOT_FOR_SOLVERS: Any = _OF_ROUTING | {
    "title_block": True,
    "site": {"crs": True, "features": {"__all__": {"attributes"}}},
    "connections": {"__all__": _OF_A_ROUTE | {"piping_class", "service", "attributes"}},
    "types": {"__all__": {"shape"}},
    "equipment": {"__all__": {"shape", "attributes"}},
}


class Store:
    """One JSON file per module, and one per site. It only ever saves time, so no failure in it fails a run."""

    def __init__(
        self, out: str | os.PathLike[str], *, fresh: bool = False, notify: Callable[[str], None] = lambda _: None
    ) -> None:
        self._folder = Storage(out)
        self._fresh = fresh
        self._notify = notify
        self._failed = False

    def load(self, problem: Plant, options: Options) -> ModuleResult | None:
        """What was saved for this module and these options; `None` if that is nothing, or damaged."""
        return self._load(_MODULE, _key(problem, options), problem.name)

    def save(self, problem: Plant, options: Options, result: ModuleResult) -> None:
        self._save(_MODULE, _key(problem, options), problem.name, result)

    def site(self, plant: Plant, options: Options, start: Start | None) -> "SiteEntry":
        return SiteEntry(self, f"site-{_key(plant, options)}", plant.name, _origin(start) if start else None)

    def streets(self, plant: Plant, options: Options, start: Start | None) -> "SiteEntry":
        """The layout that was searched with its racks and roads, so that it depends on all of the plant."""
        key = _digest(_key(plant, options), plant.model_dump(mode="json", include=_OF_ROUTING))
        return self.site(plant, options, start)._replace(key=f"streets-{key}")

    def _load(self, kind: TypeAdapter[T], key: str, name: str, origin: str | None = None) -> T | None:
        if self._fresh:
            return None
        try:
            entry = json.loads(self._folder.fs.cat_file(f"{self._folder.root}/cache/{key}.json"))
            if entry["checksum"] != _digest(key, entry["result"]):
                raise ValueError("wrong checksum")
            return kind.validate_python(entry["result"]) if entry["origin"] == origin else None
        except (FileNotFoundError, NotADirectoryError):
            return None
        except Exception:  # each kind of file system has errors of its own
            self._notify(f"The stored layout of {name} is damaged or unreadable, so it is solved again.")
            return None

    def _save(self, kind: TypeAdapter[T], key: str, name: str, result: T, origin: str | None = None) -> None:
        fields = kind.dump_python(result, warnings=False)
        entry = _encode({"checksum": _digest(key, fields), "origin": origin, "result": fields})
        try:
            self._folder.write_files("cache", {f"{key}.json": entry})
        except PlotplanError as error:
            if not self._failed:
                self._failed = True
                self._notify(f"Could not store the layout of {name} for a rerun: {error}")


class SiteEntry(NamedTuple):
    """A run from another start replaces the entry, so that nightly runs leave one file behind."""

    store: Store
    key: str
    name: str
    origin: str | None

    def load(self) -> Draft | None:
        return self.store._load(_SITE, self.key, self.name, self.origin)

    def save(self, draft: Draft) -> None:
        self.store._save(_SITE, self.key, self.name, replace(draft, steps=()), self.origin)


def request_hash(plant: Plant, options: Options, start: object) -> str:
    """Of all that decides a run's layout. `start` is a `Start`, or plain values that stand for one."""
    origin = _origin(start) if isinstance(start, Start) else start
    return _digest(
        _key(plant, options), plant.model_dump(mode="json"), options.model_dump(include=_PARTITION_OPTIONS), origin
    )


def _origin(start: Start) -> str:
    pins = start.keep, sorted(start.pinned_items), sorted(start.pinned_modules)
    return _digest(_LAYOUT.dump_python(start.layout, warnings=False), pins)


def _key(problem: Plant, options: Options) -> str:
    # Validating again makes a default of 60 and a given 60.0 the same.
    settings = Options(**dict(options)).model_dump(mode="json", exclude=_PARTITION_OPTIONS)
    for_pipes = heights_of(problem), [*map(pipe_room_of, problem.equipment)]
    return _digest(__version__, problem.model_dump(mode="json", exclude=_NOT_FOR_SOLVERS), for_pipes, settings)


def _digest(*parts: object) -> str:
    return hashlib.sha256(_encode(parts)).hexdigest()


def _encode(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, default=lambda numpy_scalar: numpy_scalar.item()).encode()
