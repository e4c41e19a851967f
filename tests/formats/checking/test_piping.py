"""Sizes, their prices and the `piping` section, in every form."""

import pandas as pd
import pytest
import yaml
from plants import item
from pytest import approx

from plotplan.errors import InputError
from plotplan.formats.convert import as_document, convert
from plotplan.formats.load import load_plant, plant_from_frames
from plotplan.plant import sizes

PRICES = {"pipe": [{"size": "DN200", "cost": 900}, {"size": '2"', "cost": 200}, {"size": "6 in", "cost": 600}]}
STRUCTURE = {"floors": 1, "floor_height": 5, "min_gap": 1.5}


@pytest.fixture
def write(tmp_path):
    def write(*lines, csv=None, **keys):
        (tmp_path / "lines.csv").write_text(csv or "", encoding="utf-8")
        connections = "lines.csv" if csv else [{"from": "A", "to": "B"} | line for line in lines]
        plant = {"structure": STRUCTURE, "equipment": [item("A"), item("B", module="n")], "connections": connections}
        (tmp_path / "plant.yaml").write_text(yaml.safe_dump({"site": {"module_gap": 6}} | plant | keys))
        return tmp_path / "plant.yaml"

    return write


@pytest.mark.parametrize(
    ("label", "millimetres", "spellings"),
    [
        ("6 in", 168.3, ["6 in", '6"', "6″", "6 inch", "NPS 6", "DN150", "dn 150", "150 mm", "150", "6", "150NB"]),
        ("1-1/2 in", 48.3, ['1-1/2"', "1 1/2 in", '1.1/2"', "1½”", "1.5 in", "1,5", "DN40"]),
        ("3/4 in", 26.7, ['3/4"', "¾", ".75 in", "DN20"]),
        ("24 in", 609.6, ["24", "DN600"]),
        ("60 in", 1524, ["60 in", "DN1500"]),
    ],
)
def test_sizes_as_line_lists_give_them(label, millimetres, spellings):
    [nominal] = set(map(sizes.inches, spellings))
    assert (sizes.label(nominal), 1000 * sizes.outside_diameter(nominal)) == (label, approx(millimetres, abs=0.05))


@pytest.mark.parametrize("size", ["60", "63", "60.3", "48.3", "33.4", "114.3", "168.3 mm", "DN160", "7 in", "15 in"])
def test_what_is_no_standard_size_is_not_taken_for_one(size):
    with pytest.raises(ValueError, match=r"is not a standard .*; an outside diameter goes under diameter"):
        sizes.inches(size)


@pytest.mark.parametrize(
    ("line", "keys", "words"),
    [
        ({"diameter": 4}, {"structure": STRUCTURE | {"min_gap": 5}}, "diameter: 4 m is implausible"),
        ({"size": "12 in", "diameter": 0.05}, {}, "diameter: 0.05 m is less than a bare 12 in pipe"),
        ({"from_height": 30}, {}, "from_height: is above A, so the route ends at its top, 2 m"),
        ({}, {"structure": STRUCTURE | {"min_gap": 0.4}}, "structure.min_gap: no pipe fits between items"),
        ({}, {"piping": {"headroom": 11}}, "no room for a pipe of 0.3 m between piping.headroom, 11 m, and 10 m"),
        ({}, {"piping": {"rack": {"high": 6.2}}}, "no room for a pipe of 0.3 m between piping.rack.low, 6 m, and 6.2"),
        ({"gravity": True}, {"structure": STRUCTURE | {"floors": 2}}, "gravity: does not move items"),
        ({}, {"piping": None}, "piping: is empty, so nothing is routed"),
    ],
)
def test_what_will_cost_routes_is_told_before_solving(write, load, notices, line, keys, words):
    load(write({"pipe_cost": 1} | line, **{"piping": {}} | keys))
    assert [words in notice for notice in notices] == [True]


def test_a_gravity_line_with_its_rule_gives_no_warning(write, load, notices):
    keys = {"structure": STRUCTURE | {"floors": 2}, "elevation": [{"above": "A", "below": "B", "by": 5}]}
    load(write({"pipe_cost": 1, "gravity": True}, piping={}, **keys))
    assert notices == []


def test_a_size_gives_the_price_and_the_diameter_that_are_left_out(write):
    lines = {"size": "DN150"}, {"size": "3 in"}, {"size": '1"', "diameter": 0.5}, {"size": "8 in", "pipe_cost": 1}
    plant = load_plant(write(*lines, prices=PRICES))
    assert [each.pipe_cost for each in plant.connections] == [600, 600, 200, 1]
    assert [each.diameter for each in plant.connections] == approx([0.1683, 0.0889, 0.5, 0.2191], abs=1e-4)


@pytest.mark.parametrize(
    ("line", "keys", "words"),
    [
        ({"pipe_cost": 1, "diameter": -0.2}, {}, "A to B, diameter: must be at least 0.003"),
        ({"pipe_cost": 1, "diameter": 300}, {}, "A to B, diameter: must be at most 5"),
        ({"pipe_cost": 1}, {"piping": {"diameter": 0}}, "piping.diameter: must be at least"),
        ({"size": "10 in"}, {"prices": PRICES}, "size 10 in has no price: the largest in prices.pipe is 8 in"),
        ({"size": "10 in"}, {}, "size 10 in has no price: prices.pipe lists none"),
        ({"size": "large", "pipe_cost": 1}, {}, "size: .*is not a nominal size"),
        ({"size": "large"}, {"prices": PRICES}, "size: 'large' is not a nominal size"),
        ({"size": [6]}, {"prices": PRICES}, "A to B, size: "),
        ({"size": "6"}, {"prices": {"pipe": [{"size": "six", "cost": 1}]}}, "size: 'six' is not a nominal size"),
        ({"size": "6"}, {"prices": {"pipe": [{"size": "6", "cost": -1}]}}, "cost: must be at least 0"),
        ({"size": "6"}, {"prices": {"pipe": [{"size": "6", "cost": "dear"}]}}, "cost: 'dear'"),
        ({"size": "6"}, {"prices": {"pipe": [{"size": "6"}]}}, ": cost is missing"),
        ({"size": "6"}, {"prices": {"pipe": 5}}, "prices.pipe: "),
        ({"size": "40", "pipe_cost": 1}, {}, "may be inches or DN"),
        ({"size": "900 in", "pipe_cost": 1}, {}, "is not between"),
        ({"size": "6"}, {"prices": {"pipe": [*PRICES["pipe"], {"size": "DN150", "cost": 1}]}}, "6 in has a price"),
        ({"pipe_cost": 1}, {"piping": {"rack": {"width": 8}}}, "piping.rack.width: .* keep 6 m apart; raise site"),
        ({"pipe_cost": 1}, {"piping": {"rack": {"low": 12}}}, "piping.rack.high: must be above"),
    ],
)
def test_a_fault_is_named_with_its_place(write, line, keys, words):
    with pytest.raises(InputError, match=rf"plant\.yaml, line \d+.*{words}") as refused:
        load_plant(write(line, **keys))
    assert len(refused.value.problems) == 1


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Size", '"1-1/2"""'), ("Line size (in)", "1.5"), ("NPS", "1 1/2"), ("DN", "40"), ("Size [mm]", "40")],
)
def test_a_line_list_needs_no_prices(write, header, cell):
    text = f"From,To,{header},OD (mm),Gravity\nA,B,{cell},90,yes\n"
    [line] = load_plant(write(csv=text, prices=PRICES, piping={}), notify=pytest.fail).connections
    assert (sizes.inches(line.size), line.pipe_cost, line.diameter, line.gravity) == (1.5, 200, approx(0.09), True)


def test_columns_that_an_earlier_release_ignored_cannot_spoil_a_plant_without_piping(write):
    text = "All dimensions in ft\nFrom,To,Pipe cost,Size,Diameter,Gravity\nA,B,5,TBD,150,0.85\nB,A,5,-,200,0.9\n"
    plant = load_plant(write(csv=text), notify=(notices := []).append)
    assert {(each.size, each.diameter, each.gravity) for each in plant.connections} == {(None, None, False)}
    assert sum("ignored, as not understood" in notice for notice in notices) == 3
    with pytest.raises(InputError) as refused:
        load_plant(write(csv=text, piping={}), notify=len)
    assert len(refused.value.problems) == 5


@pytest.mark.parametrize("form", ["xlsx", "graphml", "json"])
@pytest.mark.parametrize("keys", [{}, {"piping": {}}, {"piping": {"gap": 0.2, "rack": {"cost": 50}}}], ids=str)
def test_every_form_keeps_them(write, form, keys):
    source = write({"size": "6 in", "gravity": True}, {"pipe_cost": 4, "diameter": 0.4}, prices=PRICES, **keys)
    convert(source, target := source.with_suffix(f".{form}"), notify=pytest.fail)
    assert as_document(load_plant(target, notify=pytest.fail)) == as_document(load_plant(source))


def test_prices_may_be_a_file_or_a_frame(write, tmp_path):
    (tmp_path / "prices.csv").write_text("DN,Price (USD/m)\n50,200\n150,600\n")
    assert load_plant(write({"size": "4 in"}, prices={"pipe": "prices.csv"})).connections[0].pipe_cost == 600
    frames = pd.DataFrame([item("A"), item("B")]), pd.DataFrame([{"from": "A", "to": "B", "size": "DN50"}])
    plant = plant_from_frames(*frames, structure=STRUCTURE, prices={"pipe": pd.DataFrame(PRICES["pipe"])})
    assert plant.connections[0].pipe_cost == 200


@pytest.mark.parametrize(("header", "size"), [("Size", "4 in"), ("Size", "DN100"), ("NPS", "4"), ("Size", "1½")])
def test_a_price_that_is_not_filled_in_is_not_passed_over(write, tmp_path, header, size):
    (tmp_path / "prices.csv").write_text(f"{header},Cost\n1,200\n{size},\n6,600\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"^\S*prices\.csv, line 3, column B \(Cost\): prices.pipe: cost is missing$"):
        load_plant(write({"size": "4 in"}, prices={"pipe": "prices.csv"}))


def test_headings_and_totals_among_the_prices_are_passed_over(write, tmp_path):
    (tmp_path / "prices.csv").write_text("Size,Cost\nCarbon steel,\n2 in,200\n6 in,600\nTotal,800\n")
    plant = load_plant(write({"size": "4 in"}, prices={"pipe": "prices.csv"}), notify=(notices := []).append)
    assert [price.cost for price in plant.prices.pipe] == [200, 600]
    assert [notice.split("ignored, as ")[1] for notice in notices] == [
        "a heading or note: 'Carbon steel'",
        "a row of totals",
    ]


SHEETS = {
    "Settings": [["floors", 1], ["floor_height", 5]],
    "Equipment": [["Tag", "Length", "Width", "Height"], ["A", 1, 1, 1], ["B", 1, 1, 1]],
    "Lines": [["From", "To", "Pipe cost", "Size"], ["A", "B", 5, "2 in"]],
}


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        *((title, [["Ask the vendor"], ["Steel", 5]]) for title in ("Pipe prices", "Features", "Fence", "Upwind")),
        ("Pipe prices", [["Material", "Price"], ["Carbon steel", 200]]),
        ("Pipe prices", [["Size", "Schedule", "Price"], ["2 in", 40, 200], ["2 in", 80, 300]]),
        ("Pipe prices", [["From", "To", "Pipe cost"], ["A", "B", 200]]),
    ],
)
def test_a_sheet_that_an_earlier_release_ignored_cannot_spoil_a_plant(workbook, load, notices, title, rows):
    assert load(workbook(**SHEETS)) == load(workbook(**SHEETS, **{title: rows}))
    assert f"sheet {title}" in notices[0]


def test_but_prices_that_a_line_needs_must_be_sound(workbook):
    lines, prices = [["From", "To", "Size"], ["A", "B", "2 in"]], [["Size", "Price"], ["2 in", 200], ["DN50", 300]]
    book = workbook(**SHEETS | {"Lines": lines, "Pipe prices": prices})
    with pytest.raises(InputError, match=r"sheet Pipe prices, row 3.*2 in has a price already"):
        load_plant(book)


def test_a_size_is_needed_only_by_a_line_without_a_price(write):
    text = "From,To,Pipe cost,Size\nA,B,5,TBD\nB,A,,{}\n"
    plant = load_plant(write(csv=text.format("2 in"), prices=PRICES), notify=len)
    assert [line.pipe_cost for line in plant.connections] == [5, 200]
    with pytest.raises(InputError, match=r"^\S*lines\.csv, line 3.*'TBD' is not a nominal size[^\n]*$"):
        load_plant(write(csv=text.format("TBD"), prices=PRICES), notify=len)


BY_CLASS = {"pipe": [{"size": "12 in", "cost": 100}, {"size": "6 in", "cost": 500, "class": "SS"}]}
ONLY_SS = {"pipe": BY_CLASS["pipe"][1:]}


@pytest.mark.parametrize(
    ("line", "cost", "notice"),
    [
        ({"size": "4 in", "class": "ss"}, 500, None),
        ({"size": "4 in"}, 100, None),
        ({"size": "4 in", "class": "SS", "pipe_cost": 7}, 7, None),
        (
            {"size": "8 in", "class": "SS"},
            100,
            "'SS' is priced only up to 6 in, so 8 in takes the price without a class",
        ),
        ({"size": "4 in", "class": "S5"}, 100, "'S5' takes the prices without a class, while no line has the class SS"),
    ],
)
def test_a_price_by_class(write, load, notices, line, cost, notice):
    assert load(write(line, prices=BY_CLASS)).connections[0].pipe_cost == cost
    assert [each.partition("class: ")[2] for each in notices] == [notice] * bool(notice)


@pytest.mark.parametrize(
    ("line", "prices", "cause"),
    [
        ({"size": "8 in", "class": "SS"}, ONLY_SS, "the largest in prices.pipe for class SS is 6 in"),
        ({"size": "4 in", "class": "SS1"}, ONLY_SS, "prices.pipe lists none for class SS1 (did you mean SS?)"),
        ({"size": "4 in"}, ONLY_SS, "prices.pipe lists none without a class"),
        ({"pipe_cost": 1}, {"pipe": ONLY_SS["pipe"] * 2}, "6 in has a price in class SS already"),
        (
            {"pipe_cost": 1, "insulation": 50},
            {},
            "at most 0.5, not 50; it is in metres, unless the value or its header",
        ),
        ({"pipe_cost": 1, "clas": "SS"}, {}, "unknown key (did you mean class?)"),
    ],
)
def test_faults_of_classes_and_insulation(write, problems, line, prices, cause):
    [problem] = problems(write(line, prices=prices))
    assert "plant.yaml, line" in problem and cause in problem
