import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from plotplan.errors import InputError
from plotplan.formats.convert import as_document, convert
from plotplan.formats.load import load_plant, plant_from_frames
from plotplan.plant.graph import to_graph

FORMS = ("xlsx", "graphml", "json", "yaml")


def quiet(_):
    pass


@pytest.fixture(params=["c3mr.yaml", "practical.yaml", "dmr-fpso.yaml", "format-1.yaml"])
def source(request, configs, samples):
    return (samples if request.param.startswith("format") else configs) / request.param


def test_a_plant_survives_each_form_in_turn(source, tmp_path, load, notices):
    plant = load(source)
    for form in FORMS:
        convert(source, source := tmp_path / f"other name.{form}", notify=notices.append)
        assert load(source) == plant
        assert json.dumps(as_document(load(source))) == json.dumps(as_document(plant))
    assert not notices


@pytest.mark.parametrize("form", ["yaml", "json", "xlsx", "xls", "ods"])
def test_files_of_format_1_keep_opening(samples, load, form):
    def holds(frozen, now):  # later releases may add keys with defaults
        if isinstance(frozen, dict):
            return all(holds(value, now[key]) for key, value in frozen.items())
        if isinstance(frozen, list):
            return len(frozen) == len(now) and all(map(holds, frozen, now))
        return frozen == now

    frozen = json.loads((samples / "format-1.json").read_text(encoding="utf-8"))
    assert holds(frozen, as_document(load(samples / f"format-1.{form}")))


texts = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=8).map("a{}z".format)


@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(text=texts, number=st.floats(0.001, 1e5))
@example(text="=1+1", number=0.1 + 0.2)
@example(text="</script>&amp;\"'", number=1.234)
@example(text="null", number=1e5)
@example(text="two\nlines 😀", number=0.001)
@example(text="[1]", number=1)
@example(text="_x0041_", number=1)
@example(text="http://x/../y", number=1)
def test_any_text_and_number_survive(tmp_path_factory, text, number):
    folder = tmp_path_factory.mktemp("forms")
    document = {
        "name": text,
        "currency": text,
        "structure": {"floors": 1, "floor_height": number},
        "modules": {text: {"structure": {"min_gap": number}}},
        "equipment": [{"id": text, "name": text, "module": text, "length": number, "width": 1, "height": 1, "cost": 5}],
        "connections": [{"from": text, "to": text, "pipe_cost": number}],
    }
    (source := folder / "p.json").write_text(json.dumps(document))
    plant = load_plant(source, notify=quiet)
    for form in FORMS:
        convert(source, folder / f"q.{form}", notify=quiet)
        assert load_plant(folder / f"q.{form}", notify=quiet) == plant


def test_convert_warns_of_sizes_as_loading_does(write, load, notices):
    text = "structure: {floors: 1, floor_height: 6000}\nequipment: [{id: V, length: 5000, width: 2, height: 0.002}]"
    load(source := write("p.yaml", text))
    converting = []
    convert(source, "p.json", notify=converting.append)
    assert converting == notices
    assert [notice.split(": ")[1] for notice in notices] == ["V, length", "structure.floor_height"]


def test_a_target_is_never_lost(samples, write, tmp_path):
    target = write("p.xlsx", "filled in by hand")
    with pytest.raises(InputError, match="exists already"):
        convert(samples / "format-1.yaml", target)
    with pytest.raises(InputError, match="unknown key"):
        convert(write("bad.yaml", "colour: red"), target, overwrite=True)
    assert target.read_text() == "filled in by hand"
    convert(samples / "format-1.yaml", target, overwrite=True)
    assert load_plant(target).name == "every-key"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.yaml", "p.xlsx"]


@pytest.mark.parametrize(("name", "cause"), [("p.ods", "cannot write this kind"), ("file/p.json", "cannot be written")])
def test_a_target_that_cannot_be_written(samples, write, name, cause):
    write("file", "x")
    with pytest.raises(InputError, match=cause):
        convert(samples / "format-1.yaml", name)


def test_the_graph_holds_the_whole_plant(source, load):
    plant = load(source)
    graph = to_graph(plant)
    line = plant.connections[1]
    assert graph.nodes[line.source]["length"] == plant.items[line.source].length
    assert graph.edges[line.source, line.target, 1]["pipe_cost"] == line.pipe_cost
    assert load(graph) == plant


def test_our_graphml_survives_networkx(samples, tmp_path, load):
    convert(samples / "format-1.yaml", tmp_path / "p.graphml")
    assert load(nx.read_graphml(tmp_path / "p.graphml")) == load(samples / "format-1.yaml")


def test_a_users_own_graph(load, notices, problems):
    graph = nx.Graph(floors=2, floor_height=np.float32(5))
    graph.add_nodes_from([1, 2], length=np.int64(2), width=1, height=1, colour="red")
    graph.add_edge(1, 2, pipe_cost=3)
    assert [(line.source, line.target) for line in load(graph).connections] == [("1", "2")]
    assert len(notices) == 2
    graph.nodes[2]["width"] = float("nan")
    assert problems(graph) == ["graph: 2, width: nan is not a finite number"]


def test_dataframes(configs, load):
    plant = load(configs / "practical.yaml")
    document = as_document(plant)
    equipment, lines = pd.DataFrame(document.pop("equipment")), pd.DataFrame(document.pop("connections"))
    assert plant_from_frames(equipment, lines, **document) == plant
    assert plant_from_frames(equipment.set_index("id").rename_axis("Tag"), lines, **document) == plant
    equipment.loc[1, "width"] = None
    with pytest.raises(InputError, match=r"equipment, row 2, column F \(width\): C-101: width is missing"):
        plant_from_frames(equipment, lines, **document)
