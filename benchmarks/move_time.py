"""Prints how the time for one move of the annealer grows with the number of items in a module."""

import time

from random_module import random_module

from plotplan.execution.budget import Budget
from plotplan.solvers.building import build_problem
from plotplan.solvers.search.anneal import Annealer, AnnealParams

MOVES = 300_000


def seconds_per_move(items: int) -> float:
    problem = build_problem(random_module(items))
    annealer = Annealer(problem, AnnealParams("slide", MOVES))
    started = time.process_time()
    annealer.cool(Budget.of(3600))
    return (time.process_time() - started) / MOVES


if __name__ == "__main__":
    for items in (5, 10, 30):
        small, large = seconds_per_move(items), seconds_per_move(10 * items)
        print(f"{items} to {10 * items} items: {1e6 * small:.2f} to {1e6 * large:.2f} µs, {large / small:.1f} times")
