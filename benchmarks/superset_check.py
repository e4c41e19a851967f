"""Opens the dashboard in a real Superset on loopback, and checks what it shows against the Parquet.

It publishes OUT to a PostgreSQL server of its own, imports the dashboard with the documented command, and picks each
plant in Chromium. Superset pins its libraries, so it needs an environment of its own.
"""

import argparse
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from databases import PASSWORD, postgres_server

from plotplan.publishing.dashboard import ROWS
from plotplan.results.folder import Folder

PLOTPLAN = Path(sys.executable).with_name("plotplan")
FIGURES = {"All-in cost, latest run": "all_in_cost", "Money spent": "spent", "Expected loss": "probable_damage"}
FIGURES["Total cost, latest run"] = "total_cost"
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def call(*command, env=None):
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command[:2]))} failed:\n{done.stderr[-3000:]}")
    return done.stdout.strip()


@contextmanager
def superset(program, folder, bundle, login):
    """Gives its address, with the bundle imported."""
    env = os.environ | {"SUPERSET_HOME": folder, "SUPERSET_SECRET_KEY": secrets.token_hex(), "PGPASSWORD": PASSWORD}
    names = "--firstname", "plotplan", "--lastname", "check", "--email", "admin@example.com"
    call(program, "db", "upgrade", env=env)
    call(program, "fab", "create-admin", "--username", "admin", "--password", login, *names, env=env)
    call(program, "init", env=env)
    call(program, "import-dashboards", "-u", "admin", "-p", bundle, env=env)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = program, "run", "-h", "127.0.0.1", "-p", str(port), "--with-threads"
    with subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with suppress(httpx.TransportError):
                    httpx.get(f"http://127.0.0.1:{port}/health")
                    break
                time.sleep(0.5)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def check_plant(page, answers, runs):
    """`runs` are the plant's tables, oldest first. `answers` fills with each chart's data as the browser gets it."""
    latest = runs[-1]["runs"].to_pylist()[0]
    latest["spent"] = latest["all_in_cost"] - latest["probable_damage"]

    def chart(title):
        return page.locator(f'[data-test-chart-name="{title}"]')

    for title, column in FIGURES.items():
        expect(chart(title).locator(".header-line")).to_have_text(f"{latest[column]:,.0f}")
    page.wait_for_load_state("networkidle")
    expect(page.locator(".loading")).to_have_count(0)
    expect(page.get_by_role("alert")).to_have_count(0)

    def data(title):
        return answers[int(chart(title).get_attribute("data-test-chart-id"))].json()["result"][0]["data"]

    def sums(title):
        return [sum(v for k, v in row.items() if k not in ("started_at", "module") and v) for row in data(title)]

    def column(table, name):
        return runs[-1][table][name].to_pylist()

    totals = [tables["runs"]["total_cost"][0].as_py() for tables in runs]
    pairs = {
        "All-in cost and its parts over time": (sums, [tables["runs"]["all_in_cost"][0].as_py() for tables in runs]),
        "Cost and its parts over time": (sums, totals),
        "Cost by module over time": (sums, totals),
        "Cost by module, latest run": (sums, column("costs", "total_cost")),
        "Proven gaps, each module alone": ("gap", column("modules", "gap")),
        "Largest exposures": ("probable_damage", sorted(column("exposures", "probable_damage"))[-100:]),
        "Change since the run before": ("total_cost", totals[-100:]),
    }
    for title, (shown, stored) in pairs.items():
        found = shown(title) if callable(shown) else [row[shown] for row in data(title)]
        found, stored = (sorted(value or 0 for value in values) for values in (found, stored))
        assert all(abs(a - b) <= 1e-9 * abs(b) for a, b in zip(found, stored, strict=True)), (title, found, stored)
    pipes = sum(row["cost"] for row in data("Pipe by module"))
    assert abs(pipes - latest["connection_cost"]) <= 1e-9 * pipes
    assert sum(row["lines"] for row in data("Take-off by class")) == len(column("connections", "line"))
    assert len(FIGURES) + len(pairs) + 3 == sum(len(charts) for _, charts in ROWS)
    assert page.locator(".chart-container img[src=x]").count() == 0
    print(f"{latest['plant']}: {len(runs)} runs, the latest {latest['total_cost']:,.0f}; the dashboard agrees")


def browse(address, login, plants, picture):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1500, "height": 1700})
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        answers = {}

        def keep(response):
            if "/chart/data" in response.url:
                answers[response.request.post_data_json.get("form_data", {}).get("slice_id")] = response

        page.on("response", keep)
        page.goto(f"{address}/login/")
        page.fill("#username", "admin")
        page.fill("#password", login)
        page.keyboard.press("Enter")
        page.wait_for_url("**/welcome/")
        page.goto(f"{address}/superset/dashboard/plotplan/")
        try:
            for number, (plant, runs) in enumerate(sorted(plants.items())):
                if number:  # it opens on the first
                    page.get_by_role("combobox", name="Plant").fill(plant)
                    page.keyboard.press("Enter")
                    page.get_by_role("button", name="Apply").click()
                check_plant(page, answers, runs)
                if picture and len(runs) == max(map(len, plants.values())):
                    page.mouse.move(0, 0)
                    page.wait_for_timeout(2000)  # the charts grow into place
                    page.screenshot(path=picture)
        except Exception:
            page.screenshot(path=(failure := Path(tempfile.gettempdir(), "superset-failure.png")))
            print(f"What it showed: {failure}")
            raise


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", help="results of one or more plants, without sweeps")
    parser.add_argument("--superset", default="superset", help="its program")
    parser.add_argument("--picture", help="where to save a screenshot")
    given = parser.parse_args()
    stored, plants, login = Folder(given.out), {}, secrets.token_hex()
    for tables in map(stored.read, stored.run_ids()):
        plants.setdefault(tables["runs"]["plant"][0].as_py(), []).append(tables)
    with postgres_server() as postgres, tempfile.TemporaryDirectory() as folder:
        url = postgres.new_database().url
        print(call(PLOTPLAN, "publish", given.out, url))
        with superset(given.superset, folder, call(PLOTPLAN, "dashboard", url, folder), login) as address:
            browse(address, login, plants, given.picture)
