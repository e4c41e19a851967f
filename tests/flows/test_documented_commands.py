"""Runs the `plotplan` commands of the README and the docs, page by page and in order.

A block that follows `<!-- not run: reason -->` is left out.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from plotplan_flows.cli.commands import app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .*? -->\s*)?^```(\w*)\n([\s\S]*?)^```", re.MULTILINE)

# The last time limit on a command line is the one that counts.
HURRIED = """
plotplan() {
    case $1 in
        run | sweep) "$PLOTPLAN" "$@" --time-limit 2 ;;
        evaluate) "$PLOTPLAN" "$@" || test $? = 1 ;;  # a page may show a layout that breaks rules
        *) "$PLOTPLAN" "$@" ;;
    esac
}
"""


def blocks(page, language):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [text for not_run, kind, text in found if kind == language and not not_run]


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    parts = (part.strip().removeprefix(".venv/bin/") for line in lines for part in line.split("&&"))
    return [part for part in parts if part.startswith("plotplan ")]


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands(page, tmp_path, users_server):
    for folder in ("configs", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    # A server that is already up saves each run the start of its own.
    env = {"PLOTPLAN": str(Path(sys.executable).with_name("plotplan")), "PREFECT_API_URL": str(users_server.base_url)}
    for command in commands(page):
        done = subprocess.run(
            ["bash", "-c", HURRIED + command], cwd=tmp_path, env=os.environ | env, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command}\n{done.stderr}"


@pytest.mark.usefixtures("compiled")
def test_python_example(tmp_path, monkeypatch):
    shutil.copy(ROOT / "configs" / "c3mr.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    [example], names = blocks(ROOT / "docs" / "running.md", "python"), {}
    exec(example.replace("time_limit=5", "time_limit=2"), names)
    assert names["moved"].total_cost != names["result"].total_cost
    assert (tmp_path / "outputs" / "runs" / f"{names['result'].run_id}.parquet").exists()


def test_every_command_and_flag_is_documented():
    manual = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("running.md", "prefect.md"))
    subcommands = get_command(app).commands
    flags = {flag for each in subcommands.values() for parameter in each.params for flag in parameter.opts}
    expected = {f"`{name}" for name in subcommands} | {flag for flag in flags if flag.startswith("--")}
    assert {word for word in expected if word not in manual} == set()
