"""What Windows needs, as far as any system can show it.

The shared fixtures need Linux, so none is used here. On Windows, run this file with `pytest -n0 --noconftest`.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from distributed import metrics

from plotplan.errors import PlotplanError
from plotplan.execution.storage import Storage
from plotplan.execution.workers import in_thread
from plotplan.file_urls import path_of
from plotplan.formats.readers.urls import source_of
from plotplan_flows.cli.serving import how_to_run
from plotplan_flows.services.daemon import Daemon
from plotplan_flows.services.dask_clock import coarsen_dasks_clock
from plotplan_flows.services.server import Connection

HELPER = """
import os, subprocess, sys, threading
from plotplan_flows.services.daemon import announce_ready, exit_with_driver

exit_with_driver(lambda: None)
assert sys.stdin.read() == ""  # it would wait for ever on the driver's pipe
import numpy
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
announce_ready(f"압축 {os.getpid()} {child.pid}")
threading.Event().wait()
"""
DRIVER = """
import os, sys
from plotplan_flows.services.daemon import Daemon

print(os.getpid(), Daemon("It", "helper").address().removeprefix("압축"), flush=True)
sys.stdin.read()
"""
# As `serve` on Windows: another process, which outlives it, stands between it and its run.
FAMILY = """
import os, subprocess, sys
from plotplan_flows.console.exits import exit_with_ancestor

role, serve = sys.argv[1], int(sys.argv[2]) or os.getpid()
if role == "run":
    print(serve, os.getpid(), flush=True)
    exit_with_ancestor(serve)
subprocess.run([sys.executable, __file__, {"serve": "shell", "shell": "run"}[role], str(serve)])
"""


@pytest.fixture
def helper(tmp_path, monkeypatch):
    (tmp_path / "helper.py").write_text(HELPER, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")


def processes(ids):
    return [psutil.Process(int(each)) for each in ids.split()]


def assert_they_end(*some):
    deadline = time.monotonic() + 120  # only a hang takes this long
    for process in some:
        with suppress(psutil.NoSuchProcess):
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.05)


@pytest.mark.usefixtures("helper")
def test_a_daemon_leaves_standard_input_free_and_ends_with_its_children():
    with Daemon("It", "helper") as daemon:
        name, _, ids = daemon.address().partition(" ")
        family = processes(ids)
    assert name == "압축"
    assert_they_end(*family)


@pytest.mark.usefixtures("helper")
def test_a_daemon_and_its_children_follow_a_killed_driver():
    with subprocess.Popen([sys.executable, "-c", DRIVER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as started:
        driver, *family = processes(started.stdout.readline())
        driver.kill()
        assert_they_end(*family)


def test_dasks_clock_for_windows_can_be_set_from_a_fine_one(monkeypatch):
    monkeypatch.setattr(metrics, "time", metrics._WindowsTime(time.time, is_monotonic=False).time)
    coarsen_dasks_clock()
    before = time.time()
    assert before - 1 < in_thread(metrics.time).result(120) < time.time() + 1


def test_a_run_ends_with_a_serve_that_is_not_its_parent(tmp_path):
    (tmp_path / "family.py").write_text(FAMILY)
    with subprocess.Popen([sys.executable, tmp_path / "family.py", "serve", "0"], stdout=subprocess.PIPE) as started:
        serve, run = processes(started.stdout.readline())
        with pytest.raises(psutil.TimeoutExpired):
            run.wait(1)
        serve.kill()
        assert_they_end(run)
    late = subprocess.run([sys.executable, tmp_path / "family.py", "run", str(serve.pid)], timeout=120)
    assert late.returncode == PlotplanError.exit_status


@pytest.mark.parametrize(
    ("url", "windows", "path"),
    [
        ("file:///C:/My%20Plants/a", True, "C:/My Plants/a"),
        ("file://C:/a", True, "C:/a"),
        ("file://C:\\a", True, "C:\\a"),
        ("file:///c%3A/a", True, "c:/a"),
        ("file://localhost/D:/a", True, "D:/a"),
        ("file://server/share/a", True, "//server/share/a"),
        ("file:////server/share/a", True, "//server/share/a"),
        ("file://///server/share/a", True, "//server/share/a"),
        ("file://./a", True, "./a"),
        ("file:///C:/a", False, "/C:/a"),
        ("file://localhost/My%20Plants", False, "/My Plants"),
        ("file://localhost-plants/a", False, "localhost-plants/a"),
    ],
)
def test_a_file_url_keeps_its_drive_or_share(url, windows, path):
    assert path_of(url, windows=windows) == path


@pytest.mark.parametrize("name", ["결과 1", "50%25"])
def test_a_file_url_names_the_same_place_for_reading_and_writing(tmp_path, name):
    Storage((tmp_path / name).as_uri()).write_files("", {"layout.csv": b"id"})
    assert source_of((tmp_path / name / "layout.csv").as_uri()).read_bytes() == b"id"
    assert [each.name for each in tmp_path.iterdir()] == [name]


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to replace an open file")
def test_a_file_that_is_open_is_named_and_kept(tmp_path):
    (storage := Storage(tmp_path)).write_files("", {"layout.csv": b"old"})
    with (tmp_path / "layout.csv").open(), pytest.raises(PlotplanError, match=r"layout\.csv is open in another"):
        storage.write_files("", {"layout.csv": b"new"})
    assert (tmp_path / "layout.csv").read_bytes() == b"old"


def test_the_command_that_serve_prints_suits_the_shell():
    server = Connection("http://127.0.0.1:1/api", True, Path("O'Neil's password"))
    assert how_to_run("plotplan/a", server, powershell=True) == (
        "Run it now, in PowerShell: $env:PREFECT_API_AUTH_STRING = Get-Content -LiteralPath 'O''Neil''s password'; "
        "$env:PREFECT_API_URL = 'http://127.0.0.1:1/api'; prefect deployment run plotplan/a -p seed=1"
    )
