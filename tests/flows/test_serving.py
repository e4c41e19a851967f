import os
import re
import signal

import httpx
import pytest

from plotplan.flows.request import Request

pytestmark = pytest.mark.usefixtures("compiled")
QUICK = "--solver", "search", "--time-limit", 1, "--workers", 1


def test_on_demand_on_the_embedded_server(start, plotplan, write_plant, table):
    serving = start("plotplan", "serve", write_plant(), *QUICK)
    api = serving.wait_until(lambda: re.search(r"PREFECT_API_URL=(\S+)", serving.output))[1]
    page = httpx.get(re.search(r"UI: (http://127\.0\.0\.1:\S+)", serving.output)[1], follow_redirects=True)
    assert "<html" in page.raise_for_status().text

    def trigger(*flags):
        plotplan("deployment", "run", "plotplan/pumps", *flags, tool="prefect", PREFECT_API_URL=api)

    write_plant(edit=lambda plant: plant["equipment"][0].update(length=-1))
    trigger()
    serving.wait_until(lambda: "plant.yaml" in serving.output)

    write_plant({"feed": 2, "added": 2})
    trigger("-p", "seed=7")
    serving.wait_until(lambda: "Report: " in serving.output)
    assert table("runs")[["seed", "solver"]].to_numpy().tolist() == [[7, "search"]]
    assert set(table("modules").module) == {"feed", "added"}

    serving.descendants()
    serving.process.terminate()
    serving.finish()
    assert serving.survivors() == []
    assert "Traceback" not in serving.output


def test_a_schedule_fires_on_the_users_server(start, write_plant, table, users_server):
    every_five_seconds = "* * * * * */5"
    arguments = "serve", write_plant(), *QUICK, "--cron", every_five_seconds, "--name", "often"
    serving = start("plotplan", *arguments, PREFECT_API_URL=str(users_server.base_url))
    serving.wait_until(lambda: "Report: " in serving.output)
    assert set(table("runs").plant) == {"pumps"}

    serving.descendants()
    os.killpg(serving.process.pid, signal.SIGINT)
    serving.finish()
    assert serving.survivors() == []
    assert "Traceback" not in serving.output
    deployment = users_server.get("/deployments/name/plotplan/often").json()
    assert deployment["paused"]
    assert set(deployment["parameter_openapi_schema"]["properties"]) == set(Request.model_fields)


@pytest.mark.parametrize("flags", [("--cron", "at dawn"), ("--timezone", "Mars/Olympus")], ids=lambda flags: flags[0])
def test_a_bad_schedule_is_refused_before_any_server(plotplan, write_plant, tmp_path, flags):
    said = plotplan("serve", write_plant(), *flags, status=2, PLOTPLAN_HOME=str(tmp_path / "home")).stderr
    assert said.startswith(f"{flags[0]}: ")
    assert not (tmp_path / "home").exists()
