"""Drags items and modules in a real `plotplan edit`, and prints how soon each cost comes back over HTTP.

The peer is the library's own full pricing and audit, in this process, timed between the requests.
"""

import argparse
import random
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import httpx

import plotplan
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.results import earlier

DRAGS, POSITIONS = 10, 10  # of each kind; and along each drag
SNAP = 0.5  # metres


@contextmanager
def editor(plant_file, out, time_limit):
    command = Path(sys.executable).with_name("plotplan"), "edit", plant_file, "--out", out, "--no-browser"
    with subprocess.Popen([*command, "--time-limit", str(time_limit)], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = next(line.split()[-1] for line in process.stdout if line.startswith("The editor is at"))
            with httpx.Client(base_url=address, trust_env=False, timeout=None) as client:
                yield lambda path, **body: client.post(path, json=body).raise_for_status().json()
        finally:
            process.terminate()


def timed(work, *arguments, **keys):
    began = time.perf_counter()
    return work(*arguments, **keys), 1000 * (time.perf_counter() - began)


def drags(ask, plant, layout, kind):
    """Each is dropped, and the next begins at once: so with `piping`, while the last is still being routed."""
    draw, trips, peer, drops = random.Random(0), [], [], []
    state = ask("state")
    for name in draw.choices([*(plant.items if kind == "items" else layout)], k=DRAGS):
        reach = 5 if kind == "items" else 20
        dx, dy = draw.uniform(-reach, reach), draw.uniform(-reach, reach)
        for share in (k / POSITIONS for k in range(1, POSITIONS + 1)):
            move = {"kind": "move", "selection": {kind: [name]}, "dx": share * dx, "dy": share * dy, "snap": SNAP}
            trips.append(timed(ask, "drag", revision=state["revision"], edit=move)[1])
            peer.append(timed(lambda: (price(plant, layout), audit(plant, layout)))[1])
        state, took = timed(ask, "edit", revision=state["revision"], edit=move)
        drops.append(took)
    while state["undo"]:
        state = ask("undo", revision=state["revision"])
    return median(trips), quantiles(trips, n=20)[-1], max(trips), median(peer), median(drops)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="+")
    parser.add_argument("--time-limit", type=float, default=20, help="for each first layout")
    given = parser.parse_args()
    rows = []
    for plant_file in given.plants:
        with TemporaryDirectory() as out, editor(plant_file, out, given.time_limit) as ask:
            start = earlier.start_from(earlier.LATEST, plotplan.load_plant(plant_file), out, None, print)
            while ask("state")["routing"]:
                time.sleep(0.5)
            for kind in ("items", "modules"):
                figures = (f"{each:.0f}" for each in drags(ask, start.plant, start.layout, kind))
                rows.append([start.plant.name, f"{len(start.plant.items):,}", kind, *figures])
    print("| Plant | Items | Dragged | Median, ms | 95 %, ms | Most, ms | Pricing and audit, ms | A drop, ms |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    for row in rows:
        print(f"| {' | '.join(row)} |")
