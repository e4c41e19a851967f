"""A run that is interrupted or killed. `services/test_server.py` sends Ctrl-C to one with an embedded server."""

import os
import signal

import psutil
from forked import wait_until

CLUSTER = "plotplan_flows.services.cluster_daemon"


def test_sigterm_leaves_no_process(start, write_plant, tmp_path, users_server):
    arguments = "run", write_plant({"feed": 2, "hard": 14}), "--time-limit", 600, "--workers", 1
    run = start("plotplan", *arguments, PREFECT_API_URL=str(users_server.base_url))
    run.wait_until(lambda: any(tmp_path.glob("outputs/cache/*")))
    assert run.running(CLUSTER)[0].children()
    run.send_signal(signal.SIGTERM)
    assert run.finish(143).stderr.splitlines()[-1] == "Stopped."
    assert run.survivors() == []


def test_after_kill_9_nothing_lingers_and_the_next_run_resumes(
    start, plotplan, write_plant, table, tmp_path, users_server
):
    arguments = "run", write_plant({"feed": 2, "hard": 14}), "--work-limit", 0.2, "--workers", 1
    # The run cannot end before it is killed: it waits to read the stored layout of `hard`, which is a pipe.
    plotplan(*arguments, "--direct", "--out", "trial")
    [stored] = (entry for entry in tmp_path.glob("trial/cache/[!s]*") if "hard-1" in entry.read_text())
    (cache := tmp_path / "outputs" / "cache").mkdir(parents=True)
    os.mkfifo(cache / stored.name)

    run = start("plotplan", *arguments, PREFECT_API_URL=str(users_server.base_url))
    run.wait_until(lambda: any(entry.is_file() for entry in cache.glob("[!s.]*.json")))
    assert run.running(CLUSTER)[0].children()
    run.kill()
    wait_until(lambda: not run.survivors())

    (cache / stored.name).unlink()
    assert "(--fresh solves again): feed." in plotplan(*arguments, "--direct").stdout
    assert len(table("runs")) == 1
    assert len(table("equipment")) == 16


def test_ctrl_c_stops_scip(start, write_plant, tmp_path):

    run = start("plotplan", "run", write_plant({"hard": 9}), "--direct", "--milp-solver", "scip", "--time-limit", 600)
    run.wait_until(lambda: any(tmp_path.glob("outputs/cache/*")))  # the search is over
    process = psutil.Process(run.pid)
    searched = process.cpu_times().user
    run.wait_until(lambda: process.cpu_times().user > searched + 3)
    run.send_signal(signal.SIGINT)
    assert run.finish(130).stderr.splitlines()[-1] == "Stopped."
