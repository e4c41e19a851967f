import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa
import pytest
from pytest import approx
from results import maintained_sample, sample
from results.sample import FORMULA, KOREAN, PATH

from plotplan.formats.load import load_plant
from plotplan.layout.audit import audit
from plotplan.results.catalogue import CATALOGUE
from plotplan.results.earlier import start_of
from plotplan.results.rows import rows_of
from plotplan.results.tables import new_run_id


def by(column, table):
    return {row[column]: row for row in table.to_pylist()}


def total(table, column):
    return sum(table[column].to_pylist())


def test_the_sample_is_legal():
    assert audit(sample.PLANT, sample.layout()) == []
    assert audit(maintained_sample.PLANT, maintained_sample.layout()) == []


def test_every_table_has_the_catalogues_schema(tables):
    assert {name: table.schema for name, table in tables.items()} == {n: t.schema for n, t in CATALOGUE.items()}
    assert all(rows_of(table) == table.to_pylist() for table in tables.values())


@pytest.mark.parametrize("column", ["connection_cost", "risk_cost", "land_cost", "total_cost"])
def test_scopes_sum_to_the_run(tables, column):
    assert total(tables["costs"], column) == approx(total(tables["runs"], column))


def test_details_sum_to_the_run(tables):
    (run,) = tables["runs"].to_pylist()
    assert run["total_cost"] == sample.outcome().pricing.total
    assert total(tables["connections"], "cost") == approx(run["connection_cost"])
    assert total(tables["hazards"], "probable_damage") + 3 * 500 == approx(run["risk_cost"])
    assert run["capital_cost"] + run["probable_damage"] == approx(run["total_cost"])
    assert total(tables["modules"], "lower_bound") == approx(run["lower_bound"])
    assert (run["improvement_saving"], run["started_at"]) == (approx(1000), sample.NOON)


def test_a_mirrored_and_turned_module_lands_where_worked_by_hand(tables):
    # (x, y) → (−x, y) → (−y, −x) → (22 − y, 12 − x)
    item, module = by("id", tables["equipment"])[KOREAN], by("module", tables["modules"])[PATH]
    box = ("site_x_m", "site_y_m", "site_length_m", "site_width_m")
    assert [item[column] for column in box] == [20.5, 9, 3, 6]
    assert [module[column] for column in box] == [17, 2.5, 5, 9.5]
    strips = [zone for zone in tables["zones"].to_pylist() if zone["kind"] == "maintenance_strip"]
    assert [[zone[column] for column in ("floor", *box)] for zone in strips] == [[k, 17, 2.5, 2, 9.5] for k in (1, 2)]


def test_a_line_has_its_metres(tables):
    line = by("line", tables["connections"])[1]
    assert (line["horizontal_m"], line["vertical_m"], line["cost"], line["scope"]) == (14, 11, 2500, "main")


def test_an_item_tells_its_turns_its_front_and_its_row(maintained_tables):
    items, columns = by("id", maintained_tables["equipment"]), ("turns", "rotated", "front_degrees", "open_above")
    assert [[items[tag][column] for column in columns] for tag in ("E-1", "P-1B", "A-1")] == [
        [2, False, 90, False],
        [1, True, 180, False],
        [0, False, None, True],
    ]
    assert (json.loads(items["P-1B"]["row_ids"]), items["E-1"]["row_ids"]) == (["P-1A", "P-1B"], None)


def test_a_start_keeps_a_half_turn(maintained_tables):
    assert start_of(maintained_tables, maintained_sample.PLANT).layout == maintained_sample.layout()


def test_rotated_is_one_turn_where_turns_are_missing(tables):
    older = tables["equipment"].drop_columns("turns").append_column("turns", pa.nulls(5, pa.int64()))
    assert start_of(tables | {"equipment": older}, sample.PLANT).layout == sample.layout()


def test_access_spaces_lie_where_worked_by_hand(maintained_tables):
    spaces = {(row["id"], row["side"]): row for row in maintained_tables["access_spaces"].to_pylist()}
    assert [*spaces] == [("E-1", "front"), ("E-1", "left"), ("P-1A", "back"), ("P-1B", "back")]
    pull, box = spaces["E-1", "front"], ("x_m", "y_m", "length_m", "width_m")
    assert [pull[column] for column in ("floor", *box)] == [1, -2, 11, 6, 2]
    assert [pull[f"site_{column}"] for column in box] == [27, 26, 2, 6]


def test_a_line_runs_between_its_nozzles(maintained_tables):
    suction, discharge, _ = maintained_tables["connections"].to_pylist()
    ends = [[discharge[f"{end}_{key}"] for key in ("side", "x_m", "y_m", "elevation_m")] for end in ("from", "to")]
    assert ends == [["top", 36, 18, 1], ["right", 27, 23, 1]]
    assert (discharge["horizontal_m"], discharge["drop_m"], suction["drop_m"]) == (14, None, 2)


def test_a_run_tells_its_work_limit_and_the_plants_life(tables):
    runs = maintained_sample.tables(work_limit=3)["runs"], tables["runs"]
    assert [(run["work_limit_seconds"], run["years"]) for [run] in map(rows_of, runs)] == [(3, 25), (None, None)]


def test_hazards_tell_their_model(tables):
    hazards = by("id", tables["hazards"])
    assert (hazards["V-1"]["model"], hazards["V-1"]["fire_explosion_index"]) == ("given", None)
    dow = hazards[FORMULA]
    assert (dow["material_factor"], dow["degree_of_hazard"], dow["estimated_penalties"]) == (21, "light", "pressure")
    assert dow["fire_explosion_index"] == approx(21 * dow["f1"] * dow["f2"])
    assert hazards[KOREAN]["tnt_mass_kg"] == approx(0.03 * 20 * 46_000 / 4686)


def test_missing_and_infinite_bounds_are_null():
    tables = sample.tables(sample.outcome(bounded=False))
    for name in ("runs", "modules", "iterations"):
        assert set(tables[name]["lower_bound"].to_pylist()) == {None}


def test_a_sweep_keeps_its_parameters():
    (run,) = sample.tables(sweep_id="s", parameters={"prices.land": 5})["runs"].to_pylist()
    assert (run["sweep_id"], json.loads(run["parameters"])) == ("s", {"prices.land": 5})


def test_the_stored_plant_is_a_plant_file(tables, tmp_path):
    (tmp_path / "plant.json").write_text(tables["plants"]["plant_json"][0].as_py(), encoding="utf-8")
    assert load_plant(tmp_path / "plant.json").model_dump() == sample.PLANT.model_dump()


def test_the_input_hash_follows_the_plant_and_not_the_options(tables):
    dearer = sample.PLANT.replace(prices=sample.PLANT.prices.replace(land=101.0))
    assert sample.tables(sample.outcome(seed=7))["runs"]["input_hash"] == tables["runs"]["input_hash"]
    assert sample.tables(sample.outcome(dearer))["runs"]["input_hash"] != tables["runs"]["input_hash"]


def test_run_ids_differ_even_at_the_same_moment(monkeypatch):
    draw = random.Random(0)  # true random tails would collide once in some thousand tries
    monkeypatch.setattr("secrets.token_hex", lambda size: draw.randbytes(size).hex())
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: new_run_id(), range(200)))) == 200


def test_writing_results_does_not_pay_for_importing_pandas(tmp_path):
    script = f"""
import sys
from plotplan.report.deliverables import render
from plotplan.results.folder import Folder
from results import sample
Folder({str(tmp_path)!r}).write(tables := sample.tables())
render(tables)
print("pandas" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("False\n", "")
