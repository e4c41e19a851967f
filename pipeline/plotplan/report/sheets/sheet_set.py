"""All the sheets of a run, in order: the plot plan, its enlarged parts, the rest of its schedules, and each module."""

from collections.abc import Iterator, Sequence

from plotplan.report.cad.layers import kind_of
from plotplan.report.cad.marks import Line, Mark, Path, Sheet, Viewport
from plotplan.report.cad.model import Model
from plotplan.report.sheets.backdrop import with_backdrop
from plotplan.report.sheets.changes import Changes
from plotplan.report.sheets.keys import keys
from plotplan.report.sheets.module_plans import module_pages
from plotplan.report.sheets.panels import Page, arranged
from plotplan.report.sheets.paper import Paper
from plotplan.report.sheets.schedules import site_schedules
from plotplan.report.sheets.site_plans import site_plans
from plotplan.report.sheets.title_block import title_block
from plotplan.report.sheets.view import Subject
from plotplan.results.run import Run, bounds


def sheet_set(run: Run, model: Model, changes: Changes) -> tuple[Model, list[Sheet]]:
    """And the model that their viewports show."""
    subject = Subject(run, with_backdrop(model, run), Paper(run.summary.sheet_size or "A1"), changes)
    sheet_of: dict[str, int] = {}
    pages = arranged(site_plans(subject), site_schedules(subject, sheet_of), subject.paper.room)
    titles = [page[0][0].title.capitalize() for page in pages]
    for name, module in run.modules.items():
        sheet_of[name], own = len(pages) + 1, module_pages(subject, module)
        pages += own
        titles += (f"Module {name}" + f" ({k} of {len(own)})" * (len(own) > 1) for k in range(1, len(own) + 1))
    numbered = enumerate(zip(titles, pages, strict=True), 1)
    return subject.model, [_sheet(subject, title, page, number, len(pages)) for number, (title, page) in numbered]


def _sheet(subject: Subject, title: str, page: Page, number: int, count: int) -> Sheet:
    paper, marks = subject.paper, [mark for panel, corner in page for mark in panel.draw(corner)]
    scales, windows = (
        [panel.scale for panel, _ in page if panel.scale],
        [panel.window for panel, _ in page if panel.window],
    )
    scale = scales[0] if scales else None
    stated = "As shown" if len(set(scales)) > 1 else f"1:{scale}" if scale else "None"
    block, top = title_block(subject, title, stated, number, count)
    strip = keys(subject, top, {*_kinds(subject.model, marks)}, scale, bounds(windows) if windows else None)
    frame = Path("BORDER", paper.border.corners, True), Line("BORDER", paper.strip.corners[0], paper.strip.corners[3])
    return Sheet(title, paper.name, paper.size, [*marks, *strip, *block, *frame])


def _kinds(model: Model, marks: Sequence[Mark]) -> Iterator[str]:
    for mark in marks:
        yield mark.layer
        if isinstance(mark, Viewport):
            layers = {seen.layer for seen, _ in model.within(mark.window, mark.shown)}
            yield from ("OVERHEAD" if layer in mark.overhead else kind_of(layer) for layer in layers)
