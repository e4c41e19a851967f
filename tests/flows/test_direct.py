"""Runs without Prefect: what is printed, written, reused and refused."""

import json
import os
import pty
import resource
import signal
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

import httpx
import pandas as pd
import psutil
import pytest
from rich.console import Console

from plotplan.execution.options import Options
from plotplan.execution.outcome import Step
from plotplan_flows.cli.launch import launch
from plotplan_flows.console.progress import _ProgressTable
from plotplan_flows.request import Request

pytestmark = pytest.mark.usefixtures("compiled")
QUICK = "--direct", "--solver", "search", "--time-limit", "2"


def reused(table):
    modules = table("modules")
    latest = modules[modules.run_id == modules.run_id.max()]
    return set(latest.module[latest.reused])


def test_a_run_can_be_evaluated_reported_and_compared(plotplan, write_plant, table, tmp_path):
    done = plotplan("run", write_plant(), *QUICK)
    [run] = table("runs").itertuples()
    report = tmp_path / "outputs" / "reports" / run.run_id
    assert f"{run.total_cost:,.0f}" in done.stdout
    assert f"Report: outputs/reports/{run.run_id}" in done.stdout
    assert len(done.stderr.splitlines()) <= 3
    assert "\x1b" not in done.stdout + done.stderr

    evaluated = json.loads(plotplan("evaluate", "plant.yaml", report / "layout.csv", "--json").stdout)
    assert evaluated["total_cost"] == pytest.approx(run.total_cost)

    (report / "report.html").unlink()
    plotplan("report", "outputs")
    assert (report / "report.html").exists()

    assert "only one run" in plotplan("compare", "outputs", status=2).stderr
    plotplan("run", "plant.yaml", *QUICK, "--ignore-risk")
    assert list(table("runs").risk_weight) == [1, 0]
    assert "risk_weight" in plotplan("compare", "outputs").stdout


def test_a_rerun_solves_only_what_it_must(plotplan, write_plant, table, tmp_path):
    plotplan("run", write_plant(), *QUICK)
    changed = write_plant(edit=lambda plant: plant["equipment"][-1].update(length=7))
    assert "Reused from an earlier run (--fresh solves again): feed." in plotplan("run", changed, *QUICK).stdout
    assert reused(table) == {"feed"}

    assert "Reused" not in plotplan("run", changed, *QUICK, "--fresh").stdout
    assert reused(table) == set()

    for entry in (tmp_path / "outputs" / "cache").iterdir():
        if "feed-1" in entry.read_text():
            entry.write_text(entry.read_text()[:100])
    assert "feed is damaged" in plotplan("run", changed, *QUICK).stderr
    assert reused(table) == {"product"}


def test_a_terminal_gets_a_live_table(write_plant, tmp_path):
    screen, terminal = pty.openpty()
    command = [Path(sys.executable).with_name("plotplan"), "run", write_plant({"[red]feed": 9}), *QUICK]
    env = os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "30"}
    shown = b""
    with subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(screen, 65536):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert all(text in shown for text in (b"Best cost", b"Bound", b"[red]feed", b" of 2 s"))


@pytest.mark.parametrize("weight", [1, 0.02])
def test_weighted_figures_say_so(plotplan, write_plant, weight):
    done = plotplan("run", write_plant(), *QUICK, "--risk-weight", weight)
    [first] = (line for line in done.stderr.splitlines() if line.startswith("A first layout"))
    assert first.endswith(f", with risk weighted by {weight}.") == (weight != 1)

    board = _ProgressTable(console := Console(width=100), Options(risk_weight=weight))
    board.report(Step("feed", "search", 1, 2000, 1000))
    with console.capture() as shown:
        console.print(board)
    labels = "Weighted cost", "Weighted bound", f"risk weighted by {weight}"
    assert [label in shown.get() for label in labels] == [weight != 1] * 3


@pytest.mark.parametrize(("settings", "page"), [([], "reports/*/report.html"), (["seed=1"], "sweeps/*/*")])
def test_results_are_written_before_anything_is_printed(write_plant, table, tmp_path, monkeypatch, settings, page):
    monkeypatch.chdir(tmp_path)
    with (tmp_path / write_plant()).open() as unwritable, redirect_stdout(unwritable), pytest.raises(OSError):
        launch(Request(plant="plant.yaml", solver="search", time_limit=1), settings, direct=True)
    assert len(table("runs")) == 1
    assert any((tmp_path / "outputs").glob(page))


def test_no_command_fails_on_a_character(plotplan, write_plant, table, tmp_path):
    def in_cp1252(*arguments):
        return plotplan(*arguments, PYTHONIOENCODING="cp1252").stdout

    plant, escaped = write_plant({"압축": 2, "feed": 2}), r"\uc555\ucd95"
    said = in_cp1252("sweep", plant, "--set", "name=압축,b", "--direct", "--solver", "search", "--time-limit", 1)
    assert escaped in said
    assert set(table("modules").module) == {"압축", "feed"}

    layout = next(tmp_path.glob("outputs/reports/*/layout.csv"))
    costs = in_cp1252("evaluate", plant, layout).partition("\n\n")[0].splitlines()
    assert any(row.startswith(escaped) for row in costs)
    assert len(set(map(len, costs))) == 1
    assert escaped in in_cp1252("compare", "outputs")
    assert {item["module"] for item in json.loads(in_cp1252("check", plant, "--json"))["equipment"]} == {"압축", "feed"}


def test_ctrl_c_stops_scip(start, write_plant, tmp_path):
    run = start("plotplan", "run", write_plant({"hard": 9}), "--direct", "--milp-solver", "scip", "--time-limit", 600)
    run.wait_until(lambda: any(tmp_path.glob("outputs/cache/*")))  # the search is over
    process = psutil.Process(run.process.pid)
    searched = process.cpu_times().user
    run.wait_until(lambda: process.cpu_times().user > searched + 3)
    run.process.send_signal(signal.SIGINT)
    assert run.finish() == 130
    assert run.output.splitlines()[-1] == "Stopped."


def test_a_seed_that_the_tables_cannot_hold_is_refused_before_solving(plotplan, write_plant):
    assert plotplan("run", write_plant(), *QUICK, "--seed", 10**19, status=2).stderr.startswith(
        "--seed: should be less"
    )


def test_a_full_disk_leaves_no_partial_table(plotplan, write_plant, table, tmp_path):
    plotplan("run", write_plant(), *QUICK)
    before = set((tmp_path / "outputs").rglob("*.parquet"))
    room = max(file.stat().st_size for file in before) - 500  # for the small tables, but not for all

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = plotplan("run", "plant.yaml", *QUICK, status=3, limits=limit_file_size)
    assert "were not written" in done.stderr
    assert "Total" in done.stdout
    assert set((tmp_path / "outputs").rglob("*.parquet")) == before
    assert len(table("runs")) == 1


def test_the_tables_stay_when_the_report_fails(plotplan, write_plant, table, tmp_path):
    (tmp_path / "outputs").mkdir()
    (tmp_path / "outputs" / "reports").write_text("in the way")
    assert "The tables are written, but not the report" in plotplan("run", write_plant(), *QUICK).stderr
    assert len(table("equipment")) == 5


def test_results_go_to_s3_and_are_read_back(plotplan, write_plant, start, free_port):
    port = free_port()
    endpoint = f"http://127.0.0.1:{port}"
    server = start("moto_server", "-H", "127.0.0.1", "-p", port)
    server.wait_until(lambda: "Running on" in server.output)
    httpx.put(f"{endpoint}/plants").raise_for_status()
    arguments = "run", write_plant(), *QUICK, "--out"

    plotplan(*arguments, "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint)
    assert "feed, product" in plotplan(*arguments, "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint).stdout
    assert "s3://plants/layouts/reports/" in plotplan("report", "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint).stdout
    assert "cannot write" in plotplan(*arguments, "s3://missing/layouts", AWS_ENDPOINT_URL=endpoint, status=2).stderr

    access = {"key": "testing", "secret": "testing", "endpoint_url": endpoint}
    runs, costs = (pd.read_parquet(f"s3://plants/layouts/{name}", storage_options=access) for name in ("runs", "costs"))
    assert len(runs) == 2
    assert costs.total_cost.sum() == pytest.approx(runs.total_cost.sum())
