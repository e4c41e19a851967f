"""How a large plant scales on a real local Dask cluster, and in a simulation of a larger one."""

import argparse
import math
import time
from functools import partial
from statistics import median

import psutil
from replay import Job, Recorder, simulated_seconds

from plotplan.execution.options import Options
from plotplan.execution.outcome import Outcome
from plotplan.formats.load import load_plant
from plotplan.plant.schema import Plant
from plotplan.stages import Context, solve_all, warm_up
from plotplan_flows.services.cluster import open_cluster

SLACK = 1.2  # times half the limit, so that two workers can also be seen to come late


def run(plant: Plant, workers: int, limit: float, seed: int) -> tuple[Outcome, list[Job]]:
    options = Options(time_limit=limit, seed=seed)
    warm_up(options)
    with open_cluster(None, workers, [partial(warm_up, options)]) as cluster:
        cluster.wait_for_workers()
        processes = psutil.Process().children(recursive=True)
        before, driver = [sum(each.cpu_times()[:2]) for each in processes], time.process_time()
        with Recorder(workers, cluster.call) as recorder, recorder.watching_windows():
            outcome = solve_all(plant, Context(options, recorder), recorder)
        used = sorted(sum(each.cpu_times()[:2]) - cpu for each, cpu in zip(processes, before, strict=True))
    work, driver = sum(used[-workers:]), time.process_time() - driver
    alone = sum(module.standalone_cost for module in outcome.modules.values())
    print(
        f"| {workers} | {seed} | {limit:g} | {outcome.pricing.total:,.0f} | {outcome.pricing.total / alone - 1:.1%} "
        f"| {work / outcome.solve_seconds:.2f} | {driver / work:.1%} |",
        flush=True,
    )
    return outcome, recorder.jobs


def seconds_to(outcome: Outcome, cost: float) -> float:
    return next((step.seconds for step in outcome.site_steps if step.cost and step.cost <= cost), math.inf)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed-up", "replay"], help="two workers against one; or a simulation")
    parser.add_argument("plant")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    plant, limit = load_plant(arguments.plant, notify=lambda notice: None), arguments.time_limit
    print("| Workers | Seed | Limit, s | Total | Above standalone | Cores at work | Driver's CPU to theirs |")
    print("|--:|--:|--:|--:|--:|--:|--:|")
    if arguments.what == "replay":
        outcome, jobs = run(plant, 2, limit, seed=0)
        print(f"\nSimulation of {len(jobs):,} jobs, which took {outcome.solve_seconds:.0f} s on 2 real workers:")
        for workers in (2, 8, 32, 128):
            seconds = simulated_seconds(jobs, workers)
            print(f"{workers} workers: {seconds:.1f} s, {simulated_seconds(jobs, 1) / seconds:.1f} times as fast as 1")
        return
    ratios = []
    for seed in range(arguments.seeds):
        (one, _), (two, _) = run(plant, 1, limit, seed), run(plant, 2, SLACK * limit / 2, seed)
        last = one.site_steps[-1]
        ratios.append(last.seconds / seconds_to(two, last.cost or 0))
    each = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    print(f"\nTwo workers reach one worker's cost {median(ratios):.2f} times as fast (median of {each}).")


if __name__ == "__main__":
    main()
