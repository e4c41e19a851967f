"""The DXF file with its sheets, and the PDF of the same sheets."""

from plotplan.report.cad.document import dxf_file
from plotplan.report.cad.plot_plan import model_of
from plotplan.report.sheets.changes import Changes, changes
from plotplan.report.sheets.pdf import pdf_file
from plotplan.report.sheets.sheet_set import sheet_set
from plotplan.results.rows import Tables
from plotplan.results.run import Run


def sheet_files(run: Run, tables: Tables, against: Tables | None) -> dict[str, bytes]:
    model, sheets = sheet_set(run, model_of(run), changes(against, tables) if against else Changes())
    title = f"{run.summary.project or run.summary.plant}: plot plan"
    return {"plot-plan.pdf": pdf_file(model, sheets, title), "plot-plan.dxf": dxf_file(model, sheets)}
