"""How much pipe to buy: metres and bends by size and module."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from plotplan.formats.csv_text import csv_bytes, guard
from plotplan.plant.records.site import SITE
from plotplan.results.run import Entry, Run


class TakeOffRow(NamedTuple):
    module: str
    size: str
    diameter_m: float
    lines: int
    metres: float
    bends: int
    cost: float
    unrouted_lines: int


def by_module(run: Run) -> list[TakeOffRow]:
    """What lies between modules comes last."""
    return sorted(_rows(run.lines, lambda line: line.scope), key=lambda each: (each.module == SITE, each.module))


def by_size(run: Run) -> list[TakeOffRow]:
    return _rows(run.lines, lambda line: "")


def _rows(lines: Iterable[Entry], module_of: Callable[[Entry], str]) -> list[TakeOffRow]:
    groups = defaultdict(list)
    for line in sorted(lines, key=lambda line: (line.diameter_m, line.size or "")):
        groups[module_of(line), line.size or "", line.diameter_m].append(line)
    rows = []
    for key, group in groups.items():
        routed = [line for line in group if not line.unrouted_because]
        metres, bends, cost = (
            sum(getattr(line, name) for line in routed) for name in ("routed_m", "bends", "routed_cost")
        )
        rows.append(TakeOffRow(*key, len(routed), metres, bends, cost, len(group) - len(routed)))
    return rows


def take_off_csv(run: Run) -> bytes:
    rows = (
        each._replace(module=guard(each.module), metres=round(each.metres, 3), cost=round(each.cost, 2))
        for each in by_module(run)
    )
    return csv_bytes([TakeOffRow._fields, *rows])
