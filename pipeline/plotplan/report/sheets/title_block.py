"""The title block, at the foot of the strip."""

from collections.abc import Iterator

from plotplan.plant.box import Box
from plotplan.report.cad.marks import Mark, Path, Text
from plotplan.report.sheets.lettering import LINE, length_of, plain, wrapped
from plotplan.report.sheets.paper import SMALL
from plotplan.report.sheets.view import Subject
from plotplan.results.text import counted

_HEADING = 4  # millimetres


def title_block(subject: Subject, title: str, scale: str, number: int, count: int) -> tuple[list[Mark], float]:
    """Also how high it reaches."""
    about, paper = subject.run.summary, subject.paper
    strip, text, large = paper.strip, paper.text, 1.4 * paper.text
    drawing = f"{about.drawing_number}-{number:0{max(2, len(str(count)))}}" if about.drawing_number else ""
    sheet, date = f"{number} of {count}", f"{about.started_at:%Y-%m-%d}"
    rows: list[tuple[float, list[tuple[float, str, str | None]]]] = [  # from the foot, by the height of their values
        (large, [(0.56, "Drawing number", drawing), (0.17, "Revision", about.revision), (0.27, "Sheet", sheet)]),
        (text, [(0.56, "Run", about.run_id), (0.17, "Size", paper.name), (0.27, "Scale", scale)]),
        (text, [(0.24, "Drawn", ""), (0.24, "Checked", ""), (0.25, "Approved", ""), (0.27, "Date", date)]),
        (large, [(1, "Title", title)]),
        (large, [(1, "Project", about.project or about.plant)]),
    ]
    marks, y = list[Mark](), strip.y
    for height, cells in rows:
        x, tall = strip.x, _HEADING + LINE * height + (3 if paper.is_large else 0.6)
        for share, heading, value in cells:
            marks += _cell(Box(x, y, share * strip.length, tall), heading, value or "", height, height == large)
            x += share * strip.length
        y += tall
    marks.append(Path("BORDER", strip._replace(width=y - strip.y).corners, True))
    if about.violation_count:
        box, words = Box(strip.x, y, strip.length, 7), f"NOT FOR ISSUE: {counted(about.violation_count, 'violation')}"
        marks += [
            Path("VIOLATIONS", box.grown(-0.8).corners, True),
            Text("VIOLATIONS", words, box.centre, large, bold=True),
        ]
        y += box.width
    return marks, y


def _cell(box: Box, heading: str, value: str, height: float, bold: bool) -> Iterator[Mark]:
    """A long value is written smaller, and then on two lines if the cell has room for them."""
    yield Path("NOTES", box.corners, True)
    yield Text("NOTES", heading, (box.x + 1.2, box.y + box.width - 2.3), SMALL, "left")
    room, tall = box.length - 2.4, box.width - _HEADING
    if value := plain(value):
        height = max(SMALL, min(height, room / length_of(value, 1, bold)))
        lines = wrapped(value, room, height, int(tall / (LINE * height)), bold)
        for k, line in enumerate(lines):
            y = box.y + tall / 2 + LINE * height * ((len(lines) - 1) / 2 - k)
            yield Text("NOTES", line, (box.x + 1.2, y), height, "left", bold=bold)
