"""Stores runs, publishes them, and reads back what arrived."""

from datetime import timedelta

import pyarrow as pa
import pytest
from results import sample

from plotplan.publishing.loading import publish
from plotplan.publishing.schema import SQL_TYPES
from plotplan.publishing.target import target_of
from plotplan.results.catalogue import CATALOGUE


def store(folder, outcome=None, days=0, **more):
    folder.write(tables := sample.tables(outcome, sample.NOON + timedelta(days=days), **more))
    return tables["runs"]["run_id"][0].as_py()


def named(name, **changes):
    return sample.outcome(sample.PLANT.replace(name=name, **changes))


def load(folder, url, notify=pytest.fail):
    return publish(folder, target_of(url), notify)


def assert_holds_all(database, folder):
    runs = [folder.read(run_id) for run_id in folder.run_ids()]
    with database.reading() as rows:
        loaded = {name: rows(f"SELECT * FROM {name}") for name in CATALOGUE}
    for name, table in CATALOGUE.items():
        stored = [row for run in runs for row in run[name].to_pylist()]
        found = pa.Table.from_pylist(loaded[name], table.schema).to_pylist()
        assert sorted(found, key=str) == sorted(stored, key=str)


def column_comments(database):
    query = """SELECT CAST(relname AS TEXT) AS t, CAST(attname AS TEXT) AS c, description FROM pg_description
        JOIN pg_class c ON c.oid = objoid JOIN pg_attribute ON attrelid = objoid AND attnum = objsubid"""
    return {(row["t"], row["c"]): row["description"] for row in database.rows(query)}


def create_by_hand(database):
    """The first edition's tables, with no keys."""
    script = ""
    for name, table in CATALOGUE.items():
        if columns := [f'"{each.name}" {SQL_TYPES[each.type]}' for each in table.columns if each.edition == 1]:
            script += f"CREATE TABLE {name} ({', '.join(columns)});"
    database.execute(script)
