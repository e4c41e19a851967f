"""`plotplan serve`, on an embedded server and on the user's."""

import os
import re
import signal
from functools import partial
from pathlib import Path

import pytest
from forked import override, wait_until

from plotplan_flows.request import Request

QUICK = "--solver", "search", "--work-limit", 0.1
QUICK_POLLS = override("plotplan_flows.cli.serving.POLL_SECONDS", 0.5)


def test_on_demand_on_the_embedded_server(
    start, write_plant, table, tmp_path, users_files, users_cluster, prefect_client
):
    arguments = "serve", write_plant(), *QUICK, "--scheduler", users_cluster, "--protect"
    serving = start("plotplan", *arguments, fresh=True, **users_files)
    api = serving.wait_until(lambda: re.search(r"PREFECT_API_URL=(\S+)", serving.output))[1]
    server = prefect_client(api)
    page = server.get(re.search(r"UI: (http://127\.0\.0\.1:\S+)", serving.output)[1], follow_redirects=True)
    assert "<html" in page.raise_for_status().text

    assert "another --name" in start("plotplan", "serve", "plant.yaml", **users_files).finish(2).stderr

    password = Path(re.search(r"The password is in (\S+),", serving.output)[1]).read_text()
    auth = tuple(password.split(":"))
    deployment = server.get("/deployments/name/plotplan/pumps", auth=auth).json()["id"]
    create = partial(server.post, f"/deployments/{deployment}/create_flow_run", json={})
    assert [create(auth=wrong).status_code for wrong in (None, ("plotplan", "guess"))] == [401, 401]

    def trigger():
        return create(auth=auth).json()["name"]

    killed = trigger()
    serving.wait_until(lambda: serving.running("prefect.engine"))[0].kill()
    serving.wait_until(lambda: re.search(f"Run {killed} crashed: .*-9", serving.output))

    write_plant(edit=lambda plant: plant["equipment"][0].update(length=-1))
    failed = trigger()
    serving.wait_until(lambda: re.search(f"Run {failed} failed: .*plant.yaml", serving.output))

    (tmp_path / write_plant({"feed": 2, "added": 2})).rename(tmp_path / "other.yaml")
    command = "deployment run plotplan/pumps -p seed=7 -p plant=other.yaml -p out=outputs"
    access = {"PREFECT_API_URL": api, "PREFECT_API_AUTH_STRING": password}
    start("prefect", *command.split(), folder=tmp_path / "flows", **access).finish()
    serving.wait_for_text("Report: ")
    assert table("runs")[["seed", "solver"]].to_numpy().tolist() == [[7, "search"]]
    assert set(table("modules").module) == {"feed", "added"}

    serving.send_signal(signal.SIGTERM)
    assert serving.finish(143).survivors() == []
    assert serving.output.count(f"Run {killed}") == 1
    assert auth[1] not in serving.output


def test_without_protect_scripts_need_no_password_and_a_run_ends_with_a_killed_serve(
    start, write_plant, prefect_client
):
    arguments = "serve", write_plant({"hard": 14}), "--time-limit", 600, "--workers", 1
    serving = start("plotplan", *arguments, setup=[QUICK_POLLS])
    server = prefect_client(
        serving.wait_until(lambda: re.search(r"Run it now: PREFECT_API_URL=(\S+)", serving.output))[1]
    )
    deployment = server.get("/deployments/name/plotplan/pumps").raise_for_status().json()["id"]
    assert "anyone on this machine can start runs as you. --protect" in serving.output

    server.post(f"/deployments/{deployment}/create_flow_run", json={}).raise_for_status()
    serving.wait_for_text("Laying out")
    assert serving.running("prefect.engine")
    serving.kill()
    wait_until(lambda: not serving.survivors())


def test_the_users_server_refuses_a_second_serve_and_fires_the_schedule_of_a_restart(
    start, write_plant, table, tmp_path, users_server, users_cluster, postgres
):
    (tmp_path / ".env").write_text(f"PREFECT_API_URL={users_server.base_url}")
    (tmp_path / "distributed.py").write_text("raise SystemExit('the user\\'s own file was imported')")
    arguments = "serve", write_plant(), *QUICK, "--scheduler", users_cluster, "--name", "often"

    def deployment():
        return users_server.get("/deployments/name/plotplan/often").json()

    first = start("plotplan", *arguments, "--seed", 1, setup=[QUICK_POLLS])
    first.wait_until(lambda: deployment().get("status") == "READY")
    other_machine = {"PLOTPLAN_HOME": str(tmp_path / "other")}
    assert "another --name" in start("plotplan", *arguments, "--seed", 2, **other_machine).finish(2).stderr
    assert deployment()["parameters"]["seed"] == 1
    first.kill_all()

    flags = "--cron", "* * * * * */5", "--publish", postgres.url  # every five seconds
    short_watch = override("plotplan_flows.services.deployment_lock._WATCH_SECONDS", 1)
    serving = start("plotplan", *arguments, *flags, setup=[QUICK_POLLS, short_watch])
    serving.wait_for_text("Published 1 run ")
    assert deployment()["parameters"]["publish"] == postgres.bare_url
    assert set(table("runs").plant) == {"pumps"}

    serving.survivors()
    os.killpg(serving.pid, signal.SIGINT)
    assert serving.finish(130).survivors() == []
    assert deployment()["paused"]
    assert set(deployment()["parameter_openapi_schema"]["properties"]) == set(Request.model_fields)


@pytest.mark.parametrize("flags", [("--cron", "at dawn"), ("--timezone", "Mars/Olympus")], ids=lambda flags: flags[0])
def test_a_bad_schedule_is_refused_before_any_server(start, write_plant, tmp_path, flags):
    said = start("plotplan", "serve", write_plant(), *flags, PLOTPLAN_HOME=str(tmp_path / "home")).finish(2).stderr
    assert said.startswith(f"{flags[0]}: ")
    assert not (tmp_path / "home").exists()
