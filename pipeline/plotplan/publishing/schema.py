"""Gives a database the catalogue's tables and the views. It only adds, so all releases can share one database."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from plotplan.errors import InputError
from plotplan.publishing.database import Database
from plotplan.publishing.views import VIEWS, View
from plotplan.results.catalogue import CATALOGUE, Column, Table

SQL_TYPES = {
    "text": "TEXT",
    "integer": "BIGINT",
    "number": "DOUBLE PRECISION",
    "boolean": "BOOLEAN",
    "time": "TIMESTAMP WITH TIME ZONE",
}
_PRESENT = """
SELECT CAST(table_name AS TEXT), table_type = 'VIEW', CAST(column_name AS TEXT)
FROM information_schema.columns JOIN information_schema.tables USING (table_catalog, table_schema, table_name)
WHERE table_catalog = current_database() AND table_schema = current_schema() ORDER BY ordinal_position
"""
_KEY_OF_RUNS = "SELECT 1 FROM pg_constraint WHERE conrelid = to_regclass('runs') AND contype = 'p'"


def bring_up_to_date(database: Database, notify: Callable[[str], None]) -> None:
    """Where nothing is missing nothing is changed, so that a user who may only insert can publish."""
    with database.transaction():
        tables: dict[str, list[str]] = defaultdict(list)
        views: dict[str, list[str]] = defaultdict(list)
        for name, is_view, column in database.rows(_PRESENT):
            (views if is_view else tables)[name].append(column)
        if taken := [name for name in CATALOGUE if name in views or not _is_ours(name, tables[name])]:
            raise InputError(
                f"it has something of its own named {', '.join(taken)}, which is left as it is. "
                "Publish to another database or schema"
            )
        statements: list[str] = []
        # A `runs` that the user has loaded by hand has no key to refer to.
        refers = database.has_foreign_keys and bool(not tables["runs"] or database.rows(_KEY_OF_RUNS))
        for name, table in CATALOGUE.items():
            if not tables[name]:
                statements += _new_table(name, table, refers)
            for column in table.columns:
                if tables[name] and column.name not in tables[name]:
                    statements += [f'ALTER TABLE "{name}" ADD COLUMN {_declared(column)}', _explained(name, column)]
        for name, view in VIEWS.items():
            ours, theirs = list(view.columns), views[name]
            if tables[name] or ours[: len(theirs)] != theirs[: len(ours)]:
                notify(f"The database has a {name} of its own, which is left in place of plotplan's view.")
            elif len(theirs) < len(ours):
                statements += _new_view(name, view)
        for statement in statements:
            database.execute(statement)


def _is_ours(name: str, columns: list[str]) -> bool:
    """Or absent. Another release's has fewer or more columns, and a user may have added some."""
    known = {column.name for column in CATALOGUE[name].columns}.intersection(columns)
    return not columns or ("run_id" in known and len(known) > 1 and 2 * len(known) >= len(columns))


def _new_table(name: str, table: Table, foreign_key: bool) -> Iterator[str]:
    parts = [_declared(column) for column in table.columns]
    if table.key:
        parts.append(f"PRIMARY KEY ({', '.join(map(_quoted, table.key))})")
    if foreign_key and name != "runs":
        parts.append("FOREIGN KEY (run_id) REFERENCES runs (run_id) ON DELETE CASCADE")
    yield f'CREATE TABLE "{name}" ({", ".join(parts)})'
    if not table.key:
        yield f'CREATE INDEX "{name}_of_run" ON "{name}" (run_id)'
    yield f'COMMENT ON TABLE "{name}" IS {_literal(f"A row is {table.row}.")}'
    yield from (_explained(name, column) for column in table.columns)


def _new_view(name: str, view: View) -> Iterator[str]:
    yield f'CREATE OR REPLACE VIEW "{name}" AS {view.query}'
    yield f'COMMENT ON VIEW "{name}" IS {_literal(f"A row is {view.row}.")}'


def _declared(column: Column) -> str:
    return f"{_quoted(column.name)} {SQL_TYPES[column.type]}"


def _explained(table: str, column: Column) -> str:
    return f'COMMENT ON COLUMN "{table}".{_quoted(column.name)} IS {_literal(column.meaning)}'


def _quoted(name: str) -> str:
    return f'"{name}"'


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
