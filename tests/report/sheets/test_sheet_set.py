"""Which sheets there are, and that all on them can be read."""

import pytest
import shapely
from report.sheets.crowds import crowd
from report.sheets.reading import boxes, described, overlapping, texts
from results import sample

from plotplan.layout.layout import Placement
from plotplan.plant.schema import Plant
from plotplan.report import deliverables
from plotplan.report.cad.marks import Viewport
from plotplan.report.sheets.paper import SIZES, Paper
from plotplan.results.run import Run


def tagged(sheets):
    return [
        text.words
        for sheet in sheets
        for text in texts(sheet)
        if text.layer in ("TAGS", "OVERHEAD", "HIDDEN", "VIOLATIONS")
    ]


def assert_legible(sheets, size):
    border = shapely.Polygon(Paper(size).border.corners)
    for sheet in sheets:
        assert overlapping(boxes(sheet)) == []
        assert [words for words, box in boxes(sheet) if not border.contains(box)] == []
        assert min(text.height for text in texts(sheet)) >= 2


def test_every_paper_of_the_plant_file_has_a_size():
    assert [*SIZES] == Plant.model_json_schema()["$defs"]["TitleBlock"]["properties"]["size"]["anyOf"][0]["enum"]


@pytest.mark.parametrize("size", SIZES)
def test_every_size_of_paper_holds_its_texts(size, streets_tables):
    sheets = described(streets_tables, size)
    assert_legible(sheets, size)
    assert {sheet.size for sheet in sheets} == {SIZES[size]}
    assert {*Run(streets_tables).things} - {sample.MARKUP} < {*tagged(sheets)}


def test_each_item_is_tagged_on_the_plot_plan_on_each_of_its_floors_and_in_the_elevation(maintained_tables):
    run, (site, *modules) = Run(maintained_tables), described(maintained_tables)
    for tag, item in run.items.items():
        assert (tagged([site]).count(tag), tagged(modules).count(tag)) == (1, len(run.floors_of(item)) + 1)


def test_a_crowded_site_is_enlarged_in_parts_and_its_schedule_goes_on():
    sheets = described(tables := crowd(5, 4, 3), "A4")
    assert_legible(sheets, "A4")
    parts = [sheet for sheet in sheets if sheet.title.startswith("Enlarged plot plan, part")]
    assert len(parts) > 1 and {*Run(tables).items} < {*tagged(parts)}
    words = [text.words for sheet in sheets for text in texts(sheet)]
    assert {"EQUIPMENT SCHEDULE, continued", "MATCH LINE: SEE SHEET 2", "Sheet 2"} < {*words}
    assert [sheet.title for sheet in sheets[1 : 1 + len(parts)]] == [sheet.title for sheet in parts]


def test_a_module_too_full_for_one_sheet_is_drawn_in_parts():
    sheets = described(tables := crowd(1, 24, 4), "A4")
    assert_legible(sheets, "A4")
    plans = [
        sheet for sheet in sheets if "Module" in sheet.title and any(isinstance(mark, Viewport) for mark in sheet.marks)
    ]
    assert {*Run(tables).items} <= {*tagged(plans)}
    assert any("PART 2" in text.words for sheet in plans for text in texts(sheet))


def test_a_layout_that_breaks_rules_says_so_on_every_sheet():
    sheets = described(sample.evaluation(sample.layout({"V-1": Placement(7, 9, 1)})))
    assert_legible(sheets, "A1")
    assert all(any(text.words.startswith("NOT FOR ISSUE") for text in texts(sheet)) for sheet in sheets)
    assert {"V-1"} < {text.words for text in texts(sheets[0]) if text.layer == "VIOLATIONS"}
    assert "RULES BROKEN" in {text.words for text in texts(sheets[0])}


def test_a_large_plant_has_sheets_only_when_they_are_asked_for(streets_tables, monkeypatch):
    monkeypatch.setattr(deliverables, "MOST_ITEMS", 1)
    files = deliverables.render(streets_tables, (notices := []).append)
    assert "plot-plan.pdf" not in files and b"plot-plan.pdf" not in files["report.html"] and "plot-plan.dxf" in files
    assert len(notices) == 1 and "--sheets" in notices[0]
    assert "plot-plan.pdf" in deliverables.render(streets_tables, pytest.fail, sheets=True)


def test_the_other_files_stay_when_the_sheets_fail(streets_tables, streets_files, monkeypatch):
    monkeypatch.setattr("plotplan.report.sheets.files.sheet_files", lambda *_: 1 / 0)
    files = deliverables.render(streets_tables, (notices := []).append)
    assert streets_files.keys() - files.keys() == {"plot-plan.pdf"}
    assert notices == ["The report lacks the sheets, which could not be made: ZeroDivisionError: division by zero"]
