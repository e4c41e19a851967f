"""Runs the `plotplan` commands of the README and the docs, page by page and in order.

A block that follows `<!-- not run: reason -->` is left out.
"""

import json
import re
import shlex
import shutil
from pathlib import Path
from unittest.mock import ANY

import pytest
from typer.main import get_command

from plotplan_flows.cli.commands import app

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

BLOCK = re.compile(r"(<!-- not run: .*? -->\s*)?^```(\w*)\n([\s\S]*?)^```", re.MULTILINE)

SHORT = "--work-limit", 0.1, "--time-limit", 600  # of two equal flags, the last one counts


def blocks(page, language):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [text for not_run, kind, text in found if kind == language and not not_run]


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    parts = (part.strip().removeprefix(".venv/bin/") for line in lines for part in line.split("&&"))
    return [part for part in parts if part.startswith("plotplan ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands(page, tmp_path, plotplan, start_flow):
    for folder in ("configs", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for command in commands(page):
        _, *arguments = shlex.split(command, comments=True)
        if arguments[0] == "evaluate":  # a page may show a layout that breaks rules
            broken = json.loads(plotplan(*arguments, "--json", status=ANY).stdout)["violations"]
            plotplan(*arguments, status=1 if broken else 0)
        elif arguments[0] not in ("run", "sweep"):
            plotplan(*arguments)
        elif "--direct" in arguments:
            plotplan(*arguments, *SHORT)
        else:
            start_flow(*arguments, *SHORT).finish()


def test_python_example(tmp_path, monkeypatch):
    shutil.copy(ROOT / "configs" / "c3mr.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    [example], names = blocks(ROOT / "docs" / "running.md", "python"), {}
    exec(re.sub(r"(time|work)_limit=[\d.]+", "work_limit=0.1", example), names)
    assert names["moved"].total_cost != names["result"].total_cost
    assert (tmp_path / "outputs" / "runs" / f"{names['result'].run_id}.parquet").exists()


def test_every_command_and_flag_is_documented():
    manual = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("running.md", "prefect.md"))
    subcommands = get_command(app).commands
    flags = {flag for each in subcommands.values() for parameter in each.params for flag in parameter.opts}
    expected = {f"`{name}" for name in subcommands} | {flag for flag in flags if flag.startswith("--")}
    assert {word for word in expected if word not in manual} == set()
