"""Where the `plotplan` command begins. It imports next to nothing until it can answer Ctrl-C."""

import os
import signal


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _stop_at_once)
    from plotplan_flows.cli import commands

    commands.main()


def _stop_at_once(number: int, _frame: object) -> None:
    """Nothing has been started yet, so there is nothing to shut down."""
    try:
        os.write(2, b"Stopped.\n")
    finally:
        os._exit(128 + number)
