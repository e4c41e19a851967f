import os
import re
import signal
from functools import partial
from pathlib import Path

import httpx
import pytest

from plotplan_flows.request import Request

pytestmark = pytest.mark.usefixtures("compiled")
QUICK = "--solver", "search", "--time-limit", 1, "--workers", 1


def served_runs(serving):
    return [process for process in serving.survivors() if "prefect.engine" in process.cmdline()]


def test_on_demand_on_the_embedded_server(start, plotplan, write_plant, table, tmp_path, users_files):
    serving = start("plotplan", "serve", write_plant(), *QUICK, "--protect", **users_files)
    api = serving.wait_until(lambda: re.search(r"PREFECT_API_URL=(\S+)", serving.output))[1]
    page = httpx.get(re.search(r"UI: (http://127\.0\.0\.1:\S+)", serving.output)[1], follow_redirects=True)
    assert "<html" in page.raise_for_status().text

    assert "another --name" in plotplan("serve", "plant.yaml", status=2, **users_files).stderr

    password = Path(re.search(r"The password is in (\S+),", serving.output)[1]).read_text()
    auth = tuple(password.split(":"))
    deployment = httpx.get(f"{api}/deployments/name/plotplan/pumps", auth=auth).json()["id"]
    create = partial(httpx.post, f"{api}/deployments/{deployment}/create_flow_run", json={})
    assert [create(auth=wrong).status_code for wrong in (None, ("plotplan", "guess"))] == [401, 401]

    def trigger():
        return create(auth=auth).json()["name"]

    killed = trigger()
    serving.wait_until(lambda: served_runs(serving))[0].kill()
    serving.wait_until(lambda: re.search(f"Run {killed} crashed: .*-9", serving.output))

    write_plant(edit=lambda plant: plant["equipment"][0].update(length=-1))
    failed = trigger()
    serving.wait_until(lambda: re.search(f"Run {failed} failed: .*plant.yaml", serving.output))

    (tmp_path / write_plant({"feed": 2, "added": 2})).rename(tmp_path / "other.yaml")
    command = "deployment run plotplan/pumps -p seed=7 -p plant=other.yaml -p out=outputs"
    access = {"PREFECT_API_URL": api, "PREFECT_API_AUTH_STRING": password}
    plotplan(*command.split(), tool="prefect", folder=tmp_path / "flows", **access)
    serving.wait_until(lambda: "Report: " in serving.output)
    assert table("runs")[["seed", "solver"]].to_numpy().tolist() == [[7, "search"]]
    assert set(table("modules").module) == {"feed", "added"}

    serving.descendants()
    serving.process.terminate()
    serving.finish()
    assert serving.survivors() == []
    assert "Traceback" not in serving.output
    assert serving.output.count(f"Run {killed}") == 1
    assert auth[1] not in serving.output


def test_without_protect_scripts_need_no_password_and_a_run_ends_with_a_killed_serve(start, write_plant, wait_until):
    serving = start("plotplan", "serve", write_plant({"hard": 14}), "--time-limit", 600, "--workers", 1)
    api = serving.wait_until(lambda: re.search(r"Run it now: PREFECT_API_URL=(\S+)", serving.output))[1]
    deployment = httpx.get(f"{api}/deployments/name/plotplan/pumps").raise_for_status().json()["id"]
    assert "anyone on this machine can start runs as you. --protect" in serving.output

    httpx.post(f"{api}/deployments/{deployment}/create_flow_run", json={}).raise_for_status()
    serving.wait_until(lambda: "Laying out" in serving.output)
    assert served_runs(serving)
    serving.process.kill()
    wait_until(lambda: not serving.survivors())


def test_the_users_server_refuses_a_second_serve_and_fires_the_schedule_of_a_restart(
    start, plotplan, write_plant, table, tmp_path, users_server, postgres
):
    (tmp_path / ".env").write_text(f"PREFECT_API_URL={users_server.base_url}")
    (tmp_path / "distributed.py").write_text("raise SystemExit('the user\\'s own file was imported')")
    arguments = "serve", write_plant(), *QUICK, "--name", "often"

    def deployment():
        return users_server.get("/deployments/name/plotplan/often").json()

    first = start("plotplan", *arguments, "--seed", 1)
    first.wait_until(lambda: deployment().get("status") == "READY")
    other_machine = {"PLOTPLAN_HOME": str(tmp_path / "other")}
    assert "another --name" in plotplan(*arguments, "--seed", 2, status=2, **other_machine).stderr
    assert deployment()["parameters"]["seed"] == 1
    first.kill_all()

    every_five_seconds = "* * * * * */5"
    serving = start("plotplan", *arguments, "--cron", every_five_seconds, "--publish", postgres.url)
    serving.wait_until(lambda: "Published 1 run " in serving.output)
    assert deployment()["parameters"]["publish"] == postgres.bare_url
    assert set(table("runs").plant) == {"pumps"}

    serving.descendants()
    os.killpg(serving.process.pid, signal.SIGINT)
    serving.finish()
    assert serving.survivors() == []
    assert "Traceback" not in serving.output
    assert deployment()["paused"]
    assert set(deployment()["parameter_openapi_schema"]["properties"]) == set(Request.model_fields)


@pytest.mark.parametrize("flags", [("--cron", "at dawn"), ("--timezone", "Mars/Olympus")], ids=lambda flags: flags[0])
def test_a_bad_schedule_is_refused_before_any_server(plotplan, write_plant, tmp_path, flags):
    said = plotplan("serve", write_plant(), *flags, status=2, PLOTPLAN_HOME=str(tmp_path / "home")).stderr
    assert said.startswith(f"{flags[0]}: ")
    assert not (tmp_path / "home").exists()
