"""Which Prefect server a run uses, and the embedded one's start and end."""

import os
import signal

import httpx
import psutil
import pytest
from forked import PATIENCE, override
from ports import free_port

SERVER = "plotplan_flows.services.server_daemon"


def listening(*processes):
    return [each.laddr for process in processes for each in process.net_connections() if each.status == "LISTEN"]


def test_two_first_runs_at_once_take_nothing_from_the_users_files_and_leave_no_process(
    start, write_plant, table, tmp_path, users_files, first_home
):
    """They share the embedded server's database, which is yet to be made. One ends by itself, and one by Ctrl-C."""
    (other := tmp_path / "other").mkdir()
    (tmp_path / write_plant({"feed": 2, "hard": 14})).rename(other / "plant.yaml")
    # A profile often names a server that is long gone. The embedded one must take over.
    profile = f'active = "old"\n[profiles.old]\nPREFECT_API_URL = "http://127.0.0.1:{free_port()}/api"\n'
    (other / "profiles.toml").write_text(profile)

    arguments = "plotplan", "run", write_plant(), "--workers", 1
    short = start(*arguments, "--work-limit", 0.1, fresh=True, **users_files)
    short.wait_until(lambda: short.running(SERVER))
    long = start(*arguments, "--time-limit", 600, folder=other, PREFECT_HOME=str(other))
    short.wait_for_text("Laying out")
    short.survivors()  # notes them, while they can be found

    long.wait_until(lambda: any(other.glob("outputs/cache/*")))
    assert len(long.survivors()) >= 3  # server, scheduler and worker
    assert {address.ip for address in listening(*long.survivors())} == {"127.0.0.1"}
    sockets = [each for process in long.survivors() for each in process.net_connections()]
    assert {each.raddr.ip for each in sockets if each.raddr} == {"127.0.0.1"}
    [address] = listening(*long.running(SERVER))
    assert httpx.post(f"http://127.0.0.1:{address.port}/api/flow_runs/filter", timeout=PATIENCE).status_code == 401

    os.killpg(long.pid, signal.SIGINT)  # Ctrl-C goes to the whole group
    assert long.finish(130).stderr.splitlines()[-1] == "Stopped."
    assert "an embedded one is used instead" in long.stderr
    assert (other / "profiles.toml").read_text() == profile

    assert len(short.finish().output.splitlines()) <= 16, short.output
    assert len(table("runs")) == 1
    assert short.survivors() == long.survivors() == []


def test_a_server_that_freezes_mid_sweep_holds_up_neither_the_work_nor_the_end(start, write_plant, table, cluster):
    short_waits = [override(f"plotplan_flows.services.watchdog._{name}_SECONDS", 1) for name in ("SILENT", "GRACE")]
    # The worker holds its first job until the server is frozen.
    worker = cluster.add_worker(on_first_job=signal.SIGSTOP)
    arguments = "sweep", write_plant(), "--set", "seed=1,2", "--solver", "search", "--work-limit", 0.1
    run = start("plotplan", *arguments, "--scheduler", cluster.address, setup=short_waits)
    run.wait_until(lambda: psutil.Process(worker.pid).status() == psutil.STATUS_STOPPED)
    run.running(SERVER)[0].suspend()
    worker.send_signal(signal.SIGCONT)
    assert "stopped answering" in run.finish(3).stderr and "The results are written" in run.stderr
    assert sorted(table("runs").seed) == [1, 2]


def test_a_server_that_does_not_answer_is_named(start, write_plant):
    address = f"127.0.0.1:{free_port()}/api"
    said = start("plotplan", "run", write_plant(), PREFECT_API_URL=f"http://me:secret@{address}").finish(3).stderr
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
def test_a_file_may_name_the_users_server(start, tmp_path, users_server, file, text):
    (tmp_path / file).write_text(text.format(users_server.base_url))
    script = "from plotplan_flows.services.server import prefect_server\n"
    script += "with prefect_server() as connect: print(connect().api)"
    assert start("python", "-c", script, fresh=True, PREFECT_HOME=".").finish().stdout == f"{users_server.base_url}\n"


def test_broken_settings_for_the_users_server_are_named(start, write_plant, tmp_path):
    (tmp_path / "prefect.toml").write_text("[api")
    server = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"}
    said = start("plotplan", "run", write_plant(), fresh=True, **server).finish(2).stderr
    assert said.startswith("Prefect's settings cannot be read")
    assert "prefect.toml" in said
