"""Scheduler, driver and two workers as on four machines: each has a network stack and a home of its own."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from functools import partial

import pytest
from forked import enter_network_namespace
from platformdirs import user_cache_path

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


def test_a_run_across_network_namespaces(namespaces, start, write_plant, table, tmp_path):
    kernels = {"XDG_CACHE_HOME": str(user_cache_path())}  # or each worker would compile them

    def start_as(role, *command):
        setup = [partial(enter_network_namespace, namespaces[role])]
        if role == "driver":
            return start(*command, setup=setup)
        (home := tmp_path / f"home-{role}").mkdir()
        serving = "--host", HOSTS[role], "--dashboard-address", "127.0.0.1:0", "--no-dashboard"
        return start(*command, *serving, folder=home, setup=setup, HOME=str(home), **kernels)

    address = f"tcp://{HOSTS['scheduler']}:8786"
    start_as("scheduler", "dask", "scheduler").wait_for_text("Scheduler at")
    for role in "ab":
        start_as(role, "dask", "worker", address, "--no-nanny", "--nthreads", 1).wait_for_text("Registered to")

    plant = write_plant(dict.fromkeys("abcdef", 4))
    run = start_as("driver", "plotplan", "run", plant, "--scheduler", address, "--work-limit", 0.2).finish()
    assert "on 2 workers" in run.stderr
    assert len(table("equipment")) == 24
    assert not list(tmp_path.glob("home-*/**/*.parquet"))
