"""PostgreSQL, through ADBC, which copies Arrow tables as they are."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from adbc_driver_postgresql import dbapi

from plotplan.errors import PlotplanError
from plotplan.faults import PassingError
from plotplan.publishing.database import RefusedDataError
from plotplan.publishing.target import Server

_LOCK = int.from_bytes(b"plotplan")
_CONNECT_SECONDS = 5
_PATIENCE = "60s"  # with another's lock, and the server's with a publisher that has frozen while it holds ours

# SQLSTATE: a lost connection, a deadlock, no room for one more, a lock's timeout, a shutdown, the session's timeout.
_PASSING = ("08", "40", "53300", "55P03", "57", "25P03")
_OF_DATA = ("22", "23", "54")
# A failure to connect has no SQLSTATE. It lasts if the server or the driver has refused us, unless for now only.
_REFUSAL = re.compile("FATAL|fe_sendauth|invalid|certificate")
_FOR_NOW = re.compile("the database system is|too many|connection slots|terminating connection")


class Postgres:
    has_foreign_keys = True

    def __init__(self, cursor: dbapi.Cursor) -> None:
        self._cursor = cursor

    @contextmanager
    def transaction(self) -> Iterator[None]:
        # At a stricter level, what another publisher committed while we waited for the lock would stay hidden.
        self.execute("BEGIN ISOLATION LEVEL READ COMMITTED")
        try:
            for setting in ("lock_timeout", "idle_in_transaction_session_timeout"):
                self.execute(f"SET LOCAL {setting} = '{_PATIENCE}'")
            self.rows(f"SELECT 1 FROM pg_advisory_xact_lock({_LOCK})")
            yield
        except BaseException:
            with suppress(PlotplanError):  # without a connection there is nothing to roll back
                self.execute("ROLLBACK")
            raise
        self.execute("COMMIT")

    def execute(self, statement: str) -> None:
        with _explained():
            self._cursor.executescript(statement)

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with _explained():
            self._cursor.execute(query)
            return self._cursor.fetchall()

    def append(self, name: str, table: pa.Table) -> None:
        # PostgreSQL's text cannot hold NUL.
        columns = [pc.replace_substring(c, "\0", "\ufffd") if c.type == pa.string() else c for c in table.columns]
        with _explained():
            self._cursor.adbc_ingest(name, pa.Table.from_arrays(columns, schema=table.schema), mode="append")


@contextmanager
def connect(server: Server) -> Iterator[Postgres]:
    timeout = os.environ.get("PGCONNECT_TIMEOUT", str(_CONNECT_SECONDS))
    url = server.for_the_driver(
        connect_timeout=timeout,
        tcp_user_timeout="60000",
        keepalives_idle="30",
        client_encoding="UTF8",
        fallback_application_name="plotplan",
    )
    with _explained():
        connection = dbapi.connect(url, autocommit=True)
    with connection, connection.cursor() as cursor:
        yield Postgres(cursor)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (dbapi.Error, OSError) as error:  # Arrow raises the latter when a result is cut short
        text, state = str(error), getattr(error, "sqlstate", None) or ""
        if state.startswith(_OF_DATA):
            raise RefusedDataError(_cause(text)) from None
        passing = state.startswith(_PASSING) if state else _FOR_NOW.search(text) or not _REFUSAL.search(text)
        raise (PassingError if passing else PlotplanError)(_cause(text)) from None


def _cause(message: str) -> str:
    """The server's or libpq's own words, without the driver's around them."""
    line = message.splitlines()[0]
    return " ".join(re.sub(r"^.*(?:ERROR: |\[libpq\] (?:Failed to \w+: )?)", "", line).split())
