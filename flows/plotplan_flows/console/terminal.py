"""All that is printed passes through here, so that a user's text is never taken for markup or control codes."""

import errno
import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from plotplan.results.text import percent_up, printable

_ESCAPE = "backslashreplace"
listeners: list[Callable[[str], None]] = []
"""Each is called with all that `say` and `notify` print."""


def escape_what_cannot_be_encoded() -> None:
    """As standard error always does. On Windows, output that is redirected is in a code page with few characters."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors != _ESCAPE:
        sys.stdout.reconfigure(errors=_ESCAPE)


@contextmanager
def _writing_stdout() -> Iterator[None]:
    escape_what_cannot_be_encoded()  # a flow may run with no command around it
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # how Windows reports a pipe that nobody reads
            raise BrokenPipeError from error
        raise


def say(line: str = "") -> None:
    """A line of the result, on standard output."""
    _call_listeners(line := printable(line))
    with _writing_stdout():
        sys.stdout.write(line + "\n")


def notify(message: str) -> None:
    """Progress, notices and errors, on standard error."""
    _call_listeners(message := "\n".join(map(printable, message.split("\n"))))
    sys.stderr.write(message + "\n")  # one write, because several threads report at once
    sys.stderr.flush()


def _call_listeners(text: str) -> None:
    for listener in listeners[:] if text else ():
        listener(text)


def show_json(document: object) -> None:
    # JSON escapes only some control codes by itself, so everything beyond ASCII is escaped.
    with _writing_stdout():
        print(json.dumps(document, indent=2))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: Sequence[int] = (0,)) -> Table:
    """Numbers are set to the right, and `text_columns` to the left."""
    grid = Table(box=None, pad_edge=False)
    for index, title in enumerate(header):
        grid.add_column(_cell(title), justify="left" if index in text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(_cell, row))
    return grid


def _cell(text: str) -> Text:
    """Escaped before it is measured, so that the columns stay in line."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return Text(printable(text).encode(encoding, _ESCAPE).decode(encoding))


def show(grid: RenderableType) -> None:
    # A pipe has no width, and a folded row would be hard to search.
    with _writing_stdout():
        Console(width=None if sys.stdout.isatty() else 10_000).print(grid)


def money(amount: float | None, beside: float | None = None) -> str:
    """Small sums keep their decimals, unless they stand `beside` a large one."""
    if amount is None:
        return ""
    return f"{amount:,.0f}" if (beside or amount) >= 1000 else f"{amount:,.2f}"


def gap(share: float | None) -> str:
    return "-" if share is None else percent_up(share)
