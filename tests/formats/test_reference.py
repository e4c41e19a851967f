import re
import runpy
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from plotplan.formats import limits
from plotplan.formats.json_schema import json_schema

DOCS = Path(__file__).parents[2] / "docs"


def test_the_docs_are_up_to_date():
    pages = runpy.run_path(DOCS / "generate.py")["pages"]()
    assert pages.keys() == {"bi.md", "plant-file.md", "plant.schema.json", "results.md"}
    for name, text in pages.items():
        assert (DOCS / name).read_text(encoding="utf-8") == text, "run `python docs/generate.py`"


def test_the_docs_state_the_limits():
    page = (DOCS / "importing.md").read_text(encoding="utf-8")
    for name, limit in vars(limits).items():
        assert not name.isupper() or re.search(rf"\| {limit:,}(?![\d,]*\d)", page), name


@pytest.fixture(scope="module")
def editor():
    Draft202012Validator.check_schema(json_schema())
    return Draft202012Validator(json_schema())


def test_an_editor_accepts_every_example(editor, configs, samples):
    for path in [*configs.glob("*.yaml"), samples / "format-1.yaml"]:
        assert editor.is_valid(yaml.safe_load(path.read_text(encoding="utf-8"))), path


def test_an_editor_takes_a_csv_name_and_refuses_slips(editor):
    plant = {"structure": {"floors": 1, "floor_height": 5}, "equipment": "equipment.csv"}
    assert editor.is_valid(plant)
    assert not editor.is_valid(plant | {"price": {}})
    assert not editor.is_valid(plant | {"prices": {"land": -1}})
