"""`plotplan edit`, from an empty folder to Ctrl-C."""

import signal

import httpx
import pytest
from editor.editing import small_plant
from forked import starter, wait_until

from plotplan.editor.background import WORKER
from plotplan.formats.writers.text import yaml_bytes
from plotplan.plant.derive import only

COMMAND = "plotplan", "edit", "plant.yaml", "--work-limit", 0.1, "--time-limit", 600


@pytest.fixture
def start(tmp_path):
    with starter(tmp_path) as start:
        yield lambda *flags, **env: start(*COMMAND, *flags, fresh=True, **env)


def address_of(editor):
    editor.wait_for_text("Ctrl-C stops the editor")
    return editor.stdout.split()[-1]


def post(address, path, **body):
    return httpx.post(address + path, json=body, trust_env=False, timeout=None).raise_for_status().json()


def test_it_makes_a_first_layout_survives_a_kill_and_stops_cleanly(start, tmp_path):
    text = yaml_bytes(only(small_plant(), {"m"}).model_dump(mode="json", exclude_defaults=True))
    (tmp_path / "plant.yaml").write_bytes(text)
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" > opening && mv opening opened\n')
    browser.chmod(0o700)

    first = start(BROWSER=str(browser))
    address = address_of(first)
    first.wait_until((tmp_path / "opened").exists)
    assert "a first one is made" in first.stderr and (tmp_path / "opened").read_text().strip() == address
    assert address in start("--no-browser").finish(status=2).stderr
    post(address, "edit", revision=1, edit={"kind": "move", "selection": {"items": ["A"]}, "dx": 30, "dy": 0})
    saved = post(address, "save", revision=2)
    edited = post(address, "edit", revision=2, edit={"kind": "turn", "selection": {"items": ["A"]}})
    assert saved["runId"] and first.running(WORKER)
    first.kill()
    wait_until(lambda: not first.survivors())

    second = start("--no-browser", PYTHONPROFILEIMPORTTIME="1")
    resumed = post(address_of(second), "state")
    assert (resumed["costs"], resumed["undo"], resumed["unsaved"]) == (edited["costs"], "Turn A", True)
    second.send_signal(signal.SIGINT)
    assert second.finish(status=130).stderr.endswith("Stopped.\n")
    assert not any(f" {name}\n" in second.stderr for name in ("prefect", "distributed", "numba"))
    assert (tmp_path / "plant.yaml").read_bytes() == text
