"""Files that appear whole or not at all, on a disk or an object store."""

import os
import posixpath
import re
import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import fsspec
from fsspec.implementations.local import LocalFileSystem

from plotplan.errors import InputError, PlotplanError
from plotplan.file_urls import path_of

_STAGING = ".staging"
_IN_USE = 5, 32  # Windows' errors for a file that is open: access denied, and a sharing violation
_PAUSES = 0.05, 0.15, 0.3, 0.5, 1  # seconds
PLAIN_NAME = re.compile(r"\w[\w.-]*", re.ASCII)


class Storage:
    def __init__(self, out: str | os.PathLike[str]) -> None:
        self.name = os.fspath(out)
        if not self.name:
            raise InputError("the results folder has an empty name")
        with explained(InputError, f"{self.name}: cannot be opened"):
            where = path_of(self.name) if self.name.startswith("file://") else self.name
            # To fsspec "::" chains protocols, yet it is legal in a folder's name.
            fs, root = fsspec.url_to_fs(where) if "://" in where else (LocalFileSystem(), where)
        self.fs: fsspec.AbstractFileSystem = fs
        self._local = isinstance(fs, LocalFileSystem)
        self.root: str = Path(root).expanduser().absolute().as_posix() if self._local else root.rstrip("/")

    def write_files(self, relative_folder: str, files: Mapping[str, bytes]) -> str:
        """Adds or replaces files, and returns their folder as the user would write it."""
        parts = [plain(part) for part in relative_folder.split("/") if part not in ("", ".")]
        where = posixpath.join(self.name, *parts)
        with explained(PlotplanError, f"{where}: the files were not written"):
            self._publish({self._path(*parts, plain(name)): data for name, data in files.items()})
        return where

    def _path(self, *parts: str) -> str:
        return posixpath.join(self.root, *parts)

    def _staging_path(self) -> str:
        return self._path(_STAGING, secrets.token_hex(8))

    def _publish(self, files: Mapping[str, bytes]) -> None:
        """Makes the files appear in order, each of them whole."""
        if not self._local:  # an object appears only once it is whole, and renaming would copy it
            for path, data in files.items():
                self._put(path, data)
            return
        # Readers take every file in a table's folder, even a hidden one, so unfinished files stay outside.
        staged = {path: self._staging_path() for path in files}
        try:
            for path, data in files.items():
                self._put(staged[path], data)
            for path in files:
                Path(path).parent.mkdir(parents=True, exist_ok=True)
            for path in files:
                _replace(Path(staged[path]), Path(path))
        finally:
            self._remove(*staged.values())

    def _put(self, path: str, data: bytes) -> None:
        if not self._local:
            self.fs.pipe_file(path, data)
            return
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        with Path(path).open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())  # some file systems report a full disk only now

    def _remove(self, *paths: str) -> None:
        for path in paths:
            with suppress(Exception):  # the failure that led here is the one to report
                self.fs.rm_file(path)


def _replace(staged: Path, target: Path) -> None:
    """Windows refuses while either file is open. A virus scanner or another run soon lets go; Excel does not."""
    for pause in (*_PAUSES, None):
        try:
            staged.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
            if pause is None:
                raise PermissionError(f"{target.name} is open in another program, or is read-only") from error
            time.sleep(pause)


def plain(name: str) -> str:
    if not PLAIN_NAME.fullmatch(name):
        raise PlotplanError(f"{name!r} cannot name a result file: use letters, digits, '_', '-' and '.'")
    return name


@contextmanager
def explained(kind: type[PlotplanError], what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each store raises kinds of its own
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise kind(f"{what}: {cause}") from error
