"""Tells numba where to keep a kernel's machine code: in a folder that is named after all that the code is made from.

numba by itself goes by the path of the kernel's own file. It would compile again in each new environment, and would
miss a change in another file, whose functions and constants it has built in.
"""

import hashlib
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Self

import numba
from platformdirs import user_cache_path

_SOURCE_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^from (plotplan[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class ByContent:
    """A cache locator, as numba's setting `CACHE_LOCATOR_CLASSES` takes them."""

    def __init__(self, module: str) -> None:
        self._digest = digest(module)
        self._folder = Path(
            getattr(numba.config, "CACHE_DIR", "") or user_cache_path("plotplan"), "kernels", self._digest
        )

    @classmethod
    def from_function(cls, function: Callable[..., object], file: str) -> Self | None:
        return cls.of(function.__module__)

    @classmethod
    def of(cls, module: str) -> Self | None:
        """None if its folder cannot be written."""
        try:
            (locator := cls(module)).ensure_cache_path()
        except OSError:
            return None
        return locator

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=self._folder).close()

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return "0"


def is_missing(module: str) -> bool:
    """Whether its kernels have yet to be compiled, and can be kept when they are."""
    locator = ByContent.of(module)
    return locator is not None and not any(Path(locator.get_cache_path()).glob("*.nbi"))


def digest(module: str, root: Path = _SOURCE_ROOT) -> str:
    """Of a module's source, and of all of ours that it imports, directly or not."""
    sources, waiting = {}, [module]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = _source(root, name)
            waiting += _imported_by(sources[name])
    texts = (text for _, text in sorted(sources.items()))
    return hashlib.sha256("".join([numba.__version__, *texts]).encode()).hexdigest()[:16]


@cache
def _source(root: Path, module: str) -> str:
    """Empty if the name is that of a function or constant."""
    path = root.joinpath(*module.split("."))
    files = (file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file())
    return "".join(file.read_text(encoding="utf-8") for file in files)


def _imported_by(source: str) -> Iterator[str]:
    for package, names in _IMPORT.findall(source):
        yield package
        yield from (f"{package}.{name}" for name in re.findall(r"\b[a-z]\w*", names))
