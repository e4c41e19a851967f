"""Runs `plotplan` in a process that is forked from one that has made its imports, which take longer than most tests.

All else is as from a shell. Documented commands, and those that run in the background, begin with nothing imported.
"""

import multiprocessing
import os
import sys
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

from plotplan_flows.cli.entry import main

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        "plotplan_flows.cli.commands",
        "plotplan_flows.cli.launch",
        "plotplan.report.deliverables",
        "plotplan.report.ifc.plant",
    ]
)


def run(command, cwd, env, timeout):
    """As `subprocess.run` would."""
    with TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("stdout", "stderr")]
        process = _FORKS.Process(target=_become, args=([*map(str, command)], cwd, env, streams))
        process.start()
        try:
            process.join(timeout)
        finally:
            process.kill()
            process.join()
        return CompletedProcess(command, process.exitcode, *(each.read_text(encoding="utf-8") for each in streams))


def _become(command, cwd, env, streams):
    for number, path in enumerate(streams, start=1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = command
    main()
