"""All that is printed passes through here, so that a user's text is never taken for markup or control codes."""

import json
import sys
import unicodedata
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

_BIDIRECTIONAL_CONTROLS = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """The text with each character that could steer a terminal spelt out, as in `\\x1b`."""
    return "".join(ascii(letter)[1:-1] if _steers(letter) else letter for letter in text)


def _steers(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") or letter in _BIDIRECTIONAL_CONTROLS


def say(line: str = "") -> None:
    """A line of the answer, on standard output."""
    sys.stdout.write(printable(line) + "\n")
    sys.stdout.flush()


def notify(message: str) -> None:
    """Progress, notices and errors, on standard error."""
    # One write, because several threads report at once.
    sys.stderr.write("".join(printable(line) + "\n" for line in message.split("\n")))
    sys.stderr.flush()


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


def show(grid: Table) -> None:
    # A pipe has no width, and a folded row would be hard to search.
    Console(width=None if sys.stdout.isatty() else 10_000).print(grid)


def money(amount: float | None) -> str:
    if amount is None:
        return ""
    return f"{amount:,.0f}" if abs(amount) >= 1000 or amount == 0 else f"{amount:,.2f}"


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.2f} %"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
