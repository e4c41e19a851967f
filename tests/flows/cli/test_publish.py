"""`plotplan publish` and `--publish`, as processes that are killed, race, and meet a database that is down."""

import os
import shlex
import shutil
import zipfile

import pytest
from databases import PASSWORD
from forked import override, wait_until
from results import sample

from plotplan.results.catalogue import CATALOGUE
from plotplan.results.folder import Folder

QUICK = "--solver", "search", "--work-limit", 0.1
SHORT_PAUSES = [override(f"{module}.PAUSES", (0.1, 0.1, 0.1)) for module in ("plotplan.faults", "plotplan_flows.flow")]


def store(tmp_path, count):
    outcome = sample.outcome()
    for _ in range(count):
        Folder(tmp_path / "outputs").write(tables := sample.tables(outcome))
    return tables


def count_whole_runs(database, tables):
    counts = ", ".join(f"(SELECT count(*) FROM {name}) AS {name}" for name in CATALOGUE)
    [found] = database.rows(f"SELECT {counts}")
    assert found == {name: found["runs"] * table.num_rows for name, table in tables.items()}
    return found["runs"]


@pytest.fixture(scope="module")
def seventy_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seventy")
    return folder / "outputs", store(folder, 70)


def test_a_publish_that_is_killed_is_finished_by_two_at_once(database, start, tmp_path, table, seventy_runs):
    stored, tables = seventy_runs
    shutil.copytree(stored, tmp_path / "outputs")
    last = max((tmp_path / "outputs" / "zones").iterdir())
    last.rename(tmp_path / "kept")
    os.mkfifo(last)
    killed = start("plotplan", "publish", "outputs", database.url)
    with last.open("wb"):  # it has come to the last run, and waits for the rest of it
        killed.kill_all()
    before = count_whole_runs(database, tables)
    assert 0 < before < 70

    (tmp_path / "kept").replace(last)
    both = [start("plotplan", "publish", "outputs", database.url) for _ in range(2)]
    assert sum(int(each.finish().stdout.split()[1]) for each in both) == 70 - before
    assert count_whole_runs(database, tables) == 70
    [found] = database.rows("SELECT sum(total_cost) AS total FROM module_costs")
    assert found["total"] == pytest.approx(table("runs").total_cost.sum(), rel=1e-12)


def test_a_run_that_is_cut_off_within_its_transaction_leaves_nothing(postgres, plotplan, start, tmp_path):
    tables = store(tmp_path, 1)
    plotplan("publish", "outputs", postgres.url)
    store(tmp_path, 2)
    waiting = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'relation' AND datname = current_database()"
    with postgres.connect() as connection, connection.cursor() as cursor:
        cursor.executescript("BEGIN; LOCK TABLE plants IN SHARE MODE")  # the last table that it fills
        killed = start("plotplan", "publish", "outputs", postgres.url)
        [session] = killed.wait_until(lambda: postgres.rows(waiting))
        postgres.execute(f"SELECT pg_terminate_backend({session['pid']})")
        killed.wait_until(lambda: "Trying again in 1 s" in killed.output and postgres.rows(waiting))
        assert count_whole_runs(postgres, tables) == 1
        killed.kill_all()
    assert "Published 2 runs" in plotplan("publish", "outputs", postgres.url).stdout
    assert count_whole_runs(postgres, tables) == 3


def test_with_the_database_down_the_run_is_kept_and_published_later(
    postgres, postgres_server, plotplan, write_plant, table, tmp_path, users_server, start_flow
):
    postgres_server.stop()
    try:
        arguments = "run", write_plant(), *QUICK, "--publish", postgres.url
        done = start_flow(*arguments, setup=SHORT_PAUSES).finish(3)
    finally:
        postgres_server.start()
    assert done.stderr.count("Trying again") == 3

    [flow_run] = (run for run in users_server.post("/flow_runs/filter").json() if postgres.bare_url in str(run))
    of_run = {"flow_runs": {"id": {"any_": [flow_run["id"]]}}}

    def tasks():
        return {task["name"]: task for task in users_server.post("/task_runs/filter", json=of_run).json()}

    wait_until(lambda: tasks().get("publish", {}).get("state_type") == "FAILED")
    assert (tasks()["publish"]["run_count"], flow_run["parameters"]["publish"]) == (4, postgres.bare_url)
    done_before = {before["id"] for before in tasks()["write results"]["task_inputs"]["wait_for"]}
    assert done_before == {tasks()["audit and price"]["id"]}  # without `piping`, nothing is routed
    assert "route pipes" not in tasks()
    logs = users_server.post("/logs/filter", json={"logs": {"flow_run_id": {"any_": [flow_run["id"]]}}}).text
    assert "Report: " in logs
    assert "s3cr" not in str([flow_run, tasks(), logs, done.stdout, done.stderr, table("runs").to_dict()])

    _, *command = shlex.split(done.stderr.splitlines()[-1].partition(": ")[2])
    assert "no password supplied" in plotplan(*command, status=3).stderr
    (tmp_path / "pgpass").write_text(f"*:*:*:owner:{PASSWORD.replace(':', chr(92) + ':')}", encoding="utf-8")
    (tmp_path / "pgpass").chmod(0o600)
    assert "Published 1 run " in plotplan(*command, PGPASSFILE="pgpass").stdout
    assert "Published 0 runs" in plotplan(*command, PGPASSWORD=PASSWORD).stdout
    assert postgres.rows("SELECT total_cost FROM runs") == table("runs")[["total_cost"]].to_dict("records")


def test_the_dashboard_is_one_file_whose_path_is_all_that_is_printed(plotplan, tmp_path):
    printed = plotplan("dashboard", "postgresql://me:hush@127.0.0.1/x").stdout
    assert [f"{file.name}\n" for file in tmp_path.iterdir()] == [printed]
    with zipfile.ZipFile(tmp_path / printed.strip()) as archive:
        assert not any(b"hush" in archive.read(name) for name in archive.namelist())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["publish", "postgresql://me:hush@127.0.0.1/x", "outputs"], "neither a URL"),
        (["publish", "outputs", "x.duckdb", "postgresql://me:hush@127.0.0.1/x"], "unexpected extra"),
        (["publish", "outputs", "x.duckdb"], "holds no runs"),
        (["run", "plant.yaml", "--publish", "mysql://me:hush@127.0.0.1/x"], "neither a URL"),
        (["dashboard", "x.duckdb"], "reads PostgreSQL"),
    ],
)
def test_bad_usage_makes_nothing_and_repeats_no_password(plotplan, tmp_path, arguments, words):
    said = plotplan(*arguments, status=2).stderr
    assert words in said and "hush" not in said
    assert list(tmp_path.iterdir()) == []
