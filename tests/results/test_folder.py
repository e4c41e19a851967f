import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from results import sample, site_sample

from plotplan.errors import InputError, PlotplanError
from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render
from plotplan.results.catalogue import CATALOGUE
from plotplan.results.compare import compare
from plotplan.results.earlier import start_from
from plotplan.results.folder import Folder

FORMAT_1 = Path(__file__).parent / "format-1"


def run_id(tables):
    return tables["runs"]["run_id"][0].as_py()


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def stored(tmp_path, tables):
    Folder(tmp_path).write(tables)
    return Folder(tmp_path)


@pytest.mark.parametrize("out", ["{}/new/out", "{}/결과 [1]*::a", "file://{}", "memory://{}"])
def test_a_run_reads_back_as_written(tmp_path, tables, out):
    folder = Folder(out.format(tmp_path))
    folder.check_writable()
    folder.write(tables)
    assert Folder(out.format(tmp_path)).read() == tables


def test_only_the_tables_are_left(tmp_path, tables, stored):
    stored.check_writable()
    assert files_in(tmp_path) == sorted(f"{name}/{run_id(tables)}.parquet" for name in CATALOGUE)


def test_the_latest_run_is_the_default(stored, tables):
    time.sleep(0.002)  # ids count milliseconds
    stored.write(later := sample.tables(sample.outcome(seed=1)))
    assert (stored.read(), stored.read(run_id(tables))) == (later, tables)


def test_duckdb_and_pandas_read_unlike_runs_as_one_table(tmp_path, stored, tables):
    """The second has empty tables and null columns where the first has values."""
    plain = [item.replace(exposure_radius=None, dow=None, blast=None) for item in sample.PLANT.equipment]
    plant = sample.PLANT.replace(equipment=tuple(plain), connections=())
    stored.write(other := sample.tables(sample.outcome(plant, bounded=False)))
    assert other["hazards"].num_rows == other["connections"].num_rows == 0
    for name in CATALOGUE:
        frame, relation = pd.read_parquet(tmp_path / name), duckdb.read_parquet(f"{tmp_path}/{name}/*.parquet")
        assert frame.shape == relation.df().shape == (len(tables[name]) + len(other[name]), tables[name].num_columns)


def test_runs_written_at_once_all_arrive(tmp_path):
    runs = [sample.tables() for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda run: Folder(tmp_path / "out").write(run), runs))
    assert [Folder(tmp_path / "out").read(run_id(run)) for run in runs] == runs


def test_a_disk_that_refuses_a_write_keeps_nothing_of_the_run(tmp_path, stored):
    resource = pytest.importorskip("resource")
    before, limits = files_in(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    largest = max((tmp_path / name).stat().st_size for name in before)
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest - 500, limits[1]))  # the smaller tables still fit
    try:
        with pytest.raises(PlotplanError, match=r"tables of run .* were not written: File too large"):
            stored.write(sample.tables())
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert files_in(tmp_path) == before


def test_a_failure_at_the_last_table_takes_the_others_back(tmp_path, tables):
    (tmp_path / "runs").write_text("mine")
    with pytest.raises(PlotplanError, match="were not written"):
        Folder(tmp_path).write(tables)
    assert files_in(tmp_path) == ["runs"]


def test_a_stored_run_is_never_replaced(stored, tables):
    with pytest.raises(PlotplanError, match="there already"):
        stored.write(tables)
    assert stored.read() == tables


@pytest.mark.parametrize(
    ("in_the_way", "cause"), [("out", "Not a directory"), ("out/costs", "costs is not a writable")]
)
def test_an_unwritable_folder_is_refused(tmp_path, in_the_way, cause):
    (tmp_path / in_the_way).parent.mkdir(exist_ok=True)
    (tmp_path / in_the_way).write_text("mine")
    with pytest.raises(InputError, match=f"out: cannot write results here: {cause}"):
        Folder(tmp_path / "out").check_writable()


def test_an_unknown_protocol_is_refused():
    with pytest.raises(InputError, match="s4://bucket: cannot be opened"):
        Folder("s4://bucket")


def test_a_folder_without_runs_says_so(tmp_path):
    with pytest.raises(InputError, match="nowhere: holds no runs"):
        Folder(tmp_path / "nowhere").read()


@pytest.mark.parametrize("wrong", ["*", "", "../runs/{}", "{}x"])
def test_a_run_id_is_looked_up_and_never_followed(stored, tables, wrong):
    with pytest.raises(InputError, match=f"holds no run .*; .*{run_id(tables)}"):
        stored.read(wrong.format(run_id(tables)))


@pytest.mark.parametrize(
    ("table", "damage", "cause"),
    [
        ("equipment", Path.unlink, "cannot be read: No such file"),
        ("equipment", lambda path: path.write_bytes(path.read_bytes()[:100]), "cannot be read"),
        ("equipment", lambda path: pq.write_table(pq.read_table(path).drop(["x_m"]), path), "columns .*: x_m"),
        ("features", Path.unlink, "cannot be read: No such file"),
        ("modules", lambda path: pq.write_table(pq.read_table(path).drop(["same_as"]), path), "columns .*: same_as"),
        ("runs", lambda path: pq.write_table(pq.read_table(path).slice(0, 0), path), "has no rows"),
    ],
)
def test_a_damaged_table_is_named(tmp_path, stored, tables, table, damage, cause):
    damage(tmp_path / table / f"{run_id(tables)}.parquet")
    with pytest.raises(InputError, match=rf"{table}/{run_id(tables)}\.parquet: {cause}"):
        stored.read()


def test_a_newer_format_is_refused(tmp_path, stored, tables):
    pq.write_table(pa.table({"table_format": [2]}), tmp_path / "runs" / f"{run_id(tables)}.parquet")
    with pytest.raises(InputError, match="newer plotplan"):
        stored.read()


def test_files_are_replaced_and_stay_in_their_folder(tmp_path):
    folder = Folder(tmp_path)
    folder.write_files("reports/a", {"x.txt": b"old"})
    assert Path(folder.write_files("reports/a", {"x.txt": b"new"}), "x.txt").read_bytes() == b"new"
    for place, name in (("../a", "x.txt"), ("a", "../x.txt")):
        with pytest.raises(PlotplanError, match="cannot name a result file"):
            folder.write_files(place, {name: b""})
    assert files_in(tmp_path) == ["reports/a/x.txt"]


def test_a_run_stored_in_format_1_opens_whole_and_gives_its_report():
    """Users keep their results. Never write these files again: make the reader cope instead."""
    tables = Folder(FORMAT_1).read()
    for path in FORMAT_1.glob("*/*.parquet"):
        original = pq.read_table(path)
        assert len(original) and tables[path.parent.name].select(original.column_names) == original
    page = render(tables)["report.html"].decode()
    assert f"{tables['runs']['total_cost'][0].as_py():,.0f}" in page
    assert all(tag in page for tag in tables["equipment"]["id"].to_pylist())


def test_a_run_from_before_real_sites_serves_beside_a_new_one(tmp_path):
    folder = Folder(shutil.copytree(FORMAT_1, tmp_path / "out"))
    old = folder.read()
    assert {name: table.schema for name, table in old.items()} == {n: t.schema for n, t in CATALOGUE.items()}
    assert (len(old["features"]), set(old["modules"]["weight_kg"].to_pylist())) == (0, {None})

    plant = Plant.model_validate_json(old["plants"]["plant_json"][0].as_py())
    folder.write(fenced := sample.tables(site_sample.outcome()))
    start = start_from("latest", plant, tmp_path / "out", False, pytest.fail)
    folder.write(again := sample.tables(sample.outcome(plant, start.layout)))
    same = compare(folder.read(run_id(old)), folder.read(run_id(again)))
    assert (same.moves, same.costs[-1].b) == ((), pytest.approx(same.costs[-1].a))
    assert "house" in compare(old, folder.read(run_id(fenced))).added

    newest = pq.read_schema(tmp_path / "out" / "runs" / f"{run_id(again)}.parquet")
    assert sorted(map(str, pd.read_parquet(tmp_path / "out" / "runs", schema=newest).anchored)) == [
        "False",
        "None",
        "True",
    ]
