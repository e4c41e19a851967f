"""How a large plant scales on a real local Dask cluster, and in a simulation of a larger one."""

import argparse
import math
import time
from contextlib import suppress
from functools import partial
from statistics import median
from typing import Any
from unittest.mock import patch

import psutil
from replay import Recorder, simulated_seconds

from plotplan import stages
from plotplan.execution.options import Options
from plotplan.execution.outcome import Outcome
from plotplan.execution.workers import Workers, in_thread
from plotplan.formats.load import load_plant
from plotplan.plant.schema import Plant
from plotplan_flows.cli.launch import launch
from plotplan_flows.request import Request
from plotplan_flows.services.cluster import open_cluster

SLACK = 1.15  # times half the limit, so that two workers can also be seen to come late


def speed_up(plant: Plant, limit: float, seeds: int) -> None:
    def solve(workers: int, limit: float, seed: int) -> Outcome:
        options = Options(time_limit=limit, seed=seed)
        with open_cluster(None, workers, [partial(stages.warm_up, options)]) as cluster:
            stages.warm_up(options)
            cluster.wait_for_workers()
            with Workers(workers, cluster.call) as pool:
                return stages.solve_all(plant, stages.Context(options, pool), stages.Runner())

    print("| Seed | One worker's cost | Reached after, s | By two workers, s | Speed-up |\n|--:|--:|--:|--:|--:|")
    ratios = []
    for seed in range(seeds):
        one, two = solve(1, limit, seed).site_steps[-1], solve(2, SLACK * limit / 2, seed).site_steps
        seconds = next((step.seconds for step in two if step.cost <= one.cost), math.inf)
        ratios.append(one.seconds / seconds)
        print(f"| {seed} | {one.cost:,.0f} | {one.seconds:.1f} | {seconds:.1f} | {ratios[-1]:.2f} |", flush=True)
    print(f"\nThe median speed-up is {median(ratios):.2f}.")


def replay(request: Request) -> None:
    """Of `plotplan run` itself, with Prefect."""
    driver, solve_all, peak, lines = psutil.Process(), stages.solve_all, [0], []

    def watch_memory() -> None:
        while True:
            with suppress(psutil.NoSuchProcess):
                peak.append(sum(each.memory_info().rss for each in (driver, *driver.children(recursive=True))))
            time.sleep(3)

    def measured(plant: Plant, context: Any, runner: stages.Runner) -> Outcome:
        recorder, others = context.workers, driver.children(recursive=True)
        before = [sum(each.cpu_times()[:2]) for each in (driver, *others)]
        with recorder.watching(runner):
            outcome = solve_all(plant, context, runner)
        own, *used = (sum(each.cpu_times()[:2]) - cpu for each, cpu in zip((driver, *others), before, strict=True))
        alone, jobs = sum(module.standalone_cost for module in outcome.modules.values()), recorder.jobs
        lines.append(f"Total {outcome.pricing.total:,.0f}, {outcome.pricing.total / alone - 1:.1%} above standalone.")
        lines.append(f"While solving, the driver used {own / sum(sorted(used)[-2:]):.1%} of the workers' CPU.")
        lines.append(f"Simulation of {len(jobs):,} jobs, which took {outcome.solve_seconds:.0f} s on 2 real workers:")
        for workers in (2, 8, 32, 128):
            seconds = simulated_seconds(jobs, workers)
            lines.append(f"  {workers} workers: {seconds:.0f} s, {simulated_seconds(jobs, 1) / seconds:.1f} × one")
        return outcome

    in_thread(watch_memory)
    with patch("plotplan_flows.runs.Workers", Recorder), patch.object(stages, "solve_all", measured):
        launch(request, direct=False)
    print(f"Wall {time.time() - driver.create_time():.0f} s, peak memory {max(peak) / 1e9:.1f} GB.", *lines, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed-up", "replay"], help="two workers against one; or a simulation")
    parser.add_argument("plant")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3, help="for speed-up")
    parser.add_argument("--out", default="outputs", help="for replay")
    given = parser.parse_args()
    if given.what == "replay":
        replay(Request(plant=given.plant, out=given.out, time_limit=given.time_limit, workers=2, fresh=True))
    else:
        speed_up(load_plant(given.plant), given.time_limit, given.seeds)


if __name__ == "__main__":
    main()
