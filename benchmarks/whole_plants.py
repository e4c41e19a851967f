"""Runs `plotplan run` on two workers with several seeds, in turns with any other checkouts, and prints the medians.

Flags that it does not know go to `plotplan run`.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from checkouts import HERE, add_arguments, program

STYLES = {
    "Cost": ",.0f",
    "Above standalone": ".1%",
    "Proven modules": "g",
    "First layout, s": ".1f",
    "Solving, s": ".1f",
    "Routing, s": ".1f",
    "Unrouted lines": "g",
}


def measured(checkout: Path, plant: str, flags: list[str]) -> dict[str, float]:
    """The cost is all in, if the plant has racks or roads."""
    with TemporaryDirectory() as out:
        command = [program(checkout, "plotplan"), "run", plant, "--workers", "2", "--out", out, *flags]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        runs, modules, steps = (pd.read_parquet(Path(out, name)) for name in ("runs", "modules", "iterations"))
    run = runs.iloc[0].dropna()
    figures = (
        run.get("all_in_cost", run.total_cost),
        run.total_cost / modules.standalone_cost.sum() - 1,
        (modules.status == "optimal").sum(),
        steps[steps.module == "site"].seconds.min(),
        run.solve_seconds,
        run.get("routing_seconds"),
        run.get("unrouted_lines"),
    )
    return dict(zip(STYLES, figures, strict=True))


def row(plant: str, checkout: Path, runs: pd.DataFrame) -> str:
    medians = runs.median()
    cells = ["–" if pd.isna(medians[name]) else format(medians[name], style) for name, style in STYLES.items()]
    by_seed = "; ".join(f"{cost:,.0f}" for cost in runs["Cost"])
    return f"| {Path(plant).stem} | {checkout.name} | {' | '.join(cells)} | {by_seed} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("plants", nargs="+")
    add_arguments(parser)
    given, flags = parser.parse_known_args()
    checkouts = [HERE, *given.beside]
    print(f"| Plant | Checkout | {' | '.join(STYLES)} | Cost by seed |\n|---|---|{'--:|' * len(STYLES)}---|")
    for plant in given.plants:
        turns = [
            [measured(checkout, plant, ["--seed", str(seed), *flags]) for checkout in checkouts]
            for seed in range(given.seeds)
        ]
        for checkout, runs in zip(checkouts, zip(*turns, strict=True), strict=True):
            print(row(plant, checkout, pd.DataFrame(runs, dtype=float)), flush=True)


if __name__ == "__main__":
    main()
