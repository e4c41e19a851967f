"""The user's own columns, and the other keys that only label things, in every form."""

import json
from datetime import date

import networkx as nx
import pandas as pd
import pytest
from plants import item, line

from plotplan.formats import limits
from plotplan.formats.attributes import in_column_order
from plotplan.formats.convert import as_document, convert
from plotplan.formats.load import plant_from_frames
from plotplan.plant.graph import to_graph
from plotplan.plant.schema import Plant

STRUCTURE = {"floors": 1, "floor_height": 5}
START = "structure: {floors: 1, floor_height: 5}\nequipment: "
AWKWARD = {"Length": "=1+1", "Qty": 3, "Unit": "mm", "<<": "101", "a.b": 1e-5, "압력": "<r>&</r>", "item": "7"}
AWKWARD |= {"attributes": "All dimensions in ft", "null": "null", "Rev": "1.10", "penalties": -0.5, "On": "yes"}
LABELLED = {
    "name": "labelled",
    "structure": STRUCTURE,
    "title_block": {"project": "가스", "number": "007", "revision": "0", "size": "ANSI D"},
    "prices": {"pipe": [{"size": "4 in", "cost": 1}, {"size": "6 in", "cost": 5, "class": "150"}]},
    "site": {"crs": "EPSG:32640", "features": [{"id": "TP", "x": 50, "y": 0, "attributes": {"Owner": "Grid"}}]},
    "types": {"ball": {"shape": "sphere"}},
    "equipment": [
        item("A", shape="air-cooler", attributes=AWKWARD),
        item("B", type="ball", attributes={"Qty": "TBD"}),
    ],
    "connections": [
        {"from": "A", "to": "B", "size": "4 in", "class": "150", "service": "Gas", "insulation": 0.05},
        line("B", "TP", attributes={"Service": "x", "Insulation": 50}),
    ],
}


@pytest.fixture
def kept(write, load):
    def kept(header, *rows, mark=","):
        lines = [f"Tag,Length,Width,Height,{header}", *(f"V-{k},1,1,1,{row}" for k, row in enumerate(rows))]
        write("items.csv", "\n".join(text.replace(",", mark, 4) for text in lines))
        return [each.attributes for each in load(write("p.yaml", START + "items.csv")).equipment]

    return kept


def test_they_survive_each_form_in_turn(write, load, notices):
    plant = load(source := write("p.json", json.dumps(LABELLED)))
    assert (plant.items["A"].attributes, plant.connections[0].pipe_cost) == (AWKWARD, 5)
    for form in ("xlsx", "graphml", "yaml", "json"):
        convert(source, source := f"q.{form}", notify=notices.append)
        assert load(source) == plant, form
    assert load(to_graph(plant)) == load(nx.read_graphml("q.graphml")) == plant
    assert as_document(Plant.model_validate_json(plant.model_dump_json(exclude_none=True))) == as_document(plant)
    document = as_document(plant)
    frames = [pd.DataFrame(document.pop(key)) for key in ("equipment", "connections")]
    document["site"]["features"] = pd.DataFrame(document["site"]["features"])
    frames[1].insert(0, "name", None)
    assert plant_from_frames(*frames, notify=notices.append, **document) == plant
    assert not notices


def test_numbers_in_csv_are_numbers_and_codes_are_text(kept):
    numbers, codes = ["12.50", "-3", "1e-4", "0"], ["007", "1E5", "1.200.300", "3 kW", "nan", "12345678901234567"]
    assert [each["X"] for each in kept("X", *numbers, *codes)] == [*map(float, numbers), *codes]
    assert kept("X", "1 000,5", "1.234", "", mark=";") == [{"X": 1000.5}, {"X": 1234}, None]


def test_repeated_and_hostile_headers(kept):
    [own] = kept(f"Note,Note,Note (2),a\tb,a\u200eb,=cmd(),{'h' * 300},{'h' * 301}", f"1,2,3,4,5,6,7,{'v' * 3000}")
    assert [*own][:6] == ["Note", "Note (2)", "Note (2) (2)", "a b", "a b (2)", "=cmd()"]
    assert len(own) == 8 and max(map(len, own)) == 100 and [*own.values()][-1] == "v" * limits.TEXT_LENGTH


def test_columns_beyond_the_limits_are_left_out(kept, notices, monkeypatch):
    [own] = kept(",".join(f"c{k}" for k in range(102)), ",".join("x" * 102))
    assert len(own) == 100 and notices[-1].endswith("of their values: 'c100' and 'c101'")
    monkeypatch.setattr(limits, "ATTRIBUTE_VALUES", 3)
    assert kept("P,Q", "1,2", "3,4") == [{"P": 1}, {"P": 3}]


def test_a_workbook_keeps_its_types(workbook, load):
    header = ["Tag", "Length", "Width", "Height", "Qty", "Unit cost", "Total cost", "Area", "kW", "Due", "Spare", "Sum"]
    rows = [header, ["P-1A/B", 1, 1, 1, 2, 5, 10, "100", 7.5, date(2030, 1, 2), True]]
    source = workbook(
        lambda sheet: sheet.write_formula(1, 11, "=1/0", None, "#DIV/0!"),
        Equipment=rows,
        Settings=[*STRUCTURE.items()],
    )
    own = {"Area": "100", "kW": 7.5, "Due": "2030-01-02", "Spare": "TRUE"}
    assert [each.attributes for each in load(source).equipment] == [own, own]


def test_a_column_is_named_by_all_that_stands_over_it(write, load):
    write("items.csv", "Tag,Dimensions,,,Pressure,\n,Length,Width,Height,Design,Test\n,m,m,m,barg,barg\nV,1,1,1,10,15")
    own = load(write("p.yaml", START + "items.csv")).items["V"].attributes
    assert own == {"Pressure Design (barg)": 10, "Pressure Test (barg)": 15}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("vendor: Acme", "V, vendor: unknown key"),
        ("atributes: {Vendor: Acme}", "did you mean attributes?"),
        ("attributes: Acme", "must be names with values, such as {Vendor: Acme}"),
        ("attributes: {Vendor: [A, B]}", "'Vendor' must be text or a number, not a list"),
    ],
)
def test_a_plant_file_takes_them_only_under_their_key(write, problems, keys, cause):
    [problem] = problems(write("p.yaml", START + f"[{{id: V, length: 1, width: 1, height: 1, {keys}}}]"))
    assert cause in problem


def test_columns_keep_their_order_where_cells_are_empty():
    assert in_column_order([["a", "c"], ["b", "c", "d"], ["a", "b"]]) == ["a", "b", "c", "d"]
