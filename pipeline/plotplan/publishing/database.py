"""What publishing needs of a database."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import pyarrow as pa

from plotplan.errors import PlotplanError
from plotplan.formats.draft import Parsed


class RefusedDataError(PlotplanError):
    """The database works, but will not hold some value or key."""


class DeniedError(PlotplanError):
    """The role lacks a privilege."""


class Database(ABC):
    """Its failures are `PassingError`, `RefusedDataError`, `DeniedError`, or else `PlotplanError`."""

    has_foreign_keys: bool
    holds_unicode: bool
    columns_query: str  # for all columns of the schema, in order: the table or view, whether it is a view, the column
    begin: str  # starts a transaction that no other publisher overlaps

    @contextmanager
    def transaction(self) -> Iterator[None]:
        try:
            self.execute(self.begin)
            yield
        except BaseException:
            with suppress(PlotplanError):  # without a connection there is nothing to roll back
                self.execute("ROLLBACK")
            raise
        self.execute("COMMIT")

    def tables_with_foreign_key(self) -> set[str]:
        """Those in which no row can outlive its run."""
        return set()

    @abstractmethod
    def execute(self, script: str) -> None: ...

    @abstractmethod
    def rows(self, query: str) -> list[tuple[Parsed, ...]]: ...

    @abstractmethod
    def append(self, name: str, table: pa.Table) -> None:
        """Columns go by name. Values travel as Arrow, and are never part of a statement."""
