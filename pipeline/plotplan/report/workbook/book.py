"""Puts the sheets together."""

import io

from xlsxwriter import Workbook

from plotplan.report.workbook.listing import Styles
from plotplan.report.workbook.listings import listings
from plotplan.report.workbook.summary import Summary
from plotplan.results.run import Run

_A4 = 9


def workbook(run: Run) -> bytes:
    stream, sheets = io.BytesIO(), listings(run)
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": run.summary.started_at})  # so that a run always gives the same bytes
        styles = Styles(book)
        Summary(book.add_worksheet("Summary"), styles, run, sheets).write()
        for listing in sheets.values():
            if listing.rows:
                listing.write(book.add_worksheet(listing.title), styles)
        for sheet in book.worksheets():
            sheet.set_paper(_A4)
            sheet.fit_to_pages(1, 0)
            sheet.set_footer("&L&A&RPage &P of &N")
    return stream.getvalue()
