"""Access, sides, frequencies, classes and shapes in lists, which may use the same names for other things."""

import zipfile

import pytest
import xlsxwriter

ITEMS = "Tag,Length,Width,Height\nA-1,4,1,1\nB-1,4,1,1\n"
LINES = "From,To,Pipe cost\nA-1,B-1,5\n"
LIFE = "risk: {years: 25}"
SETTINGS = [["floors", 1], ["floor height", 5]]


@pytest.fixture
def lists(write):
    def lists(items=ITEMS, lines=LINES, settings=""):
        write("items.csv", items)
        write("lines.csv", lines)
        text = "structure: {floors: 1, floor_height: 5}\nequipment: items.csv\nconnections: lines.csv\n"
        return write("p.yaml", text + settings)

    return lists


def items_with(header, first, second=""):
    return f"Tag,Length,Width,Height,{header}\nA-1,4,1,1,{first}\nB-1,4,1,1,{second}\n"


@pytest.mark.parametrize(
    ("header", "cell", "depths"),
    [
        ("Tube pull", "110%", (4.4, 0, 0, 0)),
        ("Bundle pull (m)", '"112,5 %"', (4.5, 0, 0, 0)),
        ("Tube pull length (mm)", "6000", (6, 0, 0, 0)),
        ("Tube pull (%)", "50", (2, 0, 0, 0)),
        ("Access back", "8 ft", (0, 0, 2.4384, 0)),
        ("Access,Left access", "Crane,1", (0, 1, 0, 0)),
        ("Tube pull", "Yes", (0, 0, 0, 0)),
        ("Tube pull (Y/N)", "1", (0, 0, 0, 0)),
    ],
)
def test_access(lists, load, header, cell, depths):
    assert load(lists(items_with(header, cell))).items["A-1"].access_depths == pytest.approx(depths)


@pytest.mark.parametrize(
    ("header", "cell", "settings", "frequency"),
    [
        ("Frequency (1/yr)", "1e-4", LIFE, 1e-4),
        ("frequency_per_year", "60", LIFE, 60),
        ("Events per year", "0.5", LIFE, 0.5),
        ("Frequency", "0.001", LIFE, 0.001),
        ("Frequency,Frequency (per year)", "50,0.1", LIFE, 0.1),
        ("Frequency", "50", LIFE, None),
        ("Frequency (Hz)", "50", "", None),
        ("Frequency", "2", "", None),
        ("Frequency (1/yr)", "0.1", "", None),
        ("Frequency", "monthly", "", None),
        ("Frequency (years)", "4", LIFE, None),
    ],
)
def test_frequency(lists, load, notices, header, cell, settings, frequency):
    assert load(lists(items_with(header, cell), settings=settings)).items["A-1"].frequency == frequency
    assert frequency or "ignored" in notices[0]


@pytest.mark.parametrize("units", [",mm,mm,mm,Hz,%", ",[mm],[mm],[mm],[Hz],[%]"])
def test_a_row_of_units(lists, load, units):
    items = f"Tag,Length,Width,Height,Frequency,Tube pull\n{units}\nA-1,4000,900,900,25,50\nB-1,900,900,900,,\n"
    item = load(lists(items, settings=LIFE)).items["A-1"]
    assert (item.length, item.frequency, item.access.front) == (4, None, "50%")


def test_sides_under_one_label(lists, load):
    items = "Tag,Length,Width,Height,Access (mm),\n,,,,Front,Back\nA-1,4,1,1,3000,500\nB-1,4,1,1,,\n"
    assert load(lists(items)).items["A-1"].access_depths == (3, 0, 0.5, 0)


@pytest.mark.parametrize(
    ("lines", "read"),
    [
        ("From,To,Pipe cost,From side,To side,Drop (mm)\nA-1,B-1,5,Top,LEFT,500", ("top", "left", 0.5)),
        ("From,To,Pipe cost,From side,To side,Pressure drop\nA-1,B-1,5,Shell,top,0.5", (None, "top", None)),
        ("From,To,Pipe cost,Drop (bar)\nA-1,B-1,5,0.5", (None, None, None)),
        ("From,To,Pipe cost,Drop\nA-1,B-1,5,0.5 bar", (None, None, None)),
        (",,,Pressure (bar),\nFrom,To,Pipe cost,Design,Drop\nA-1,B-1,5,10,0.5", (None, None, None)),
    ],
)
def test_lines(lists, load, lines, read):
    [line] = load(lists(lines=lines)).connections
    assert (line.from_side, line.to_side, line.drop) == read


def test_what_was_meant_for_us_is_an_error(lists, problems):
    [problem] = problems(lists(lines="From,To,Pipe cost,From side\nA-1,B-1,5,frnt"))
    assert "lines.csv, line 2, column D" in problem and "did you mean front" in problem
    assert "is not a number" in problems(lists(items_with("Tube pull", "Yes"), settings=LIFE))[0]
    assert "is not a number" in problems(lists(items_with("access.front", "Yes")))[0]
    assert (
        "risk.years: is missing"
        in problems(lists(items_with("Frequency (1/yr)", "0.1"), settings="rows: [[A-1, B-1]]"))[0]
    )


def test_a_list_takes_sizes_and_access_from_a_table_of_types(lists, load, write):
    write("types.csv", "Type;Diameter (mm);Height;Tube pull\ndrum;1500;2,5;3\n")
    plant = load(lists("Tag,Type,Tube pull\nA-1,drum,-\nB-1,drum,0\n", settings="types: types.csv"))
    assert [(item.width, item.height, item.access.front) for item in plant.equipment] == [(1.5, 2.5, 3), (1.5, 2.5, 0)]


def test_a_cell_formatted_as_a_percentage(tmp_path, load):
    rows = [["Tag", "Length", "Width", "Height", "Tube pull (m)"], ["A-1", 4, 1, 1], ["B-1", 4, 1, 1, 1.1]]
    with xlsxwriter.Workbook(source := tmp_path / "plant.xlsx") as book:
        percent = book.add_format({"num_format": "0.0%"})
        for name, table in (("Equipment", rows), ("Settings", SETTINGS)):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(table):
                sheet.write_row(number, 0, row)
        book.worksheets()[0].write_number(1, 4, 1.1, percent)
    assert [item.access.front for item in load(source).equipment] == ["110%", 1.1]


def test_a_percentage_in_ods(samples, lists, load):
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(value):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    def number(kind, count):
        repeated = f'table:number-columns-repeated="{count}"'
        return f'<table:table-cell office:value-type="{kind}" office:value="1.1" {repeated}/>'

    rows = row(*map(text, ["Tag", "Length", "Width", "Height", "Tube pull"]))
    rows += row(text("A-1"), number("float", 3), number("percentage", 1)) + row(text("B-1"), number("float", 4))
    source = lists()
    with zipfile.ZipFile(samples / "format-1.ods") as sample, zipfile.ZipFile("items.ods", "w") as book:
        start = sample.read("content.xml").decode().partition("<office:spreadsheet")[0]
        sheet = f'<office:spreadsheet><table:table table:name="Equipment">{rows}</table:table></office:spreadsheet>'
        book.writestr("content.xml", f"{start}{sheet}</office:body></office:document-content>")
        for name in ("mimetype", "META-INF/manifest.xml"):
            book.writestr(name, sample.read(name))
    source.write_text(source.read_text().replace("items.csv", "items.ods"))
    assert [item.access.front for item in load(source).equipment] == ["110%", 1.1]


def test_sheets_that_only_share_a_title_are_ignored(workbook, load, notices):
    sheets = {"Types": [["Type", "Description"], ["fan", "Fans"]], "Scenarios": [["Name", "Flow"], ["Summer", 5]]}
    items = [row.split(",") for row in ITEMS.split()]
    plant = load(workbook(Equipment=items, Settings=SETTINGS, Rows=[["a", "b"]], **sheets))
    assert not plant.types and sum("not read as" in notice for notice in notices) == 3


def test_problems_name_their_sheets(workbook, problems):
    source = workbook(
        Equipment=[["Tag", "Type"], ["A-1", "pump"], ["B-1", "pump"]],
        Settings=SETTINGS,
        Types=[["Type", "Length", "Width", "Height"], ["pump", -1, 1, 1], ["pump", 1, 1, 1]],
        Rows=[["Item 1", "Item 2"], ["A-1", "B-2"]],
        Scenarios=[["Item", "Scenario", "Exposure radius", "Damage factor"], ["pump", "fire", 5, 1]],
    )
    assert [problem.partition("sheet ")[2] for problem in problems(source)] == [
        "Rows, row 2, column B (Item 2): rows: there is no item B-2 (did you mean B-1?)",
        "Scenarios, row 2: scenarios: there is no item pump; a type goes under For type",
        "Types, row 2, column B (Length): types.pump.length: must be at least 0.001, not -1",
        "Types, row 3, column A (Type): types.pump: duplicate type; an earlier row has it too",
    ]


def lines_with(header, *cells):
    return f"From,To,Pipe cost,{header}\n" + "".join(f"A-1,B-1,5,{each}\n" for each in cells)


@pytest.mark.parametrize(
    ("header", "cells", "read"),
    [
        ("Service", "Gas", ("Gas", "Gas", None)),
        ("Service,Line tag", "Gas,L-1", ("Gas", "Gas", None)),
        ("Line No.,Service,Class", "L-1,Gas,150", ("L-1", "Gas", "150")),
        ("Fluid code,Piping spec", "PG,A1A", (None, "PG", "A1A")),
        ("Class,Pipe class", "300#,A1A", (None, None, "A1A")),
        ("Name,Service,Class,Insulation class", "L-1,-,n/a,H", ("L-1", None, None)),
    ],
)
def test_service_and_class(lists, load, header, cells, read):
    [line] = load(lists(lines=lines_with(header, cells))).connections
    assert (line.name, line.service, line.piping_class) == read


@pytest.mark.parametrize(
    ("header", "cells", "settings", "read"),
    [
        ("Insulation (mm)", ["50", "-"], "", [0.05, 0]),
        ("Insul. thk (in)", ["2", "1 1/2"], "", [0.0508, 0.0381]),
        ("Insulation", ["50 mm", "PP"], LIFE, [0.05, "PP"]),
        ("Insulation", ["H", "Yes"], "", ["H", "Yes"]),
        ("Insulation", ["50", "0.5"], "", ["50.0", "0.5"]),
        ("Insulation", ["2 x 25", "-1"], "", ["2 x 25", "-1.0"]),
        ("Insulation type,Insulation thickness mm", ["H,40"], LIFE, [0.04]),
    ],
)
def test_insulation_is_a_thickness_or_an_attribute(lists, load, header, cells, settings, read):
    lines = load(lists(lines=lines_with(header, *cells), settings=settings)).connections
    assert [line.insulation or str((line.attributes or {}).get("Insulation", "")) or 0 for line in lines] == read


def test_a_header_of_two_rows_tells_one_class_from_another(lists, load):
    lines = "From,To,Pipe cost,Insulation,,Line data\n,,,Class,Thickness (mm),Class\nA-1,B-1,5,H,40,A1A"
    [line] = load(lists(lines=lines)).connections
    assert (line.piping_class, line.insulation, line.attributes) == ("A1A", 0.04, {"Insulation Class": "H"})


def test_a_row_that_only_gives_the_units_of_such_columns(lists, load):
    items = items_with("Frequency,Shape", "50,", ",").replace("\n", "\n,,,,Hz,-\n", 1)
    plant = load(lists(items, lines_with("Insulation", "50").replace("\n", "\n,,,mm\n", 1)))
    assert ([*plant.items], plant.connections[0].insulation) == (["A-1", "B-1"], 0.05)


def test_a_row_of_totals_under_lines_that_are_priced_by_size(lists, load):
    lines = "Line,From,To,Size,Insulation (mm)\nL-1,A-1,B-1,4 in,50\nTotal,,,,50"
    assert len(load(lists(lines=lines, settings="prices: {pipe: [{size: 4 in, cost: 1}]}")).connections) == 1


def test_insulation_without_its_unit_is_an_error_where_it_is_meant_for_us(lists, problems):
    [problem] = problems(lists(lines=lines_with("Insulation", "50"), settings=LIFE))
    assert "lines.csv, line 2, column D (Insulation)" in problem and "it is in metres" in problem


@pytest.mark.parametrize(
    ("prices", "settings", "cost"),
    [
        ("Size,Cost,Class\n4 in,1,CS\n6 in,2,SS", "", 1),  # as in release 1.1
        ("Size,Cost,Class\n4 in,1,CS\n6 in,2,SS", LIFE, 2),
        ("Size,Cost,prices.pipe.class\n4 in,1,CS\n6 in,2,SS", "", 2),
        ("Size,Cost,Piping class\n4 in,1,\n4 in,3,SS", "", 3),
    ],
)
def test_a_class_in_a_price_list(lists, load, write, notices, prices, settings, cost):
    write("prices.csv", prices)
    source = lists(lines="From,To,Size,Class\nA-1,B-1,4 in,SS", settings="prices: {pipe: prices.csv}\n" + settings)
    assert load(source).connections[0].pipe_cost == cost
    assert any("name the column prices.pipe.class" in notice for notice in notices) == (cost == 1)


def test_frequencies_without_the_plants_life(lists, load, problems, notices, write):
    items = items_with("Exposure radius,Damage factor,Frequency (1/yr)", "9,0.5,0.001", ",,")
    item = load(lists(items)).items["A-1"]  # release 1.1 loaded this
    assert (item.frequency, item.attributes) == (None, {"Frequency (1/yr)": 0.001})
    assert "column G (Frequency (1/yr)): frequency: ignored, as risk.years is missing" in notices[0]
    assert "risk.years: is missing" in problems(lists(items, settings="risk: {frequency: 0.1}"))[0]
    text = lists(items).read_text().replace("lines.csv", "[{from: A-1, to: B-1, pipe_cost: 5, to_side: top}]")
    assert "risk.years: is missing" in problems(write("q.yaml", text))[0]


@pytest.mark.parametrize(
    ("header", "cells", "shape"),
    [
        ("Shape", "Vertical", "vertical-vessel"),
        ("Shape", "upright", "vertical-vessel"),
        ("Shape", "HORIZONTAL", "horizontal-vessel"),
        ("Shape,Type", "lying,drum", "horizontal-vessel"),
        ("Shape,Type", "Horizontal,pump", None),
        ("Shape", "Air Cooler", "air-cooler"),
        ("Shape", "-", None),
    ],
)
def test_shapes_in_peoples_words(lists, load, notices, header, cells, shape):
    assert (load(lists(items_with(header, cells))).items["A-1"].shape, notices) == (shape, [])


@pytest.mark.parametrize("word", ["Round", "Spheroid", "L"])
def test_a_foreign_shape(lists, load, problems, word):
    item = load(lists(items_with("Shape", word))).items["A-1"]
    assert (item.shape, item.attributes) == (None, {"Shape": word})
    assert "shape: must be 'box'" in problems(lists(items_with("Shape", word), settings=LIFE))[0]


def test_a_diameter_suggests_a_shape_where_nothing_else_does(lists, load):
    items = "Tag,Type,Length,Diameter,Height\nA-1,,,2,5\nB-1,,8,2,3\nC-1,tank,,9,9\nD-1,ball,,9,9\n"
    shapes = [item.shape for item in load(lists(items, settings="types: {ball: {shape: sphere}}")).equipment]
    assert shapes == ["vertical-vessel", "horizontal-vessel", None, "sphere"]


@pytest.mark.parametrize(("written", "paper"), [("a1", "A1"), ("A 3", "A3"), ("ansi-d", "ANSI D")])
def test_the_title_block_in_settings(workbook, load, written, paper):
    settings = [*SETTINGS, ["Revision", 0], ["Drawing number", 1001], ["Sheet size", written], ["CRS", "EPSG:32640"]]
    plant = load(workbook(Equipment=[row.split(",") for row in ITEMS.split()], Settings=settings))
    assert (*dict(plant.title_block).values(), plant.site.crs) == (None, "1001", "0", paper, "EPSG:32640")


def test_a_subheading_in_settings_is_no_later_key(workbook, load):
    items = [row.split(",") for row in items_with("Shape", "Round").split()]
    assert load(workbook(Equipment=items, Settings=[["Project"], *SETTINGS])).title_block is None
