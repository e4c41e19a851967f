"""The data dictionary in the docs. `python -m plotplan.results.dictionary docs/results.md` brings it up to date."""

import sys
from pathlib import Path

from plotplan.results.catalogue import CATALOGUE

MARK = "<!-- The rest of this page is generated: python -m plotplan.results.dictionary docs/results.md -->"


def data_dictionary() -> str:
    lines = []
    for name, table in CATALOGUE.items():
        lines += ["", f"### `{name}`", "", f"A row is {table.row}.", "", "| Column | Type | Meaning |", "|---|---|---|"]
        lines += [f"| `{column.name}` | {column.type} | {column.meaning} |" for column in table.columns]
    return "\n".join(lines) + "\n"


def updated(page: str) -> str:
    return f"{page.partition(MARK)[0]}{MARK}\n{data_dictionary()}"


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8")
