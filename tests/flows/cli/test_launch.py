"""What is refused or skipped before any server starts."""

import socket

import pytest
from databases import DuckDatabase


@pytest.mark.parametrize(
    ("edit", "flags", "status", "words"),
    [
        (lambda plant: plant["equipment"][0].update(length=-1), [], 2, "feed-1"),
        (lambda plant: plant["structure"].update(max_length=3.5, max_width=3.5), [], 1, "feed-2"),
        (lambda plant: None, ["--out", "plant.yaml/results"], 2, "cannot write"),
        (lambda plant: None, ["--scheduler", "carrier://pigeon"], 2, "not an address"),
    ],
    ids=["bad plant", "impossible plant", "unwritable out", "bad scheduler"],
)
def test_refusals_come_before_any_server(plotplan, write_plant, tmp_path, edit, flags, status, words):
    done = plotplan("run", write_plant(edit=edit), *flags, status=status, PLOTPLAN_HOME=str(tmp_path / "home"))
    assert words in done.stderr
    assert not (tmp_path / "home").exists()


def test_a_scheduler_that_does_not_answer_is_named_before_any_server(plotplan, write_plant, tmp_path, monkeypatch):
    monkeypatch.setattr("plotplan_flows.services.cluster._CONNECT_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = plotplan("run", write_plant(), "--scheduler", address, status=3, PLOTPLAN_HOME=str(tmp_path / "home"))
    assert done.stderr.startswith(f"No Dask scheduler answers at {address}")
    assert not (tmp_path / "home").exists()


def test_an_impossible_variant_is_refused_before_any_is_solved(plotplan, write_plant, tmp_path):
    settings = "--set", "structure.max_length=50,3.5", "--set", "structure.max_width=3.5"
    assert "structure.max_length=3.5" in plotplan("sweep", write_plant(), *settings, status=1).stderr
    assert not (tmp_path / "outputs").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--keep-unchanged"], "give --start-from too"),
        (["--keep", "all", "--start-from", "latest"], "--keep: should be 'items' or 'modules'"),
        (["--keep", "items", "--keep-unchanged", "--start-from", "latest"], "give one or the other"),
        (["--start-from", "20200101-000000-000-abcdef"], "holds no runs"),
        (["--start-from", "missing.csv"], "missing.csv"),
        (["--start-from", "other.csv"], "other.csv: holds no item of pumps"),
    ],
)
def test_a_start_that_is_of_no_use_is_refused(plotplan, write_plant, tmp_path, flags, words):
    (tmp_path / "other.csv").write_text("id,x,y,floor\nX,1,1,1\n")
    assert words in plotplan("run", write_plant(), "--direct", *flags, status=2).stderr


def test_a_skipped_run_starts_no_server_and_still_publishes(plotplan, write_plant, table, tmp_path):
    arguments = "run", write_plant(), "--solver", "search", "--work-limit", 0.1, "--start-from", "latest"
    plotplan(*arguments, "--direct")
    said = plotplan(*arguments, "--skip-unchanged", "--publish", "bi.duckdb", PLOTPLAN_HOME="home").stdout
    [run_id] = table("runs").run_id
    assert said.startswith("Skipped") and run_id in said
    assert not (tmp_path / "home").exists()
    assert DuckDatabase(tmp_path / "bi.duckdb").rows("SELECT run_id FROM runs") == [{"run_id": run_id}]
