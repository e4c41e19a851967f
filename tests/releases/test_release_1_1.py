"""What release 1.1 stored opens whole. Never write the files in `1.1/` again: make the readers cope instead."""

import gzip
import json
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from databases import DuckDatabase
from pytest import approx
from results import maintained_sample, sample, site_sample

import plotplan
from plotplan.formats.convert import as_document
from plotplan.publishing.loading import Published, publish
from plotplan.publishing.target import target_of
from plotplan.report.deliverables import render
from plotplan.results.compare import compare
from plotplan.results.earlier import start_from
from plotplan.results.folder import Folder
from plotplan.results.run import Run

FROZEN = Path(__file__).parent / "1.1"
STORED = {path.parent.name: pq.read_table(path) for path in FROZEN.glob("tables/*/*.parquet")}
[RUN] = STORED["runs"].to_pylist()
ROUTED = [line for line in STORED["connections"].to_pylist() if line["routed_m"]]
ESTIMATE = sum(line["cost"] - line["hook_up_cost"] for line in ROUTED)
ALL_IN = RUN["total_cost"] - ESTIMATE + RUN["routed_cost"] + RUN["rack_cost"]
VIEWS = "latest_runs", "latest_modules", "module_costs", "largest_exposures", "pipe_by_module", "pipe_take_off"

pytestmark = pytest.mark.filterwarnings("ignore:.*gravity")  # the plant has a gravity line with no elevation rule


def holds(frozen, now):
    """Later releases may add keys."""
    if isinstance(frozen, dict):
        return all(holds(value, now[key]) for key, value in frozen.items())
    if isinstance(frozen, list):
        return len(frozen) == len(now) and all(map(holds, frozen, now))
    return frozen == now


@pytest.mark.parametrize("form", ["yaml", "json", "xlsx", "graphml"])
def test_the_plant_reads_as_it_did(form):
    frozen = json.loads((FROZEN / "site.json").read_text(encoding="utf-8"))
    assert holds(frozen, as_document(plotplan.load_plant(FROZEN / f"site.{form}")))


def test_its_layout_stays_legal_at_the_same_cost():
    evaluation = plotplan.evaluate(FROZEN / "site.yaml", FROZEN / "layout.csv")
    assert (evaluation.violations, evaluation.total_cost) == ([], approx(RUN["total_cost"]))


def test_the_tables_open_whole_and_give_their_report():
    tables = Folder(FROZEN / "tables").read()
    assert len(STORED["routes"]) and len(STORED["racks"])
    for name, original in STORED.items():
        assert tables[name].select(original.column_names) == original
    files = render(tables)
    assert f"{RUN['total_cost']:,.0f}" in files["report.html"].decode()
    assert {"plot-plan.dxf", "take-off.csv", "layout.csv"} <= files.keys()


def test_what_they_lack_is_worked_out():
    run = Run(Folder(FROZEN / "tables").read())
    assert (run.summary.all_in_cost, run.summary.road_cost, run.grid) == (approx(ALL_IN), 0, (0, (0, 0)))
    assert all((item.easting_m, item.northing_m) == (item.site_x_m, item.site_y_m) for item in run.items.values())
    plant = plotplan.load_plant(FROZEN / "site.yaml")
    assert [rack.width_m for rack in run.racks] == approx([plant.piping.rack.width] * len(STORED["racks"]))
    assert run.shapes == plant.shapes


def test_the_stored_run_equals_its_layout_tabulated_today():
    stored, plant = Folder(FROZEN / "tables").read(), plotplan.load_plant(FROZEN / "site.yaml")
    today = sample.tables(
        sample.outcome(plant, start_from("latest", plant, FROZEN / "tables", None, pytest.fail).layout)
    )
    assert compare(stored, today).moves == ()
    old, new = Run(stored), Run(today)
    assert [*map(old.estimate, old.lines)] == [*map(new.estimate, new.lines)]


def test_a_new_run_keeps_what_the_stored_one_placed():
    plant = plotplan.load_plant(FROZEN / "site.yaml")
    assert start_from("latest", plant, FROZEN / "tables", "modules", pytest.fail).layout.keys() == plant.members.keys()
    result = plotplan.solve(
        plant, start_from="latest", keep_unchanged=True, out=FROZEN / "tables", solver="search", work_limit=1
    )
    for column in ("site_x_m", "site_y_m", "floor"):
        assert result.tables["equipment"][column].tolist() == approx(STORED["equipment"][column].to_pylist(), abs=1e-6)


def test_the_database_takes_new_runs_and_keeps_its_rows_and_views(database, tmp_path):
    if isinstance(database, DuckDatabase):
        Path(database.url).write_bytes(gzip.decompress((FROZEN / "bi.duckdb.gz").read_bytes()))
    else:
        database.execute(gzip.decompress((FROZEN / "postgres.sql.gz").read_bytes()).decode())

    def rows_of(names):
        with database.reading() as rows:
            return {
                name: sorted(rows(f"SELECT * FROM {name} WHERE run_id = '{RUN['run_id']}'"), key=str) for name in names
            }

    before = rows_of(VIEWS)
    folder = Folder(shutil.copytree(FROZEN / "tables", tmp_path / "out"))
    folder.write(sample.tables(site_sample.outcome()))
    folder.write(newest := maintained_sample.tables())
    assert publish(folder, target_of(database.url), pytest.fail) == Published(loaded=2, present=1)
    with database.reading() as rows:
        for name in ("equipment", "connections", "hazards", "scenarios", "scenario_curves", "access_spaces"):
            found = rows(f"SELECT * FROM {name} WHERE run_id = '{newest['runs']['run_id'][0]}'")
            assert sorted(found, key=str) == sorted(newest[name].to_pylist(), key=str)
        assert rows("SELECT years FROM latest_runs WHERE plant = 'maintained'") == [{"years": 25}]
    after = rows_of([*STORED, *VIEWS])
    for name, original in STORED.items():
        found = pa.Table.from_pylist(after[name], original.schema).to_pylist()
        assert sorted(found, key=str) == sorted(original.to_pylist(), key=str)
    for name, table in Folder(FROZEN / "tables").read().items():  # as if this release had published the old run
        for column in {"all_in_cost", "road_cost", "grid_degrees", "easting_m", "width_m"} & {*table.column_names}:
            assert sorted(row[column] for row in after.get(name, ())) == approx(sorted(table[column].to_pylist()))
    for name, earlier in before.items():
        assert earlier
        for old, new in zip(earlier, after[name], strict=True):  # DuckDB sums in any order, so the last digits vary
            assert all(new[key] == (approx(was, 1e-12) if isinstance(was, float) else was) for key, was in old.items())
