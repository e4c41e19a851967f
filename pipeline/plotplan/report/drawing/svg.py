"""Just enough SVG. Whatever is not already markup gets escaped."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from plotplan.plant.box import Box
from plotplan.report.drawing.palette import INK, MUTED
from plotplan.results.run import Point
from plotplan.results.text import printable

Attribute = str | float | None
FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"


def element(tag: str, *children: str, **attributes: Attribute) -> Markup:
    """`stroke_width` is written `stroke-width`, and `class_` `class`. An attribute that is None is left out."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    content = "".join(child if isinstance(child, Markup) else escape(printable(child)) for child in children)
    return Markup(f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>")


def _value(value: str | float) -> str:
    return escape(printable(value)) if isinstance(value, str) else f"{round(value, 2):.8g}"


def group(children: Iterable[str], **attributes: Attribute) -> Markup:
    content = list(children)
    return element("g", *content, **attributes) if content else Markup()


def rect(box: Box, **attributes: Attribute) -> Markup:
    return element("rect", x=box.x, y=box.y, width=box.length, height=box.width, **attributes)


def circle(centre: Point, radius: float, **attributes: Attribute) -> Markup:
    return element("circle", cx=centre[0], cy=centre[1], r=radius, **attributes)


def path(*strokes: Sequence[Point], closed: bool = False, **attributes: Attribute) -> Markup:
    moves = ("M" + "L".join(f"{_value(x)} {_value(y)}" for x, y in points) + "z" * closed for points in strokes)
    return element("path", d="".join(moves), **({"fill": "none"} | attributes))


def text(
    words: str, at: Point, size: float = 11, anchor: str = "middle", upright: bool = False, **attributes: Attribute
) -> Markup:
    """Centred on `at` across its line. Upright text reads from below."""
    x, y = at
    turn = f"rotate(-90 {_value(x)} {_value(y)})" if upright else None
    # Not every reader knows `dominant-baseline`.
    return element(
        "text", words, x=x, y=y + 0.35 * size, font_size=size, text_anchor=anchor, transform=turn, **attributes
    )


def text_width(words: str, size: float) -> float:
    """An estimate that errs on the wide side."""
    return size * sum(map(_em, words))


def _em(letter: str) -> float:
    if letter in "MWmw@▲✕%→" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    if letter in " -.,:;'/()ijlftrI":
        return 0.34
    return 0.72 if letter.isupper() else 0.58


def shortened(words: str, most: int = 24) -> str:
    """Cuts the middle, since names that begin alike differ at the end."""
    return words if len(words) <= most else f"{words[: most // 2]}…{words[-((most - 1) // 2) :]}"


class Drawing(NamedTuple):
    title: str
    width: float
    height: float
    content: Markup

    def inline(self, **attributes: Attribute) -> Markup:
        width, height = round(self.width), round(self.height)
        frame: dict[str, Attribute] = {"viewBox": f"0 0 {width} {height}", "width": width, "height": height}
        look = {"role": "img", "aria_label": self.title, "font_family": FONT, "fill": INK}
        return element("svg", self.content, **frame, **look, **attributes)

    def file(self) -> bytes:
        paper = element("title", self.title) + rect(Box(0, 0, self.width, self.height), fill="white")
        root = self._replace(content=paper + self.content).inline(xmlns="http://www.w3.org/2000/svg")
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'.encode()


def tiled(title: str, drawings: Sequence[Drawing], note: str, columns: int = 1) -> Drawing:
    """In rows, under a heading and an explanation of a line or more."""
    width, height = max(d.width for d in drawings), max(d.height for d in drawings)
    notes = note.splitlines()
    tiles, top = [text(title, (12, 20), 15, "start", font_weight="bold")], 40 + 14 * len(notes)
    tiles += [text(line, (12, 39 + 14 * k), 10, "start", fill=MUTED) for k, line in enumerate(notes)]
    for index, drawing in enumerate(drawings):
        row, column = divmod(index, columns)
        tiles.append(group([drawing.content], transform=f"translate({column * width:.0f} {top + row * height:.0f})"))
    across = max(
        min(columns, len(drawings)) * width, text_width(title, 16) + 24, *(text_width(n, 10) + 24 for n in notes)
    )
    return Drawing(title, across, top + math.ceil(len(drawings) / columns) * height, Markup().join(tiles))
