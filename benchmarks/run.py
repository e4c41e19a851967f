"""Runs every solver beside the peer on each module of the given plants, on equal cores, and prints a Markdown table."""

import argparse
import math
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import groupby, product
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from peer import Peer
from random_module import random_module

from plotplan.errors import NoLayoutError
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.formats.load import load_plant
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.plant.derive import module_alone
from plotplan.plant.schema import Plant
from plotplan.stages import Context, Runner, solve_all, warm_up

TARGET = 1.001  # times the best cost of any run
COLOURS = {"scip": "#555555", "oa": "#0072b2", "search": "#009e73", "ga-sqp": "#e69f00", "pso": "#cc79a7"}


@dataclass(frozen=True)
class Run:
    module: str
    solver: str
    limit: float
    cost: float = math.inf
    bound: float | None = None
    seconds: float = math.inf
    trace: tuple[tuple[float, float], ...] = ()  # seconds, cost

    def seconds_to(self, cost: float) -> float:
        return next((seconds for seconds, reached in self.trace if reached <= cost), math.inf)


def run_once(title: str, alone: Plant, solver: str, limit: float, seed: int, cores: int) -> Run:
    if solver == "scip":
        peer = Peer(alone)
        layout, bound, trace = peer.solve(limit, seed)
        if layout is None or audit(alone, {alone.name: layout}, tolerance=0.01):
            return Run(title, solver, limit)
        cost = price(alone, {alone.name: layout}).total
        return Run(title, solver, limit, cost, bound, peer.model.getSolvingTime(), tuple(trace))
    options = Options.model_validate({"solver": solver, "time_limit": limit, "seed": seed})
    warm_up(options)
    with Workers(cores) as workers:
        try:
            result = solve_all(alone, Context(options, workers), Runner()).modules[alone.name]
        except NoLayoutError:
            return Run(title, solver, limit)
    trace = tuple((step.seconds, step.cost) for step in result.steps if step.cost is not None)
    return Run(title, solver, limit, result.standalone_cost, result.lower_bound, result.seconds, trace)


def modules_of(source: str) -> list[tuple[str, Plant]]:
    kind, *numbers = source.split(":")
    plant = random_module(*map(int, numbers)) if kind == "random" else load_plant(source, notify=lambda notice: None)
    return [(name if len(plant.members) > 1 else plant.name, module_alone(plant, name)) for name in plant.members]


def table(runs: list[Run]) -> str:
    def show(value: float, style: str) -> str:
        return format(value, style) if math.isfinite(value) else "–"

    rows = [
        "| Module | Solver | Limit | Cost | Above best | Proven gap | To 0.1 %, s | To SCIP's cost, s | Took, s |",
        "|---|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for (module, solver, limit), group in groupby(runs, lambda run: (run.module, run.solver, run.limit)):
        seeds, rivals = list(group), [run for run in runs if run.module == module]
        best, cost = min(run.cost for run in rivals), median(run.cost for run in seeds)
        peers = median([run.cost for run in rivals if run.solver == "scip"] or [-math.inf])
        cells = (
            show(cost, ",.0f" if cost > 1e5 else ",.2f"),
            show(cost / best - 1, ".2%"),
            show(median(math.inf if run.bound is None else 1 - run.bound / run.cost for run in seeds), ".2%"),
            show(median(run.seconds_to(TARGET * best) for run in seeds), ".2f"),
            show(median(run.seconds_to(peers) for run in seeds) if solver != "scip" else math.inf, ".2f"),
            show(median(run.seconds for run in seeds), ".1f"),
        )
        rows.append(f"| {module} | {solver} | {limit:g} | {' | '.join(cells)} |")
    return "\n".join(rows)


def plot(runs: list[Run], path: Path) -> None:
    from matplotlib.figure import Figure

    modules = list(dict.fromkeys(run.module for run in runs))
    figure = Figure(figsize=(3.6 * len(modules), 3.2), layout="constrained")
    for axes, module in zip(figure.subplots(1, len(modules), sharey=True, squeeze=False)[0], modules, strict=True):
        rivals = [run for run in runs if run.module == module and run.trace]
        best, lines = min(run.cost for run in rivals), {}
        for run in rivals:
            seconds, costs = zip(*run.trace, (run.seconds, run.cost), strict=True)
            excess = [max(100 * (cost / best - 1), 0.01) for cost in costs]
            (lines[run.solver],) = axes.step(seconds, excess, where="post", color=COLOURS[run.solver], alpha=0.6, lw=1)
        axes.set(xscale="log", yscale="log", ylim=(0.008, 100), title=module, xlabel="seconds")
    figure.axes[0].set_ylabel("% above the best cost (0.01 or less at the foot)", fontsize=8)
    figure.legend(lines.values(), lines, loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="+", help="labelled plant files, or random:ITEMS:SEED")
    parser.add_argument("--solvers", default=",".join(COLOURS), help="each as NAME or NAME:SECONDS; scip is the peer")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--cores", type=int, default=1, help="for each run; the peer can use only one")
    parser.add_argument("--plot", type=Path, help="where to write the convergence plot")
    arguments = parser.parse_args()
    modules = [module for source in arguments.plants for module in modules_of(source)]
    solvers = [entry.partition(":") for entry in arguments.solvers.split(",")]
    warm_up(Options())  # compile once, not in every process
    with ProcessPoolExecutor(max(1, (os.cpu_count() or 1) // arguments.cores), get_context("spawn")) as pool:
        futures = [
            pool.submit(run_once, *module, name, float(limit or arguments.time_limit), seed, arguments.cores)
            for module, (name, _, limit), seed in product(modules, solvers, range(arguments.seeds))
        ]
        runs = [future.result() for future in futures]
    print(table(runs))
    if arguments.plot:
        plot(runs, arguments.plot)


if __name__ == "__main__":
    main()
