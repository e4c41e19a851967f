"""The flow as a team deploys it: the docs' own `prefect.yaml`, a work pool and a real process worker."""

import re
import time
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import yaml
from databases import PASSWORD
from web import web_server

from plotplan.errors import InputError
from plotplan_flows.preparation import refuse_temporary_outputs
from plotplan_flows.request import Request

PAGE = Path(__file__).parents[2] / "docs" / "prefect.md"


@pytest.mark.usefixtures("compiled")
def test_a_process_worker_runs_a_plant_from_a_url(
    start, plotplan, write_plant, table, tmp_path, users_server, postgres
):
    server = {"PREFECT_API_URL": str(users_server.base_url)}
    project = yaml.safe_load(re.search(r"```yaml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1])
    [deployment] = project["deployments"]
    del deployment["schedules"]
    pool = deployment["work_pool"]["name"]
    command = "prefect", "worker", "start", "--pool", pool, "--type", "process", "--limit", 1
    worker = start(*command, PGPASSWORD=PASSWORD, PREFECT_WORKER_QUERY_SECONDS="1", **server)
    worker.wait_until(lambda: users_server.get(f"/work_pools/{pool}").is_success)

    def trigger(**parameters):
        found = users_server.get(f"/deployments/name/plotplan/{deployment['name']}").json()
        address, body = f"/deployments/{found['id']}/create_flow_run", {"parameters": parameters}
        while (answer := users_server.post(address, json=body)).status_code == 503:  # its SQLite is locked
            time.sleep(0.2)
        return answer

    def run(**parameters):
        address = f"/flow_runs/{trigger(**parameters).raise_for_status().json()['id']}"
        worker.wait_until(lambda: users_server.get(address).json()["state_type"] in ("COMPLETED", "FAILED", "CRASHED"))
        return users_server.get(address).json()["state"]

    with web_server(tmp_path) as web:
        places = {"plant": f"{web.url}/{write_plant()}", "out": str(tmp_path / "outputs"), "publish": postgres.bare_url}
        deployment["parameters"] |= places | {"solver": "search", "time_limit": 1, "workers": 1}
        (tmp_path / "prefect.yaml").write_text(yaml.safe_dump(project))
        plotplan("--no-prompt", "deploy", "--all", tool="prefect", **server)

        web.failures.append(503)
        assert run()["name"] == "Completed", worker.output
        assert "answers 503 Service Unavailable. Trying again in 1 s." in worker.output
        assert postgres.rows("SELECT total_cost FROM runs") == table("runs")[["total_cost"]].to_dict("records")
        assert run()["name"] == "Skipped"
        assert len(table("runs")) == 1
        assert "would be deleted" in run(out="outputs")["message"]

    assert trigger(publish=postgres.url).is_client_error


@pytest.mark.parametrize("places", [{}, {"out": "/srv/layouts", "publish": "bi.duckdb"}], ids=["out", "publish"])
def test_what_a_worker_would_delete_with_its_folder_is_refused(places, tmp_path):
    request = Request(plant="plant.yaml", **places)
    with chdir(tmp_path):
        refuse_temporary_outputs(request)
    with TemporaryDirectory(suffix="prefect") as folder, chdir(folder), pytest.raises(InputError, match="deleted"):
        refuse_temporary_outputs(request)
