import datetime

HEADER = ["Tag", "Length (ft)", "Width", "Height", "Cost", "Module"]
SETTINGS = [["Floors", 2], ["Floor height (mm)", 5000]]
LINES = [["From", "To", "Pipe cost"], [101, "007", 9]]


def test_an_engineers_own_workbook(workbook, load, notices):
    rows = [["Project X"], [], HEADER, [101, 10, 2, 3, "$1,200"], ["007", 5, "1.5", 3, None]]
    path = workbook(
        lambda sheet: sheet.merge_range("F4:F5", "north"),
        Sheet1=rows,
        Line_List=LINES,
        settings=SETTINGS,
        Notes=[["x"]],
    )
    plant = load(path)
    assert [(i.id, i.length, i.width, i.module) for i in plant.equipment] == [
        ("101", 3.048, 2, "north"),
        ("007", 1.524, 1.5, "north"),
    ]
    assert (plant.structure.floor_height, plant.connections[0].source, plant.items["101"].cost) == (5, "101", 1200)
    assert notices == [
        "plant.xlsx, sheet Sheet1: read as the equipment",
        "plant.xlsx: ignored, as not needed: sheet Notes",
    ]


def test_errors_name_sheet_row_column_and_id(workbook, problems):
    def formulas(sheet):
        sheet.write_formula("E2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("E3", "=2*3", None, "")

    rows = [HEADER, [101, -1, None, 3], ["007", 5, datetime.date(2020, 5, 1), True]]
    lines = [*LINES, [101, "P-9", 1]]
    found = problems(workbook(formulas, Equipment=rows, Lines=lines, Settings=[*SETTINGS, ["min gapp", 1]]))
    expected = [
        "Equipment, row 2, column E (Cost): 101, cost: holds the error #DIV/0!",
        "Equipment, row 2, column B (Length (ft)): 101, length: must be at least 0.001",
        "Equipment, row 2, column C (Width): 101: width is missing",
        "Equipment, row 3, column C (Width): 007, width: is a date",
        "Equipment, row 3, column D (Height): 007, height: must be a number",
        "Equipment, row 3, column E (Cost): 007, cost: holds a formula that was never calculated",
        "Lines, row 3, column B (To): connection 101 to P-9, to: there is no item P-9",
        "Settings, row 3, column B (Value): min gapp: unknown key (did you mean min_gap?)",
    ]
    for problem, start in zip(sorted(found), sorted(expected), strict=True):
        assert problem.startswith(f"plant.xlsx, sheet {start}")


def test_a_fraction_under_a_percent_header_is_ambiguous(workbook, problems):
    rows = [[*HEADER[:4], "Exposure radius", "Damage factor (%)"], ["A", 1, 1, 1, 9, 0.7], ["B", 1, 1, 1, 9, 70]]
    (problem,) = problems(workbook(Equipment=rows, Settings=SETTINGS))
    assert "row 2, column F" in problem
    assert "ambiguous" in problem


def test_yaml_names_a_workbook_for_one_table(workbook, write, load):
    workbook(Cover=[["Rev. 3"]], Data=[HEADER, ["A", 10, 1, 1]])
    assert (
        load(write("p.yaml", "structure: {floors: 1, floor_height: 5}\nequipment: plant.xlsx")).items["A"].length
        == 3.048
    )


def test_a_workbook_without_equipment(workbook, problems):
    assert "cannot tell which sheet holds the equipment" in problems(workbook(Notes=[["x"]]))[0]
