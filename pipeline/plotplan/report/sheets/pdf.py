"""The sheets as one vector PDF, whose text can be searched."""

import io
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise

from ezdxf.colors import aci2rgb
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from plotplan.report.cad.layers import LINE_TYPES, PENS, kind_of
from plotplan.report.cad.marks import Circle, Dimension, Fill, Line, Mark, Mask, Path, Sheet, Text, Viewport
from plotplan.report.cad.model import Model
from plotplan.report.sheets.fonts import runs_of
from plotplan.report.sheets.lettering import CAPITAL, latin_font, length_of, plain
from plotplan.results.run import Point
from plotplan.version import __version__

_POINTS = 72 / 25.4  # to a millimetre
_OUTLINED = 2  # text that is filled and then stroked
_QUARTER = 0.41421356  # the bulge of a quarter circle


def pdf_file(model: Model, sheets: Sequence[Sheet], title: str) -> bytes:
    canvas = Canvas(file := io.BytesIO(), invariant=True, pageCompression=True)
    canvas.setTitle(plain(title))
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator(f"plotplan {__version__}")
    canvas.setViewerPreference("PrintScaling", "None")  # or the scale would be lost
    for number, sheet in enumerate(sheets, 1):
        canvas.setPageSize([side * _POINTS for side in sheet.size])
        canvas.bookmarkPage(str(number))
        canvas.addOutlineEntry(f"{number} {sheet.title}", str(number))
        canvas.addLiteral(f"{_POINTS:.7f} 0 0 {_POINTS:.7f} 0 0 cm 1 J 1 j")
        _Page(canvas, model).draw(sheet.marks)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


class _Page:
    """Lines are written as PDF operators, which takes a fraction of the time of reportlab's own paths."""

    def __init__(self, canvas: Canvas, model: Model, at: Callable[[Point], Point] = lambda point: point) -> None:
        self.canvas, self.write, self.model, self.at, self._pen = canvas, canvas.addLiteral, model, at, ""

    def draw(self, marks: Iterable[Mark]) -> None:
        for mark in marks:
            if mark.layer != self._pen:
                self._pen = mark.layer
                self.write(_pen(mark.layer))
            match mark:
                case Line():
                    self.write(self._through((mark.start, mark.end)) + " S")
                case Path():
                    self.write(self._through(mark.points, mark.bulge, mark.closed) + (" s" if mark.closed else " S"))
                case Circle(centre=(x, y), radius=r):
                    self.write(self._through([(x + r, y), (x, y + r), (x - r, y), (x, y - r)], _QUARTER, True) + " s")
                case Fill():
                    self.write(" h ".join(map(self._through, mark.rings)) + " f*")
                case Mask():
                    self.write(f"q 1 g {self._through(mark.box.corners)} f Q")
                case Text():
                    self._text(mark)
                case Dimension():
                    self.draw([*mark.lines, mark.text])
                case Viewport():
                    self._viewport(mark)

    def _through(self, points: Sequence[Point], bulge: float = 0, closed: bool = False) -> str:
        first, *others = map(self.at, points)
        if not bulge:
            return f"{first[0]:.3f} {first[1]:.3f} m " + " ".join(f"{x:.3f} {y:.3f} l" for x, y in others)
        along, aside, curves = (1 - bulge**2) / 3, 2 * bulge / 3, []  # of a Bézier curve's handles, by the chord
        for (x0, y0), (x1, y1) in pairwise([first, *others, *[first] * closed]):
            (ax, ay), (sx, sy) = (along * (x1 - x0), along * (y1 - y0)), (aside * (y1 - y0), aside * (x0 - x1))
            curves.append(
                " ".join(f"{n:.3f}" for n in (x0 + ax + sx, y0 + ay + sy, x1 - ax + sx, y1 - ay + sy, x1, y1))
            )
        return f"{first[0]:.3f} {first[1]:.3f} m {' c '.join(curves)} c"

    def _viewport(self, view: Viewport) -> None:
        box, window, ratio = view.box, view.window, view.box.length / view.window.length

        def at(point: Point) -> Point:
            return box.x + ratio * (point[0] - window.x), box.y + ratio * (point[1] - window.y)

        shown = (mark for mark, _ in self.model.within(window, view.shown))
        self.write(f"q {self._through(box.corners)} W n")
        _Page(self.canvas, self.model, at).draw(
            mark._replace(layer="OVERHEAD") if mark.layer in view.overhead else mark for mark in shown
        )
        self.write("Q")

    def _text(self, text: Text) -> None:
        size, (x, y) = text.height / CAPITAL, text.at
        runs = [*runs_of(text.words, text.bold)]
        natural = sum(stringWidth(words, font, size) for font, words in runs)
        length = min(natural, length_of(text.words, text.height, text.bold))  # a wider font is narrowed to its room
        back, down = length * {"centre": 0.5, "right": 1}.get(text.align, 0), text.height / 2
        narrowed, written = length / natural if natural else 1, self.canvas.beginText()
        if text.upright:
            written.setTextTransform(0, narrowed, -1, 0, x + down, y - back)
        else:
            written.setTextTransform(narrowed, 0, 0, 1, x - back, y - down)
        for font, words in runs:
            written.setFont(font, size)
            written.setTextRenderMode(_OUTLINED * (text.bold and font != latin_font(True)))  # for want of a bold one
            written.textOut(words)
        written.setTextRenderMode(0)
        self.canvas.drawText(written)


@cache
def _pen(layer: str) -> str:
    pen = PENS[kind_of(layer)]
    colour = " ".join(
        f"{part / 255:.3f}" for part in ((0, 0, 0) if pen.colour == 7 else pen.tint or aci2rgb(pen.colour))
    )
    dashes = LINE_TYPES[pen.line_type].on_paper if pen.line_type in LINE_TYPES else ()
    return f"{colour} RG {colour} rg {pen.weight} w [{' '.join(map(str, dashes))}] 0 d"
