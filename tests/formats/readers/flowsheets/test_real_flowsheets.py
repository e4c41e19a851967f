from pathlib import Path

import pytest
from formats.readers.flowsheets.documents import ends, sizes

import plotplan

FLOWSHEETS = Path(__file__).parents[5] / "shared" / "flowsheets"

pytestmark = pytest.mark.skipif(not FLOWSHEETS.is_dir(), reason="other people's flowsheets are not at hand")


def test_both_versions_of_the_reference_diagram_are_one_plant(converted):
    first, second = (converted(FLOWSHEETS / name) for name in ("C01V04-VER.EX01.xml", "C01-dexpi-2.xml"))
    assert (second["equipment"], second["connections"]) == (first["equipment"], first["connections"])


def test_a_vendors_export_of_the_reference_diagram(converted):
    document = converted(FLOWSHEETS / "C01V01-HEX.EX02.xml")
    assert (sizes(document)["T4750"], sizes(document)["H1007"]) == ((2, 2, 4), (2.2, 0.8, None))
    assert sorted(ends(document)) == [  # it swaps the tags of the two pumps, and of the two exchangers
        "H1007 > T4750",
        "H1008 > T4750",
        "P4711 > H1007",
        "P4711 > T4750",
        "P4712 > H1008",
        "T4750 > P4711",
    ]


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("C3MR.dwxmz", 47 - 2 - 5 - 2),  # the last two only add up energy streams
        ("EthyleneOxideFlowsheet.dwxmz", 14 - 2 - 1),
        ("HDA.dwxmz", 15 - 3 - 2),
        ("C01V04-VER.EX01.xml", 5),
        ("C01-dexpi-2.xml", 5),
        ("C01V01-HEX.EX02.xml", 5),
        ("natural-gas.graphml", 23),
    ],
)
def test_real_flowsheets(converted, name, items):
    document = converted(FLOWSHEETS / name)
    assert len(document["equipment"]) == items
    joined = {line[end] for line in document["connections"] for end in ("from", "to")}
    assert joined == sizes(document).keys()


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
    result = plotplan.solve(load(document), solver="search", work_limit=1)
    assert sorted(result.tables["equipment"]["id"]) == ["H1007", "H1008", "P4711", "P4712", "T4750"]
