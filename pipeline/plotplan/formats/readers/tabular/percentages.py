"""Which cells of a workbook are formatted as percentages. calamine gives only their numbers."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from plotplan.formats.draft import Findings, Place
from plotplan.formats.readers.files import read_member
from plotplan.formats.readers.xml_file import parse_xml

_BUILT_IN = {"9", "10"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def percent_styles(opened: ZipFile, place: Place, findings: Findings) -> set[str]:
    """Of an .xlsx file, by the numbers that its cells know them by."""
    if "xl/styles.xml" not in opened.namelist():
        return set()
    styles = parse_xml(read_member(opened, "xl/styles.xml"), place, findings)
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("numFmts/numFmt")}
    formats = _BUILT_IN | {number for number, code in codes.items() if "%" in _LITERAL.sub("", code)}
    return {str(at) for at, style in enumerate(styles.iterfind("cellXfs/xf")) if style.get("numFmtId") in formats}


def percentages_in_ods(opened: ZipFile, place: Place, findings: Findings) -> Iterator[tuple[str, int, int]]:
    """Sheet, row and column."""
    data = read_member(opened, "content.xml") if "content.xml" in opened.namelist() else b""
    if not re.search(rb"""value-type=["']percentage""", data):
        return
    for sheet in parse_xml(data, place, findings).iter("table"):
        rows = range(1)
        for row in sheet.iter("table-row"):
            rows, columns = _next(rows, row, "number-rows-repeated"), range(0)
            for cell in row:
                columns = _next(columns, cell, "number-columns-repeated")
                if _attribute(cell, "value-type") == "percentage" and _attribute(cell, "value"):
                    yield from product([_attribute(sheet, "name")], rows, columns)


def _next(before: range, element: Element, count: str) -> range:
    return range(before.stop, before.stop + int(_attribute(element, count) or 1))


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.attrib.items() if key.endswith(f"}}{name}")), "")
