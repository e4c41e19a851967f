"""Prints how near the search and the proof come on hard modules, on two cores, beside any other checkouts."""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from checkouts import HERE, add_arguments, program

# Each checkout runs its own `run.py`, with its own interpreter.
MEASURE = """
import json, sys
from run import modules_of, run_once
source, solver, limit, seeds, cores = json.loads(sys.argv[1])
runs = [run_once(*modules_of(source)[0], solver, limit, seed, cores) for seed in seeds]
print(json.dumps([(run.cost, run.bound, run.seconds) for run in runs]))
"""
LONG_RUN, LONG_RUNS = 600, HERE / "benchmarks" / "long-runs.json"  # seconds, and the costs that they reached
PROVEN = 0.001


class Result(NamedTuple):
    cost: float
    bound: float
    seconds: float


Results = list[Result]  # by seed


class Work(NamedTuple):
    sources: list[str]  # random modules, or files in the folder of public benchmarks
    solver: str
    limit: float
    best_known: float | None = None  # published; without it, that of a long run


WORKS = {
    "kra30b": Work(["kra30b.yaml"], "search", 10, 91_420),
    "nug30": Work(["nug30.yaml"], "search", 10, 6124),
    "ami33": Work(["ami33.yaml"], "search", 30, 1.18),
    "random:30": Work([f"random:30:{k}" for k in range(5)], "search", 5),
    "random:60": Work([f"random:60:{k}" for k in range(5)], "search", 20),
    "random:10": Work([f"random:10:{k}" for k in range(10)], "oa", 120),
    "random:12": Work([f"random:12:{k}" for k in range(10)], "oa", 120),
    "random:14": Work([f"random:14:{k}" for k in range(5)], "oa", 120),
}


def measured(checkout: Path, source: str, solver: str, limit: float, seeds: list[int], cores: int = 2) -> Results:
    command = [program(checkout, "python"), "-c", MEASURE, json.dumps([source, solver, limit, seeds, cores])]
    results = [Result(*each) for each in json.loads(subprocess.check_output(command, cwd=checkout / "benchmarks"))]
    print(checkout.name, source, *results, sep="\n  ", file=sys.stderr)  # a row of the table may take an hour
    return results


def long_runs(sources: list[str]) -> list[float]:
    """On one core each, with a seed that is not among those measured. Only those that are not on file are made."""
    costs = json.loads(LONG_RUNS.read_text()) if LONG_RUNS.exists() else {}
    missing = [each for each in sources if each not in costs]
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda source: measured(HERE, source, "search", LONG_RUN, [1000], cores=1), missing)
        for source, (run,) in zip(missing, runs, strict=True):
            costs[source] = round(run.cost)
            LONG_RUNS.write_text(json.dumps(costs, indent=2) + "\n")
    return [costs[each] for each in sources]


def of_searches(by_source: list[Results], best: list[float]) -> str:
    above = [[run.cost / least - 1 for run in results] for results, least in zip(by_source, best, strict=True)]
    reached = sum(each < 1e-6 for seeds in above for each in seeds)
    medians = ", ".join(f"{100 * median(seeds):.2f}" for seeds in above)
    return f"{medians} % above; reached in {reached} of {sum(map(len, above))} runs"


def of_proofs(by_source: list[Results]) -> str:
    gaps = [median(1 - run.bound / run.cost for run in results) for results in by_source]
    seconds = [median(run.seconds for run in results) for results in by_source]
    proven = sum(gap <= PROVEN for gap in gaps)
    each = ", ".join(f"{100 * gap:.1f} % in {took:.0f} s" for gap, took in zip(gaps, seconds, strict=True))
    return f"{proven} of {len(gaps)} proven; gaps of {each}; median {100 * median(gaps):.1f} %"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("public", type=Path, help="the folder of the public benchmarks, as plant files")
    parser.add_argument("--only", nargs="+", choices=WORKS, default=WORKS)
    add_arguments(parser)
    given = parser.parse_args()
    checkouts = [HERE, *given.beside]
    print("| Work | Limit, s |", " | ".join(checkout.name for checkout in checkouts), "|")
    print("|---|--:|" + "---|" * len(checkouts))
    for name in given.only:
        sources, solver, limit, best_known = WORKS[name]
        sources = [each if ":" in each else str(given.public.resolve() / each) for each in sources]
        summary = of_proofs
        if solver == "search":
            summary = partial(of_searches, best=[best_known] if best_known else long_runs(sources))
        cells = []
        for checkout in checkouts:
            by_source = [measured(checkout, each, solver, limit, [*range(given.seeds)]) for each in sources]
            cells.append(summary(by_source))
        print(f"| `{name}` | {limit:g} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
