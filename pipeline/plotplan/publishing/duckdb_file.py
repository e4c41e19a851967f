"""A DuckDB file."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
from filelock import FileLock, Timeout

from plotplan.errors import PlotplanError
from plotplan.faults import PassingError
from plotplan.publishing.database import RefusedDataError

_PATIENCE_SECONDS = 600  # with another publisher, which keeps the file until it has loaded all its runs
_SETTINGS: dict[str, Any] = {
    "storage_compatibility_version": "v1.0.0",  # BI tools' drivers lag behind
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


class DuckDb:
    has_foreign_keys = False  # DuckDB's do not cascade, and keep the user from altering the tables

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.execute("BEGIN")
        try:
            yield
        except BaseException:
            with suppress(PlotplanError):
                self.execute("ROLLBACK")
            raise
        self.execute("COMMIT")

    def execute(self, statement: str) -> None:
        self.rows(statement)

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with _explained():
            return self._connection.execute(query).fetchall()

    def append(self, name: str, table: pa.Table) -> None:
        self._connection.register("plotplan_arriving", table.combine_chunks())
        self.execute(f'INSERT INTO "{name}" BY NAME FROM plotplan_arriving')


@contextmanager
def connect(path: Path) -> Iterator[DuckDb]:
    """DuckDB gives a file to one writer and refuses the next, so publishers queue at a lock of their own."""
    with ExitStack() as stack:
        with _explained():
            path = path.resolve()  # nor can DuckDB then take its start for the name of a service
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_name(f".{path.name}.lock"), timeout=_PATIENCE_SECONDS))
            if not path.exists() or not path.stat().st_size:
                _create(path)
            connection = stack.enter_context(duckdb.connect(path, config=_SETTINGS))
        yield DuckDb(connection)


def _create(path: Path) -> None:
    """Under another name first, since DuckDB cannot open a file whose making was cut short."""
    staged = path.with_name(f".{path.name}.new")
    staged.unlink(missing_ok=True)
    duckdb.connect(staged, config=_SETTINGS).close()
    path.with_name(f"{path.name}.wal").unlink(missing_ok=True)  # of a file that has been deleted
    staged.replace(path)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except Timeout:
        raise PlotplanError(f"another publish has kept the file for {_PATIENCE_SECONDS} s") from None
    except (duckdb.IntegrityError, duckdb.DataError) as error:
        raise RefusedDataError(str(error).splitlines()[0]) from None
    except (duckdb.Error, OSError) as error:
        if "set lock" in str(error) or "already open" in str(error):
            raise PassingError("another program has the file open; DuckDB needs it to itself to write") from None
        raise PlotplanError(getattr(error, "strerror", None) or str(error).splitlines()[0]) from error
