import pytest

CLEAN = """\
id,length,width,height,cost,rotatable
007,3.61,2.5,4.6,195000,true
NO,1.524,1,9,1200.5,false
1E5,18,6,3,900,true
"""


@pytest.fixture
def plant_with(write):
    def plant_with(equipment, lines="from,to,pipe_cost\n007,NO,1\nNO,1E5,1"):
        write("equipment.csv", equipment), write("lines.csv", lines)
        return write(
            "p.yaml", "structure: {floors: 2, floor_height: 5}\nequipment: equipment.csv\nconnections: lines.csv"
        )

    return plant_with


SAME_AS_CLEAN = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons, decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("195000", "195.000"),
    "thousands": CLEAN.replace("195000", '"195,000"').replace("1200.5", "1 200.5"),
    "exponent": CLEAN.replace("900", "9e2"),
    "currency signs": CLEAN.replace("195000", '"$195,000"').replace("900", "900 USD"),
    "title, gaps, trailing columns": "Equipment list, rev. 3\n,,\n" + CLEAN.replace("\n", ",,\n\n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("NO", ' "NO" '),
    "yes and no": CLEAN.replace("true", "Yes").replace("false", "FALSE"),
    "synonyms": CLEAN.replace("id,length,width,height,cost", "Item No., LENGTH ,Depth,Height:,Purchase_Cost"),
    "width by depth": CLEAN.replace("id,length,width", "Tag,Depth,Width"),
    "other order": "\n".join(",".join(reversed(row.split(","))) for row in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("1E5", CLEAN.splitlines()[0] + "\n1E5"),
    "units in headers": "id,Length (mm),width_cm,Height [m],Cost (k$),rotatable\n"
    "007,3610,250,4.6,195,y\nNO,1524,100,9,1.2005,n\n1E5,18000,600,3,0.9,\n",
    "units in a row": CLEAN.replace("rotatable\n", "rotatable\n,m,(cm),m,USD,-\n")
    .replace(",2.5,", ",250,")
    .replace(",1,", ",100,")
    .replace(",6,", ",600,"),
    "units in cells": CLEAN.replace("1.524", "5 ft").replace("3.61", "3610mm"),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_as_people_save_and_type_it(plant_with, load, notices, form):
    clean = load(plant_with(CLEAN))
    assert [(item.id, item.length, item.cost) for item in clean.equipment[:2]] == [
        ("007", 3.61, 195000),
        ("NO", 1.524, 1200.5),
    ]
    assert load(plant_with(SAME_AS_CLEAN[form])) == clean
    assert not notices


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Kühler Größe 2, 40 °C", "cp1252"),
        ("Pompe à eau", "cp1252"),
        ("압축기", "cp949"),
        ("프로판 흡입 드럼", "cp949"),
        ("Насос сырья", "cp1251"),
    ],
)
def test_code_pages_are_read_and_named(plant_with, load, notices, name, encoding):
    text = CLEAN.replace("rotatable", "rotatable,name").replace("false", f'false,"{name}"')
    assert load(plant_with(text.encode(encoding))).items["NO"].name == name
    assert f"read as {encoding}" in notices[0]


def test_extra_columns_get_one_notice(plant_with, load, notices):
    text = "".join(f"{row},x,y,1\n" for row in CLEAN.splitlines()).replace("x,y,1", "Vendor,Material,Clearence", 1)
    plant, clean, own = (
        load(plant_with(text)),
        load(plant_with(CLEAN)),
        {"Vendor": "x", "Material": "y", "Clearence": 1},
    )
    assert plant == clean.replace(equipment=tuple(item.replace(attributes=own) for item in clean.equipment))
    assert notices == [
        "equipment.csv, line 1: ignored in the layout, and kept as attributes: "
        "'Vendor', 'Material' and 'Clearence' (did you mean clearance?)"
    ]


def test_a_line_list_keeps_its_own_length_and_total_cost_out(plant_with, load):
    lines = "Line No.,From Tag,To Tag,Length (m),Cost,Cost ($/ft)\nL-1,007,NO,55,9999,30.48\nL-2,NO,1E5,5,9,0"
    line = load(plant_with(CLEAN, lines)).connections[0]
    assert (line.name, line.pipe_cost) == ("L-1", 100)


def test_a_row_of_totals_is_no_item(plant_with, load, notices):
    assert len(load(plant_with(CLEAN + "Total,23.1,9.5,16.6,197100.5,")).equipment) == 3
    assert notices == ["equipment.csv, line 5: ignored, as a row of totals"]


def test_a_diameter_stands_in_for_empty_sides(plant_with, load):
    plant = load(plant_with("Tag,Diameter (mm),Length,Height\n007,2400,,9\nNO,1500,6,2\n1E5,1000,-,1"))
    assert [(item.length, item.width) for item in plant.equipment] == [(2.4, 2.4), (6, 1.5), (1, 1)]


def test_blocks_and_floors_in_columns(plant_with, load):
    text = "id;length;width;height;floors;at.x (ft);dow.material;dow.penalties.access\n"
    plant = load(plant_with(text + "007;1;1;1;1-2;10;LPG;0,2\nNO;1;1;1;2\n1E5;1;1;1;1, 2"))
    item = plant.items["007"]
    assert (item.at.x, item.dow.material, item.dow.penalties) == (3.048, "LPG", {"access": 0.2})
    assert [item.floors for item in plant.equipment] == [(1, 2), (2,), (1, 2)]


@pytest.mark.parametrize(
    ("lines", "cost"),
    [
        ('from,to,pipe_cost\n007,NO,"1,234"\nNO,1E5,2.5', 1234),
        ('from,to,pipe_cost\n007,NO,"1,234"\nNO,1E5,"2,5"', 1.234),
        ("from,to,pipe_cost\n007,NO,1.234\nNO,1E5,2", 1.234),
        ("from;to;pipe_cost;to_height\n007;NO;1.234;0,5\nNO;1E5;2", 1234),
        ('from,to,pipe_cost\n007,NO,"$1,234"\nNO,1E5,2', 1234),
        ('from,to,pipe_cost\n007,NO,"1,234"', 1234),
        ("from;to;pipe_cost\n007;NO;1.234", 1234),
    ],
)
def test_other_numbers_settle_a_separator(plant_with, load, lines, cost):
    assert load(plant_with(CLEAN, lines)).connections[0].pipe_cost == cost


@pytest.mark.parametrize(
    "lines",
    [
        "from,to,pipe_cost\n007,NO,€1.234",
        "from;to;pipe_cost\n007;NO;1,234\n007;NO;1,5\n007;NO;1.5",
    ],
)
def test_an_unsettled_separator_names_its_cell(plant_with, problems, lines):
    (problem,) = problems(plant_with(CLEAN, lines))
    assert problem.startswith("lines.csv, line 2, column C (pipe_cost): connection 007 to NO, pipe_cost:")
    assert problem.endswith("write 1234 or 1.2340")


def one_item(header, cell, delimiter=","):
    rows = [["id", "length", "width", "height", header], ["007", "1", "1", "1", f'"{cell}"']]
    return "\n".join(map(delimiter.join, rows)), "from,to,pipe_cost"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("header", ["Cost", "Price (USD)"])
def test_a_cost_has_no_three_decimals(plant_with, load, header, delimiter):
    assert load(plant_with(*one_item(header, "120,000", delimiter))).equipment[0].cost == 120_000


@pytest.mark.parametrize(("cell", "delimiter"), [("1,234", ","), ("1.234", ";")])
@pytest.mark.parametrize("header", ["Cost (k$)", "Cost (MUSD)", "Weight (t)", "Clearance"])
def test_other_amounts_may_have_three_decimals(plant_with, problems, header, cell, delimiter):
    (problem,) = problems(plant_with(*one_item(header, cell, delimiter)))
    assert problem.startswith(f"equipment.csv, line 2, column E ({header}): 007")
    assert problem.endswith("write 1234 or 1.2340")


@pytest.mark.parametrize(
    "header", ["Dry weight (t)", "Weight (dry) (t)", "Empty Wt. [t]", "Oper. wt (t)", "ShippingWeight_t", "Wgt (t)"]
)
def test_weights_by_other_names(plant_with, load, header):
    assert load(plant_with(*one_item(header, "2.5"))).equipment[0].weight == 2500


@pytest.mark.parametrize("other", ["Dry weight", "Wgt", "Oper. weight"])
def test_the_operating_weight_comes_first(plant_with, load, notices, other):
    text = f"Eqpt. No.,length,width,height,{other},Operating weight\n007,1,1,1,5,9"
    assert load(plant_with(text, "from,to")).items["007"].weight == 9
    assert f"ignored in the layout, and kept as attributes: '{other}'" in notices[0]


@pytest.mark.parametrize(
    "ends",
    ["LineFrom,LineTo", "Line From,Line To", "From Equip. No.,To Equip. No.", "PIPE_FROM,PIPE_TO", "Origin,Dest."],
)
def test_the_ends_of_a_line_by_other_names(plant_with, load, ends):
    [line] = load(plant_with(CLEAN, f"Line Nr.,{ends},Pipe cost\nL-1,007,NO,1")).connections
    assert (line.name, line.source, line.target) == ("L-1", "007", "NO")


@pytest.mark.parametrize("header", ["Area", "Unit", "Plant area", "Unit No."])
def test_a_column_that_may_name_modules_says_how_to_make_it_so(plant_with, load, notices, header):
    assert load(plant_with(*one_item(header, "Reaction"))).equipment[0].module is None
    advice = "if it names each item's module, rename it Module"
    assert notices == [f"equipment.csv, line 1, column E ({header}): '{header}' is ignored; {advice}"]


def test_beside_a_module_column_an_area_is_not_needed(plant_with, load, notices):
    load(plant_with("id,length,width,height,Module,Area\n007,1,1,1,m,North", "from,to"))
    assert notices == ["equipment.csv, line 1: ignored in the layout, and kept as attributes: 'Area'"]


def test_spaces_within_quotes_are_kept(plant_with, load):
    assert load(plant_with(*one_item("name", '6"" , or 8"" \nlater'))).equipment[0].name == '6" , or 8" \nlater'


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3.61", "3,61", "line 2, column G: '007': the row has more cells than the header"),
        ("3.61", '"3.61', "line 2: a quote is not closed"),
        ("3.61", "", "line 2, column B (length): 007: length is missing"),
        ("3.61", "3-4", "'3-4' is not a number"),
        ("3.61", "10²", "'10²' is not a number"),
        ("3.61", "3 kg", "'3 kg' is not a number in m"),
        ("3.61", "1.2.3", "is not a number"),
        ("length", "length (yd)", "column B (length (yd)): the unit 'yd' is not known"),
        ("cost", "cost (lakh)", "the unit 'lakh' is not known"),
        ("cost", "Length (ft)", "'length' and 'Length (ft)' both give length"),
        ("cost", "dow.materail", "did you mean dow.material?"),
        ("id,", "thing,", "no header row names id"),
    ],
)
def test_nothing_is_misread(plant_with, problems, old, new, cause):
    assert any(cause in problem for problem in problems(plant_with(CLEAN.replace(old, new))))


def test_tables_lie_beside_the_plant_file(plant_with, load, problems, tmp_path, monkeypatch):
    plant_with(CLEAN)
    monkeypatch.chdir(tmp_path.parent)
    assert len(load(tmp_path / "p.yaml").equipment) == 3
    (tmp_path / "lines.csv").unlink()
    (problem,) = problems(tmp_path / "p.yaml")
    assert "lines.csv: no such file (named in" in problem
