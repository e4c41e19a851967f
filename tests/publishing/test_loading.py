"""Into a real PostgreSQL server, and into DuckDB."""

import random
import shutil
from datetime import timedelta
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pytest import approx
from results import piped_sample, sample, site_sample

from plotplan.errors import InputError, PlotplanError
from plotplan.faults import is_passing
from plotplan.layout.layout import Placement
from plotplan.publishing.loading import Published, publish
from plotplan.publishing.schema import SQL_TYPES
from plotplan.publishing.target import target_of
from plotplan.publishing.views import VIEWS
from plotplan.report.take_off import Amount, by_module
from plotplan.results.catalogue import ARROW_TYPES, CATALOGUE
from plotplan.results.folder import Folder
from plotplan.results.run import Run

FORMAT_1 = Path(__file__).parents[1] / "results" / "format-1"
SQL = "x'); DROP TABLE runs; -- \\ \" $1 %s\t\n"


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "out")


def store(folder, outcome=None, days=0, **more):
    folder.write(tables := sample.tables(outcome, sample.NOON + timedelta(days=days), **more))
    return tables["runs"]["run_id"][0].as_py()


def named(name, **changes):
    return sample.outcome(sample.PLANT.replace(name=name, **changes))


def load(folder, url, notify=pytest.fail):
    return publish(folder, target_of(url), notify)


def assert_holds_all(database, folder):
    runs = [folder.read(run_id) for run_id in folder.run_ids()]
    for name, table in CATALOGUE.items():
        stored = [row for run in runs for row in run[name].to_pylist()]
        found = pa.Table.from_pylist(database.rows(f"SELECT * FROM {name}"), table.schema).to_pylist()
        assert sorted(found, key=str) == sorted(stored, key=str)


def test_every_value_arrives_once(database, folder):
    shutil.copytree(FORMAT_1, folder.root)
    store(folder, named(SQL))
    store(folder, piped_sample.outcome())
    assert load(folder, database.url) == Published(loaded=3)
    store(folder, site_sample.outcome())
    assert load(folder, database.url) == Published(loaded=1, present=3)
    assert load(folder, database.url) == Published(present=4)
    assert_holds_all(database, folder)
    with pytest.raises(Exception, match=r"(?i)duplicate key"):
        database.execute("INSERT INTO equipment SELECT * FROM equipment")


def test_every_column_has_its_comment(database, folder):
    store(folder)
    load(folder, database.url)
    query = """SELECT CAST(relname AS TEXT) AS t, CAST(attname AS TEXT) AS c, description FROM pg_description
        JOIN pg_class c ON c.oid = objoid JOIN pg_attribute ON attrelid = objoid AND attnum = objsubid"""
    comments = {(row["t"], row["c"]): row["description"] for row in database.rows(query)}
    wanted = {(name, column.name): column.meaning for name, table in CATALOGUE.items() for column in table.columns}
    assert {key: comments.get(key) for key in wanted} == wanted


def test_a_database_of_an_older_release_gains_tables_columns_and_views(database, folder):
    for name, table in CATALOGUE.items():
        if columns := [f'"{each.name}" {SQL_TYPES[each.type]}' for each in table.columns if each.edition == 1]:
            database.execute(f"CREATE TABLE {name} ({', '.join(columns)})")
    database.execute("CREATE VIEW latest_runs AS SELECT run_id, plant FROM runs")
    database.execute("INSERT INTO runs (run_id, plant, total_cost) VALUES ('old', 'old', 7)")
    store(folder, site_sample.outcome())
    load(folder, database.url)
    latest = database.rows("SELECT anchored, total_cost FROM latest_runs ORDER BY total_cost")
    total = site_sample.outcome().pricing.total
    assert latest == [{"anchored": None, "total_cost": 7}, {"anchored": True, "total_cost": total}]
    database.execute("DELETE FROM runs WHERE run_id = 'old'")
    assert_holds_all(database, folder)


def test_what_the_user_has_made_is_left_alone(database, folder):
    store(folder)
    database.execute("CREATE TABLE equipment (id TEXT, vendor TEXT); CREATE VIEW run_changes AS SELECT 'mine' AS x")
    with pytest.raises(InputError, match="something of its own named equipment"):
        load(folder, database.url)
    assert not database.rows("SELECT 1 FROM information_schema.tables WHERE table_name = 'runs'")

    database.execute("DROP TABLE equipment")
    load(folder, database.url, (notices := []).append)
    assert ["run_changes of its own" in notice for notice in notices] == [True]
    assert database.rows("SELECT * FROM run_changes") == [{"x": "mine"}]

    database.execute("ALTER TABLE runs ADD COLUMN approved BOOLEAN")
    store(folder)
    assert load(folder, database.url, notices.append) == Published(loaded=1, present=1)


def test_a_run_that_cannot_be_published_holds_up_no_other(database, folder):
    cut, doubled, newer, copied, sound = (store(folder) for _ in range(5))

    def rewrite(name, run_id, change):
        path = Path(folder.root, name, f"{run_id}.parquet")
        pq.write_table(change(pq.read_table(path)), path)

    Path(folder.root, "zones", f"{cut}.parquet").write_bytes(b"PAR1")
    rewrite("iterations", doubled, lambda table: pa.concat_tables([table, table]))
    rewrite("runs", newer, lambda table: table.append_column("from_the_future", pa.array([1])))
    rewrite("costs", copied, lambda table: folder.read(sound)["costs"])
    done = load(folder, database.url)
    causes = {cut: "cannot be read", doubled: "refuses it", newer: "newer plotplan", copied: "holds another run"}
    assert (done.loaded, done.present, len(done.refused)) == (1, 0, 4)
    assert all(any(run_id in why and cause in why for why in done.refused) for run_id, cause in causes.items())
    for name in ("runs", "costs", "equipment", "plants"):
        assert database.rows(f"SELECT DISTINCT run_id FROM {name}") == [{"run_id": sound}]


def test_the_views_give_the_right_answers(database, folder):
    first, second = sample.outcome(), sample.outcome(placed=sample.layout({"V-1": Placement(3, 1, 3)}))
    later, earlier = store(folder, second, days=1), store(folder, first)
    variant = store(folder, first, days=2, sweep_id="a")
    store(folder, named("other"))
    in_euros = store(folder, named("other", currency="EUR"), days=1)
    only_swept = store(folder, named("swept"), sweep_id="b")
    piped = store(folder, piped_sample.outcome())
    load(folder, database.url)

    def rows(view, run_id, order="1"):
        return database.rows(f"SELECT * FROM {view} WHERE run_id = '{run_id}' ORDER BY {order}")

    assert {row["run_id"] for row in database.rows("SELECT * FROM latest_runs")} == {later, in_euros, only_swept, piped}
    for run_id, outcome in ((earlier, first), (later, second)):
        costs = {row["module"]: (row["total_cost"], row["is_latest"]) for row in rows("module_costs", run_id)}
        assert costs == {scope: (each.total, run_id == later) for scope, each in outcome.pricing.scopes.items()}

    [change] = rows("run_changes", later)
    assert (change["previous_run_id"], change["input_changed"]) == (earlier, False)
    assert change["total_change"] == second.pricing.total - first.pricing.total != 0
    assert change["risk_change"] == second.pricing.plant.risk - first.pricing.plant.risk
    assert [rows("run_changes", each)[0]["total_change"] for each in (earlier, variant, in_euros)] == [None] * 3

    damages = [hazard.loss_rate * each.value for hazard in second.pricing.hazards for each in hazard.exposures]
    assert [row["probable_damage"] for row in rows("largest_exposures", later, "rank")] == sorted(damages, reverse=True)
    assert rows("largest_exposures", earlier) == []

    inner = [line for line in second.pricing.lines if line.scope == "main"]
    [pipe] = (row for row in rows("pipe_by_module", later) if row["module"] == "main")
    assert (pipe["lines"], pipe["metres"]) == (len(inner), approx(sum(line.flat + abs(line.rise) for line in inner)))
    assert [row["gap"] for row in rows("latest_modules", later)] == approx([0.025, 0.025])

    take_off = [tuple(row[key] for key in Amount._fields) for row in rows("pipe_take_off", piped, "module, diameter_m")]
    amounts = sorted(by_module(Run(folder.read(piped))), key=lambda each: (each.module, each.diameter_m))
    assert take_off == [approx(each._replace(size=each.size or None)) for each in amounts]
    assert rows("pipe_take_off", later) == []

    for name, view in VIEWS.items():  # the dashboard takes the types on trust
        schema = pa.schema([(column, ARROW_TYPES[kind]) for column, (kind, _) in view.columns.items()])
        found = rows(name, piped if name == "pipe_take_off" else later)
        assert pa.Table.from_pylist(found, schema).to_pylist() == found != []


def test_text_that_postgres_cannot_hold(postgres, folder):
    store(folder, named("a\0b"))
    too_long = "".join(map(chr, random.Random(0).choices(range(0xAC00, 0xD7A4), k=2000)))
    tables = sample.tables()
    tables["costs"] = tables["costs"].set_column(1, "scope", pa.array([too_long, "b", "c"]))
    folder.write(tables)
    [why] = load(folder, postgres.url).refused
    assert "index row size" in why
    assert postgres.rows("SELECT plant FROM runs") == [{"plant": "a\ufffdb"}]


def test_a_user_who_may_only_insert_publishes_into_a_schema(postgres, folder):
    postgres.execute("CREATE SCHEMA layouts")
    in_schema = "?options=-csearch_path%3Dlayouts"
    first = store(folder)
    load(folder, postgres.url + in_schema)
    postgres.execute(
        """CREATE USER loader PASSWORD 'x'; GRANT USAGE ON SCHEMA layouts TO loader;
        GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA layouts TO loader"""
    )
    second = store(folder)
    assert load(folder, postgres.bare_url.replace("owner", "loader:x") + in_schema).loaded == 1
    postgres.execute(f"DELETE FROM layouts.runs WHERE run_id = '{first}'")
    assert postgres.rows("SELECT DISTINCT run_id FROM layouts.equipment") == [{"run_id": second}]


@pytest.mark.parametrize(
    ("change", "cause", "passing"),
    [
        (lambda url: url.replace("owner:", "owner:wrong"), "password authentication failed", False),
        (lambda url: url + "_missing", "does not exist", False),
        (lambda url: url + "?sslmod=require", "sslmod", False),
        (lambda url: url + "?host=/nowhere", "No such file", True),
    ],
)
def test_a_failure_to_connect_is_tried_again_only_if_it_may_pass(postgres, folder, change, cause, passing):
    store(folder)
    with pytest.raises(PlotplanError, match=cause) as failed:
        load(folder, change(postgres.url))
    assert (is_passing(failed.value), failed.value.exit_status) == (passing, 3)
    assert "s3cr" not in str(failed.value)
