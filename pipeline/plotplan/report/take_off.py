"""How much pipe to buy: metres and bends by size and module."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from plotplan.formats.csv_text import csv_bytes, guard
from plotplan.plant.schema import SITE
from plotplan.results.run import Entry, Run


class Amount(NamedTuple):
    module: str
    size: str
    diameter_m: float
    lines: int
    metres: float
    bends: int
    cost: float
    unrouted_lines: int


def by_module(run: Run) -> list[Amount]:
    """What lies between modules comes last."""
    return sorted(_amounts(run.lines, lambda line: line.scope), key=lambda each: (each.module == SITE, each.module))


def by_size(run: Run) -> list[Amount]:
    return _amounts(run.lines, lambda line: "")


def _amounts(lines: Iterable[Entry], module_of: Callable[[Entry], str]) -> list[Amount]:
    groups = defaultdict(list)
    for line in sorted(lines, key=lambda line: (line.diameter_m, line.size or "")):
        groups[module_of(line), line.size or "", line.diameter_m].append(line)
    amounts = []
    for key, group in groups.items():
        routed = [line for line in group if not line.unrouted_because]
        metres, bends, cost = (
            sum(getattr(line, name) for line in routed) for name in ("routed_m", "bends", "routed_cost")
        )
        amounts.append(Amount(*key, len(routed), metres, bends, cost, len(group) - len(routed)))
    return amounts


def take_off_csv(run: Run) -> bytes:
    rows = (
        each._replace(module=guard(each.module), metres=round(each.metres, 3), cost=round(each.cost, 2))
        for each in by_module(run)
    )
    return csv_bytes([Amount._fields, *rows])
