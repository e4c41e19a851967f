import pytest
import yaml

PLANT = """\
structure: {floors: 2, floor_height: 5}
equipment:
  - {id: A, type: drum, module: m, length: 2, width: 2, height: 2}
  - {id: B, module: m, length: 2, width: 2, height: 7}
  - {id: C, module: n, length: 2, width: 2, height: 2}
connections:
  - {from: A, to: B, pipe_cost: 1}
  - {from: B, to: C, pipe_cost: 1}
"""


def changed(item="", structure="", more=""):
    """PLANT with keys added to item A or to the structure, or set at the top."""
    document = yaml.safe_load(PLANT) | (yaml.safe_load(more) or {})
    document["equipment"][0] |= yaml.safe_load(f"{{{item}}}")
    document["structure"] |= yaml.safe_load(f"{{{structure}}}")
    return document


def test_all_problems_come_at_once_with_file_line_column_and_id(write, problems):
    text = """\
structure: {floors: 2, floor_height: 5}
equipment:
  - {id: A, lenght: 2, width: 2, height: 2, module: m}
  - {id: B, length: -2, width: .inf, height: 7, module: m}
  - {id: B, length: 2, width: 2, width: 3, height: 7, module: m}
  - {id: C, length: 2, width: 2, height: 2, module: n}
  - {id: D, length: 2, width: 2, height: 2, module: m}
connections:
  - {from: A, to: Z, pipe_cost: 1}
stacks:
  - [A, B]
  - [C, D]
"""
    assert [problem.removeprefix("p.yaml, ") for problem in problems(write("p.yaml", text))] == [
        "line 3, column 13: A, lenght: unknown key (did you mean length?)",
        "line 3, column 5: A: length is missing",
        "line 4, column 25: B, width: '.inf' is not a finite number",
        "line 4, column 13: B, length: must be at least 0.001, not -2",
        "line 5, column 34: B, width: duplicate key; it is on line 5 already",
        "line 5, column 6: B, id: duplicate id; an earlier item has it too",
        "line 9, column 15: connection A to Z, to: there is no item Z",
        "line 11, column 5: stacks: the stack of A and B is too tall: it needs 3 floors, and module m has 2",
        "line 12, column 5: stacks: the stack of C and D lies across modules n and m",
    ]


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("length: true", "must be a number"),
        ("length: 2.0e+5", "must be at most 100,000"),
        ("cost: 1.0e+16", "must be at most"),
        ("cost: .nan", "not a finite number"),
        ("name: [a]", "must be one value"),
        ("rotatable: maybe", "must be true or false"),
        ("floors: [3]", "there is no floor 3: module m has 2"),
        ("floors: []", "is empty"),
        ("floors: [1.5]", "must be a whole number"),
        ("at: {floor: 3}", "there is no floor 3"),
        ("at: 4", "must be keys with values"),
        ("rotatable: false, at: {rotated: true}", "rotatable is false"),
        ("module: site", "reserved"),
        ("exposure_radius: 9", "damage_factor: is missing"),
        ("damage_factor: 0.5", "exposure_radius: is missing"),
        ("exposure_radius: 9, damage_factor: 2", "must be at most 1"),
        ("dow: {material: LPG}, blast: {mass: 1, heat_of_combustion: 9}", "only one of dow and blast"),
        ("blast: {mass: 1}", "heat_of_combustion is missing"),
        ("dow: {f1: 2}", "exactly one of material and material_factor"),
        ("dow: {material: LPG, material_factor: 21}", "exactly one of material and material_factor"),
        ("dow: {material: propan}", "did you mean propane?"),
        ("dow: {material_factor: 20}", "must be one of 1, 4"),
        ("dow: {material: LPG, penalties: {acces: 0.2}}", "did you mean access?"),
        ("dow: {material: LPG, penalties: {access: 0.5}}", "dow.penalties.access: must be 0.2 to 0.35"),
        ("dow: {material: LPG, f1: 2, penalties: {access: 0.2}}", "f1: takes the place of access"),
        ("dow: {material: LPG, f2: 2, gauge_pressure: 100}", "f2: takes the place of gauge_pressure"),
        ("dow: {material: LPG, gauge_pressure: 7000}", "holds up to 6,895 kPa"),
        ("dow: {material: LPG, mass: 10, heat_of_combustion: 46300}", "holds for 2,279 to 227,874 kg"),
        ("dow: {material: LPG, mass: 9000}", "go together"),
        ("protection: [{name: a, cost: 0, credit: 1}, {name: a, cost: 1, credit: 1}]", "duplicate option a"),
    ],
)
def test_a_bad_item_gives_one_problem_under_its_id(problems, item, cause):
    (problem,) = problems(changed(item))
    assert problem.startswith("plant: A, ")
    assert cause in problem


@pytest.mark.parametrize(
    ("structure", "more", "cause"),
    [
        ("floors: 101", "", "must be at most 100"),
        ("floors_built: some", "", "must be 'all' or 'used'"),
        ("free_area: [{fraction: 0.5}]", "", "exactly one of floor and floor_of"),
        ("free_area: [{floor: 1, floor_of: A, fraction: 0.5}]", "", "exactly one of floor and floor_of"),
        ("free_area: [{floor: 3, fraction: 0.5}]", "", "there is no floor 3"),
        ("free_area: [{floor_of: Z, fraction: 0.5}]", "", "there is no item Z"),
        ("free_area: [{floor: 2, fraction: 0.5}]", "modules: {n: {structure: {floors: 1}}}", "module n has 1"),
        ("", "modules: {n: {structure: {free_area: [{floor_of: A, fraction: 0.5}]}}}", "A is in module m"),
        ("keep_out: [{x: 0, y: 0, length: 1, width: 1, floors: [3]}]", "", "there is no floor 3"),
        ("", "modules: {m: {structure: {max_imbalance: 1}}}", "no item of module m has a weight"),
        ("", "modules: {mm: {structure: {floors: 1}}}", "no item is in this module (did you mean m?)"),
        ("", "stacks: [[A, Z]]", "there is no item Z"),
        ("", "stacks: [[A, A]]", "A is already in a stack"),
        ("", "stacks: [[A, null]]", "is empty"),
        ("", "stacks: [[A]]", "at least two"),
        ("overhang: true", "stacks: [[B, A]]", "it needs 3 floors"),
        ("", "spacing: [{between: [drums, B], gap: 1}]", "neither an id nor a type (did you mean drum?)"),
        ("", "spacing: [{between: [A], gap: 1}]", "needs two names"),
        ("", "spacing: [{between: [A, B, C], gap: 1}]", "takes 2 entries"),
        ("", "elevation: [{above: A, below: Z, by: 1}]", "there is no item Z"),
        ("", "{format: 2, novelty: 1}", "format 2 needs a newer plotplan"),
    ],
)
def test_a_bad_setting(problems, structure, more, cause):
    (problem,) = problems(changed(structure=structure, more=more))
    assert cause in problem


def test_an_item_in_two_stacks(problems):
    found = problems(changed(structure="floors: 5", more="stacks: [[A, B], [B, A]]"))
    assert [problem.rpartition(": ")[2] for problem in found] == ["B is already in a stack", "A is already in a stack"]


@pytest.mark.parametrize(
    "changes",
    [
        {"structure": "overhang: true", "more": "stacks: [[A, B]]"},
        {"structure": "free_area: {floor: 1, fraction: 0.5}"},
        {"item": "dow: {material: Natural Gas, f1: 2, penalties: {access: 0, leakage: 0.1}}"},
        {"item": "dow: {material: LPG, gauge_pressure: 9000, penalties: {pressure: 0.9}}"},
        {"item": "length: 50", "structure": "max_length: 20, max_width: 20"},  # a conflict, not bad input
    ],
)
def test_allowed_without_a_word(load, notices, changes):
    assert len(load(changed(**changes)).equipment) == 3
    assert not notices


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"item": "length: 3610"}, "A, length: 3,610 m is implausible"),
        ({"structure": "floor_height: 8000"}, "8,000 m is implausible"),
        ({"more": "connections: [{from: A, to: B, pipe_cost: 1}]"}, "C: has no line"),
        ({"item": "module: M"}, "m is not the same module as M"),
        ({"item": "weight: 5", "more": "modules: {m: {structure: {max_imbalance: 1}}}"}, "B: has no weight"),
        ({"item": "protection: [{name: a, cost: 0, credit: 1}]"}, "is no hazard"),
        ({"item": "cost: €5"}, "in € and the plant in USD"),
    ],
)
def test_the_implausible_is_a_warning(load, notices, changes, warning):
    load(changed(**changes))
    (notice,) = notices
    assert warning in notice


def test_a_line_to_its_own_item_is_kept(write, load, notices):
    assert len(load(write("p.yaml", PLANT + "  - {from: C, to: C, pipe_cost: 1}")).connections) == 3
    assert "returns to the item" in notices[0]


@pytest.mark.parametrize("tag", ["007", "101", "NO", "1E5", "1.10", "0x1F", "2024-01-02", "1_000", "true", "12:30"])
def test_bare_ids_stay_text(write, load, tag):
    plant = load(write("p.yaml", PLANT.replace("A", tag)))
    assert plant.equipment[0].id == plant.connections[0].source == tag


def test_yaml_1_2_numbers_anchors_and_the_default_name(write, load):
    text = """\
structure: {floors: 010, floor_height: 5}
equipment:
  - &pump {id: A, length: 9e0, width: 1200 mm, height: 2, rotatable: no}
  - {<<: *pump, id: B}
"""
    plant = load(write("my plant.yaml", text))
    assert (plant.name, plant.structure.floors) == ("my plant", 10)
    assert plant.items["B"] == plant.items["A"].replace(id="B")
    assert (plant.items["B"].length, plant.items["B"].width, plant.items["B"].rotatable) == (9, 1.2, False)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("p.yaml", "", "the file is empty"),
        ("p.yaml", "# nothing", "the file is empty"),
        ("p.yaml", "- a", "a plant is keys"),
        ("p.yaml", "a: [1\nb: 2", "line 2, column 2: bad syntax"),
        ("p.yaml", "structure:\n\tfloors: 1", "indented with a tab"),
        ("p.yaml", "name: a\x07", "line 1: holds a control character"),
        ("p.yaml", PLANT + "---\n" + PLANT, "a second document"),
        ("p.yaml", PLANT.replace("pipe_cost: 1}", "pipe_cost: 1,200}", 1), "a comma ends a value"),
        ("p.yaml", "name: !!python/object/apply:print [x]", "is not allowed"),
        ("p.yaml", "name: Kühlöl für Öfen\n#".encode() + b"\xff", "line 2: is not valid UTF-8"),
        ("p.xlsx", "id,length", "is no workbook"),
        ("p.xml", "<html/>", "<html> begins neither"),
        ("p.graphml", "<graphml>\n<graph>", "line 2, column 8: bad XML"),
        ("p.pdf", "%PDF", ".pdf is not read"),
    ],
)
def test_a_file_that_cannot_be_read(write, problems, name, content, cause):
    (problem,) = problems(write(name, content))
    assert problem.startswith(name)
    assert cause in problem


def test_no_file_or_a_folder(tmp_path, problems):
    assert problems(tmp_path / "none.yaml")[0].endswith("none.yaml: no such file")
    assert problems(tmp_path)[0].endswith("is not a file")


def test_messages_cannot_act_on_a_terminal(problems):
    (problem,) = problems(changed(more='stacks: [[A, "\\e[2J"]]'))
    assert problem.endswith("there is no item \\x1b[2J")
