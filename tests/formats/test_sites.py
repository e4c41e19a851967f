"""The keys of a real site, in every form of input."""

import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
import yaml
from jsonschema import Draft202012Validator
from python_calamine import CalamineWorkbook

from plotplan.errors import InputError
from plotplan.execution.options import Options
from plotplan.formats.convert import as_document, convert
from plotplan.formats.json_schema import json_schema
from plotplan.formats.load import plant_from_frames
from plotplan.plant.graph import to_graph
from plotplan.plant.records.structure import ModulePin
from plotplan.plant.schema import Upwind
from plotplan_flows.variants import variants_of

EVERY_KEY = """
name: survey
structure: {floors: 2, floor_height: 5, max_weight: 90 t}
modules:
  north unit 1: {at: {x: 99999000.12345678, y: -6543210.25, turns: 0, mirrored: false}, structure: {max_weight: 5}}
  south unit copy: {same_as: north unit 1}
prices: {hook_up: 250}
site:
  boundary: [[99998900.12345679, -6543300], [99999300, -6543300], [99999300, -6543000.001], [99998900, -6543000]]
  setback: 5
  wind_from: 0
  fence_overpressure: 2 psi
  features:
    - {id: "007", name: =Feed, type: tie-in, x: 99998900, y: -6543100}
    - {id: road, x: 99998900, y: -6543050, length: 40, width: 8, clearance: 3, crossable: true, max_overpressure: 1 bar}
    - id: sphere
      x: 99999200
      y: -6543200
      height: 18
      cost: 3000000
      blast: {mass: 10, heat_of_combustion: 46000}
      protection: [{name: deluge, cost: 9, credit: 0.5}]
    - {id: tank, x: 99999250, y: -6543250, dow: {material: propane, penalties: {access: 0.2}}}
equipment:
  - {id: A, module: north unit 1, type: all the heat, length: 2, width: 1, height: 1, weight: 1, max_overpressure: 7}
  - {id: B, module: south unit copy, length: 2, width: 1, height: 1, weight: 1}
connections:
  - {from: "007", to: A, pipe_cost: 1}
  - {from: B, to: sphere, pipe_cost: 2}
  - {from: sphere, to: tank, pipe_cost: 3}
spacing: [{between: [tie-in, B], gap: 5}]
elevation: [{above: A, below: tank, by: 5}]
upwind: [{keep: all the heat, of: sphere}, {keep: road, of: B, by: 2}]
"""
ITEM = {"id": "V", "length": 2, "width": 1, "height": 1}
SMALL = {"structure": {"floors": 1, "floor_height": 5}, "equipment": [ITEM]}
EQUIPMENT, SETTINGS = [[*ITEM], [*ITEM.values()]], [["floors", 1], ["floor height", 5]]


@pytest.fixture(params=["every key", "lng-site", "gas-plant"])
def source(request, write, configs):
    return write("p.yaml", EVERY_KEY) if request.param == "every key" else configs / f"{request.param}.yaml"


def test_a_site_survives_each_form_in_turn(source, tmp_path, load, notices):
    plant = load(source)
    for form in ("xlsx", "graphml", "json", "yaml"):
        convert(source, source := tmp_path / f"other.{form}", notify=notices.append)
        assert load(source) == plant
        assert json.dumps(as_document(load(source))) == json.dumps(as_document(plant))
    assert load(nx.read_graphml(tmp_path / "other.graphml", force_multigraph=True)) == load(to_graph(plant)) == plant
    assert load(as_document(plant)) == plant
    assert not notices


def test_units_are_converted(write, load):
    plant = load(write("p.yaml", EVERY_KEY))
    assert plant.structure.max_weight == 90_000
    assert (plant.site.fence_overpressure, plant.features["road"].max_overpressure) == (13.789514, 100)
    assert plant.site.boundary[0] == (99998900.12345679, -6543300)


def test_a_plant_without_a_site_is_written_without_one(configs, tmp_path):
    for form in ("xlsx", "graphml", "yaml"):
        convert(configs / "c3mr.yaml", tmp_path / f"p.{form}")
    assert not {"Boundary", "Features", "Upwind"} & {*CalamineWorkbook.from_path(tmp_path / "p.xlsx").sheet_names}
    text = (tmp_path / "p.yaml").read_text() + (tmp_path / "p.graphml").read_text()
    assert not [word for word in ("feature", "setback", "upwind", "hook_up", "same_as") if word in text]


def test_a_workbook_as_an_engineer_types_it(workbook, load):
    plant = load(
        workbook(
            Equipment=[[*ITEM, "Module", "Blast rating (psi)"], ["V", 2, 1, 1, "A", 1], ["W", 2, 1, 1, "B", ""]],
            Settings=[
                ["Setting", "Value", "Unit"],
                *SETTINGS,
                ["Setback", 10, "ft"],
                ["Wind from", 225, "deg"],
                ["Fence overpressure", 140, "mbar"],
                ["Hook-up", 25, "k$"],
            ],
            Fence=[
                ["Coordinates in feet"],
                ["Corner", "Easting", "Northing"],
                ["A", 0, 0],
                ["B", 1000, 0],
                ["C", 0, 500],
            ],
            Features=[
                ["Tag", "Description", "E (m)", "N (m)", "Dia (mm)", "Value (k$)", "Crossable"],
                ["T-1", "Tank", 50, 20, 12_000, 300, "no"],
                ["TP-1", "Tie-in", 0, 5],
            ],
            Modules=[
                ["Name", "X (ft)", "Quarter turns", "Same as", "Max weight (t)"],
                ["A", 100, 1, "", 2],
                ["B", "", "", "A"],
            ],
            Upwind=[["Keep", "Upwind of", "Distance (ft)"], ["V", "T-1", 10]],
        )
    )
    site, tank = plant.site, plant.features["T-1"]
    assert site.boundary == ((0, 0), (304.8, 0), (0, 152.4))
    assert (site.setback, site.wind_from, site.fence_overpressure, plant.prices.hook_up) == (3.048, 225, 14, 25_000)
    assert (tank.name, tank.x, tank.y, tank.length, tank.width, tank.cost) == ("Tank", 50, 20, 12, 12, 300_000)
    assert (plant.features["TP-1"].y, plant.features["TP-1"].length) == (5, 0)
    assert (plant.modules["A"].at, plant.modules["B"].same_as) == (ModulePin(x=30.48, turns=1), "A")
    assert (plant.structure_of("A").max_weight, plant.items["V"].max_overpressure) == (2000, 6.894757)
    assert plant.upwind == (Upwind(keep="V", of="T-1", by=3.048),)


def test_faults_in_a_workbook_name_their_cells(workbook, problems):
    boundary, features = [["x", "y"], [0, 0], [9, ""], [0, "far"]], [["id", "x", "y", "width"], ["T", 1, "", -1]]
    assert problems(workbook(Equipment=EQUIPMENT, Settings=SETTINGS, Boundary=boundary, Features=features)) == [
        "plant.xlsx, sheet Boundary, row 3, column B (y): site.boundary, corner 2, y: is empty",
        "plant.xlsx, sheet Boundary, row 4, column B (y): site.boundary, corner 3, y: 'far' is not a number",
        "plant.xlsx, sheet Features, row 2, column D (width): T, width: must be at least 0, not -1",
        "plant.xlsx, sheet Features, row 2: T: y is missing",
    ]


def test_empty_sheets_are_no_site(workbook, load):
    path = workbook(Equipment=EQUIPMENT, Settings=SETTINGS, Boundary=[["x", "y"]], Features=[["id"]], Upwind=[])
    assert not load(path).anchored


def test_csv_files_and_dataframes(write, load):
    write("fence.csv", "Easting;Northing\n654321,125;6543210,5\n654421,125;6543210,5\n654321,125;6543310,5\n")
    write("there.csv", "Tag,X,Y,Max overpressure (bar)\nhouse,654300,6543200,0.07\n")
    write("wind.csv", "keep,of\nhouse,V\n")
    site = {"boundary": "fence.csv", "features": "there.csv", "wind_from": 90}
    plant = load(write("plant.json", json.dumps(SMALL | {"site": site, "upwind": "wind.csv"})))
    assert plant.site.boundary[1] == (654421.125, 6543210.5)
    assert (plant.features["house"].max_overpressure, plant.upwind[0].keep) == (7, "house")
    site |= {"boundary": pd.read_csv("fence.csv", sep=";", decimal=","), "features": pd.read_csv("there.csv")}
    settings = {"structure": SMALL["structure"], "site": site, "upwind": pd.read_csv("wind.csv")}
    assert plant_from_frames(pd.DataFrame([ITEM]), notify=len, **settings) == plant


@pytest.mark.parametrize("easting", ["54 321,125", "54 321.125", "54.321,125", "54,321.125"])
def test_a_coordinate_to_the_millimetre(write, load, easting):
    write("there.csv", f'id,x,y\nT,"{easting}",0\n')
    assert load(write("p.json", json.dumps(SMALL | {"site": {"features": "there.csv"}}))).features["T"].x == 54321.125


def test_a_graph_tells_features_from_items(load, problems):
    graph = nx.DiGraph(floors=1, floor_height=5, boundary=[(0, 0), (9, 0), (0, 9)], **{"modules.m.1.at.x": 2})
    graph.add_node("V", length=2, width=1, height=1, module="m.1", feature=False)
    graph.add_node("feed", feature="yes", easting=0, northing=4)
    graph.add_edge("feed", "V", pipe_cost=3)
    plant = load(graph)
    assert ([*plant.items], plant.features["feed"].y, plant.modules["m.1"].at.x) == (["V"], 4, 2)
    assert dict(to_graph(plant).nodes(data="feature")) == {"V": None, "feed": True}
    graph.nodes["V"]["feature"] = "maybe"
    assert problems(graph) == ["graph: V, feature: must be true or false (or yes or no), not 'maybe'"]


@pytest.mark.parametrize(("wind", "degrees"), [("270°", 270), ("22.5 deg", 22.5), ("WSW", 247.5), ("North-east", 45)])
def test_the_wind_as_people_write_it(load, wind, degrees):
    assert load(SMALL | {"site": {"wind_from": wind}}).site.wind_from == degrees


def test_an_editor_wants_a_features_place_unless_it_is_drawn():
    editor = Draft202012Validator(json_schema())
    assert not editor.is_valid(SMALL | {"site": {"features": [{"id": "T"}]}})
    assert editor.is_valid(SMALL | {"site": {"features": [{"id": "T"}], "drawing": "site.dxf"}})
    assert editor.is_valid(SMALL | {"site": {"features": "a.csv", "boundary": "b.csv"}, "upwind": "c.csv"})


def test_a_sweep_varies_the_site(write, load):
    plant = load(write("p.yaml", EVERY_KEY))
    settings = ["site.setback=0,9", "prices.hook_up=7", "structure.max_weight=3 t", "site.features.road.clearance=4"]
    first, second = (
        each.plant for each in variants_of(plant, Options(), [*settings, "modules.north unit 1.at.turns=3"])
    )
    assert (first.site.setback, second.site.setback, second.site.boundary) == (0, 9, plant.site.boundary)
    assert (second.prices.hook_up, second.structure.max_weight, second.features["road"].clearance) == (7, 3000, 4)
    assert second.modules["north unit 1"].at == plant.modules["north unit 1"].at.replace(turns=3)
    with pytest.raises(InputError, match="run a plant file for each drawing"):
        variants_of(plant, Options(), ["site.drawing=a.dxf,b.dxf"])


def test_a_plant_without_a_site_is_read_without_geometry(write):
    write("p.yaml", yaml.dump(SMALL))
    script = "import plotplan, sys; plotplan.load_plant('p.yaml'); print({'shapely', 'ezdxf'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_the_gas_plant_loads_without_a_warning(configs, load, notices):
    assert load(configs / "gas-plant.yaml").site.on_grid.grid.degrees == pytest.approx(25, abs=1e-3)
    assert not notices
