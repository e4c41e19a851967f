"""Runs without Prefect: what is printed, written, reused and refused."""

import json
import resource
from contextlib import redirect_stdout
from functools import partial

import httpx
import pandas as pd
import pytest
from forked import PATIENCE
from ports import free_port

from plotplan_flows.cli.launch import launch
from plotplan_flows.request import Request

QUICK = "--direct", "--solver", "search", "--work-limit", 0.1


def reused(table):
    modules = table("modules")
    latest = modules[modules.run_id == modules.run_id.max()]
    return set(latest.module[latest.reused])


def test_a_run_can_be_evaluated_reported_and_compared(plotplan, start, write_plant, table, tmp_path):
    done = start("plotplan", "run", write_plant(), *QUICK).finish()  # a process, so that any warning shows
    [run] = table("runs").itertuples()
    report = tmp_path / "outputs" / "reports" / run.run_id
    assert f"{run.total_cost:,.0f}" in done.stdout
    assert f"Report: outputs/reports/{run.run_id}" in done.stdout
    assert len(done.stderr.splitlines()) <= 3
    assert "\x1b" not in done.stdout + done.stderr

    evaluated = json.loads(plotplan("evaluate", "plant.yaml", report / "layout.csv", "--json").stdout)
    assert evaluated["total_cost"] == pytest.approx(run.total_cost)
    assert (evaluated["change"]["run_id"], evaluated["change"]["moved"]) == (run.run_id, [])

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


def test_a_work_limit_gives_the_same_layout_again_and_a_time_limit_cuts_it_short(plotplan, write_plant, table):
    arguments = "run", write_plant({"hard": 14}), "--direct", "--solver", "search", "--fresh"
    for _ in range(2):
        assert "at most 60 s, or 0.2 s of work." in plotplan(*arguments, "--work-limit", 0.2).stderr
    first, second = (
        items.drop(columns="run_id").reset_index(drop=True) for _, items in table("equipment").groupby("run_id")
    )
    pd.testing.assert_frame_equal(first, second, check_exact=True)

    plotplan(*arguments, "--work-limit", 10**6, "--time-limit", 0.2)
    assert len(table("runs")) == 3


def test_each_name_of_a_bundled_milp_solver_proves_the_same_optimum(plotplan, write_plant, table):
    arguments = "run", write_plant({"feed": 3}), "--direct", "--work-limit", 30, "--time-limit", 600, "--fresh"
    for flags in ([], ["--milp-solver", "highs"], ["--milp-solver", "highs-mip"]):
        plotplan(*arguments, *flags)
    runs, modules = table("runs"), table("modules")
    assert [json.loads(options)["milp_solver"] for options in runs.options] == ["builtin", "builtin", "highs-mip"]
    assert list(modules.status) == ["optimal"] * 3
    assert list(runs.total_cost) == pytest.approx([runs.total_cost[0]] * 3, rel=1e-3)


@pytest.mark.parametrize(("settings", "page"), [([], "reports/*/report.html"), (["seed=1"], "sweeps/*/*")])
def test_results_are_written_before_anything_is_printed(write_plant, table, tmp_path, monkeypatch, settings, page):
    monkeypatch.chdir(tmp_path)
    with (tmp_path / write_plant()).open() as unwritable, redirect_stdout(unwritable), pytest.raises(OSError):
        launch(Request(plant="plant.yaml", solver="search", work_limit=0.1), settings, direct=True)
    assert len(table("runs")) == 1
    assert any((tmp_path / "outputs").glob(page))


def test_a_full_disk_leaves_no_partial_table(plotplan, start, write_plant, table, tmp_path):
    plotplan("run", write_plant(), *QUICK)
    before = set((tmp_path / "outputs").rglob("*.parquet"))
    room = max(file.stat().st_size for file in before) - 500  # for the small tables, but not for all
    limit_file_size = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))

    done = start("plotplan", "run", "plant.yaml", *QUICK, setup=[limit_file_size]).finish(3)
    assert "were not written" in done.stderr
    assert "Total" in done.stdout
    assert set((tmp_path / "outputs").rglob("*.parquet")) == before
    assert len(table("runs")) == 1


def test_the_tables_stay_when_the_report_fails(plotplan, write_plant, table, tmp_path):
    (tmp_path / "outputs").mkdir()
    (tmp_path / "outputs" / "reports").write_text("in the way")
    assert "The tables are written, but not the report" in plotplan("run", write_plant(), *QUICK).stderr
    assert len(table("equipment")) == 5


def test_results_go_to_s3_and_are_read_back(plotplan, write_plant, start):
    port = free_port()
    endpoint = f"http://127.0.0.1:{port}"
    start("moto_server", "-H", "127.0.0.1", "-p", port).wait_for_text("Running on")
    httpx.put(f"{endpoint}/plants", timeout=PATIENCE).raise_for_status()
    arguments = "run", write_plant(), *QUICK, "--out"

    plotplan(*arguments, "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint)
    assert "feed, product" in plotplan(*arguments, "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint).stdout
    assert "s3://plants/layouts/reports/" in plotplan("report", "s3://plants/layouts", AWS_ENDPOINT_URL=endpoint).stdout
    assert "cannot write" in plotplan(*arguments, "s3://missing/layouts", AWS_ENDPOINT_URL=endpoint, status=2).stderr

    access = {"key": "testing", "secret": "testing", "endpoint_url": endpoint}
    runs, costs = (pd.read_parquet(f"s3://plants/layouts/{name}", storage_options=access) for name in ("runs", "costs"))
    assert len(runs) == 2
    assert costs.total_cost.sum() == pytest.approx(runs.total_cost.sum())
