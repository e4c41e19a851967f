"""Brings up to date what the docs take from the schema and the column catalogue: `python docs/generate.py`."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from plotplan.formats.checking.dow_checks import penalty_range
from plotplan.formats.json_schema import json_schema
from plotplan.formats.keys import Key, key_of
from plotplan.plant.records.equipment import ItemType
from plotplan.plant.records.structure import StructureOverride
from plotplan.plant.schema import Plant
from plotplan.publishing.views import VIEWS
from plotplan.results.catalogue import CATALOGUE
from plotplan.risk import dow

DOCS = Path(__file__).parent
MARK = "<!-- The rest of this page is generated: python docs/generate.py -->\n"
HEADING = "## Key reference\n"
_KINDS = {"integer": "whole number", "flag": "true or false", "map": "keys by name", "record": "keys"}


def pages() -> dict[str, str]:
    """By file name, as they should be."""

    def prose(page: str, until: str) -> str:
        return (DOCS / page).read_text(encoding="utf-8").partition(until)[0]

    return {
        "bi.md": prose("bi.md", MARK) + MARK + views(),
        "plant-file.md": prose("plant-file.md", HEADING) + key_reference(),
        "plant.schema.json": json.dumps(json_schema(), indent=2) + "\n",
        "results.md": prose("results.md", MARK) + MARK + data_dictionary(),
    }


def data_dictionary() -> str:
    lines = []
    for name, table in CATALOGUE.items():
        key = f" Its key is {_names(table.key)}." if table.key else ""
        lines += ["", f"### `{name}`", "", f"A row is {table.row}.{key}", ""]
        lines += ["| Column | Type | Meaning |", "|---|---|---|"]
        lines += [f"| `{column.name}` | {column.type} | {column.meaning} |" for column in table.columns]
    return "\n".join(lines) + "\n"


def views() -> str:
    rows = [f"| `{name}` | {view.row} | {_names(view.columns)} |" for name, view in VIEWS.items()]
    rows[0] = rows[0].replace(_names(VIEWS["latest_runs"].columns), "Those of `runs`")
    return "\n".join(["", "| View | A row is | Columns |", "|---|---|---|", *rows, ""])


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def key_reference() -> str:
    sections = [HEADING, "This section is generated from the schema.\n"]
    for title, key in _blocks():
        rows = [_row(name, inner) for name, inner in key.fields.items()]
        header = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n"
        sections += [f"### `{title}`\n" if title else "### Top level\n", header + "".join(rows)]
    return "\n".join([*sections, "### `equipment.dow.penalties`\n", _penalties(), _materials()])


def _blocks() -> list[tuple[str, Key]]:
    """Each record of the schema once, under the first of the shallowest keys that hold it."""
    records = list(_records("", key_of(Plant)))
    titles: dict[object, str] = {}
    for title, key in sorted(records, key=lambda record: record[0].count(".")):
        titles.setdefault(key.model, title)
    return [(title, key) for title, key in records if titles[key.model] == title]


def _records(title: str, key: Key) -> Iterator[tuple[str, Key]]:
    title, key = title + ".NAME" * (key.kind == "map"), key.element or key
    if key.model and key.model not in (StructureOverride, ItemType):
        yield title, key
        for name, inner in key.fields.items():
            yield from _records(f"{title}.{name}".lstrip("."), inner)


def _row(name: str, key: Key) -> str:
    if key.required:
        default = "required"
    elif isinstance(key.default, str | int | float) and name != "name":
        default = str(key.default).lower() if key.kind == "flag" else str(key.default).removesuffix(".0")
    else:
        default = ""
    return f"| `{name}` | {_value(key)} | {default} | {key.description} |\n"


def _value(key: Key) -> str:
    if key.choices:
        return " or ".join([key.kind] * bool(key.words) + [f"`{choice}`" for choice in key.choices])
    if key.kind == "list":
        return key.kind
    if key.takes_percent:
        return f"{key.unit} or %"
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


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")
