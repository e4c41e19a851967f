"""Into a real PostgreSQL server, and into DuckDB."""

import shutil
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from publishing.published import assert_holds_all, column_comments, create_by_hand, load, named, store
from pytest import approx
from results import piped_sample, sample, site_sample

from plotplan.errors import InputError
from plotplan.layout.layout import Placement
from plotplan.publishing.loading import Published
from plotplan.publishing.views import VIEWS
from plotplan.report.take_off import TakeOffRow, by_module
from plotplan.results.bill import Bill
from plotplan.results.catalogue import ARROW_TYPES, CATALOGUE
from plotplan.results.run import Run

FORMAT_1 = Path(__file__).parents[1] / "results" / "format-1"
SQL = "x'); DROP TABLE runs; -- \\ \" $1 %s\t\n"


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
    comments = column_comments(database)
    wanted = {(name, column.name): column.meaning for name, table in CATALOGUE.items() for column in table.columns}
    assert {key: comments.get(key) for key in wanted} == wanted


def test_a_database_of_an_older_release_gains_tables_columns_and_views(database, folder):
    create_by_hand(database)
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


def test_the_views_give_the_right_answers(database, folder, request):
    first, second = sample.outcome(), sample.outcome(placed=sample.layout({"V-1": Placement(3, 1, 3)}))
    later, earlier = store(folder, second, days=1), store(folder, first)
    variant = store(folder, first, days=2, sweep_id="a")
    store(folder, named("other"))
    in_euros = store(folder, named("other", currency="EUR"), days=1)
    only_swept = store(folder, named("swept"), sweep_id="b")
    piped = store(folder, piped_sample.outcome())
    load(folder, database.url)

    request.addfinalizer((stack := ExitStack()).close)
    query = stack.enter_context(database.reading())

    def rows(view, run_id, order="1"):
        return query(f"SELECT * FROM {view} WHERE run_id = '{run_id}' ORDER BY {order}")

    assert {row["run_id"] for row in query("SELECT * FROM latest_runs")} == {later, in_euros, only_swept, piped}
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

    take_off = [
        tuple(row[key] for key in TakeOffRow._fields) for row in rows("pipe_take_off", piped, "module, diameter_m")
    ]
    amounts = sorted(by_module(Run(folder.read(piped))), key=lambda each: (each.module, each.diameter_m))
    assert take_off == [
        approx(each._replace(size=each.size or None, piping_class=each.piping_class or None)) for each in amounts
    ]
    assert rows("pipe_take_off", later) == []

    for run in (Run(folder.read(each)) for each in (piped, later)):
        [parts], bill = rows("all_in_costs", run_id := run.summary.run_id), Bill.of_run(vars(run.summary))
        assert [*parts.values()][6:-1] == approx([*bill[:-1], bill.spent, bill.expected_loss, run.summary.all_in_cost])
        hook_ups = sum(line.hook_up_cost for line in run.lines)
        assert sum(row["cost"] for row in rows("pipe_by_class", run_id)) + hook_ups == approx(bill.lines)
    assert [(row["size"], row["lines"]) for row in rows("pipe_by_class", piped) if row["piping_class"] == "CS"] == [
        ("6 in", 2)
    ]
    values = {(row["kind"], row["value"]): row for row in rows("attribute_values", piped)}
    assert len(values) == folder.read(piped)["user_attributes"].num_rows == 6
    assert [values["item", "7.5"][key] for key in ("number", "purchase_cost", "module")] == [7.5, 9000, "a"]
    assert values["line", "100"]["metres"] == folder.read(piped)["connections"]["routed_m"][0].as_py()

    for name, view in VIEWS.items():  # the dashboard takes the types on trust
        schema = pa.schema([(column, ARROW_TYPES[kind]) for column, (kind, _) in view.columns.items()])
        found = rows(name, piped if name in ("pipe_take_off", "attribute_values") else later)
        assert pa.Table.from_pylist(found, schema).to_pylist() == found != []


def test_a_run_with_violations_is_marked_and_is_not_the_latest(database, folder):
    legal = store(folder, days=-9999)
    folder.write(manual := sample.evaluation(sample.layout({"V-1": Placement(8, 9, 1)})))
    load(folder, database.url)
    assert_holds_all(database, folder)
    with database.reading() as rows:
        assert rows("SELECT run_id FROM latest_runs") == [{"run_id": legal}]
        changes = rows("SELECT solver, violation_count FROM run_changes ORDER BY started_at")
    assert [(*row.values(),) for row in changes] == [("oa", 0), ("manual", manual["violations"].num_rows)]


def test_any_number_of_columns_may_be_added_to_any_table(database, folder):
    first = store(folder, piped_sample.outcome())
    load(folder, database.url)
    added = [f"ALTER TABLE {name} ADD COLUMN mine_{n} TEXT" for name in CATALOGUE for n in range(5)]
    database.execute("; ".join([*added, "UPDATE plants SET mine_0 = 'checked'"]))
    second = store(folder, site_sample.outcome(), days=1)
    assert load(folder, database.url) == Published(loaded=1, present=1)
    assert_holds_all(database, folder)
    notes = {row["run_id"]: row["mine_0"] for row in database.rows("SELECT * FROM plants")}
    assert notes == {first: "checked", second: None}


def test_a_table_that_only_shares_some_names_with_ours_is_left_alone(database, folder):
    store(folder)
    database.execute("CREATE TABLE Runs (run_id TEXT, started_at TEXT, operator TEXT)")
    with pytest.raises(InputError, match="something of its own named runs"):
        load(folder, database.url)


@pytest.mark.parametrize("keys", [True, False])
def test_a_deleted_run_comes_back_once(database, folder, keys):
    if not keys:
        create_by_hand(database)
    deleted = store(folder, site_sample.outcome())
    store(folder, piped_sample.outcome())
    load(folder, database.url)
    database.execute(f"DELETE FROM runs WHERE run_id = '{deleted}'")
    assert load(folder, database.url) == Published(loaded=1, present=1)
    assert_holds_all(database, folder)


def test_a_file_of_another_kind_is_left_as_it_is(folder, tmp_path):
    store(folder)
    (file := tmp_path / "mine.db").write_bytes(b"SQLite format 3\0")
    with pytest.raises(InputError, match="not a DuckDB file"):
        load(folder, str(file))
    assert file.read_bytes() == b"SQLite format 3\0"
