"""Problems and warnings of types, rows, near, sides, turns, scenarios and frequencies."""

import pytest

FIRE = {"name": "fire", "exposure_radius": 9, "damage_factor": 0.5}
BLAST = {"mass": 10, "heat_of_combustion": 46000}
SITE = {"features": [{"id": "F", "x": 0, "y": 0}, {"id": "G", "x": 50, "y": 0}]}
REPEATS = {"n": {"same_as": "m"}}


def plant(a=(), b=(), line=(), **keys):
    box = {"type": "pump", "length": 2, "width": 1, "height": 1}
    return {
        "structure": {"floors": 2, "floor_height": 5},
        "equipment": [{"id": "P-1A"} | box | dict(a), {"id": "P-1B"} | box | dict(b)],
        "connections": [{"from": "P-1A", "to": "P-1B", "pipe_cost": 1} | dict(line)],
    } | keys


def repeated(a, b):
    return plant(a | {"module": "m"}, b | {"module": "n"}, modules=REPEATS)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (plant(types={"pmp": {}}), "types.pmp: no item has this type (did you mean pump?)"),
        (plant(types={"pump": {"at": {"x": 1}}}), "types.pump.at: unknown key"),
        (plant(rows=[["P-1A", "P-1C"]]), "there is no item P-1C (did you mean"),
        (plant({"type": "Pump", "width": None}, types={"pump": {}}), "and types has no Pump (did you mean pump?)"),
        (plant(rows=[["P-1A"]]), "a row needs at least two items"),
        (plant(rows=[["P-1A", None]]), "is empty"),
        (plant(rows=[["P-1A", "P-1B", "P-1A"]]), "P-1A is already in this row"),
        (plant(rows=[["P-1A", "F"]], site=SITE), "F is a feature, and an item is needed"),
        (plant(rows=[["P-1A", "P-1B"]], stacks=[["P-1A", "P-1B"]]), "P-1A and P-1B are in one stack"),
        (plant({"side_by_side": True}, stacks=[["P-1A", "P-1B"]]), "P-1A, side_by_side: P-1A and P-1B are in one"),
        (plant({"module": "m"}, {"module": "n"}, rows=[["P-1A", "P-1B"]]), "lies across modules m and n"),
        (plant(near=[{"keep": "pump", "of": "pomp", "within": 1}]), "pomp is neither an id nor a type (did you"),
        (plant({"access": {"frnt": 1}}), "access.frnt: unknown key (did you mean front?)"),
        (plant({"access": {"front": 1, "Front": 2}}), "access.Front: duplicate key"),
        (plant({"access": {"Front": -1}}), "P-1A, access.front: must be at least 0, not -1"),
        (plant({"access": {"front": "-5%"}}), "must be from 0% to 9,999%"),
        (plant({"access": {"front": "3 kg"}}), "is not a number in m"),
        (plant(line={"to_side": "Frnt"}), "'right' or 'top', not 'Frnt' (did you mean front?)"),
        (plant(line={"to": "F", "to_side": "left"}, site=SITE), "to_side: F is a point"),
        (plant({"at": {"turns": 2, "rotated": True}}), "at.turns: is 2, but at.rotated is true"),
        (plant({"at": {"turns": 3}}, types={"pump": {"rotatable": False}}), "P-1A, at.turns: is 3, but rotatable"),
        (repeated({"at": {"turns": 1}}, {"rotatable": False}), "its counterpart P-1B is not rotatable"),
        (repeated({"at": {"turns": 0}}, {"at": {"rotated": True}}), "its counterpart P-1B has at.rotated: true"),
        (repeated({"at": {"turns": 0}}, {"at": {"turns": 2}}), "is 2, but 0 for its counterpart"),
        (plant(risk={"frequency": 0}), "risk.years: is missing; risk.frequency needs"),
        (plant({"scenarios": [FIRE | {"frequency": 1}]}), "risk.years: is missing; the frequency of P-1A"),
        (plant({"frequency": 1}, risk={"years": 0}), "risk.years: must be more than 0"),
        (plant({"frequency": "50 Hz"}, risk={"years": 1}), "is not a number in 1/year"),
        (plant({"frequency": "5 years"}, risk={"years": 1}), "is not a number in 1/year"),
        (plant({"scenarios": [FIRE], "blast": BLAST}), "scenarios: take the place of blast"),
        (plant({"scenarios": [{"name": "leak"}]}), "leak has no hazard"),
        (plant({"scenarios": [FIRE | {"blast": BLAST}]}), "only one of exposure_radius and blast"),
        (plant({"scenarios": [FIRE | {"damage_factor": None}]}), "scenarios.damage_factor: is missing"),
        (plant({"scenarios": [{"name": "a", "dow": {"material": "propan"}}]}), "did you mean propane"),
        (plant({"scenarios": [FIRE, FIRE]}), "duplicate scenario fire"),
    ],
)
def test_one_problem(problems, source, words):
    [problem] = problems(source)
    assert words in problem


def test_an_item_in_two_rows(problems):
    assert "P-1A is already in a row" in problems(plant(rows=[["P-1A", "P-1B"]] * 2))[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("length: -1", "types.pump.length: must be at least"),
        ("length: long", "types.pump.length: 'long' is not a number"),
        ("length: 1, floors: [7]", "types.pump.floors: there is no floor 7"),
        ("length: 1, access: {back: -2}", "types.pump.access.back: must be at least 0"),
        ("length: 1, exposure_radius: 5", "types.pump.damage_factor: is missing"),
        ("length: 1, blast: {mass: 5}", "types.pump.blast: heat_of_combustion is missing"),
        ("length: 1, dow: {material: cheese}", "types.pump.dow.material: cheese has no built-in factor"),
        ("length: 1, scenarios: [{name: leak}]", "types.pump.scenarios: leak has no hazard"),
    ],
)
def test_a_fault_of_a_type_is_told_once_and_there(write, problems, keys, words):
    text = f"structure: {{floors: 1, floor_height: 5}}\ntypes: {{pump: {{width: 1, height: 1, {keys}}}}}\n"
    [problem] = problems(write("p.yaml", text + "equipment: [{id: A, type: pump}, {id: B, type: pump}]"))
    assert problem.startswith("p.yaml, line 2,") and words in problem


def test_a_fault_of_a_type_does_not_hide_those_of_its_items(problems):
    found = problems(plant({"width": None}, {"cost": -1}, types={"pump": {"cost": -2}}))
    assert sorted(problem.split(": ")[1] for problem in found) == ["P-1A", "P-1B, cost", "types.pump.cost"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (plant({"frequency": 1}, risk={"years": 1}), "P-1A, frequency: has no effect"),
        (plant(types={"pump": {"frequency": 1}}, risk={"years": 1}), "types.pump.frequency: has no effect"),
        (plant({"blast": BLAST}, types={"pump": {"frequency": 1}}, risk={"years": 1}), None),
        (plant({"type": "pmp"}, types={"pump": {"cost": 1}}), "pmp takes no defaults (did you mean pump?)"),
        (plant(risk={"years": "25 years"}), "risk.years: has no effect"),
        (plant({"side_by_side": True, "module": "m"}), "P-1A, side_by_side: has no effect"),
        (plant({"module": "m"}, types={"pump": {"side_by_side": True}}), None),
        (plant(line={"from_side": "TOP", "from_height": 9}, piping={"diameter": 0.3}), "from_height: has no effect"),
        (plant({"access": {"front": 6000}}), "access.front: 6,000 m is implausible"),
        (plant(near=[{"keep": "F", "of": "G", "within": 5}], site=SITE), "no layout can mend this: F is 50 m from G"),
        (plant({"scenarios": [{"name": "a", "blast": BLAST}]}, {"max_overpressure": 5}), None),
        (plant({"scenarios": [FIRE], "protection": [{"name": "a", "cost": 1, "credit": 1}]}), None),
        (plant(line={"gravity": True}, piping={}), "add an elevation rule or a drop"),
        (plant(line={"gravity": True}, piping={"drop": 0}), None),
    ],
)
def test_warnings(load, notices, source, words):
    load(source | {"structure": source["structure"] | {"min_gap": 1}})
    assert [words in notice for notice in notices] == [True] if words else not notices


@pytest.mark.parametrize("text", ["1e-3 /yr", "0.001 per year", "1E-03/a", "0.001 yr⁻¹", "0.001 events/year"])
def test_a_frequency_with_its_unit(load, text):
    assert load(plant({"frequency": text}, risk={"years": "25 yrs"})).items["P-1A"].frequency == 0.001
