"""The cells of each sheet of a workbook: .xlsx, .xls or .ods."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from zipfile import ZipFile

from plotplan.formats import limits
from plotplan.formats.draft import BadValue, Document, Findings, Parsed, Percentage, Place, input_error
from plotplan.formats.readers.files import archive, is_archive, read_member
from plotplan.formats.readers.tabular import calamine_process
from plotplan.formats.readers.tabular.cells import Grid, Row, rows_of
from plotplan.formats.readers.tabular.header_rows import TITLE_ROWS
from plotplan.formats.readers.tabular.percentages import percent_styles, percentages_in_ods
from plotplan.formats.readers.xml_file import parse_xml

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_SECONDS = 60
_OUT_OF_MEMORY = re.compile("memory ?(allocation|error)|cell limit", re.IGNORECASE)


def sheet_grids(data: bytes, place: Place, findings: Findings) -> list[Grid]:
    if is_archive(data):
        with archive(data, place) as opened:
            sheets = _cells(data, place)
            special = list(_special_cells(opened, place, findings))
            special += ((*cell, "") for cell in percentages_in_ods(opened, place, findings))
    else:
        sheets, special = _cells(data, place), []
    cells = {name: dict(rows_of(_dates_marked(sheet["rows"]))) for name, sheet in sheets.items()}
    for name, number, index, reason in special:
        if reason:
            cells.get(name, {}).setdefault(number, {})[index] = BadValue(reason)
        elif type(value := cells.get(name, {}).get(number, {}).get(index)) in (int, float):
            cells[name][number][index] = Percentage(str(value))
    return [
        Grid(
            place._replace(sheet=name),
            [Row(number, rows[number]) for number in sorted(rows)],
            merged={(number, first): last for number, first, last in sheets[name]["across"]},
        )
        for name, rows in cells.items()
    ]


def _cells(data: bytes, place: Place) -> dict[str, Document]:
    command = [sys.executable, "-P", calamine_process.__file__, str(limits.CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise input_error(place, f"the workbook did not open in {_SECONDS} s") from None
    complaint = done.stderr.decode(errors="replace")
    if done.returncode == calamine_process.TOO_LARGE or _OUT_OF_MEMORY.search(complaint):
        text = f"more than {limits.CELLS:,} cells, which is the limit; look for a stray cell far from the tables"
        raise input_error(place, text)
    if done.returncode:
        cause = "is protected by a password" if "password" in complaint.lower() else "is damaged, or is no workbook"
        raise input_error(place, f"the file {cause}")
    sheets = json.loads(done.stdout)
    for name, sheet in sheets.items():
        limits.at_most(limits.LINES, len(sheet["rows"]) - TITLE_ROWS, "rows", place._replace(sheet=name))
    return sheets


def _dates_marked(rows: list[tuple[int, list[Parsed]]]) -> Iterator[tuple[int, list[Parsed]]]:
    """A spreadsheet turns 1-2 or 3.5 into a date unasked, and what was typed is lost."""

    def marked(date: str) -> BadValue:
        return BadValue(f"is a date or time, {date}; format the cell as text and type it again", date)

    for number, row in rows:
        yield number, [marked(cell["date"]) if type(cell) is dict else cell for cell in row]


def _special_cells(opened: ZipFile, place: Place, findings: Findings) -> Iterator[tuple[str, int, int, str]]:
    """Sheet, row and column of each percentage in an .xlsx file; and of each failed formula, with the cause.

    calamine shows a failed formula as empty, which would read as 0.
    """
    if "xl/workbook.xml" not in opened.namelist():
        return
    percent = percent_styles(opened, place, findings)
    links = parse_xml(read_member(opened, "xl/_rels/workbook.xml.rels"), place, findings)
    parts = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    for sheet in parse_xml(read_member(opened, "xl/workbook.xml"), place, findings).iter("sheet"):
        link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        data = read_member(opened, f"xl/{parts[link]}")
        if not percent and not re.search(rb"""t=["']e["']|[<:]f[ >/]""", data):
            continue
        for cell in parse_xml(data, place, findings).iter("c"):
            result, address = cell.findtext("v"), re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
            if cell.get("t") == "e":
                reason = f"holds the error {result}"
            elif cell.find("f") is not None and not result and cell.get("t") != "str":
                reason = "holds a formula that was never calculated; open the workbook and save it again"
            elif cell.get("s", "0") in percent:
                reason = ""
            else:
                continue
            if address:
                index = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(address[1]))) - 1
                yield sheet.get("name", ""), int(address[2]), index, reason
