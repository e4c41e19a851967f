"""Defaults by type and the keys that came with them, through every form and a sweep."""

import json

import networkx as nx
import pandas as pd
import pytest
import yaml
from jsonschema import Draft202012Validator

from plotplan.errors import InputError
from plotplan.execution.options import Options
from plotplan.formats.convert import as_document, convert
from plotplan.formats.json_schema import json_schema
from plotplan.formats.load import plant_from_frames
from plotplan.plant.graph import to_graph
from plotplan_flows.variants import variants_of

STRUCTURE = {"floors": 1, "floor_height": 5}


def test_they_survive_each_form_in_turn(typed, tmp_path, load, notices):
    plant, source = load(typed), typed
    assert (plant.items["P-2"].clearance, plant.items["P-2"].access_depths) == (0, (0, 0, 0, 0))
    assert [len(plant.items[tag].scenarios) for tag in ("K-1", "K-2", "K-3")] == [2, 0, 0]
    for form in ("xlsx", "graphml", "json", "yaml"):
        convert(source, source := tmp_path / f"p.{form}", notify=notices.append)
        again = load(source)
        assert again == plant
        assert json.dumps(as_document(again)) == json.dumps(as_document(plant))
    assert yaml.safe_load(source.read_text())["equipment"][0] == {"id": "P-1A", "type": "pump", "module": "hot"}
    assert load(nx.read_graphml(tmp_path / "p.graphml", force_multigraph=True)) == load(to_graph(plant)) == plant
    assert not notices


def test_data_frames(typed, load):
    document = as_document(plant := load(typed))
    equipment, lines = pd.DataFrame(document.pop("equipment")), pd.DataFrame(document.pop("connections"))
    document["types"] = pd.DataFrame([{"type": name} | keys for name, keys in document["types"].items()])
    document["near"] = pd.DataFrame(document["near"])
    document["rows"] = pd.DataFrame({f"Item {n}": tag for n, tag in enumerate(row, 1)} for row in document["rows"])
    assert plant_from_frames(equipment, lines, **document) == plant


def test_a_graph_may_name_a_type_s_keys_with_dots(load):
    graph = nx.DiGraph(**STRUCTURE, **{"types.a.b.access.back": "8 ft", "types.a.b.dow.penalties.access": 0.2})
    graph.graph["types.a.b.dow.material"] = "propane"
    graph.add_node("P", type="a.b", length=1, width=1, height=1)
    assert load(graph).items["P"].access.back == 2.4384


def test_an_editor_lets_a_type_give_the_sizes(typed):
    editor = Draft202012Validator(json_schema())
    assert editor.is_valid(yaml.safe_load(typed.read_text()))
    plant = {"structure": STRUCTURE, "equipment": [{"id": "P", "type": "pump"}]}
    assert not editor.is_valid(plant)
    assert editor.is_valid(plant | {"types": "types.csv", "rows": "rows.csv", "near": "near.csv"})
    assert not editor.is_valid(plant | {"types": {"pump": {"at": {}}}})
    assert not editor.is_valid(plant | {"types": {}, "equipment": [{"id": "P"}]})


def test_a_sweep_changes_them(typed, load):
    plant = load(typed)

    def swept(*settings):
        return [variant.plant for variant in variants_of(plant, Options(), settings)]

    backs = [[each.items[tag].access.back for tag in ("P-1A", "P-2")] for each in swept("types.pump.access.back=2,3")]
    assert backs == [[2, 0], [3, 0]]
    settings = ["equipment.P-1A.access.left=50%", "types.pump.access.back=4", "types.exchanger 1.5.clearance=2"]
    settings += ["types.pump.clearance=1", "risk.years=40", "near.1.within=7", "near.P-2.within=8 ft"]
    [changed] = swept(*settings, "types.compressor.scenarios.fire.frequency=0.5")
    assert changed.items["P-1A"].access_depths == (0, 0.5, 4, 0)
    assert [changed.items[tag].clearance for tag in ("E-1", "P-1A", "P-2")] == [2, 1, 0]
    assert (changed.risk.years, [rule.within for rule in changed.near]) == (40, [7, 2.4384])
    assert changed.items["K-1"].scenarios[0].frequency == 0.5
    for setting, words in (("types.pmp.clearance=1", "did you mean pump"), ("near.3.within=1", "a rule's number")):
        with pytest.raises(InputError, match=words):
            swept(setting)
