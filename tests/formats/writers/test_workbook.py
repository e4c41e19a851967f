"""The workbook that `convert` writes."""

import zipfile

import pytest
from python_calamine import CalamineWorkbook

from plotplan.formats.convert import convert


@pytest.fixture
def template(samples, tmp_path):
    convert(samples / "tee.xml", tmp_path / "t.xlsx", notify=lambda _: None)
    return tmp_path / "t.xlsx"


def test_the_template_has_units_a_note_per_column_and_marks(template):
    header = CalamineWorkbook.from_path(template).get_sheet_by_name("Equipment", load_merged_cells=False).to_python()[0]
    assert {"Length (m)", "Cost (USD)", "Weight (kg)", "dow.gauge_pressure (kPa)"} < set(header)
    with zipfile.ZipFile(template) as parts:
        assert parts.read("xl/comments1.xml").count(b"<comment ") == len(header)
        sheet = parts.read("xl/worksheets/sheet1.xml").decode()
    assert '<c r="E3" s=' in sheet  # the pump's length: empty, and filled with colour
    assert 'AND(E2="",' in sheet


def test_check_points_at_the_templates_empty_cells(template, problems):
    found = [problem.partition("sheet ")[2] for problem in problems(template)]
    assert "Equipment, row 3, column E (Length (m)): P-1A: length, width and height are missing" in found
    assert "Settings, row 5, column B (Value): structure: floors and floor_height are missing" in found


def test_text_in_a_workbook_is_never_a_formula(samples, tmp_path):
    convert(samples / "format-1.yaml", tmp_path / "p.xlsx")
    with zipfile.ZipFile(tmp_path / "p.xlsx") as parts:
        assert b"<t>=1+1</t>" in parts.read("xl/sharedStrings.xml")
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())
