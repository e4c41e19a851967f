"""How much room a text takes. That is the same on every machine, whatever fonts it has."""

import unicodedata
from functools import cache

from reportlab.pdfbase.pdfmetrics import stringWidth

from plotplan.plant.box import Box
from plotplan.report.cad.marks import Text
from plotplan.results.text import printable

CAPITAL = 0.718
"""Its share of the font's size, in Helvetica and in Arial, which have the same widths too."""

LINE = 1.8
"""From one line to the next, in heights of a capital."""


def plain(words: str) -> str:
    return " ".join(unicodedata.normalize("NFC", printable(words)).split())


def latin_font(bold: bool) -> str:
    return "Helvetica-Bold" if bold else "Helvetica"


def is_latin(letter: str) -> bool:
    """Whether every PDF reader has it in Helvetica."""
    return bool(letter.encode("cp1252", "ignore"))


@cache
def _advance(letter: str, bold: bool) -> float:
    if is_latin(letter):
        return stringWidth(letter, latin_font(bold), 1)
    return 1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.75 if letter.isupper() else 0.62


def length_of(words: str, height: float, bold: bool = False) -> float:
    return sum(_advance(letter, bold) for letter in words) * height / CAPITAL


def box_of(text: Text) -> Box:
    length, (x, y) = length_of(text.words, text.height, text.bold), text.at
    shift = {"left": length / 2, "right": -length / 2}.get(text.align, 0)
    if text.upright:
        return Box.around(x, y + shift, LINE * text.height, length + 0.8)
    return Box.around(x + shift, y, length + 0.8, LINE * text.height)


def shortened(words: str, room: float, height: float, bold: bool = False) -> str:
    """In the middle, since tags differ at their ends."""
    words = plain(words)
    if length_of(words, height, bold) <= room + 1e-6:
        return words
    half = (room - length_of("…", height, bold)) / 2
    head, tail = _fitting(words, half, height, bold), _fitting(words[::-1], half, height, bold)
    return f"{words[:head]}…{words[len(words) - tail :]}"


def wrapped(words: str, room: float, height: float, most: int, bold: bool = False) -> list[str]:
    """In at most so many lines."""
    rest, lines = plain(words), list[str]()
    while len(lines) < most - 1 and (count := max(1, _fitting(rest, room, height, bold))) < len(rest):
        space = rest.rfind(" ", 0, count + 1)
        count = space if space > count / 3 else count
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    return [*lines, shortened(rest, room, height, bold)]


def _fitting(words: str, room: float, height: float, bold: bool) -> int:
    for count, letter in enumerate(words):
        if (room := room - _advance(letter, bold) * height / CAPITAL) < -1e-6:
            return count
    return len(words)
