"""Clouds around what has changed since an earlier run."""

from dataclasses import replace

import shapely
from report.rendering import read_dxf
from report.sheets.reading import boxes, described, layouts, overlapping, texts, written
from results import sample, streets_sample
from results.sample import KOREAN

from plotplan.api import Result
from plotplan.layout.layout import Placement, Pose
from plotplan.layout.roads import Road
from plotplan.plant.records.title_block import TitleBlock
from plotplan.report.cad.marks import Path, Viewport
from plotplan.report.sheets.changes import changes
from plotplan.results.folder import Folder

PLANT = streets_sample.PLANT.replace(title_block=TitleBlock(revision="C"))


def revised(plant=PLANT, **modules):
    return sample.tables(
        replace(sample.outcome(plant, streets_sample.LAYOUT | modules), streets=streets_sample.outcome().streets)
    )


def moved_vessel():
    return revised(B=replace(streets_sample.LAYOUT["B"], placements={"V-2": Placement(20, 10, 1)}))


def is_clouded(sheet, x, y):
    box, window = next((mark.box, mark.window) for mark in sheet.marks if isinstance(mark, Viewport))
    ratio = box.length / window.length
    point = shapely.Point(box.x + ratio * (x - window.x), box.y + ratio * (y - window.y))
    return any(
        shapely.Polygon(mark.points).contains(point) for mark in sheet.marks if isinstance(mark, Path) and mark.bulge
    )


def test_an_item_is_clouded_where_it_is_and_where_it_was(streets_tables):
    site, a, b = described(moved_vessel(), against=streets_tables)
    for sheet in (site, b):
        assert is_clouded(sheet, 120, 78) and is_clouded(sheet, 110, 78) and not is_clouded(sheet, 102, 70)
        assert "C" in {text.words for text in texts(sheet) if text.layer == "REVISION"}
        assert overlapping(boxes(sheet)) == []
    assert not is_clouded(site, 60, 78) and "REVISION" not in {mark.layer for mark in a.marks}
    assert "Moved 10.00 m" in {text.words for text in texts(site)}


def test_what_is_new_or_deleted_is_named(streets_tables):
    item = PLANT.items["V-2"].replace(id="V-3")
    plant = PLANT.replace(equipment=(PLANT.items["V-1"], item), connections=())
    layout = streets_sample.LAYOUT | {
        "B": replace(streets_sample.LAYOUT["B"], placements={"V-3": Placement(20, 10, 1)})
    }
    tables = sample.evaluation(layout, plant)
    assert changes(streets_tables, tables).things == {"V-3": "New", "V-2": "Deleted"}
    assert "V-2 deleted" in {text.words for text in texts(described(tables, against=streets_tables)[0])}


def test_a_road_that_is_longer_is_clouded_only_there(streets_tables):
    outcome = streets_sample.outcome()
    roads = *streets_sample.ROADS, Road((45, 62), (20, 62), 6)
    site, *_ = described(
        sample.tables(replace(outcome, streets=outcome.streets._replace(roads=roads))), against=streets_tables
    )
    assert is_clouded(site, 30, 62) and not is_clouded(site, 90, 62)


def test_a_site_without_a_survey_is_lined_up_first(tables):
    turned = {name: replace(module, pose=module.pose.then(Pose(50, 5, 1))) for name, module in sample.layout().items()}
    found = changes(tables, sample.tables(sample.outcome(placed=turned)))
    assert (found.things, found.places) == ({}, [])


def test_a_change_of_floor_counts(tables):
    later = sample.evaluation(sample.layout({KOREAN: Placement(3, 1.5, 2)}))
    assert changes(tables, later).things == {KOREAN: "Moved to EL +5.000"}


def test_a_run_is_drawn_against_its_start_if_the_folder_holds_that(streets_tables, tmp_path):
    start = Result(streets_tables).run_id
    Folder(tmp_path).write(streets_tables)
    later = sample.tables(streets_sample.outcome(), start_run_id=start)
    report = tmp_path / Result(later).write(tmp_path)
    dxf = read_dxf({"plot-plan.dxf": (report / "plot-plan.dxf").read_bytes()})
    assert f"Nothing has moved since run {start}." in written(layouts(dxf)[0])
