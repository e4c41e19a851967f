"""How much pipe to buy: metres and bends by class, size and module."""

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
    piping_class: str
    insulation_m: float


def by_module(run: Run) -> list[TakeOffRow]:
    """What lies between modules comes last."""
    return sorted(_rows(run.lines, lambda line: line.scope), key=lambda each: (each.module == SITE, each.module))


def by_size(run: Run) -> list[TakeOffRow]:
    return _rows(run.lines, lambda line: "")


def grouped(lines: Iterable[Entry], module_of: Callable[[Entry], str] = lambda line: "") -> list[list[Entry]]:
    """The lines that are bought alike: by class, then from the thinnest."""
    groups = defaultdict(list)
    for line in lines:
        key = line.piping_class or "", line.bare_diameter_m or 0, line.size or "", line.insulation_m, module_of(line)
        groups[key].append(line)
    return [groups[key] for key in sorted(groups)]


def _rows(lines: Iterable[Entry], module_of: Callable[[Entry], str]) -> list[TakeOffRow]:
    rows = []
    for group in grouped(lines, module_of):
        routed = [line for line in group if not line.unrouted_because]
        metres, bends, cost = (
            sum(getattr(line, name) for line in routed) for name in ("routed_m", "bends", "routed_cost")
        )
        first, amounts = group[0], (len(routed), metres, bends, cost, len(group) - len(routed))
        size, of_class = first.size or "", first.piping_class or ""
        rows.append(TakeOffRow(module_of(first), size, first.diameter_m, *amounts, of_class, first.insulation_m))
    return rows


def take_off_csv(run: Run) -> bytes:
    rows = (
        each._replace(
            module=guard(each.module),
            piping_class=guard(each.piping_class),
            metres=round(each.metres, 3),
            cost=round(each.cost, 2),
        )
        for each in by_module(run)
    )
    return csv_bytes([TakeOffRow._fields, *rows])
