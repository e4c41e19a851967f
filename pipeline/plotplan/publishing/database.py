"""What publishing needs of a database."""

from contextlib import AbstractContextManager
from typing import Any, Protocol

import pyarrow as pa

from plotplan.errors import PlotplanError


class RefusedDataError(PlotplanError):
    """The database is well, but will not hold some value or key."""


class Database(Protocol):
    """Its failures are `PassingError`, `RefusedDataError`, or else `PlotplanError`."""

    has_foreign_keys: bool

    def transaction(self) -> AbstractContextManager[None]:
        """No other publisher is inside one meanwhile."""

    def execute(self, statement: str) -> None: ...

    def rows(self, query: str) -> list[tuple[Any, ...]]: ...

    def append(self, name: str, table: pa.Table) -> None:
        """Columns go by name. Values travel as Arrow, and are never part of a statement."""
