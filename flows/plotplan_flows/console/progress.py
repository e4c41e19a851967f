"""Shows how the solving goes: a live table on a terminal, and a plain line or two anywhere else."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from plotplan.execution.outcome import Step, relative_gap
from plotplan.plant.schema import SITE
from plotplan_flows.console.terminal import gap, money, notify, table


class _Board:
    """The latest step of each module."""

    def __init__(self, console: Console, time_limit: float) -> None:
        self._console, self._time_limit, self._began = console, time_limit, time.monotonic()
        self._steps: dict[str, Step] = {}

    def report(self, step: Step) -> None:
        self._steps[step.module] = step

    def __rich__(self) -> Group:
        steps = list(self._steps.copy().values())
        # A large plant has more modules than the screen has lines: those that moved last are shown.
        latest = sorted(steps, key=lambda step: -step.seconds)[: max(1, self._console.height - 5)]
        rows = [_row(step) for step in sorted(latest, key=lambda step: (step.module == SITE, step.module))]
        hidden = f", {len(steps) - len(latest)} more modules" if len(steps) > len(latest) else ""
        clock = Text(f"{time.monotonic() - self._began:.0f} of {self._time_limit:g} s{hidden}")
        return Group(table(["Module", "Method", "Best cost", "Bound", "Gap", "At"], rows, text_columns=(0, 1)), clock)


def _row(step: Step) -> list[str]:
    share = None if step.cost is None else relative_gap(step.cost, step.bound)
    costs = money(step.cost), money(step.bound, step.cost)
    return [step.module, step.method, *costs, gap(share), f"{step.seconds:.1f} s"]


@contextmanager
def progress(time_limit: float) -> Iterator[Callable[[Step], None]]:
    """Gives the function to report steps to, from any thread."""
    console = Console(stderr=True)
    if console.file.isatty() and console.is_interactive:
        board = _Board(console, time_limit)
        with Live(board, console=console, transient=True, refresh_per_second=4, redirect_stdout=False):
            yield board.report
    else:
        yield _plain_lines()


def _plain_lines() -> Callable[[Step], None]:
    first = threading.Lock()

    def report(step: Step) -> None:
        if step.module == SITE and step.cost is not None and first.acquire(blocking=False):
            notify(f"A first layout of the whole plant after {step.seconds:.1f} s costs {money(step.cost)}.")

    return report
