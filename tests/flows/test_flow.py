"""The real flow, on real Prefect servers and Dask workers."""

import json
import os
import signal

import httpx
import psutil
import pytest

pytestmark = pytest.mark.usefixtures("compiled")
QUICK = "--time-limit", 3, "--workers", 1


def daemon(run, name):
    [process] = (each for each in run.survivors() if f"plotplan_flows.services.{name}" in each.cmdline())
    return process


def ports_of(process):
    return [each.laddr.port for each in process.net_connections() if each.status == psutil.CONN_LISTEN]


def test_two_first_runs_at_once_take_nothing_from_the_users_files(start, write_plant, table, tmp_path, users_files):
    arguments = "plotplan", "run", write_plant(), *QUICK
    runs = [start(*arguments, "--seed", seed, PLOTPLAN_HOME=str(tmp_path / "home"), **users_files) for seed in (1, 2)]

    runs[0].wait_until(lambda: "Laying out" in runs[0].output)
    sockets = [each for process in runs[0].survivors() for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert {each.raddr.ip for each in sockets if each.raddr} == {"127.0.0.1"}
    [port] = ports_of(daemon(runs[0], "server_daemon"))
    assert httpx.post(f"http://127.0.0.1:{port}/api/flow_runs/filter").status_code == 401

    for run in runs:
        assert run.finish() == 0, run.output
        assert len(run.output.splitlines()) <= 16, run.output
        assert run.survivors() == []
    assert sorted(table("runs").seed) == [1, 2]
    assert table("costs").total_cost.sum() == pytest.approx(table("runs").total_cost.sum())


def test_the_users_server_shows_each_task_and_the_costs(plotplan, write_plant, table, users_server, wait_until):
    plant = write_plant({"feed": 3, "{odd} 50%": 2}, lambda plant: plant.update(piping={}, site={"module_gap": 6}))
    plotplan("run", plant, *QUICK, PREFECT_API_URL=str(users_server.base_url))

    [run] = table("runs").itertuples()
    artifacts = users_server.post("/artifacts/filter").json()
    [artifact] = [each for each in artifacts if each["description"] == f"Costs of run {run.run_id}"]
    costs = {row["Scope"]: row["Total"] for row in json.loads(artifact["data"])}
    assert list(costs) == ["feed", "{odd} 50%", "site", "Total"]
    assert costs["Total"] == f"{run.total_cost:,.0f}"
    assert users_server.get(f"/flow_runs/{artifact['flow_run_id']}").json()["state_type"] == "COMPLETED"

    def completed():
        of_run = {"flow_runs": {"id": {"any_": [artifact["flow_run_id"]]}}}
        tasks = users_server.post("/task_runs/filter", json=of_run).json()
        return {task["name"] for task in tasks if task["state_type"] == "COMPLETED"}

    wait_until(lambda: "write results" in completed())
    stages = {"read plant", "start workers", "partition", "first layout", "assemble site", "improve plant"}
    modules = {"solve feed", "solve {odd} 50%", "prove feed", "prove {odd} 50%"}
    assert completed() == stages | modules | {"finish plant", "audit and price", "route pipes", "write results"}

    of_run = {"flow_runs": {"id": {"any_": [artifact["flow_run_id"]]}}}
    tasks = {task["id"]: task for task in users_server.post("/task_runs/filter", json=of_run).json()}
    after = {
        task["name"]: {tasks[before["id"]]["name"] for before in task["task_inputs"].get("wait_for", ())}
        for task in tasks.values()
    }
    assert after["solve feed"] == {"first layout"}
    assert after["prove feed"] == {"improve plant"}
    assert after["assemble site"] == {"solve feed", "solve {odd} 50%"}
    assert after["route pipes"] == {"audit and price"}
    assert after["write results"] == {"route pipes"}
    assert (run.unrouted_lines, set(table("routes").line)) == (0, {1, 2, 3, 4})


def test_a_server_that_freezes_mid_sweep_holds_up_neither_the_work_nor_the_end(start, write_plant, table):
    run = start("plotplan", "sweep", write_plant(), "--set", "seed=1,2", "--solver", "search", *QUICK)
    run.wait_until(lambda: "Laying out" in run.output)
    daemon(run, "server_daemon").suspend()
    assert run.finish() == 3
    assert "stopped answering" in run.output and "The results are written" in run.output
    assert sorted(table("runs").seed) == [1, 2]


def test_a_server_that_does_not_answer_is_named(plotplan, write_plant, free_port):
    address = f"127.0.0.1:{free_port()}/api"
    said = plotplan("run", write_plant(), status=3, PREFECT_API_URL=f"http://me:secret@{address}").stderr
    assert f"http://{address} does not answer" in said
    assert "secret" not in said


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("prefect.toml", 'api.url = "{}"'),
        ("pyproject.toml", '[tool.prefect]\napi.url = "{}"'),
        ("profiles.toml", 'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "{}"'),
    ],
    ids=["prefect.toml", "pyproject.toml", "profile"],
)
def test_a_file_may_name_the_users_server(plotplan, tmp_path, users_server, file, text):
    (tmp_path / file).write_text(text.format(users_server.base_url))
    script = "from plotplan_flows.services.server import prefect_server\n"
    script += "with prefect_server() as connect: print(connect().api)"
    assert plotplan("-c", script, tool="python", PREFECT_HOME=".").stdout == f"{users_server.base_url}\n"


def test_broken_settings_for_the_users_server_are_named(plotplan, write_plant, tmp_path, free_port):
    (tmp_path / "prefect.toml").write_text("[api")
    said = plotplan("run", write_plant(), status=2, PREFECT_API_URL=f"http://127.0.0.1:{free_port()}/api").stderr
    assert said.startswith("Prefect's settings cannot be read")
    assert "prefect.toml" in said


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


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_leaves_no_process(start, write_plant, tmp_path, free_port, number):
    # A profile often names a server that is long gone. The embedded one must take over.
    profile = f'active = "old"\n[profiles.old]\nPREFECT_API_URL = "http://127.0.0.1:{free_port()}/api"\n'
    (tmp_path / "profiles.toml").write_text(profile)
    arguments = "run", write_plant({"feed": 2, "hard": 14}), "--time-limit", 600, "--workers", 1
    run = start("plotplan", *arguments, PREFECT_HOME=str(tmp_path))
    run.wait_until(lambda: any(tmp_path.glob("outputs/cache/*")))
    assert len(run.survivors()) >= 3  # server, scheduler and worker
    (os.killpg if number == signal.SIGINT else os.kill)(run.process.pid, number)  # Ctrl-C goes to the whole group
    assert run.finish() == 128 + number
    assert run.output.splitlines()[-1] == "Stopped."
    assert "an embedded one is used instead" in run.output
    assert "Traceback" not in run.output
    assert run.survivors() == []
    assert (tmp_path / "profiles.toml").read_text() == profile


def test_after_kill_9_nothing_lingers_and_the_next_run_resumes(
    start, plotplan, write_plant, table, tmp_path, wait_until
):
    arguments = "run", write_plant({"feed": 2, "hard": 14}), "--time-limit", 5, "--workers", 1
    run = start("plotplan", *arguments)
    run.wait_until(lambda: any("feed-1" in entry.read_text() for entry in tmp_path.glob("outputs/cache/[!s]*")))
    assert len(run.survivors()) >= 3
    run.process.kill()
    wait_until(lambda: not run.survivors())

    assert "(--fresh solves again): feed" in plotplan(*arguments, "--direct").stdout
    assert len(table("runs")) == 1
    assert len(table("equipment")) == 16
