import os
import pty
from contextlib import redirect_stderr, suppress

import pytest
from rich.console import Console

from plotplan.execution.options import Options
from plotplan.execution.outcome import Step
from plotplan.execution.workers import in_thread
from plotplan_flows.cli.launch import launch
from plotplan_flows.console.progress import _ProgressTable
from plotplan_flows.request import Request

QUICK = "--direct", "--solver", "search", "--work-limit", 0.1


def test_a_terminal_gets_a_live_table(write_plant, tmp_path, monkeypatch):
    for name, value in {"TERM": "xterm", "COLUMNS": "100", "LINES": "30"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    screen, terminal = pty.openpty()
    shown = bytearray()

    def read_screen():
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(screen, 65536):
                shown.extend(chunk)

    reading = in_thread(read_screen)
    with os.fdopen(terminal, "w", encoding="utf-8") as stderr, redirect_stderr(stderr):
        launch(Request(plant=write_plant({"[red]feed": 9}), solver="search", work_limit=0.1), direct=True)
    reading.result()
    os.close(screen)
    assert all(text in shown for text in (b"Best cost", b"Bound", b"[red]feed", b" of 60 s"))


@pytest.mark.parametrize("weight", [1, 0.02])
def test_weighted_figures_say_so(plotplan, write_plant, weight):
    done = plotplan("run", write_plant(), *QUICK, "--risk-weight", weight)
    [first] = (line for line in done.stderr.splitlines() if line.startswith("A first layout"))
    assert first.endswith(f", with risk weighted by {weight}.") == (weight != 1)

    live_table = _ProgressTable(console := Console(width=100), Options(risk_weight=weight))
    live_table.report(Step("feed", "search", 1, 2000, 1000))
    with console.capture() as shown:
        console.print(live_table)
    labels = "Weighted cost", "Weighted bound", f"risk weighted by {weight}"
    assert [label in shown.get() for label in labels] == [weight != 1] * 3
