"""The flow as a team deploys it: the docs' own `prefect.yaml`, a work pool and a real process worker."""

import re
import shlex
import sys
from pathlib import Path

import yaml
from databases import PASSWORD
from web import web_server

PAGE = Path(__file__).parents[2] / "docs" / "prefect.md"
# By default two more interpreters start before this one, to prepare the run's folder.
STRAIGHT_TO_THE_ENGINE = {"command": shlex.join([sys.executable, "-m", "prefect.engine"])}


def test_a_process_worker_runs_a_plant_from_a_url(
    start, write_plant, table, tmp_path, users_server, users_cluster, postgres
):
    server = {"PREFECT_API_URL": str(users_server.base_url)}
    project = yaml.safe_load(re.search(r"```yaml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1])
    [deployment] = project["deployments"]
    del deployment["schedules"]
    pool = deployment["work_pool"]["name"]
    command = "prefect", "worker", "start", "--pool", pool, "--type", "process", "--limit", 1
    worker = start(*command, PGPASSWORD=PASSWORD, PREFECT_WORKER_QUERY_SECONDS="1", **server)
    worker.wait_until(lambda: users_server.get(f"/work_pools/{pool}").is_success)

    def trigger(job=None, **parameters):
        found = users_server.get(f"/deployments/name/plotplan/{deployment['name']}").json()
        wanted = {"parameters": parameters, "job_variables": job or {}}
        return users_server.post(f"/deployments/{found['id']}/create_flow_run", json=wanted)

    def run(job=None, **parameters):
        address = f"/flow_runs/{trigger(job, **parameters).raise_for_status().json()['id']}"
        worker.wait_until(lambda: users_server.get(address).json()["state_type"] in ("COMPLETED", "FAILED", "CRASHED"))
        return users_server.get(address).json()["state"]

    with web_server(tmp_path) as web:
        places = {"plant": f"{web.url}/{write_plant()}", "out": str(tmp_path / "outputs"), "publish": postgres.bare_url}
        deployment["parameters"] |= places | {"solver": "search", "work_limit": 0.1, "scheduler": users_cluster}
        (tmp_path / "prefect.yaml").write_text(yaml.safe_dump(project))
        start("prefect", "--no-prompt", "deploy", "--all", **server).finish()

        web.failures.append(503)
        assert run()["name"] == "Completed", worker.output
        assert "answers 503 Service Unavailable. Trying again in 1 s." in worker.output
        assert postgres.rows("SELECT total_cost FROM runs") == table("runs")[["total_cost"]].to_dict("records")
        assert run(STRAIGHT_TO_THE_ENGINE)["name"] == "Skipped"
        assert len(table("runs")) == 1
        assert "would be deleted" in run(out="outputs")["message"]

    assert trigger(publish=postgres.url).is_client_error
