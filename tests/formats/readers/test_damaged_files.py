"""A damaged file gives a plant or an InputError that names the file, and never another exception."""

import io
import os
import random
import re
import zipfile

import pytest

from plotplan.errors import InputError
from plotplan.formats.convert import convert
from plotplan.formats.load import load_plant
from plotplan.plant.hazard import hazards_of

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", "150"))
WORDS = [b"", b"null", b"[]", b"{}", b"[[]]", b"[{}]", b"[~]", b"-1", b"0", b"1e999", b"1e99", b"true", b"x", b"1,234"]
WORDS += [b"{a: 1}", b"*a", b'"', b"<", b"\xff", b"\0", b"V-1", b"id", b"floors", b"at", b"modules", b"\n", b"-", b"="]
CSV = b"Tag;Length (mm);Width;Height;floors;at.x;dow.material\nA;1.200;2,5;3;1-2;4;LPG\nB;900;1;1;;;\n"


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        pattern = rng.choice(
            [rb"[\w.-]+", rb"[\w.-]+", rb"\{[^{}]*\}|\[[^\[\]]*\]|<[^<>]*/>", rb"(?m)^.*\n", rb"(?s)."]
        )
        start, end = rng.choice([match.span() for match in re.finditer(pattern, data)] or [(0, 0)])
        new = rng.choice([rng.choice(WORDS)] * 6 + [data[start:end] * 2, rng.randbytes(1)])
        data = data[:start] + new + (data[end:] if rng.random() > 0.03 else b"")
    return data


def damaged_inside(data, rng):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        victim = rng.choice([name for name in old.namelist() if re.search("sheet.?.xml$|Strings|book|content", name)])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
    return stream.getvalue()


def attempt(path):
    try:
        if path.suffix in (".dwxml", ".xml", ".csv"):
            convert(path, path.with_suffix(".graphml"), notify=len, overwrite=True)
        else:
            hazards_of(load_plant(path, notify=len))
    except InputError as error:
        assert error.problems
        assert all(problem.startswith(path.stem) and problem.isprintable() for problem in error.problems)
        return "refused"
    return "read"


@pytest.mark.parametrize("name", ["format-1.yaml", "format-1.json", "p.graphml", "p.csv", "recycle.dwxml", "tee.xml"])
def test_text_files(samples, write, tmp_path, name):
    convert(samples / "format-1.yaml", tmp_path / "p.graphml")
    write("p.csv", CSV)
    data, rng = ((tmp_path if name.startswith("p.") else samples) / name).read_bytes(), random.Random(name)
    assert {attempt(write(name, damaged(data, rng))) for _ in range(ROUNDS)} == {"read", "refused"}


def test_a_site(configs, write):
    lines = (configs / "lng-site.yaml").read_bytes().partition(b"\nstacks:")[0].splitlines(keepends=True)
    data = b"".join(line for line in lines if not re.search(rb"#|id: [AB]-(E|JT|L)-[13]|id: [AB]-(E|JT)-2", line))
    rng = random.Random(0)
    assert {attempt(write("p.yaml", damaged(data, rng))) for _ in range(ROUNDS)} == {"read", "refused"}


@pytest.mark.parametrize("name", ["format-1.xlsx", "format-1.xls", "format-1.ods"])
def test_workbooks(samples, write, name):
    data, rng = (samples / name).read_bytes(), random.Random(name)
    harms = [damaged] if name.endswith("xls") else [damaged, damaged_inside, damaged_inside]
    assert "refused" in {attempt(write(name, rng.choice(harms)(data, rng))) for _ in range(ROUNDS // 10)}
