"""The names of the files, and the two CSV files."""

import csv
import io
import re

from plants import ROOT
from pytest import approx
from results import maintained_sample, sample, site_sample
from results.sample import FORMULA, KOREAN, MARKUP
from results.site_sample import PLANT

from plotplan.formats.layout_file import read_layout
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.report.deliverables import render


def test_no_name_becomes_a_path(files):
    assert {"report.html", "plot-plan.dxf", "layout.csv", "site.svg", "module-02-bold-up.svg"} < set(files)
    assert all(re.fullmatch(r"[a-z0-9-]+\.[a-z]+", name) for name in files)


def test_the_layout_file_is_safe_in_a_spreadsheet(files):
    released = (ROOT / "tests/releases/1.1/layout.csv").read_bytes().splitlines()[0]
    assert files["layout.csv"].startswith(released + b",turns,site_x,site_y,site_turns,modules.at,")
    rows = list(csv.DictReader(io.StringIO(files["layout.csv"].decode("utf-8-sig"))))
    assert [row["id"] for row in rows] == ["V-1", MARKUP, "'=1+1", KOREAN, "007"]
    assert [row["module_min_length"] for row in rows] == ["", "", "", "9.5", "9.5"]


def test_the_layout_file_evaluates_to_the_runs_total(files, tables, tmp_path):
    (tmp_path / "layout.csv").write_bytes(files["layout.csv"])
    plant, layout = read_layout(sample.PLANT, tmp_path / "layout.csv")
    assert audit(plant, layout) == []
    assert price(plant, layout).total == approx(tables["runs"]["total_cost"][0].as_py(), rel=1e-9)


def test_the_layout_file_keeps_a_half_turn(maintained_files, tmp_path):
    (tmp_path / "layout.csv").write_bytes(maintained_files["layout.csv"])
    assert read_layout(maintained_sample.PLANT, tmp_path / "layout.csv")[1] == maintained_sample.layout()


def test_the_layout_file_keeps_survey_coordinates_to_the_nanometre(tmp_path):
    layout = site_sample.layout(1 / 3, 1 / 7)
    (tmp_path / "layout.csv").write_bytes(render(sample.tables(site_sample.outcome(layout)))["layout.csv"])
    plant, read = read_layout(PLANT, tmp_path / "layout.csv")
    assert audit(plant, read) == []
    for name, module in layout.items():
        assert read[name].site_box == approx(module.site_box, rel=0, abs=2e-9)


def test_the_take_off_adds_up(piped_tables, piped_files):
    rows = [*csv.DictReader(io.StringIO(piped_files["take-off.csv"].decode("utf-8-sig")))]
    lines = piped_tables["connections"].to_pandas()
    sums = [sum(float(row[key]) for row in rows) for key in ("metres", "bends", "lines", "unrouted_lines")]
    assert sums == approx([lines.routed_m.sum(), lines.bends.sum(), len(lines) - 1, 1], abs=0.01)
    assert [(row["module"], row["lines"], row["diameter_m"]) for row in rows if row["size"] == "6 in"] == [
        ("a", "2", "0.168275")
    ]
    assert [*rows[0]][:8] == ["module", "size", "diameter_m", "lines", "metres", "bends", "cost", "unrouted_lines"]
    by_class = [(row["piping_class"], row["diameter_m"], row["insulation_m"]) for row in rows if row["piping_class"]]
    assert by_class == [("CS", "0.168275", "0.0"), (f"'{FORMULA}", "0.40385", "0.04")]
    assert {row["module"] for row in rows} == {"a", "t", f"'{FORMULA}", "site"}


def test_a_plant_without_piping_has_no_take_off(files):
    assert "take-off.csv" not in files
