"""A file of records, one a line, to which each change is added before it is answered. One editor holds it at a time."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from hashlib import sha256
from pathlib import Path

from filelock import FileLock, Timeout
from fsspec.implementations.local import LocalFileSystem
from platformdirs import user_state_path

from plotplan.errors import InputError, PlotplanError
from plotplan.execution.storage import explained
from plotplan.results.folder import Folder

SUFFIX = ".jsonl"


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path

    def lines(self) -> list[bytes]:
        """A last line without its end was never answered, so it is no loss."""
        with explained(InputError, f"{self.path}: cannot be read"):
            return self.path.read_bytes().split(b"\n")[:-1] if self.path.exists() else []

    def keep_only(self, lines: list[bytes]) -> None:
        """The first of `lines()`."""
        with explained(InputError, f"{self.path}: cannot be written"), self.path.open("ab") as file:
            file.truncate(sum(len(line) + 1 for line in lines))
        if os.name == "posix":  # a new file outlives a power cut only once its folder is on the disk too
            with suppress(OSError):
                folder = os.open(self.path.parent, os.O_RDONLY)
                try:
                    os.fsync(folder)
                finally:
                    os.close(folder)

    def append(self, line: bytes) -> None:
        failure = f"Nothing was changed, since {self.path} cannot be written"
        with explained(PlotplanError, failure), self.path.open("r+b", buffering=0) as file:
            end = file.seek(0, os.SEEK_END)
            try:
                if file.write(line + b"\n") != len(line) + 1:
                    raise OSError("the disk is full")
                os.fsync(file.fileno())
            except OSError:
                file.truncate(end)  # or half a line would spoil the next
                raise

    def copy_aside(self) -> Path:
        copy = self.path.with_suffix(f".{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.old")
        with explained(InputError, f"{copy}: cannot be written"):
            copy.write_bytes(self.path.read_bytes())
        return copy

    @contextmanager
    def held(self) -> Iterator[None]:
        """The system lets go of the lock when the process ends, however it ends."""
        lock = FileLock(self.path.with_suffix(".lock"))
        with explained(InputError, f"{self.path.parent}: cannot be written"), suppress(Timeout):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire(blocking=False)
        if not lock.is_locked:
            where = "the address that it printed"
            with suppress(OSError):
                where = self._address.read_text(encoding="utf-8", errors="replace")
            raise InputError(f"Another editor has this plant and these results open. Stop it first, or go to {where}")
        try:
            self._address.unlink(missing_ok=True)
            yield
        finally:
            with suppress(OSError):
                self._address.unlink()
            lock.release()

    def leave_address(self, address: str) -> None:
        """For a second editor to lead to. It holds the token, so only its owner may read it."""
        with suppress(OSError), open(self._address, "x", opener=partial(os.open, mode=0o600)) as file:
            file.write(address)

    @property
    def _address(self) -> Path:
        return self.path.with_suffix(".address")


def journal_of(plant_name: str, folder: Folder) -> Journal:
    """An object store cannot append, so its journals are kept in the user's own folder."""
    if isinstance(folder.fs, LocalFileSystem):
        home = Path(folder.root, "edits")
    else:
        home = user_state_path("plotplan") / "edits" / _digest(folder.name)
    legible = "-".join(re.findall(r"[A-Za-z0-9]+", plant_name))[:40] or "plant"
    return Journal(home / f"{legible}-{_digest(plant_name)}{SUFFIX}")


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:8]
