import zipfile
from pathlib import Path

import pytest
import yaml

import plotplan
from plotplan.plant.convert import convert

FLOWSHEETS = Path(__file__).parents[3] / "shared" / "flowsheets"
needs_flowsheets = pytest.mark.skipif(not FLOWSHEETS.is_dir(), reason="other people's flowsheets are not at hand")


@pytest.fixture
def converted(tmp_path, notices):
    def converted(source):
        convert(source, tmp_path / "plant.yaml", notify=notices.append, overwrite=True)
        return yaml.safe_load((tmp_path / "plant.yaml").read_text(encoding="utf-8"))

    return converted


def ends(document):
    return [f"{line['from']} > {line['to']}" for line in document["connections"]]


def sizes(document):
    return {item["id"]: (item["length"], item["width"], item["height"]) for item in document["equipment"]}


def test_dwsim_keeps_recycles_and_parallel_lines_and_invents_no_size(samples, converted, notices):
    document = converted(samples / "recycle.dwxml")
    assert ends(document) == ["P-1 > E-1", "E-1 > C-1", "C-1 > P-1-2", "C-1 > P-1", "C-1 > E-1", "C-1 > E-1"]
    blank = (None, None, None)
    assert sizes(document) == {"P-1": blank, "E-1": blank, "C-1": (1.8, 1.8, 21.5), "P-1-2": blank}
    for said in ("MIX-1, TEE-1 and REC-1", "annotation: duty", "items: feed and product", "becomes P-1-2"):
        assert any(said in notice for notice in notices)


def test_dwxmz_is_the_same_in_a_zip(samples, converted, tmp_path):
    with zipfile.ZipFile(tmp_path / "recycle.dwxmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(samples / "recycle.dwxml", "../../elsewhere.xml")
    assert converted(tmp_path / "recycle.dwxmz") == converted(samples / "recycle.dwxml")


def test_dexpi_follows_pipes_through_fittings(samples, converted, notices):
    document = converted(samples / "tee.xml")
    assert ends(document) == ["T-1 > P-1A", "T-1 > P-1B"]
    assert sizes(document) == {"T-1": (2.4, 2.4, 6), "P-1A": (None, None, None), "P-1B": (None, None, None)}
    for said in ("fittings: HV-1 and tee", "items: L-2"):
        assert any(said in notice for notice in notices)


@needs_flowsheets
@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("C3MR.dwxmz", 47 - 2 - 5),
        ("EthyleneOxideFlowsheet.dwxmz", 14 - 2 - 1),
        ("HDA.dwxmz", 15 - 3 - 2),
        ("C01V04-VER.EX01.xml", 5),
        ("natural-gas.graphml", 23),
    ],
)
def test_real_flowsheets(converted, name, items):
    document = converted(FLOWSHEETS / name)
    assert len(document["equipment"]) == items
    joined = {line[end] for line in document["connections"] for end in ("from", "to")}
    assert joined == sizes(document).keys() - {"Thermal Energy mixer", "COUO-121"}  # these two have only energy streams


@needs_flowsheets
def test_the_reference_diagram_runs_to_a_layout_once_filled_in(converted, load):
    document = converted(FLOWSHEETS / "C01V04-VER.EX01.xml")
    assert ends(document) == [
        "P4711 > H1007",
        "H1007 > T4750",
        "T4750 > P4712",
        "P4712 > T4750",  # through the safety valve
        "P4712 > H1008",
        "H1008 > T4750",
    ]
    document["structure"] = {"floors": 2, "floor_height": 5}
    for entry in document["equipment"] + document["connections"]:
        entry |= {key: 2 for key, value in entry.items() if value is None}
    result = plotplan.solve(load(document), solver="search", time_limit=1)
    assert sorted(result.tables["equipment"]["id"]) == ["H1007", "H1008", "P4711", "P4712", "T4750"]
