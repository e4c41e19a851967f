"""A DuckDB file."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
import pyarrow as pa
from filelock import FileLock, Timeout

from plotplan.errors import InputError, PlotplanError
from plotplan.faults import PassingError
from plotplan.formats.draft import Parsed
from plotplan.publishing.database import Database, RefusedDataError

_LOCK_SECONDS = 600  # waiting for another publisher, which keeps the file until it has loaded all its runs
_SETTINGS: dict[str, Parsed] = {
    "storage_compatibility_version": "v1.0.0",  # BI tools' drivers lag behind. With keys, it takes 1.1 to read it
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_IN_USE = "another program has the file open; DuckDB needs it to itself to write"
# To DuckDB, names that differ in case are the same.
_COLUMNS = """
SELECT lower(table_name), table_type = 'VIEW', lower(column_name)
FROM information_schema.columns JOIN information_schema.tables USING (table_catalog, table_schema, table_name)
WHERE table_catalog = current_database() AND table_schema = current_schema() ORDER BY ordinal_position
"""


class DuckDb(Database):
    has_foreign_keys = False  # DuckDB's do not cascade, and keep the user from altering the tables
    holds_unicode = True
    columns_query = _COLUMNS
    begin = "BEGIN"

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection

    def execute(self, script: str) -> None:
        self.rows(script)

    def rows(self, query: str) -> list[tuple[Parsed, ...]]:
        with _translating_errors():
            return self._connection.execute(query).fetchall()

    def append(self, name: str, table: pa.Table) -> None:
        self._connection.register("plotplan_arriving", table.combine_chunks())
        self.execute(f'INSERT INTO "{name}" BY NAME FROM plotplan_arriving')


@contextmanager
def connect(path: Path) -> Iterator[DuckDb]:
    with ExitStack() as stack:
        with _translating_errors():
            path = path.resolve()  # nor can DuckDB then take its start for the name of a service
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_lock(path, _LOCK_SECONDS))
            if not path.exists() or not path.stat().st_size:
                _create(path)
            elif not _is_duckdb_or_empty(path):
                raise InputError("it is not a DuckDB file, and is left as it is")
            connection = stack.enter_context(duckdb.connect(path, config=_SETTINGS))
        yield DuckDb(connection)


def is_another_kind(path: Path) -> bool:
    """Whether the file is not DuckDB's. One that is in use passes for now, and `connect` checks it again."""
    with suppress(Timeout, PassingError), _lock(path.resolve(), 0):
        return not _is_duckdb_or_empty(path)
    return False


def _lock(path: Path, seconds: float) -> FileLock:
    """DuckDB gives a file to one writer and refuses the next, so publishers queue at a lock of their own.

    Even reading needs it: on Windows DuckDB shares a file with nobody, so a reader and a writer refuse each other.
    """
    return FileLock(path.with_name(f".{path.name}.lock"), timeout=seconds)


def _is_duckdb_or_empty(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return not (head := file.read(12)) or head[8:] == b"DUCK"
    except PermissionError:
        if os.name == "nt":  # where Python gives the same error for both
            raise PassingError(f"you may not read the file, or {_IN_USE}") from None
        raise


def _create(path: Path) -> None:
    """Under another name first, since DuckDB cannot open a file whose making was cut short."""
    staged = path.with_name(f".{path.name}.new")
    staged.unlink(missing_ok=True)
    duckdb.connect(staged, config=_SETTINGS).close()
    path.with_name(f"{path.name}.wal").unlink(missing_ok=True)  # of a file that has been deleted
    staged.replace(path)


@contextmanager
def _translating_errors() -> Iterator[None]:
    try:
        yield
    except Timeout:
        raise PlotplanError(f"another publish has kept the file for {_LOCK_SECONDS} s") from None
    except (duckdb.IntegrityError, duckdb.DataError) as error:
        raise RefusedDataError(str(error).splitlines()[0]) from None
    except (duckdb.Error, OSError) as error:
        if "set lock" in str(error) or "already open" in str(error):
            raise PassingError(_IN_USE) from None
        raise PlotplanError(getattr(error, "strerror", None) or str(error).splitlines()[0]) from error
