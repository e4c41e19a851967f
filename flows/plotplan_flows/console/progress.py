"""Shows how the solving goes: a live table on a terminal, and a plain line or two anywhere else."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from typing import TypeVar

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from plotplan.execution.options import Options
from plotplan.execution.outcome import Step, relative_gap
from plotplan.execution.workers import in_thread
from plotplan.plant.records.site import SITE
from plotplan_flows.console.terminal import gap, money, notify, table

T = TypeVar("T")
_COMPILING_SECONDS = 10  # between messages
_SILENT_SECONDS = 8


def wait_for(work: Callable[[], T], if_slow: str) -> T:
    """Does the work in a thread, because a compiler may swallow an interrupt, and says why if it takes long."""
    future = in_thread(work)
    if not wait([future], _SILENT_SECONDS).done:
        notify(if_slow)
    return future.result()


class _ProgressTable:
    """The latest step of each module."""

    def __init__(self, console: Console, options: Options) -> None:
        self._console, self._options, self._began = console, options, time.monotonic()
        self._steps: dict[str, Step] = {}

    def report(self, step: Step) -> None:
        self._steps[step.module] = step

    def __rich__(self) -> Group:
        steps = list(self._steps.copy().values())
        # A large plant has more modules than the screen has lines: those that moved last are shown.
        latest = sorted(steps, key=lambda step: -step.seconds)[: max(1, self._console.height - 5)]
        rows = [_row(step) for step in sorted(latest, key=lambda step: (step.module == SITE, step.module))]
        hidden = f", {len(steps) - len(latest)} more modules" if len(steps) > len(latest) else ""
        clock = f"{time.monotonic() - self._began:.0f} of {self._options.time_limit:g} s{hidden}"
        header = ["Module", "Method", "Best cost", "Bound", "Gap", "At"]
        if (weight := self._options.risk_weight) != 1:
            header[2:4] = "Weighted cost", "Weighted bound"
            clock += f". Costs, bounds and gaps have risk weighted by {weight:g}."
        return Group(table(header, rows, text_columns=(0, 1)), Text(clock))


def _row(step: Step) -> list[str]:
    share = None if step.cost is None else relative_gap(step.cost, step.bound)
    costs = money(step.cost), money(step.bound, step.cost)
    return [step.module, step.method, *costs, gap(share), f"{step.seconds:.1f} s"]


@contextmanager
def progress(options: Options) -> Iterator[Callable[[Step], None]]:
    """Gives the function to report steps to, from any thread."""
    console = Console(stderr=True)
    if console.file.isatty() and console.is_interactive:
        live_table = _ProgressTable(console, options)
        with Live(live_table, console=console, transient=True, refresh_per_second=4, redirect_stdout=False):
            yield live_table.report
    else:
        yield _plain_lines(options.risk_weight)


def _plain_lines(risk_weight: float) -> Callable[[Step], None]:
    weighted = f", with risk weighted by {risk_weight:g}" if risk_weight != 1 else ""
    first = threading.Lock()

    def report(step: Step) -> None:
        if step.module == SITE and step.cost is not None and first.acquire(blocking=False):
            notify(f"A first layout of the whole plant after {step.seconds:.1f} s costs {money(step.cost)}{weighted}.")

    return report


def show_compiling(under_way: Callable[[], list[str]]) -> None:
    """Until nothing is left to compile."""
    began, due = time.monotonic(), 0.0
    while left := under_way():
        if (seconds := time.monotonic() - began) >= due:
            since = f"{seconds:.0f} s so far" if due else "This is done once on a machine"
            notify(f"Compiling the {' and the '.join(left)}. {since}.")
            due += _COMPILING_SECONDS
        time.sleep(0.05)
