"""The workbook's figures are the tables', both as it is written and as LibreOffice calculates it."""

import io
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from piped import module
from plants import item, plant_of
from pytest import approx
from python_calamine import CalamineWorkbook
from results import sample
from results.sample import FORMULA, KOREAN, MARKUP

from plotplan.layout.audit import audit
from plotplan.layout.layout import Placement
from plotplan.layout.pricing import price
from plotplan.report.workbook.book import workbook
from plotplan.results.folder import Folder
from plotplan.results.rows import filled, rows_of
from plotplan.results.run import Run
from plotplan.results.tables import tabulate_evaluation

TESTS = Path(__file__).parents[1]
RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""


@pytest.fixture(scope="module")
def stored(tmp_path_factory, tables, site_tables, piped_tables, maintained_tables, streets_tables):
    """As read from Parquet, those of releases 1.0 and 1.1 too."""
    folder = Folder(tmp_path_factory.mktemp("out"))
    runs = {"1.0": Folder(TESTS / "results" / "format-1").read(), "1.1": Folder(TESTS / "releases/1.1/tables").read()}
    fresh = {"plain": tables, "site": site_tables, "piped": piped_tables, "likely": maintained_tables}
    for name, each in (fresh | {"streets": streets_tables}).items():
        folder.write(each)
        runs[name] = folder.read(each["runs"]["run_id"][0].as_py())
    return runs


def sheets_of(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in book.sheet_names}


def entries(sheet):
    header, *rows = sheet
    return [dict(zip(header, row, strict=True)) for row in (rows[:-2] if rows[-1][0] == "Total" else rows)]


def assert_adds_up(sheets, tables):
    [run], summary = rows_of(tables["runs"]), {}
    for name, figure, _ in sheets["Summary"]:
        summary.setdefault(name, figure)

    def total(table, *columns):
        return sum(value or 0 for column in columns for value in tables[table][column].to_pylist())

    wanted = {
        "All-in cost": run["all_in_cost"],
        "Money spent": run["all_in_cost"] - run["probable_damage"],
        "Expected loss": run["probable_damage"],
        "Protection": run["protection_cost"],
        "Racks": run["rack_cost"] or 0,
        "Roads": run["road_cost"],
        "Hook-ups": total("connections", "hook_up_cost"),
        "Equipment purchase": total("equipment", "purchase_cost"),
        "Equipment weight (kg)": total("equipment", "weight_kg"),
        "Items": tables["equipment"].num_rows,
        "Pipe, routed (m)": total("connections", "routed_m"),
        "Bends": total("connections", "bends"),
        "Deck area (m²)": sum(m["length_m"] * m["width_m"] * m["floors_built"] for m in rows_of(tables["modules"])),
    }
    assert {name: summary.get(name, 0) for name in wanted} == approx(wanted, rel=1e-12)
    assert summary["Land and floors"] + summary["Open land"] == approx(run["land_cost"], rel=1e-12)
    lines, money = dict(zip(sheets["Lines"][0], sheets["Lines"][-1], strict=True)), f"({run['currency']})"
    assert lines["Estimated length (m)"] == approx(total("connections", "horizontal_m", "vertical_m"))
    assert lines[f"Estimated cost {money}"] + summary["Hook-ups"] == approx(run["connection_cost"])
    assert lines[f"All-in cost {money}"] == approx(summary["Lines"] + summary["Hook-ups"])
    for sheet in (sheet for sheet in sheets.values() if sheet[-1][0] == "Total"):
        for _, *cells, found in (column for column in [*zip(*sheet, strict=True)][1:] if column[-1] != ""):
            assert found == approx(sum(cell or 0 for cell in cells))


def test_its_sums_are_those_of_the_tables(stored):
    for tables in stored.values():
        assert_adds_up(sheets_of(workbook(Run(tables))), tables)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_calculates_the_same(stored, tmp_path):
    """From copies in which every formula's stored result is wrong."""
    (tmp_path / "user").mkdir()
    (tmp_path / "user" / "registrymodifications.xcu").write_text(RECALCULATE)
    names = "1.1", "piped", "streets"
    for name in names:
        written = zipfile.ZipFile(io.BytesIO(workbook(Run(stored[name]))))
        with written, zipfile.ZipFile(tmp_path / f"{name}.xlsx", "w") as copy:
            for part in written.namelist():
                copy.writestr(part, re.sub(rb"</f><v>[^<]*", b"</f><v>-1", written.read(part)))
        assert ["All-in cost", -1] in [
            row[:2] for row in sheets_of((tmp_path / f"{name}.xlsx").read_bytes())["Summary"]
        ]
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        [*command, "--outdir", "out", *(f"{name}.xlsx" for name in names)],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    for name in names:
        assert_adds_up(sheets_of((tmp_path / "out" / f"{name}.xlsx").read_bytes()), stored[name])


def test_equipment_has_both_coordinates(streets_tables):
    found = entries(sheets_of(workbook(Run(streets_tables)))["Equipment"])
    columns = {
        "Grid x (m)": "site_x_m",
        "Grid y (m)": "site_y_m",
        "Easting (m)": "easting_m",
        "Northing (m)": "northing_m",
    }
    for header, column in columns.items():
        assert [row[header] for row in found] == approx(streets_tables["equipment"][column].to_pylist(), abs=1e-6)
    assert found[0]["Easting (m)"] != found[0]["Grid x (m)"]


def test_classes_and_the_users_columns(piped_files):
    sheets = sheets_of(piped_files["results.xlsx"])
    columns = "Class", "Size", "Outside diameter (mm)", "Insulation (mm)", "Lines"
    classed = [[row[name] for name in columns] for row in entries(sheets["Take-off"]) if row["Class"]]
    assert classed == [[FORMULA, "12 in", approx(323.85), 40, 1], ["CS", "6 in", approx(168.275), "", 2]]
    first, lines = entries(sheets["Equipment"])[0], entries(sheets["Lines"])
    assert (first["Vendor"], first["Duty (kW)"], entries(sheets["Features"])[1]["Owner"]) == (KOREAN, 7.5, "@home")
    assert (lines[0]["Area"], lines[0][FORMULA], lines[-2]["Area"]) == (100, MARKUP, "007")
    assert (lines[-1]["Routed length (m)"], bool(lines[-1]["No route, because"])) == ("", True)
    assert any(row[0].startswith("Lines that found no route: 1.") for row in sheets["Summary"])


def test_text_stays_text(piped_tables):
    texts = ["=1+1", "+1", "@a", "https://example.com", "{=A1}", "007", "a\1\nb", "<r><t>&</r>", KOREAN, "_x0041_"]
    items = piped_tables["equipment"]
    names = [*texts, "😀" * 20_000, *[None] * (items.num_rows - len(texts) - 1)]
    own = filled(piped_tables["user_attributes"], {"attribute": ["module", *"abcde"]})
    data = workbook(Run(piped_tables | {"equipment": filled(items, {"name": names}), "user_attributes": own}))
    sheet = sheets_of(data)["Equipment"]
    *found, long = (row["Description"] for row in entries(sheet)[: len(texts) + 1])
    assert (found, long) == (texts, "😀" * 16_383 + "…")
    assert {"Module", "module (2)"} < {*sheet[0]}
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        cells = parts.read("xl/worksheets/sheet2.xml").decode()
    assert "hyperlink" not in cells and all(
        formula.startswith("SUBTOTAL(") for formula in re.findall("<f.*?>(.*?)</f>", cells)
    )


def test_a_layout_that_breaks_rules_says_so():
    plant, layout = sample.PLANT, sample.layout({"V-1": Placement(-9, 1, 1)})
    violations = audit(plant, layout)
    sheets = sheets_of(workbook(Run(tabulate_evaluation(plant, layout, price(plant, layout), violations))))
    assert (
        [row["What is wrong"] for row in entries(sheets["Violations"])] == [each.message for each in violations] != []
    )
    assert any(row[0].startswith("Rules that this layout breaks") for row in sheets["Summary"])


def test_a_plant_of_one_item():
    plant = plant_of(item("A"))
    layout = {"m": module(2, 2, A=(1, 1))}
    sheets = sheets_of(workbook(Run(tabulate_evaluation(plant, layout, price(plant, layout), []))))
    assert [*sheets] == ["Summary", "Equipment", "Modules"]
