"""Gives a database the catalogue's tables and the views. It only adds, so all releases can share one database."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator

from plotplan.errors import InputError, PlotplanError
from plotplan.publishing.database import Database, DeniedError
from plotplan.publishing.views import VIEWS, View
from plotplan.results import older_runs
from plotplan.results.catalogue import CATALOGUE, Column, Table

SQL_TYPES = {
    "text": "TEXT",
    "integer": "BIGINT",
    "number": "DOUBLE PRECISION",
    "boolean": "BOOLEAN",
    "time": "TIMESTAMP WITH TIME ZONE",
}
_IN_ASCII = str.maketrans({"−": "-", "–": "-", "×": "x", "→": "->", "≤": "<=", "≥": ">=", "°": " degrees"})
_KEY_OF_RUNS = "SELECT 1 FROM pg_constraint WHERE conrelid = to_regclass('runs') AND contype = 'p'"


def bring_up_to_date(database: Database, notify: Callable[[str], None]) -> None:
    """Where nothing is missing nothing is changed, so that a user who may only insert can publish."""
    try:
        with database.transaction():
            _execute(database, _missing_tables(database))
    except DeniedError as error:  # a run that is loaded without some columns would lack them for ever
        raise PlotplanError(
            f"it lacks tables or columns of this release, and the role may not add them ({error}). "
            "Publish once as a role that may create tables and owns those that are there; "
            "then grant this role SELECT and INSERT on any new ones"
        ) from None
    try:
        with database.transaction():
            _execute(database, _missing_views(database, notify))
    except DeniedError as error:
        notify(
            f"Some of plotplan's views are missing or out of date, and the role may not make them ({error}). "
            "Publish once as their owner to get them."
        )


def _execute(database: Database, statements: Iterator[str]) -> None:
    """ASCII is all that every encoding holds, and only our comments go beyond it."""
    if script := ";\n".join(statements):
        plain = unicodedata.normalize("NFKD", script.translate(_IN_ASCII)).encode("ascii", "replace").decode()
        database.execute(script if database.holds_unicode else plain)


def _present(database: Database) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The columns of each table, and those of each view."""
    tables: dict[str, list[str]] = defaultdict(list)
    views: dict[str, list[str]] = defaultdict(list)
    for name, is_view, column in database.rows(database.columns_query):
        (views if is_view else tables)[name].append(column)
    return tables, views


def _missing_tables(database: Database) -> Iterator[str]:
    tables, views = _present(database)
    if taken := [name for name in CATALOGUE if name in views or not _is_ours(name, tables[name])]:
        raise InputError(
            f"it has something of its own named {', '.join(taken)}, which is left as it is. "
            "Publish to another database or schema"
        )
    # A `runs` that the user has loaded by hand has no key to refer to.
    refers = database.has_foreign_keys and bool(not tables["runs"] or database.rows(_KEY_OF_RUNS))
    for name, table in CATALOGUE.items():
        if not tables[name]:
            yield from _new_table(name, table, refers)
            # For deleting a run. DuckDB needs none, and its 1.1 cannot open a renamed file that has one.
            if database.has_foreign_keys and not table.key:
                yield f'CREATE INDEX "{name}_of_run" ON "{name}" (run_id)'
        for column in table.columns:
            if tables[name] and column.name not in tables[name]:
                yield f'ALTER TABLE "{name}" ADD COLUMN {_declared(column)}'
                yield _comment(name, column)
    if tables["runs"] and "all_in_cost" not in tables["runs"]:
        yield from older_runs.IN_SQL


def _missing_views(database: Database, notify: Callable[[str], None]) -> Iterator[str]:
    tables, views = _present(database)
    for name, view in VIEWS.items():
        ours, theirs = list(view.columns), views[name]
        if tables[name] or ours[: len(theirs)] != theirs[: len(ours)]:
            notify(f"The database has a {name} of its own, which is left in place of plotplan's view.")
        elif len(theirs) < len(ours):
            yield from _new_view(name, view)


def _is_ours(name: str, columns: list[str]) -> bool:
    """Whether the table is absent, or has most of the columns of its first edition. Added columns do not count."""
    every = CATALOGUE[name].columns
    first = {column.name for column in every if column.edition == every[0].edition}
    return not columns or ("run_id" in columns and 2 * len(first.intersection(columns)) > len(first))


def _new_table(name: str, table: Table, foreign_key: bool) -> Iterator[str]:
    parts = [_declared(column) for column in table.columns]
    if table.key:
        parts.append(f"PRIMARY KEY ({', '.join(map(_quoted, table.key))})")
    if foreign_key and name != "runs":
        parts.append("FOREIGN KEY (run_id) REFERENCES runs (run_id) ON DELETE CASCADE")
    yield f'CREATE TABLE "{name}" ({", ".join(parts)})'
    yield f'COMMENT ON TABLE "{name}" IS {_literal(f"A row is {table.row}.")}'
    yield from (_comment(name, column) for column in table.columns)


def _new_view(name: str, view: View) -> Iterator[str]:
    yield f'CREATE OR REPLACE VIEW "{name}" AS {view.query}'
    yield f'COMMENT ON VIEW "{name}" IS {_literal(f"A row is {view.row}.")}'


def _declared(column: Column) -> str:
    return f"{_quoted(column.name)} {SQL_TYPES[column.type]}"


def _comment(table: str, column: Column) -> str:
    return f'COMMENT ON COLUMN "{table}".{_quoted(column.name)} IS {_literal(column.meaning)}'


def _quoted(name: str) -> str:
    return f'"{name}"'


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
