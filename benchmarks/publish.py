"""Times `plotplan publish` on many copies of a stored run, and then again with kills along the way.

The peer is DuckDB loading the same files whole, with no checks, keys or regard for runs.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow as pa

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from databases import DuckDatabase, postgres_server

from plotplan.results.catalogue import CATALOGUE
from plotplan.results.folder import Folder
from plotplan.results.tables import new_run_id

PLOTPLAN = Path(sys.executable).with_name("plotplan")


def copy(tables, out, count):
    for _ in range(count):
        run_id = new_run_id()
        ids = {name: pa.array([run_id] * table.num_rows, pa.string()) for name, table in tables.items()}
        Folder(out).write({name: table.set_column(0, "run_id", ids[name]) for name, table in tables.items()})


def peer(out):
    began = time.perf_counter()
    with duckdb.connect(out / "peer.duckdb") as database:
        for name in CATALOGUE:
            database.execute(f"CREATE TABLE {name} AS FROM read_parquet('{out}/{name}/*.parquet', union_by_name=true)")
        [(total,)] = database.execute("SELECT sum(total_cost) FROM runs").fetchall()
    return time.perf_counter() - began, total


def publish(out, database, kill_after=None):
    began = time.perf_counter()
    with suppress(subprocess.TimeoutExpired):
        subprocess.run([PLOTPLAN, "publish", out, database.url], check=True, capture_output=True, timeout=kill_after)
    return time.perf_counter() - began


def whole_runs(database, tables, total_of_one):
    counts = ", ".join(f"(SELECT count(*) FROM {name}) AS {name}" for name in CATALOGUE)
    [found] = database.rows(f"SELECT {counts}, (SELECT coalesce(sum(total_cost), 0) FROM module_costs) AS total")
    assert abs(found.pop("total") / total_of_one - found["runs"]) < 1e-6
    assert found == {name: found["runs"] * table.num_rows for name, table in tables.items()}
    return found["runs"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", help="its latest run is copied")
    parser.add_argument("--runs", type=int, default=1000)
    given = parser.parse_args()
    tables, chance = Folder(given.out).read(), random.Random(0)
    with tempfile.TemporaryDirectory() as name, postgres_server() as postgres:
        copy(tables, out := Path(name), given.runs)
        peers_seconds, total = peer(out)
        print(f"{given.runs * sum(map(len, tables.values())):,} rows; the peer takes {peers_seconds:.1f} s")
        print("| Target | Seconds | To the peer | With nothing new, s | Whole runs after each `kill -9` |")
        print("|---|--:|--:|--:|---|")
        files = (DuckDatabase(out / f"{number}.duckdb") for number in range(2))
        for title, new_database in (("PostgreSQL", postgres.new_database), ("DuckDB", files.__next__)):
            seconds, again = publish(out, database := new_database()), publish(out, database)
            assert whole_runs(database, tables, total / given.runs) == given.runs
            database, left = new_database(), []
            for _ in range(3):
                publish(out, database, kill_after=again + chance.uniform(0.15, 0.25) * seconds)
                left.append(whole_runs(database, tables, total / given.runs))
            publish(out, database)
            assert whole_runs(database, tables, total / given.runs) == given.runs
            print(f"| {title} | {seconds:.1f} | {seconds / peers_seconds:.1f} | {again:.1f} | {str(left)[1:-1]} |")
