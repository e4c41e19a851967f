"""PostgreSQL, through ADBC, which copies Arrow tables as they are."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
from adbc_driver_postgresql import dbapi

from plotplan.errors import PlotplanError
from plotplan.faults import PassingError
from plotplan.formats.draft import Parsed
from plotplan.publishing.database import Database, DeniedError, RefusedDataError
from plotplan.publishing.target import Server

_LOCK = int.from_bytes(b"plotplan")
_CONNECT_SECONDS = 5
# At a stricter level, what another publisher committed while we waited for the lock would stay hidden.
# The second timeout frees the lock if we freeze while holding it.
_BEGIN = f"""
BEGIN ISOLATION LEVEL READ COMMITTED;
SET LOCAL lock_timeout = '60s';
SET LOCAL idle_in_transaction_session_timeout = '60s';
SELECT pg_advisory_xact_lock({_LOCK})
"""

# SQLSTATE: a lost connection, a deadlock, no room for one more, a lock's timeout, a shutdown, the session's timeout.
_PASSING = ("08", "40", "53300", "55P03", "57", "25P03")
_OF_DATA = ("22", "23", "54")
_DENIED, _UNTRANSLATABLE = "42501", "22P05"

# A failure to connect has no SQLSTATE, and the server words it in its own language. In each language, a refusal that
# lasts quotes the role, database or setting at fault, and a server that is starting, stopping or full quotes nothing.
_FROM_THE_SERVER = re.compile(r"[^\s:]:  (.*)")  # libpq puts two spaces after the severity
_QUOTES = re.compile('["«»“”„「\ufffd]')  # until we are let in, the server's text need not be UTF-8
# What libpq and connection poolers say, in English.
_REFUSAL = re.compile("fe_sendauth|invalid|certificate|authentication|no such (?:user|database)|SSL.* required")
_FOR_NOW = re.compile("too many|connection slots")

# information_schema would hide whatever the role has no privilege on.
_COLUMNS = """
SELECT CAST(relname AS TEXT), relkind = 'v', CAST(attname AS TEXT)
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace JOIN pg_attribute ON attrelid = c.oid
WHERE nspname = current_schema() AND relkind IN ('r', 'p', 'f', 'm', 'v') AND attnum > 0 AND NOT attisdropped
ORDER BY attnum
"""
_WITH_FOREIGN_KEY = """
SELECT CAST(relname AS TEXT) FROM pg_constraint JOIN pg_class c ON c.oid = conrelid
WHERE confrelid = to_regclass('runs') AND pg_table_is_visible(c.oid)
"""


class _UntranslatableError(RefusedDataError):
    """The database's encoding lacks a character, which the message gives as bytes."""


class Postgres(Database):
    has_foreign_keys = True
    columns_query = _COLUMNS
    begin = _BEGIN

    def __init__(self, cursor: dbapi.Cursor) -> None:
        self._cursor = cursor
        [(self._encoding, schema)] = self.rows("SELECT current_setting('server_encoding'), current_schema()")
        self.holds_unicode = self._encoding == "UTF8"
        if schema is None:
            raise PlotplanError(
                "search_path names no schema that exists and that the role may use. "
                "Create the schema, or grant the role USAGE on it"
            )

    def execute(self, script: str) -> None:
        with _translating_errors():
            self._cursor.executescript(script)

    def rows(self, query: str) -> list[tuple[Parsed, ...]]:
        with _translating_errors():
            self._cursor.execute(query)
            return self._cursor.fetchall()

    def tables_with_foreign_key(self) -> set[str]:
        return {name for (name,) in self.rows(_WITH_FOREIGN_KEY)}

    def append(self, name: str, table: pa.Table) -> None:
        # PostgreSQL's text cannot hold NUL.
        columns = [pc.replace_substring(c, "\0", "\ufffd") if c.type == pa.string() else c for c in table.columns]
        table = pa.Table.from_arrays(columns, schema=table.schema)
        try:
            with _translating_errors():
                self._cursor.adbc_ingest(name, table, mode="append")
        except _UntranslatableError as error:
            raise RefusedDataError(
                f"its encoding, {self._encoding}, cannot hold {_untranslatable(str(error), name, table)}. "
                "Change that text in the plant, or publish to a database whose encoding is UTF8"
            ) from None


def _untranslatable(message: str, name: str, table: pa.Table) -> str:
    """The character and its column."""
    character = bytes.fromhex("".join(re.findall("0x([0-9a-f]{2})", message))).decode(errors="ignore")
    for column, values in zip(table.column_names, table.columns, strict=True):
        if character and values.type == pa.string() and pc.any(pc.match_substring(values, character)).as_py():
            return f"{character!r} (U+{ord(character[0]):04X}) in {name}.{column}"
    return f"a text in {name}"


@contextmanager
def connect(server: Server) -> Iterator[Postgres]:
    timeout = os.environ.get("PGCONNECT_TIMEOUT", str(_CONNECT_SECONDS))
    # Arrow's text is UTF-8, whatever the URL says. Under another name it would be stored garbled.
    url = replace(server, settings=server.settings | {"client_encoding": "UTF8"}).for_the_driver(
        connect_timeout=timeout,
        tcp_user_timeout="60000",
        keepalives_idle="30",
        fallback_application_name="plotplan",
    )
    with _translating_errors():
        connection = dbapi.connect(url, autocommit=True)
    with connection, connection.cursor() as cursor:
        yield Postgres(cursor)


@contextmanager
def _translating_errors() -> Iterator[None]:
    try:
        yield
    except (dbapi.Error, OSError) as error:  # Arrow raises the latter when a result is cut short
        state, cause = getattr(error, "sqlstate", None) or "", _cause(error)
        if state == _DENIED:
            raise DeniedError(cause) from None
        if state.startswith(_OF_DATA):
            raise (_UntranslatableError if state == _UNTRANSLATABLE else RefusedDataError)(cause) from None
        passing = state.startswith(_PASSING) if state else _may_pass(str(error))
        raise (PassingError if passing else PlotplanError)(cause) from None


def _may_pass(message: str) -> bool:
    if _FOR_NOW.search(message):
        return True
    return not (_REFUSAL.search(message) or any(map(_QUOTES.search, _FROM_THE_SERVER.findall(message))))


def _cause(error: Exception) -> str:
    """The server's or libpq's own words, without the driver's and the statement around them."""
    if primary := dict(getattr(error, "details", None) or ()).get(b"PG_DIAG_MESSAGE_PRIMARY"):
        return " ".join(primary.decode(errors="replace").split())
    lines = str(error).splitlines()
    line = next(filter(_FROM_THE_SERVER.search, lines), lines[0])  # of several addresses, the one that answered
    return " ".join(re.sub(r"^.*(?:ERROR: |\[libpq\] (?:Failed to \w+: )?)", "", line).split())
