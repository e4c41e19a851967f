"""Equipment lists as people keep them. Each is read right, or refused with its place and cause."""

import csv
import io

import pandas as pd
import pytest

from plotplan.formats.load import plant_from_frames

STRUCTURE = "structure: {floors: 2, floor_height: 6}\n"
SETTINGS = [["Floors", 2], ["Floor height", 6]]
HEAD = "Tag,Length,Width,Height,Cost\n"
IMPERIAL, METRIC = "V-1,24,8,10,120\n", "V-1,7.3152,2.4384,3.048,120000\n"
V1 = ("V-1", 7.3152, 2.4384, 3.048, 120000)


def facts(plant):
    return [(item.id, item.length, item.width, item.height, item.cost) for item in plant.equipment]


@pytest.fixture
def listing(write):
    def listing(equipment, rest=""):
        write("list.csv", equipment)
        return write("p.yaml", f"{STRUCTURE}equipment: list.csv\n{rest}")

    return listing


SAME = {
    "groups above": ",Dimensions (ft),,,Cost (k$)\n" + HEAD + IMPERIAL,
    "a centred group": ",,Dimensions [ft],,k$\n" + HEAD + IMPERIAL,
    "units above": ",ft,ft,ft,k$\n" + HEAD + IMPERIAL,
    "labelled units above": "Units:,(ft),(ft),(ft),(k$)\n" + HEAD + IMPERIAL,
    "labelled units below": HEAD + "Units,ft,ft,ft,$000\n" + IMPERIAL,
    "bracketed units below": HEAD + "[-],[ft],[ft],[ft],[kUSD]\n" + IMPERIAL,
    "title": "Equipment list (dimensions in feet; all costs in k$)\n" + HEAD + IMPERIAL,
    "title with a comma": "Dimensions in feet, costs in thousands of dollars\n" + HEAD + IMPERIAL,
    "title in capitals": "ALL DIMENSIONS ARE IN FT. COSTS IN THOUSANDS OF US DOLLARS\n" + HEAD + IMPERIAL,
    "title block": "Project:,Ft Worth\nBy:,MM\nUnits:,ft\nCosts:,k$\nRev,M\n" + HEAD + IMPERIAL,
    "units last in a title block": "Costs in 2024 kUSD\nUnits,ft\n" + HEAD + IMPERIAL,
    "title to the right": "Costs in k$\nCrude unit,,,,All dimensions in feet\n" + HEAD + IMPERIAL,
    "bare unit in a title": "Train 2 (ft)\nCost x $1000\n" + HEAD + IMPERIAL,
    "two units in a title": "Lengths in ft; heights in inches\n" + HEAD + "V-1,24,8,120,120000\n",
    "notes below": HEAD + IMPERIAL + "Notes:\n1. All dimensions in feet.\n2. Prices in k$.\n",
    "note under the header": HEAD + ",(all dimensions in feet)\n" + "V-1,24,8,10,120000\n",
    "note beside the header": HEAD.replace("\n", ",Dimensions in ft\n") + "V-1,24,8,10,120000\n",
    "header before title": "Dimensions in ft\nTag,Length,Width,Height (mm),Cost\nV-1,24,8,3048,120000",
    "cell before title": "Dimensions in ft\n" + HEAD + "V-1,24,8,3048 mm,120000",
    "unless noted": "Dimensions in mm unless noted\nTag,L (ft),W (ft),H (ft),Cost (k$)\n" + IMPERIAL,
    "title in Chinese": "单位：mm\n" + HEAD + "V-1,7315.2,2438.4,3048,120000",
    "title cut at its commas": "Costs in k$\nLength, width and height in ft\n" + HEAD + IMPERIAL,
    "title of several subjects": "Dimensions and elevations in feet; costs-k$\n" + HEAD + IMPERIAL,
    "title with other words": "Pipe rack area: equipment dimensions in feet\nUnits: k$, lb\n" + HEAD + IMPERIAL,
    "list of units": "Units: ft, lb, k$\n" + HEAD + IMPERIAL,
    "title that goes on": "Equipment list in feet,,,Rev A\nCosts in k$ as quoted\n" + HEAD + IMPERIAL,
    "unit column": "Tag,Length,Width,Height,Unit,Cost (k$)\nV-1,24,8,10,ft,120",
    "unit columns": "Tag,L,Unit,W,Unit,H,Unit,Cost,Unit\nV-1,24,ft,96,in,3048,mm,120,k$",
    "unit columns first": "Tag,UOM,L,UOM,W,UOM,H,Cost\nV-1,ft,24,in,96,mm,3048,120000",
    "named unit columns": "Tag,Dim. unit,Height unit,Currency,L,W,H,Cost\nV-1,FT,M,kUSD,24,8,3.048,120",
    "length unit column": "Tag,Length,Width,Height,Length unit,Cost\nV-1,24,8,10,ft,120000",
    "cost unit column": "Tag,L (ft),W (ft),H (ft),Cost,Cost unit\nV-1,24,8,10,120,k$",
    "currency column": "Costs in thousands\nTag,L (ft),W (ft),H (ft),Cost,Currency\nV-1,24,8,10,120,USD",
    "unit column without a header": "Tag,L,W,H,,Cost\nV-1,24,8,10,ft,120000",
    "process unit": "Unit," + HEAD + "CDU," + METRIC,
    "unit of count": "UOM," + HEAD + "EA," + METRIC,
    "unit of another column": "Head,Unit," + HEAD + "90,ft," + METRIC,
    "two rows": "Tag,Description,Dimensions (mm),,,Cost\n,,Length,Width,Height,\nV-1,Drum,7315.2,2438.4,3048,120000",
    "three rows": "Tag,Size,,,Cost\n,L,W,H,\n,ft,ft,ft,k$\n" + IMPERIAL,
    "names cut in two": "Equipment,Overall,Overall,Overall,Purchase\nNo.,length (ft),width (ft),height (ft),cost (k$)\n"
    + IMPERIAL,
    "two lengths": ",Tubes (in),,Dimensions (ft),,,\nTag,Length,OD,Length,Width,Height,Cost\nV-1,192,1,24,8,10,120000",
    "two costs": "Tag,L (ft),W (ft),H (ft),Cost (k$),\n,,,,Unit,Total\nV-1,24,8,10,120,240",
    "two weights": "Tag,L,W,H,Cost,Weight (t),\n,,,,,Empty,Operating\n" + METRIC.replace("\n", ",3,9"),
    "two rows, repeated": 2 * "Tag,Dimensions (ft),,,Cost (k$)\n,Length,Width,Height,\n" + IMPERIAL,
    "titles that name no unit": "Plant in Ft. Worth\nDeck at 100 ft\nBudget $5M\nDimensions in accordance with P-7\n"
    "Nozzle sizes in inches\nElevations in mm\nImperial Oil\nChecked: CM\nUnit 100, Train M\nCosts in 2024\n"
    + HEAD
    + METRIC,
    "metric title": "All dimensions in metres, weights in tonnes, prices in USD\n" + HEAD + METRIC,
}


@pytest.mark.parametrize("form", SAME)
def test_units_and_headers(listing, load, form):
    assert facts(load(listing(SAME[form]))) == [V1]


REFUSED = [
    ("Dimensions in yards\n" + HEAD + IMPERIAL, "line 1: the unit 'yards' is not known for 'Length'"),
    ("Dimensions in cubits\n" + HEAD + IMPERIAL, "line 1: the unit 'cubits' is not known"),
    ("Costs in lakhs\n" + HEAD + IMPERIAL, "line 1: the unit 'lakhs' is not known for 'Cost'"),
    ("Imperial units\n" + HEAD + IMPERIAL, "line 1: the unit 'Imperial' is not known"),
    ("Weights in tons\nTag,L,W,H,Weight\n" + IMPERIAL, "line 1: the unit 'tons' is not known for 'Weight'"),
    ("Dimensions in feet\nSizes in mm\n" + HEAD + IMPERIAL, "line 2: 'Length' is given both in feet and in mm"),
    ("Dimensions in feet or inches\n" + HEAD + IMPERIAL, "line 1: cannot tell whether"),
    ("Dimensions (ft/mm)\n" + HEAD + IMPERIAL, "line 1: the unit 'ft/mm' is not known"),
    ("Dimensions in feet\nTag,L (m),W (m),H (m)\nA,1,1,1", "line 1: 'Dimensions in feet' disagrees with 'L (m)'"),
    (",ft,ft,ft\nTag,L (m),W,H\nA,1,1,1", "line 1, column B: 'L (m)' is given both in m and in ft"),
    ("Tag,L (m),W,H\n,ft,ft,ft\nA,1,1,1", "line 2, column B: 'L (m)' is given both in m and in ft"),
    (HEAD + ",ft,ft,furlong\n" + IMPERIAL, "'furlong' is not known"),
    (",kg,ft,ft\n" + HEAD + IMPERIAL, "line 1, column B: the unit 'kg' is not known for 'Length'"),
    (",(ft),,,\n" + HEAD + IMPERIAL, "line 1, column B: cannot tell whether '(ft)' holds for 'Width'"),
    (",Size (ft),,,Other\nTag,L,W,H,Clearance\nA,1,1,1,1", "cannot tell whether 'Size (ft)' holds for 'Clearance'"),
    (HEAD + METRIC + "Pumps (sizes in mm)\nP-1,2200,900,1100", "line 3: cannot tell whether 'Pumps (sizes in mm)'"),
    ("Tag,L,W,H,Unit\nA,1,1,1,ft\nB,1,1,1,", "line 3, column E (Unit): the unit of 'L' is missing"),
    ("Tag,L,W,H,Unit\nA,1,1,1,ft\nB,1,1,1,ell", "line 3, column E (Unit): the unit 'ell' is not known"),
    ("Tag,L,W,H,Remarks\nA,1,1,1,dims in ft\nB,1,1,1", "line 2, column E (Remarks): cannot tell whether"),
    ("Length in ft\n" + HEAD + IMPERIAL, "line 1: cannot tell whether 'Length in ft' holds for 'Width'"),
    ("Tag,L,W,H,Unit\nA,1,1,1,yd", "line 2, column E (Unit): the unit 'yd' is not known"),
    ("Tag,L (m),W (m),H (m),Unit\nA,1,1,1,ft", "line 2, column E (Unit): 'L (m)' is given both in m and in ft"),
    ("Tag,Length,,W,H\n,ft,in,ft,ft\nA,12,6,1,1", "both give length"),
    ("Tag,Qty,L,W,H,Cost\nP-1A/B,2,1,1,1,9", "line 2, column B (Qty): P-1A/B: cannot tell whether 'Cost' is for one"),
    ("Tag,Qty,L,W,H\nP-1A/B,3,1,1,1", "column B (Qty): P-1A/B: the tag does not name 3 items"),
    ("Tag,Qty,L,W,H\nP-1A,2,1,1,1", "column B (Qty): P-1A: the tag does not name 2 items"),
    ("Tag,Qty,L,W,H\nP-1,0,1,1,1", "column B (Qty): P-1: the quantity must be a whole number"),
    ("Tag,Qty,L,W,H\nP-1,1.5,1,1,1", "column B (Qty): P-1: the quantity must be a whole number"),
    (HEAD + "A,5'-14\",1,1", "line 2, column B (Length): A, length: '5'-14\"' is not a number"),
    (HEAD + "A,1/2,1,1", "'1/2' is not a number"),
    (HEAD + 'A,1/0",1,1', "is not a number"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_what_is_unclear_is_refused(listing, problems, text, cause):
    found = problems(listing(text))
    assert any(problem.startswith("list.csv, ") and cause in problem for problem in found), found


def test_a_title_is_followed_with_a_notice(listing, load, notices):
    load(listing("Dimensions in feet\n" + HEAD + IMPERIAL))
    assert "list.csv, line 1: read in feet: 'Length', 'Width' and 'Height'" in notices


def test_a_unit_under_one_size_is_for_that_size_and_says_so(listing, load, notices):
    assert facts(load(listing(HEAD + ",ft,,,\nV-1,24,2.4384,3.048,120000"))) == [V1]
    assert "list.csv, line 2, column B: 'ft' is not taken for 'Width' and 'Height', which stay in metres" in notices


def test_a_row_with_only_a_quantity_is_an_item(listing, problems):
    assert "FLARE: length, width and height are missing" in problems(listing("Tag,Qty,L,W,H\nA-1,1,1,1,1\nFLARE,1"))[0]


def test_each_row_has_its_own_unit(listing, load):
    plant = load(listing("Tag,L,W,H,Units\nA,10,10,10,ft\nB,500,500,500,mm\nC,2 m,2 m,2 m,"))
    assert [item.length for item in plant.equipment] == [3.048, 0.5, 2]


def test_a_line_list_with_two_rows_and_a_title(listing, write, load):
    title = "Line sizes in inches; pipe costs in $/ft\n"
    write("lines.csv", title + "From,,To,,Pipe\nTag,Height,Tag,Height,cost\nV-1,2,P-1,1,30.48")
    (line,) = load(listing(HEAD + METRIC + "P-1,1,1,1", "connections: lines.csv")).connections
    assert (line.source, line.target, line.from_height, line.to_height, line.pipe_cost) == ("V-1", "P-1", 2, 1, 100)


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        ([["", "", "", "", "k$"], ["Tag", "Length", "Width", "Height", "Cost"]], {"B1:D1": "Dimensions (ft)"}),
        ([["", "", "", "", "k$"], ["Tag", "Length", "Width", "Height", "Cost"]], {"B1:D1": "ft"}),
        ([["Tag", "Length", "Width", "Height", "Cost"], ["", "", "", "", "k$"]], {"B2:D2": "(ft)"}),
        ([[], ["", "L", "W", "H"]], {"A1:A2": "Tag", "B1:D1": "Size, ft", "E1:E2": "Cost\n(k$)"}),
        ([[], ["Tag", "L", "W", "H", "Cost (k$)"]], {"A1:E1": "Equipment list, dimensions in feet"}),
        ([["Tag", "L (ft)", "W (ft)", "H (ft)", "Cost (k$)"], []], {"A2:E2": "VESSELS"}),
    ],
)
def test_merged_headers(workbook, load, rows, merges):
    def merge(sheet):
        for cells, text in merges.items():
            sheet.merge_range(cells, text)

    assert facts(load(workbook(merge, Equipment=[*rows, ["V-1", 24, 8, 10, 120]], Settings=SETTINGS))) == [V1]


def test_a_title_over_the_settings(workbook, load):
    settings = [
        ["All dimensions in feet"],
        ["Setting", "Value"],
        ["Floors", 2],
        ["Floor height", 20],
        ["Min gap", "1 m"],
    ]
    structure = load(workbook(Equipment=[["Tag", "L", "W", "H"], ["A", 1, 1, 1]], Settings=settings)).structure
    assert (structure.floors, structure.floor_height, structure.min_gap) == (2, 6.096, 1)


def test_a_dataframe_with_two_levels(notices):
    text = "Tag,Size (ft),,,Cost (k$)\n,Length,Width,Height,\n" + IMPERIAL
    frame = pd.read_csv(io.StringIO(text), header=[0, 1])
    assert facts(plant_from_frames(frame, notify=notices.append, structure={"floors": 1, "floor_height": 6})) == [V1]


@pytest.mark.parametrize(
    ("header", "cell", "inches"),
    [
        *(("L", cell, 150) for cell in ("12'-6\"", "12' 6\"", "12'6", "12 ft 6 in", "12ft-6in.", "12′ 6″", "12’-6”")),
        *(("L", cell, 150) for cell in ("12'6''", "12½'", "12 1/2 ft", "12 feet and 6 inches", "150″", "12.5′")),
        *(("L", cell, 150.5) for cell in ("12'-6 1/2\"", "12' - 6-1/2\"", "12′-6½″", "12' 6.5\"", "12'-6¹⁄₂\"")),
        ("L", '3/4"', 0.75),
        ("L", "12'-3/4\"", 144.75),
        ("L (mm)", "12'-0\"", 144),
        ("L (in)", "6 ⅜", 6.375),
        ("L (ft-in)", "12-6", 150),
    ],
)
def test_feet_and_inches(listing, load, header, cell, inches):
    text = io.StringIO()
    csv.writer(text).writerows([["Tag", header, "W", "H"], ["V-1", cell, "4 ft", "8 ft 6 in"]])
    assert facts(load(listing(text.getvalue()))) == [("V-1", round(inches * 0.0254, 9), 1.2192, 2.5908, 0)]


@pytest.mark.parametrize(
    ("tag", "quantity", "ids"),
    [
        ("P-101A/B", 2, "P-101A P-101B"),
        ("P-101 A/B/S", "3 x 50%", "P-101A P-101B P-101S"),
        ("P-101A-C", 3, "P-101A P-101B P-101C"),
        ("P-101A & P-101B", 2, "P-101A P-101B"),
        ("E-101/102", 2, "E-101 E-102"),
        ("P-101", 2, "P-101A P-101B"),
        ("P-101", 1, "P-101"),
        ("P-101", "", "P-101"),
    ],
)
def test_a_quantity_gives_that_many_items(listing, load, tag, quantity, ids):
    plant = load(listing(f"Tag,Qty,Length,Width,Height,Unit Cost\n{tag},{quantity},2.2,0.9,1.1,30000"))
    assert facts(plant) == [(name, 2.2, 0.9, 1.1, 30000) for name in ids.split()]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Quantity,Total cost (k$)", "2,60"),
        ("No. off,Cost (each)", "2,30000"),
        ("Q'ty,Cost,Unit price", "2,60000,30000"),
        ("Qty.,Total Cost,Unit Cost ($)", "2,60000,30000"),
    ],
)
def test_each_item_gets_the_cost_of_one(listing, load, headers, cells):
    plant = load(listing(f"Tag,L,W,H,{headers}\nP-1A/B,1,1,1,{cells}"))
    assert [item.cost for item in plant.equipment] == [30000, 30000]


@pytest.mark.parametrize(
    ("first", "second", "rest", "ids"),
    [
        ("2.4", "1.8", "", ["V-101", "V-102"]),
        ("2400 mm", "-", "", ["V-101", "V-102"]),
        ("1", "2", "connections: [{from: V-101, to: V-102, pipe_cost: 1}]", ["V-101", "V-102"]),
        ("1", "2", "connections: [{from: 1, to: 2, pipe_cost: 1}]", ["1", "2"]),
        ("1", "2", "connections: lines.csv", ["1", "2"]),
        ("1", "2", "stacks: [[1, 2]]", ["1", "2"]),
        ("a", "b", "", ["a", "b"]),
    ],
)
def test_tag_beats_an_id_of_numbers_that_no_line_names(listing, write, load, first, second, rest, ids):
    write("lines.csv", "From,To,Pipe cost\n1,2,9")
    text = f"Tag,ID,Length,Width,Height\nV-101,{first},7.2,2.6,2.9\nV-102,{second},5.0,2.0,2.2"
    assert list(load(listing(text, rest)).items) == ids


def test_a_workbooks_lines_keep_its_numbered_ids(workbook, load):
    rows = [["ID", "Tag", "L", "W", "H"], [1, "V-1", 1, 1, 1], [2, "V-2", 1, 1, 1]]
    assert list(load(workbook(Equipment=rows, Settings=SETTINGS)).items) == ["V-1", "V-2"]
    lines = [["From", "To", "Pipe cost"], [1, 2, 9]]
    assert list(load(workbook(Equipment=rows, Lines=lines, Settings=SETTINGS)).items) == ["1", "2"]


@pytest.mark.parametrize(
    "row",
    [
        *("PUMPS", "Heat exchangers,,,,", "Area 100", "UNIT 200 - Compression", "1. Vessels", "2.1 Pumps", ",,Pumps"),
        *("--- Pumps ---", "Note: sizes are preliminary, see the data sheets", "# to be checked", "* vendor's data"),
        *("Prepared by:,J. Smith", "Note 1: see V-1", "V-1 is to be confirmed by its vendor", "泵类", "Page 1 of 2"),
        *("Subtotal,2,2,2,9", "Total pumps,,,,9", "TOTAL (2 items),,,,9", "Vessels total,,,,9", "```", "---,---,---"),
    ],
)
def test_a_row_that_is_no_item_is_skipped_with_a_notice(listing, load, notices, row):
    assert list(load(listing(f"{HEAD}{METRIC}{row}\nP-1,1,1,1,1")).items) == ["V-1", "P-1"]
    assert sum(notice.startswith("list.csv, line 3: ignored, as ") for notice in notices) == 1


@pytest.mark.parametrize(
    ("first", "row", "rest"),
    [
        ("V-1", "P-7", ""),
        ("V-1", "10-PK-7A (future)", ""),
        ("V-1", "P 7", ""),
        ("V-1", "107", ""),
        ("V-1", "CTRL-ROOM", ""),
        ("V-1", "Flare,TBD,TBD,TBD", ""),
        ("V-1", "Flare,,,,900", ""),
        ("V-1", "Flare", "connections: [{from: V-1, to: Flare, pipe_cost: 1}]"),
        ("Feed drum", "Flare", ""),
        ("Pump 1", "Pump 2", ""),
    ],
)
def test_an_item_without_sizes_is_not_skipped(listing, problems, first, row, rest):
    assert problems(listing(f"{HEAD}{first},1,1,1\n{row}", rest))[0].startswith("list.csv, line 3, column B")


def test_a_total_condenser_is_an_item(listing, load):
    assert "Total condenser" in load(listing(f"{HEAD}{METRIC}Total condenser,1,1,1,9")).items


@pytest.mark.parametrize(
    "text",
    [
        f"Here is the list:\n```csv\n{HEAD}{METRIC}```\n",
        "| Tag | L | W | H | Cost |\n|---|--:|:-:|---|---|\n| V-1 | 24 ft | 8 ft | 10 ft | 120000 |\n",
    ],
)
def test_a_list_pasted_from_markdown(listing, load, text):
    assert facts(load(listing(text))) == [V1]


CHINESE = "泵 储罐 压缩机 换热器 反应器 精馏塔 冷凝器 再沸器 原料缓冲罐 进料泵 分离器 空冷器 火炬 风机 过滤器 脱丙烷塔"
KOREAN = "펌프 탱크 압축기 열교환기 반응기 증류탑 응축기 재비기 드럼 냉각기 송풍기 밸브 흡수탑 보일러 스크러버 집진기"
JAPANESE = "ポンプ 圧縮機 熱交換器 蒸留塔 原料タンク 反応器 冷却器 ろ過器"


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (CHINESE, "gbk"),
        (KOREAN, "cp949"),
        (JAPANESE, "cp932"),
        (JAPANESE, "euc_jp"),
        ("壓縮機 熱交換器 儲槽 反應器 蒸餾塔", "cp950"),
        ("Kühler Wärmetauscher Größe Séparateur Réchauffeur Válvula Ölpumpe Füße Separação", "cp1252"),
        ("Насос Колонна Реактор Печь Компрессор", "cp1251"),
    ],
)
def test_one_word_shows_its_code_page(listing, load, names, encoding):
    for name in (names, *names.split()):
        assert load(listing(f"Tag,Name,L,W,H\nA,{name},1,1,1".encode(encoding))).items["A"].name == name


@pytest.mark.parametrize("name", ["format-1.yaml", "format-1.json"])
def test_a_plant_file_in_a_code_fence(samples, write, load, name):
    fenced = f"```{name[-4:]}\n{(samples / name).read_text(encoding='utf-8').rstrip()}\n```\n"
    assert load(write(name, fenced)) == load(samples / name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name:\u00a0a\nformat: 1", "a no-break space"),
        ('{\n// mine\n"format": 1}', "must start with #"),
        ("name: a\nformat: \0 1", "line 2: is not a text file"),
    ],
)
def test_what_pasting_leaves_behind_is_named(write, problems, text, cause):
    assert cause in problems(write("p.yaml", text))[0]
