import io
import zipfile

import pytest

from plotplan.formats import limits

STRUCTURE = "structure: {floors: 1, floor_height: 5}\n"


def zipped(name, data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, data)
    return stream.getvalue()


def aliases():
    return "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


def repeated(key, value, times):
    return f"{STRUCTURE}{key}: [&s {value}{', *s' * times}]"


def entities():
    levels = "".join(f'<!ENTITY e{n} "&e{n - 1};&e{n - 1};">' for n in range(1, 40))
    return f'<!DOCTYPE graphml [<!ENTITY e0 "x">{levels}]><graphml>&e39;</graphml>'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("p.yaml", aliases, "values once aliases are expanded"),
        ("p.yaml", lambda: repeated("stacks", f'"[{"a," * 20_000}a]"', 24_000), "once aliases are expanded"),
        ("p.yaml", lambda: repeated("stacks", f'"[{"a," * 900}a]"', 24_000), "once aliases are expanded"),
        ("p.yaml", lambda: repeated("stacks", f"[{'a,' * 20_000}a]", 20), "once aliases are expanded"),
        ("p.yaml", lambda: repeated("equipment", f"{{name: {'é' * 90_000}}}", 9000), "once aliases are expanded"),
        ("p.yaml", lambda: repeated("equipment", "{floors: 1-100}", 2000), "100,000 floors"),
        ("p.yaml", lambda: repeated("equipment", "{floors: 1-999}", 1), "more than 100 floors"),
        ("p.yaml", lambda: repeated("stacks", f"[{'a,' * 100}a]", 1), "100 items in a stack"),
        ("p.yaml", lambda: repeated("equipment", f"{{protection: [{'{},' * 12}]}}", 900), "aliases are expanded"),
        ("p.yaml", lambda: 'stacks: "[&s [a, a], *s]"', "may not use aliases"),
        ("p.yaml", lambda: "a: &a [*a]", "has no anchor"),
        ("p.json", lambda: "[" * 100_000, "levels of nesting"),
        ("p.json", lambda: "[" + "1," * limits.VALUES + "1,1]", "more than 500,000 values"),
        ("p.yaml", lambda: "equipment:\n" + "- {id: a}\n" * (limits.ITEMS + 1), "10,000 items"),
        ("p.yaml", lambda: "connections:\n" + "- {to: a}\n" * (limits.LINES + 1), "25,000 lines"),
        ("p.yaml", lambda: f"name: {'x' * 3000}", "longer than 2,000"),
        ("p.yaml", lambda: b"#" * 50_000_001, "50 MB"),
        ("p.csv", lambda: "id\n" + "a\n" * (limits.ITEMS + 1), "10,000 items"),
        ("p.graphml", entities, "entities are not allowed"),
        ("p.xml", lambda: '<!DOCTYPE a [<!ENTITY e SYSTEM "p.xml">]><a>&e;</a>', "entities are not allowed"),
        ("p.xml", lambda: "<a>" * 1000, "levels of nesting"),
        ("p.dwxml", lambda: b"<a/>" * 2_000_000, "XML tags"),
        ("p.dwxmz", lambda: zipped("a.xml", bytes(9_000_000)), "times its size"),
        ("p.graphml", lambda: '<node id="a"/>' * (limits.ITEMS + 1), "10,000 items"),
        ("p.csv", lambda: "id" + ",a" * limits.COLUMNS, "1,000 columns"),
        ("p.dwxmz", lambda: zipped("a.xml", bytes(50_000_001)), "50 MB when unpacked"),
        ("p.xlsx", lambda: zipped("xl/workbook.xml", bytes(50_000_001)), "50 MB when unpacked"),
    ],
)
def test_beyond_a_limit(write, problems, name, content, cause):
    assert any(cause in problem for problem in problems(write(name, content())))


def test_a_workbook_with_one_far_cell(workbook, problems):
    path = workbook(lambda sheet: sheet.write("XFD1048576", 1), Equipment=[["id"]])
    assert "stray cell" in problems(path)[0]


def test_five_thousand_items_are_within_the_limits(write, load):
    items = "".join(f"- {{id: V-{n}, length: 1, width: 1, height: 1}}\n" for n in range(5000))
    lines = "".join(f"- {{from: V-{n}, to: V-{n + 1}, pipe_cost: 1}}\n" for n in range(4999))
    assert len(load(write("p.yaml", f"{STRUCTURE}equipment:\n{items}connections:\n{lines}")).equipment) == 5000


def test_five_thousand_items_may_share_a_template(write, load):
    items = "".join(f"- {{<<: *pump, id: P-{n}}}\n" for n in range(1, 5000))
    first = "- &pump {id: P-0, name: Pump, type: pump, length: 2, width: 1, height: 1, cost: 9, floors: [1]}\n"
    assert load(write("p.yaml", f"{STRUCTURE}equipment:\n{first}{items}")).items["P-4999"].length == 2
