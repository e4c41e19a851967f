"""The Prefect flow, on the user's server and cluster."""

import json

import pytest
from forked import wait_until


def test_the_users_server_shows_each_task_and_the_costs(start_flow, write_plant, table, users_server):
    plant = write_plant({"feed": 3, "{odd} 50%": 2}, lambda plant: plant.update(piping={}, site={"module_gap": 6}))
    start_flow("run", plant, "--work-limit", 1).finish()

    [run] = table("runs").itertuples()
    artifacts = users_server.post("/artifacts/filter").json()
    [artifact] = [each for each in artifacts if each["description"] == f"Costs of run {run.run_id}"]
    costs = {row["Scope"]: row["Total"] for row in json.loads(artifact["data"])}
    assert list(costs) == ["feed", "{odd} 50%", "site", "Total", "Routes less estimates", "Racks", "Roads", "All in"]
    assert (costs["Total"], costs["All in"]) == (f"{run.total_cost:,.0f}", f"{run.all_in_cost:,.0f}")
    flow_run = users_server.get(f"/flow_runs/{artifact['flow_run_id']}").json()
    assert (flow_run["state_type"], flow_run["parameters"]["work_limit"]) == ("COMPLETED", 1)
    of_run = {"flow_runs": {"id": {"any_": [flow_run["id"]]}}}

    def completed():
        tasks = users_server.post("/task_runs/filter", json=of_run).json()
        return {task["name"] for task in tasks if task["state_type"] == "COMPLETED"}

    stages = {"read plant", "start workers", "partition", "first layout", "assemble site", "improve plant"}
    modules = {"solve feed", "solve {odd} 50%", "prove feed", "prove {odd} 50%"}
    expected = stages | modules | {"finish plant", "audit and price", "plan streets", "route pipes", "write results"}
    wait_until(lambda: completed() >= expected)  # the server records tasks in the background
    assert completed() == expected

    tasks = {task["id"]: task for task in users_server.post("/task_runs/filter", json=of_run).json()}
    after = {
        task["name"]: {tasks[before["id"]]["name"] for before in task["task_inputs"].get("wait_for", ())}
        for task in tasks.values()
    }
    assert after["solve feed"] == {"first layout"}
    assert after["prove feed"] == {"improve plant"}
    assert after["assemble site"] == {"solve feed", "solve {odd} 50%"}
    assert after["audit and price"] == {"plan streets"}
    assert after["route pipes"] == {"audit and price"}
    assert after["write results"] == {"route pipes"}
    assert (run.unrouted_lines, set(table("routes").line)) == (0, {1, 2, 3, 4})


def test_more_weight_on_risk_buys_safety_in_one_flow(start_flow, write_plant, table, tmp_path, users_server):
    arguments = "sweep", write_plant({"feed": 4}), "--set", "risk_weight=0,1,10", "--solver", "search"
    start_flow(*arguments, "--work-limit", 0.5, "--workers", 1).finish()

    runs = table("runs")
    assert [json.loads(each) for each in runs.parameters] == [{"risk_weight": weight} for weight in (0, 1, 10)]
    assert runs.capital_cost.round().is_monotonic_increasing
    assert runs.probable_damage.round().is_monotonic_decreasing
    assert runs.probable_damage.iloc[-1] < 0.6 * runs.probable_damage.iloc[0]
    [sweep_id] = set(runs.sweep_id)
    assert any((tmp_path / "outputs" / "sweeps" / sweep_id).iterdir())

    artifacts = users_server.post("/artifacts/filter").json()
    ours = [each for each in artifacts if str(each["description"]).endswith((sweep_id, *runs.run_id))]
    assert len(ours) == 4
    assert len({each["flow_run_id"] for each in ours}) == 1


def test_two_runs_at_once_share_a_folder(start_flow, write_plant, table):
    plant = write_plant()
    for run in [start_flow("run", plant, "--work-limit", 0.1, "--seed", seed) for seed in (1, 2)]:
        run.finish()
    assert sorted(table("runs").seed) == [1, 2]
    assert table("costs").total_cost.sum() == pytest.approx(table("runs").total_cost.sum())
