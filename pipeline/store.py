"""Keeps solved modules under `OUT/cache`, so that a rerun solves only what it must."""

import hashlib
import json
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict

from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem
from pydantic import TypeAdapter

from plotplan import __version__
from plotplan.options import Options
from plotplan.outcome import ModuleResult
from plotplan.plant.schema import Plant

_RESULT = TypeAdapter(ModuleResult)
_PARTITION_OPTIONS = {"modules", "module_size"}  # they decide what the modules are, not how one is solved


class Store:
    """One JSON file per module. It only ever saves time, so no failure in it fails a run."""

    def __init__(self, out: str, *, fresh: bool = False, notify: Callable[[str], None] = lambda _: None) -> None:
        self._fs, root = url_to_fs(str(out))
        self._folder = f"{root.rstrip('/')}/cache"
        self._fresh = fresh
        self._notify = notify

    def load(self, problem: Plant, options: Options) -> ModuleResult | None:
        """What was saved for this module and these options; `None` if that is nothing, or damaged."""
        if self._fresh:
            return None
        key = _key(problem, options)
        try:
            entry = json.loads(self._fs.cat_file(self._path(key)))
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
        try:
            self._write(self._path(key), _encode({"checksum": _digest(key, fields), "result": fields}))
        except Exception as error:
            self._notify(f"Could not store the layout of {problem.name} for a rerun: {error}")

    def _path(self, key: str) -> str:
        return f"{self._folder}/{key}.json"

    def _write(self, path: str, content: bytes) -> None:
        if not isinstance(self._fs, LocalFileSystem):
            self._fs.pipe_file(path, content)  # an object store shows an object whole or not at all
            return
        self._fs.makedirs(self._folder, exist_ok=True)
        staged = f"{path}.{uuid.uuid4().hex}.part"
        try:
            self._fs.pipe_file(staged, content)
            self._fs.mv(staged, path)
        finally:
            with suppress(OSError):
                self._fs.rm_file(staged)


def _key(problem: Plant, options: Options) -> str:
    # Validating again makes a default of 60 and a given 60.0 the same.
    settings = Options(**dict(options)).model_dump(mode="json", exclude=_PARTITION_OPTIONS)
    return _digest(__version__, problem.model_dump(mode="json"), settings)


def _digest(*parts: object) -> str:
    return hashlib.sha256(_encode(parts)).hexdigest()


def _encode(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, default=lambda numpy_scalar: numpy_scalar.item()).encode()
