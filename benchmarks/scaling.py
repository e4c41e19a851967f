"""How a large plant scales on a real local Dask cluster, and in a simulation of a larger one."""

import argparse
import math
import time
from contextlib import suppress
from functools import partial
from statistics import linear_regression, mean, stdev
from typing import Any
from unittest.mock import patch

import psutil
from replay import Job, Recorder, simulated_seconds, slept_seconds

from plotplan import stages
from plotplan.execution.options import Options
from plotplan.execution.outcome import Outcome
from plotplan.execution.workers import Workers, in_thread
from plotplan.formats.load import load_plant
from plotplan.plant.derive import module_to_solve
from plotplan.plant.schema import Plant
from plotplan.solvers.building import build_problem
from plotplan.solvers.trivial_bound import trivial_bound
from plotplan_flows.cli.launch import launch
from plotplan_flows.request import Request
from plotplan_flows.services.cluster import open_cluster

SPEEDS = (1.5, 1.8, 2.2)  # two workers get one worker's time, divided by each of these


def speed_up(plant: Plant, limit: float, seeds: int) -> None:
    """A run plans its stages by its limit, and seeds differ by much. So this compares the means of whole runs."""

    def mean_costs(workers: int, limits: list[float]) -> list[float]:
        means, warm_up = [], partial(stages.warm_up, Options())
        with open_cluster(None, workers, [warm_up]) as cluster, Workers(workers, cluster.call) as pool:
            warm_up()
            cluster.wait_for_workers()
            for seconds in limits:
                contexts = (stages.Context(Options(time_limit=seconds, seed=seed), pool) for seed in range(seeds))
                runs = [stages.solve_all(plant, context, stages.Runner()) for context in contexts]
                costs, took = [run.pricing.total for run in runs], mean(run.solve_seconds for run in runs)
                means.append(mean(costs))
                error = stdev(costs) / math.sqrt(seeds)
                print(f"| {workers} | {seconds:.1f} | {took:.1f} | {means[-1]:,.0f} | {error:,.0f} |", flush=True)
        return means

    print("| Workers | Limit, s | Took, s | Mean cost | Its standard error |\n|--:|--:|--:|--:|--:|")
    (one,), two = mean_costs(1, [limit]), mean_costs(2, [limit / speed for speed in SPEEDS])
    slope, intercept = linear_regression([math.log(speed) for speed in SPEEDS], two)
    print(f"\nBy a straight line in log time, two workers are {math.exp((one - intercept) / slope):.2f} times as fast.")


def replay(request: Request, sleepers: int = 0) -> None:
    """Of `plotplan run` itself, with Prefect."""
    driver, solve_all, peak, lines, jobs = psutil.Process(), stages.solve_all, [0], [], list[Job]()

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
        alone, jobs[:] = sum(module.standalone_cost for module in outcome.modules.values()), recorder.jobs
        lines.append(f"{bounded(outcome)} of {len(outcome.modules)} modules have more than the trivial bound.")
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
    if sleepers:
        with open_cluster(None, sleepers) as cluster, Workers(sleepers, cluster.call) as pool:
            cluster.wait_for_workers()
            real, simulated = slept_seconds(jobs, pool), simulated_seconds(jobs, sleepers)
        print(f"{sleepers} real workers that sleep: {real:.0f} s, against {simulated:.0f} s in the simulation.")


def bounded(outcome: Outcome) -> int:
    trivial = {name: trivial_bound(build_problem(module_to_solve(outcome.plant, name))) for name in outcome.modules}
    return sum((module.lower_bound or 0) > trivial[name] * (1 + 1e-6) for name, module in outcome.modules.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed-up", "replay"], help="two workers against one; or a simulation")
    parser.add_argument("plant")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=5, help="for speed-up")
    parser.add_argument("--out", default="outputs", help="for replay")
    parser.add_argument("--sleepers", type=int, default=0, help="for replay: real workers to check it on")
    given = parser.parse_args()
    if given.what == "replay":
        replay(
            Request(plant=given.plant, out=given.out, time_limit=given.time_limit, workers=2, fresh=True),
            given.sleepers,
        )
    else:
        speed_up(load_plant(given.plant), given.time_limit, given.seeds)


if __name__ == "__main__":
    main()
