"""What publishing needs of a database."""

from contextlib import AbstractContextManager
from typing import Any, Protocol

import pyarrow as pa

from plotplan.errors import PlotplanError


class RefusedDataError(PlotplanError):
    """The database is well, but will not hold some value or key."""


class DeniedError(PlotplanError):
    """The role lacks a privilege."""


class Database(Protocol):
    """Its failures are `PassingError`, `RefusedDataError`, `DeniedError`, or else `PlotplanError`."""

    has_foreign_keys: bool
    holds_unicode: bool

    def transaction(self) -> AbstractContextManager[None]:
        """No other publisher is inside one meanwhile."""

    def execute(self, statement: str) -> None: ...

    def rows(self, query: str) -> list[tuple[Any, ...]]: ...

    def columns(self) -> list[tuple[str, bool, str]]:
        """All in the schema, in order, readable or not: the table or view, whether it is a view, and the column."""

    def tied_to_runs(self) -> set[str]:
        """The tables in which a foreign key lets no row outlive its run."""

    def append(self, name: str, table: pa.Table) -> None:
        """Columns go by name. Values travel as Arrow, and are never part of a statement."""
