"""Scheduler, driver and two workers as on four machines: each has a network stack and a home of its own."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

HOSTS = {"scheduler": "10.99.0.1", "driver": "10.99.0.2", "a": "10.99.0.3", "b": "10.99.0.4"}
IP = shutil.which("ip", path=f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin")


def ip(command):
    subprocess.run([IP, *command.split()], check=True, capture_output=True)


@pytest.fixture
def namespaces():
    """By role. They are joined by a bridge in the scheduler's, and none has a route to anything else."""
    names = {role: f"plotplan-{os.getpid()}-{role}" for role in HOSTS}
    hub = names["scheduler"]
    with ExitStack() as stack:
        try:
            for role, name in names.items():
                ip(f"netns add {name}")
                stack.callback(ip, f"netns delete {name}")
                if role == "scheduler":
                    ip(f"-n {hub} link add net type bridge")
                else:
                    ip(f"-n {hub} link add to-{role} type veth peer name net netns {name}")
                    ip(f"-n {hub} link set to-{role} master net up")
                for command in (f"address add {HOSTS[role]}/24 dev net", "link set net up", "link set lo up"):
                    ip(f"-n {name} {command}")
        except (TypeError, subprocess.CalledProcessError):
            pytest.skip("needs the ip command, and the right to create network namespaces")
        yield names


def test_a_run_across_network_namespaces(namespaces, start, write_plant, table, tmp_path, compiled, workers_kernels):
    def start_as(role, tool, *arguments, **env):
        (home := tmp_path / f"home-{role}").mkdir()
        command = IP, "netns", "exec", namespaces[role], Path(sys.executable).with_name(tool), *arguments
        own = {"HOME": str(home), "XDG_CACHE_HOME": str(home), "DASK_TEMPORARY_DIRECTORY": str(home)}
        return start(*command, folder=tmp_path if role == "driver" else home, **own | env)

    def serving(role):
        return "--host", HOSTS[role], "--dashboard-address", "127.0.0.1:0", "--no-dashboard"

    address = f"tcp://{HOSTS['scheduler']}:8786"
    scheduler = start_as("scheduler", "dask", "scheduler", *serving("scheduler"))
    scheduler.wait_until(lambda: "Scheduler at" in scheduler.output)
    for role in "ab":
        flags = "--no-nanny", "--nthreads", 1, *serving(role)
        worker = start_as(role, "dask", "worker", address, *flags, NUMBA_CACHE_DIR=str(workers_kernels))
        worker.wait_until(lambda worker=worker: "Registered to" in worker.output)

    plant = write_plant(dict.fromkeys("abcdef", 4))
    run = start_as(
        "driver", "plotplan", "run", plant, "--scheduler", address, "--time-limit", 4, NUMBA_CACHE_DIR=compiled
    )
    assert run.finish() == 0, run.output
    assert "on 2 workers" in run.output
    assert len(table("equipment")) == 24
    assert not list(tmp_path.glob("home-*/**/*.parquet"))
