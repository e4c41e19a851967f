"""A sheet that is one table: a header, a row for each entry, and totals."""

from collections.abc import Sequence
from functools import cache
from itertools import chain, count
from math import fsum
from textwrap import wrap
from typing import NamedTuple
from unicodedata import east_asian_width

from xlsxwriter.utility import xl_range, xl_range_abs
from xlsxwriter.workbook import Format, Workbook, Worksheet

from plotplan.formats.writers.cell_text import write_text

Value = str | float | None
GENERAL, COUNT, MONEY, TENTHS, HUNDREDTHS, COORDINATE = "General", "#,##0", "#,##0", "#,##0.0", "#,##0.00", "0.000"
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#2F4B6E"}
TOTAL = {"bold": True, "top": 1, "bg_color": "#E7ECF2"}
_OWN_HEADER = {"bold": True, "bg_color": "#D5DEE9"}
_WIDEST = 48  # characters


class Column(NamedTuple):
    header: str
    values: Sequence[Value]
    numbers: str = GENERAL
    is_summed: bool = False
    is_the_users: bool = False


class Amount(NamedTuple):
    """A formula, with the result that programs which do not calculate will show."""

    formula: str
    value: float


class Styles:
    def __init__(self, book: Workbook) -> None:
        self.of = cache(lambda **properties: book.add_format(properties))

    def text(self, **properties: object) -> Format:
        """It stays text when its cell is edited, whatever it starts with."""
        return self.of(quote_prefix=True, **properties)


class Listing:
    def __init__(self, title: str, columns: Sequence[Column], frozen: int = 1) -> None:
        """Columns without any value are left out. The first `frozen` stay in view."""
        self.title, self.frozen, self.rows = title, sum(map(_is_filled, columns[:frozen])), len(columns[0].values)
        self.columns = [*filter(_is_filled, columns)]

    def total(self, header: str) -> Amount:
        """Of the column whose header starts so, whatever a filter hides."""
        for index, column in enumerate(self.columns):
            if column.is_summed and column.header.startswith(header):
                return Amount(f"SUM('{self.title}'!{self._cells(index)})", _sum(column))
        return Amount("0", 0)

    def _cells(self, index: int) -> str:
        return xl_range_abs(1, index, self.rows, index)

    def write(self, sheet: Worksheet, styles: Styles) -> None:
        lines = 1
        for index, (column, header) in enumerate(zip(self.columns, _distinct(self.columns), strict=True)):
            are_numbers = not any(isinstance(value, str) for value in column.values)
            look = (_OWN_HEADER if column.is_the_users else HEADER) | (
                {"align": "right"} if are_numbers else {"align": "left", "indent": 1}
            )
            # At the top, it stays clear of the filter's button.
            write_text(
                sheet, 0, index, header, styles.text(text_wrap=True, valign="top", left=1, left_color="#FFFFFF", **look)
            )
            sheet.set_column(index, index, width := _width(column, header))
            lines = max(lines, len(wrap(header, width)))
            text, number = styles.text(align="left", indent=1), styles.of(num_format=column.numbers)
            for row, value in enumerate(column.values, 1):
                if isinstance(value, str):
                    write_text(sheet, row, index, value, text)
                elif value is not None:
                    sheet.write_number(row, index, value, number)
        if any(column.is_summed for column in self.columns):
            self._write_totals(sheet, styles)
        sheet.set_row(0, 15 * (min(lines, 4) + 1))
        sheet.freeze_panes(1, self.frozen)
        sheet.autofilter(0, 0, self.rows, len(self.columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": xl_range(1, 0, self.rows, len(self.columns) - 1)})
        sheet.set_landscape()
        sheet.repeat_rows(0)

    def _write_totals(self, sheet: Worksheet, styles: Styles) -> None:
        """They follow the filter. An empty row keeps them out of a sort or a pivot table."""
        row = self.rows + 2
        for index, column in enumerate(self.columns):
            style = styles.of(num_format=column.numbers, **TOTAL)
            if column.is_summed:
                sheet.write_formula(row, index, f"=SUBTOTAL(9,{self._cells(index)})", style, _sum(column))
            else:
                sheet.write(row, index, None if index else "Total", style)


def _is_filled(column: Column) -> bool:
    return any(value is not None for value in column.values)


def _sum(column: Column) -> float:
    return fsum(value for value in column.values if isinstance(value, int | float))


def _distinct(columns: Sequence[Column]) -> list[str]:
    """A pivot table cannot tell the user's Module from ours."""
    headers: dict[str, str] = {}
    for column in columns:
        choices = chain([column.header], (f"{column.header} ({number})" for number in count(2)))
        header = next(each for each in choices if each.casefold() not in headers)
        headers[header.casefold()] = header
    return [*headers.values()]


def _width(column: Column, header: str) -> int:
    """A number that does not fit would show as ###."""
    texts = {*header.split(), *(value for value in column.values if isinstance(value, str))}
    numbers = [abs(value) for value in column.values if isinstance(value, int | float)]
    largest = fsum(numbers) if column.is_summed else max(numbers, default=0)
    decimals = (
        3 if column.numbers == GENERAL and any(each % 1 for each in numbers) else len(column.numbers.partition(".")[2])
    )
    return min(_WIDEST, max(7, len(header) // 2 + 1, len(f"{largest:,.{decimals}f}"), *map(_characters, texts)) + 3)


def _characters(text: str) -> int:
    """Korean, Chinese and Japanese ones are twice as wide."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(each) in "WF") for each in text[:_WIDEST])
