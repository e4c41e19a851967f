"""All that is printed passes through here, so that a user's text is never taken for markup or control codes."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from plotplan.results.text import percent_up, printable

listeners: list[Callable[[str], None]] = []
"""Each is told all that `say` and `notify` print."""


def say(line: str = "") -> None:
    """A line of the answer, on standard output."""
    _tell(line)
    sys.stdout.write(printable(line) + "\n")
    sys.stdout.flush()


def notify(message: str) -> None:
    """Progress, notices and errors, on standard error."""
    _tell(message)
    # One write, because several threads report at once.
    sys.stderr.write("".join(printable(line) + "\n" for line in message.split("\n")))
    sys.stderr.flush()


def _tell(text: str) -> None:
    for listener in listeners[:] if text else ():
        listener("\n".join(map(printable, text.split("\n"))))


def show_json(document: object) -> None:
    # JSON escapes only some control codes by itself, so everything beyond ASCII is escaped.
    print(json.dumps(document, indent=2), flush=True)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: Sequence[int] = (0,)) -> Table:
    """Numbers are set to the right, and `text_columns` to the left."""
    grid = Table(box=None, pad_edge=False)
    for index, title in enumerate(header):
        grid.add_column(Text(printable(title)), justify="left" if index in text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return grid


def show(grid: RenderableType) -> None:
    # A pipe has no width, and a folded row would be hard to search.
    Console(width=None if sys.stdout.isatty() else 10_000).print(grid)


def money(amount: float | None, beside: float | None = None) -> str:
    """Small sums keep their decimals, unless they stand `beside` a large one."""
    if amount is None:
        return ""
    return f"{amount:,.0f}" if (beside or amount) >= 1000 else f"{amount:,.2f}"


def gap(share: float | None) -> str:
    return "-" if share is None else percent_up(share)
