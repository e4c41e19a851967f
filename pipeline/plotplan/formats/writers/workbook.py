"""A workbook that is also a template: units in the headers, a note on each, and required cells marked while empty."""

import io
from typing import TYPE_CHECKING

from plotplan.formats import tables
from plotplan.formats.attributes import ATTRIBUTES, in_column_order
from plotplan.formats.checking.dow_checks import penalty_range
from plotplan.formats.draft import Document, KeyPath
from plotplan.formats.keys import Key
from plotplan.formats.measures.units import label
from plotplan.formats.readers.tabular.cells import column_letter
from plotplan.formats.writers.cell_text import write_text
from plotplan.formats.writers.rows import Cells, rows_by_table, settings_of
from plotplan.plant.schema import Plant

if TYPE_CHECKING:
    from xlsxwriter.workbook import Format, Workbook, Worksheet

_SPARE_ROWS = 500  # below the data, that are marked and checked as they are filled in
_SETTINGS_WIDTHS = 30, 16, 12, 95
_ATTRIBUTE = Key("text or number", "A column of your own. It only passes through to the results.")
_EMPTY_LIST_NOTE = "Write [] to lift the plant's rules from this module. Its own rules go on their sheet."


def workbook_bytes(document: Document) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        template = _Template(book, document.get("currency", Plant.model_fields["currency"].default))
        rows = rows_by_table(document)
        has_a_site = any(rows[table] for table in tables.OF_SITE)
        for table in tables.SHEETS:
            if table is tables.SETTINGS:
                template.add_settings(settings_of(document))
            elif table in (tables.PIPE_PRICES, tables.RACK_SIZES):
                if rows[table] or "piping" in document:
                    template.add_table(table, rows[table])
            elif has_a_site or table not in (*tables.OF_SITE, *tables.OF_SHAPES):
                template.add_table(table, rows[table])
    return stream.getvalue()


class _Template:
    def __init__(self, book: "Workbook", currency: str) -> None:
        self.book, self.currency = book, currency
        header = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
        self.header = book.add_format(header | {"bg_color": "#E7ECF2"})
        self.required_header = book.add_format(header | {"bg_color": "#2F4B6E", "font_color": "#FFFFFF"})
        self.text = book.add_format({"num_format": "@"})  # so that a spreadsheet leaves 007 and 1-2 as typed
        self.to_fill = book.add_format({"bg_color": "#FFE699"})
        self.text_to_fill = book.add_format({"bg_color": "#FFE699", "num_format": "@"})

    def add_table(self, table: tables.Table, rows: list[Cells]) -> None:
        sheet = self.book.add_worksheet(table.title)
        paths = _paths(table, rows)
        last_row, last_letter = len(rows) + _SPARE_ROWS, column_letter(len(paths) - 1)
        for index, path in enumerate(paths):
            key = table.columns.get(path, _ATTRIBUTE)
            required = key.required and len(path) == 1
            self.add_header(sheet, index, path, key, required)
            widest = max([len(self.title(path, key)) * 0.7, *(len(str(row.get(path) or "")) for row in rows)])
            sheet.set_column(index, index, min(max(widest + 3, 11), 40), self.format_of(key))
            self.offer_choices(sheet, key, (1, index, last_row, index))
            if required and all(path in row for row in rows):  # else a type gives it
                rule = f'=AND({column_letter(index)}2="",COUNTA($A2:${last_letter}2)>0)'
                sheet.conditional_format(
                    1, index, last_row, index, {"type": "formula", "criteria": rule, "format": self.to_fill}
                )
            for number, row in enumerate(rows, 1):
                self.write(sheet, number, index, row.get(path), key, required and path in row)
        sheet.set_row(0, 32)
        sheet.freeze_panes(1, 1)

    def add_settings(self, values: Cells) -> None:
        sheet = self.book.add_worksheet(tables.SETTINGS.title)
        for index, (path, key) in enumerate(tables.SETTINGS.columns.items()):
            self.add_header(sheet, index, path, key, required=False)
            sheet.set_column(index, index, _SETTINGS_WIDTHS[index])
        settings = [(path, key) for path, key in tables.SETTING_NAMES.columns.items() if key.fits_a_cell]
        for number, (path, key) in enumerate(settings, 1):
            sheet.write_string(number, 0, ".".join(path))
            self.write(sheet, number, 1, values.get(path), key, key.required)
            self.offer_choices(sheet, key, (number, 1, number, 1))
            sheet.write_string(number, 2, label(key.unit, self.currency))
            sheet.write_string(number, 3, _note(path, key, key.required))
        sheet.freeze_panes(1, 1)

    def title(self, path: KeyPath, key: Key) -> str:
        name = ".".join(path) if len(path) > 1 else path[0].replace("_", " ").capitalize().replace("Id", "ID")
        return f"{name} ({label(key.unit, self.currency)})" if key.unit else name

    def add_header(self, sheet: "Worksheet", index: int, path: KeyPath, key: Key, required: bool) -> None:
        sheet.write_string(0, index, self.title(path, key), self.required_header if required else self.header)
        sheet.write_comment(0, index, _note(path, key, required), {"x_scale": 2, "y_scale": 1.2})

    def format_of(self, key: Key) -> "Format | None":
        return self.text if key.kind in ("text", "list") else None

    def offer_choices(self, sheet: "Worksheet", key: Key, cells: tuple[int, int, int, int]) -> None:
        if choices := ["yes", "no"] if key.kind == "flag" else list(key.choices):
            sheet.data_validation(*cells, {"validate": "list", "source": choices, "show_error": not key.words})

    def write(
        self, sheet: "Worksheet", row: int, column: int, value: str | float | None, key: Key, required: bool
    ) -> None:
        """Never through `sheet.write`, which makes formulas and links of text."""
        if value is None:
            if required:
                sheet.write_blank(row, column, None, self.text_to_fill if self.format_of(key) else self.to_fill)
        elif isinstance(value, bool):
            sheet.write_string(row, column, "yes" if value else "no")
        elif isinstance(value, str):
            write_text(sheet, row, column, value, self.text)
        elif float(f"{value:.16g}") == value:
            sheet.write_number(row, column, value)
        else:  # a number cell is written with 16 digits, and this one needs 17
            sheet.write_string(row, column, repr(value))


def _paths(table: tables.Table, rows: list[Cells]) -> list[KeyPath]:
    if table in tables.OF_IDS:
        return list(table.columns)[: max([4, *map(len, rows)])]
    attributes = in_column_order([path[1] for path in row if path[0] == ATTRIBUTES] for row in rows)
    return [
        path
        for path, key in table.columns.items()
        if key.fits_a_cell or (table is tables.MODULES and key.kind == "list") or any(path in row for row in rows)
        if path[0] not in (("diameter",) if table in (*tables.OF_THINGS, tables.TYPES) else tables.SIZE_UNITS)
    ] + [(ATTRIBUTES, name) for name in attributes]


def _note(path: KeyPath, key: Key, required: bool) -> str:
    if "penalties" in path[:-1]:
        return f"Dow penalty: {penalty_range(path[-1])}. Empty or 0 where it does not apply."
    if path == ("scenarios",):
        return "Write [] to lift its type's scenarios from this item. Its own go on their sheet."
    if key.kind == "list" and path[0] == "site":
        return f"{key.description.replace('`', '')} Put commas between its values."
    if key.kind == "list":
        return f"{key.description} For example: 1, 2" if key.fits_a_cell else _EMPTY_LIST_NOTE
    default = ("yes" if key.default else "no") if isinstance(key.default, bool) else key.default
    ending = " Required." if required else "" if default is None or path == ("name",) else f" If empty: {default}."
    return key.description.replace("`", "") + ending
