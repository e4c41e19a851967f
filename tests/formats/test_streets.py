"""The grid, true shapes, roads and rack sizes, in every form of input."""

import json

import pandas as pd
import pytest
from jsonschema import Draft202012Validator

from plotplan.execution.options import Options
from plotplan.formats.convert import convert
from plotplan.formats.json_schema import json_schema
from plotplan.formats.load import plant_from_frames
from plotplan.plant.graph import to_graph
from plotplan.plant.records.piping import RackSize
from plotplan.plant.records.site import GridSettings, Roads
from plotplan_flows.variants import variants_of

ITEM = {"id": "V", "module": "m.1", "type": "drum", "length": 2, "width": 1, "height": 1}
SMALL = {"structure": {"floors": 1, "floor_height": 5}, "equipment": [ITEM]}
EQUIPMENT, SETTINGS = [[*ITEM], [*ITEM.values()]], [["floors", 1], ["floor height", 5]]
FEATURES = [
    {"id": "007", "type": "road", "path": [[99998900.12345679, -5], [99998950, 0.1]], "width": 8},
    {"id": "old shed", "outline": [[0, 0], [9, 0], [0, 9.5]]},
    {"id": "T", "x": 5, "y": 6, "diameter": 7},
]
EVERY_KEY = SMALL | {
    "site": {
        "grid": {"angle": -12.5, "origin": [512300.125, -3541200]},
        "roads": {"width": 7, "cost": 9, "piece_cost": 8, "reach": 5, "max_dead_end": 99},
        "features": FEATURES,
    },
    "modules": {"m.1": {"road": False}},
    "piping": {"rack": {"sizes": [{"width": 4, "cost": 3}, {"width": 2}], "piece_cost": 6}},
}
EMPTY_SECTIONS = SMALL | {"site": {"grid": {}, "roads": {}, "features": FEATURES}}


@pytest.mark.parametrize("document", [EVERY_KEY, EMPTY_SECTIONS], ids=["every key", "empty sections"])
def test_they_survive_each_form_in_turn(document, write, load, notices):
    plant = load(source := write("p.json", json.dumps(document)))
    for form in ("xlsx", "graphml", "yaml"):
        convert(source, source := f"other.{form}", notify=notices.append)
    assert load(source) == load(to_graph(plant)) == plant
    assert not notices


def test_a_workbook_as_an_engineer_types_it(workbook, load, notices):
    settings = [["Grid angle", 25, "deg"], ["Grid origin", "1000; -500", "ft"], ["Road width", "20 ft"]]
    plant = load(
        workbook(
            Equipment=EQUIPMENT,
            Settings=[["Setting", "Value", "Unit"], *SETTINGS, *settings],
            Features=[
                ["Tag", "Type", "E", "N", "Width", "Circle diameter (mm)"],
                ["T-1", "tank", 50, 20, "", 12_000],
                ["Main road", "road", "", "", 8],
                ["Old shed"],
            ],
            Outlines=[["Feature", "Easting (ft)", "Northing (ft)"], ["Old shed", 0, 0], ["", 10, 0], ["", 0, 10]],
            Paths=[["Feature", "X", "Y"], ["Main road", 0, 9], ["Main road", 90, 9]],
            Modules=[["Module", "Needs road"], ["m.1", "no"]],
            Rack_sizes=[["Rack width (mm)", "Price ($/m)"], [2000, 1800]],
        )
    )
    tank, road, shed = plant.site.features
    assert (plant.site.grid, plant.site.roads) == (GridSettings(angle=25, origin=(304.8, -152.4)), Roads(width=6.096))
    assert (tank.diameter, tank.length, road.path) == (12, 0, ((0, 9), (90, 9)))
    assert shed.outline == ((0, 0), (3.048, 0), (0, 3.048))
    assert (plant.modules["m.1"].road, plant.piping.rack.sizes) == (False, (RackSize(width=2, cost=1800),))
    assert not notices


def test_faults_in_points_name_their_cells(workbook, problems):
    outlines = [["Feature", "X", "Y"], ["A", 0, 0], ["A", 9, "far"], ["A", 0, 9], ["shad", 0, 0]]
    features = [["ID", "X", "Y"], ["A"], ["shed", 0, 0]]
    assert problems(workbook(Equipment=EQUIPMENT, Settings=SETTINGS, Features=features, Outlines=outlines)) == [
        "plant.xlsx, sheet Outlines, row 3, column C (Y): A, outline, corner 2, y: 'far' is not a number",
        "plant.xlsx, sheet Outlines, row 5: outline: there is no feature shad (did you mean shed?)",
    ]


@pytest.mark.parametrize(("title", "header"), [("", "Outline (ft)"), ("Coordinates in feet\n", "Outline")])
def test_csv_files_and_dataframes(write, load, title, header):
    write("there.csv", f'{title}ID,X,Y,{header}\nshed,,,"[[0, 0], [10, 0], [0, 10]]"\nTP,0,0,\n')
    write("racks.csv", "Width,Cost\n2,5\n")
    keys = {"site": {"features": "there.csv"}, "piping": {"rack": {"sizes": "racks.csv"}}}
    plant = load(write("p.json", json.dumps(SMALL | keys)))
    assert (plant.features["shed"].outline[1], plant.piping.rack.sizes[0].cost) == ((3.048, 0), 5)
    site = {"features": pd.DataFrame(plant.document()["site"]["features"])}
    keys = {"structure": SMALL["structure"], "site": site, "piping": {"rack": {"sizes": pd.read_csv("racks.csv")}}}
    assert plant_from_frames(pd.DataFrame([ITEM]), name="p", **keys) == plant


def test_a_plain_diameter_is_still_a_box(write, load, notices):
    write("there.csv", "ID,X,Y,Diameter\nT,10,20,6\n")
    assert load(write("p.json", json.dumps(SMALL | {"site": {"features": "there.csv"}}))).shapes["T"].box == (
        10,
        20,
        6,
        6,
    )
    assert "for a circle about x, y, name it Circle diameter" in notices[0]


FOREIGN = {
    "Types": [["Type", "Clearance", "Cost"], ["drum", 3, "ask"], ["drum", 4]],
    "Equipment_types": [["Type", "Weight"], ["drum", 900]],
    "Rack_sizes": [["Width", "Tiers"], [6, 2]],
    "Paths": [["Feature", "X", "Y"], ["footpath", 0, 0]],
    "Modules": [["Module", "Road"], ["m.1", "Avenue B"]],
}


def test_a_workbook_of_release_1_1_may_hold_anything_under_later_titles(workbook, load, notices):
    plant = load(workbook(Equipment=EQUIPMENT, Settings=SETTINGS, **FOREIGN))
    assert (plant.equipment, plant.piping, plant.modules["m.1"].road) == (load(SMALL).equipment, None, True)
    assert len(notices) == len(FOREIGN)
    assert notices[0].endswith("if it is, add a row types to Settings, with no value")


def test_types_are_read_once_the_settings_name_them(workbook, load):
    path = workbook(Equipment=EQUIPMENT, Settings=[*SETTINGS, ["types"]], Types=[["Type", "Clearance"], ["drum", 3]])
    assert load(path).items["V"].clearance == 3


def test_an_equipment_list_on_a_sheet_named_types(workbook, load):
    assert load(workbook(Types=EQUIPMENT, Settings=SETTINGS)).equipment == load(SMALL).equipment


def test_an_editor_accepts_them():
    editor = Draft202012Validator(json_schema())
    assert editor.is_valid(EVERY_KEY)
    assert editor.is_valid(SMALL | {"site": {"drawing": "a.dxf", "layers": {"roads": "V-ROAD*", "racks": ["A", "B"]}}})


def test_a_sweep_varies_them(load):
    variants = variants_of(load(EVERY_KEY), Options(), ["site.grid.angle=0,30°", "site.roads.width=20 ft"])
    assert [(each.plant.site.grid.angle, each.plant.site.roads.width) for each in variants] == [(0, 6.096), (30, 6.096)]
