"""Text in a workbook's cell, which must never become a formula, a link or markup."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlsxwriter.workbook import Format, Worksheet

_LONGEST = 32_767  # as Excel counts them, in UTF-16


def write_text(sheet: "Worksheet", row: int, column: int, text: str, style: "Format") -> None:
    if 2 * len(text) > _LONGEST and len(units := text.encode("utf-16-le")) > 2 * _LONGEST:
        text = units[: 2 * (_LONGEST - 1)].decode("utf-16-le", errors="ignore") + "…"
    if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for its own XML
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
