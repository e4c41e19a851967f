"""The JSON Schema and the docs' key reference, both from the schema.

`python -m plotplan.plant.reference docs` brings both up to date.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from plotplan.plant.dow_checks import penalty_range
from plotplan.plant.keys import Key, key_of
from plotplan.plant.schema import ModuleSettings, Plant, Record
from plotplan.plant.tables import LISTS
from plotplan.risk import dow

HEADING = "## Key reference\n"
_KINDS = {"integer": "whole number", "flag": "true or false", "map": "keys by name", "record": "keys"}


def json_schema() -> dict[str, Any]:
    schema = Plant.model_json_schema()
    keys, definitions = schema["properties"], schema["$defs"]
    file_name = {"type": "string", "description": "A CSV file or a workbook, relative to this file."}
    for table in LISTS:
        _also_takes(keys[table.plant_key], file_name)
    for structure in ("Structure", "StructureOverride"):
        for key, record in (("free_area", "FreeArea"), ("keep_out", "KeepOut")):
            _also_takes(definitions[structure]["properties"][key], {"$ref": f"#/$defs/{record}"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | {"description": "A plotplan plant."}


def _also_takes(key: dict[str, Any], other: dict[str, Any]) -> None:
    own = {word: key.pop(word) for word in ("type", "items", "minItems") if word in key}
    key["anyOf"] = [*key.get("anyOf", [own]), other]


def key_reference() -> str:
    sections = [HEADING, "This section is generated from the schema.\n"]
    for title, key in _blocks("", key_of(Plant), {ModuleSettings}):
        rows = [_row(name, inner) for name, inner in key.fields.items()]
        header = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n"
        sections += [f"### `{title}`\n" if title else "### Top level\n", header + "".join(rows)]
    return "\n".join([*sections, "### `equipment.dow.penalties`\n", _penalties(), _materials()])


def _blocks(title: str, key: Key, done: set[type[Record]]) -> Iterator[tuple[str, Key]]:
    """Each record of the schema once, under the first key that holds it."""
    key = key.element or key
    if key.model and key.model not in done:
        done.add(key.model)
        yield title, key
        for name, inner in key.fields.items():
            yield from _blocks(f"{title}.{name}".lstrip("."), inner, done)


def _row(name: str, key: Key) -> str:
    if key.required:
        default = "required"
    elif isinstance(key.default, str | int | float) and name != "name":
        default = str(key.default).lower() if key.kind == "flag" else str(key.default)
    else:
        default = ""
    return f"| `{name}` | {_value(key)} | {default} | {key.description} |\n"


def _value(key: Key) -> str:
    if key.choices:
        return " or ".join(f"`{choice}`" for choice in key.choices)
    return {"share": "0 to 1"}.get(key.unit, key.unit) or _KINDS.get(key.kind, key.kind)


def _penalties() -> str:
    rows = [
        f"| `{name}` | {'F1' if name in dow.GENERAL_PENALTIES else 'F2'} | {penalty_range(name)} |\n"
        for name in dow.PENALTIES
    ]
    return "A penalty is 0, or within its range.\n\n| Key | Adds to | Range |\n|---|---|---|\n" + "".join(rows)


def _materials() -> str:
    names: dict[int, list[str]] = {}
    for material, factor in dow.MATERIAL_FACTORS.items():
        names.setdefault(factor, []).append(material)
    rows = "".join(f"| {factor} | {', '.join(materials)} |\n" for factor, materials in names.items())
    return "### `equipment.dow.material`\n\n| Material factor | Materials, up to 60 °C |\n|---|---|\n" + rows


def update_docs(folder: Path) -> None:
    page = folder / "plant-file.md"
    prose = page.read_text(encoding="utf-8").partition(HEADING)[0]
    page.write_text(prose + key_reference(), encoding="utf-8")
    (folder / "plant.schema.json").write_text(json.dumps(json_schema(), indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    update_docs(Path(sys.argv[1]))
