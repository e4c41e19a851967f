"""A font for each letter of the PDF: Helvetica; else one of this machine's, embedded; else a standard CJK font."""

import os
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from threading import Lock

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from plotplan.report.sheets.lettering import is_latin, latin_font

# TrueType fonts of Windows, macOS and Linux, the most fitting first.
_FILES = (
    *("arial.ttf", "liberationsans-regular.ttf", "dejavusans.ttf"),
    *("malgun.ttf", "nanumgothic.ttf", "notosanskr-regular.ttf", "undotum.ttf", "arial unicode.ttf", "applegothic.ttf"),
    *("msyh.ttc", "msgothic.ttc", "wqy-microhei.ttc", "wqy-zenhei.ttc", "droidsansfallbackfull.ttf"),
)

# The PDF only names these, and its reader supplies them. Each is for the letters of an encoding.
_STANDARD = {"HYGothic-Medium": "cp949", "HeiseiKakuGo-W5": "cp932", "STSong-Light": "gbk"}

_registering = Lock()


def runs_of(words: str, bold: bool) -> Iterator[tuple[str, str]]:
    """Each font in turn, with its stretch of the text. A letter that no font has becomes a question mark."""
    for font, letters in groupby(words, lambda letter: latin_font(bold) if is_latin(letter) else _font_of(letter)):
        stretch = "".join(letters)
        yield (font, stretch) if font else (latin_font(bold), "?" * len(stretch))


@cache
def _font_of(letter: str) -> str | None:
    with _registering:
        for font in filter(None, map(_loaded, _installed())):
            if ord(letter) <= 0xFFFF and font.face.charToGlyph.get(ord(letter)):
                return font.fontName
        return next((_standard(name) for name, code in _STANDARD.items() if letter.encode(code, "ignore")), None)


@cache
def _installed() -> list[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - Path.home raises where there is none
    folders = [
        Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share", "fonts"),
        *(home / folder for folder in (".fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts")),
        *map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts")),
        Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
    ]
    found = {name.lower(): Path(at, name) for folder in folders for at, _, names in os.walk(folder) for name in names}
    return [found[name] for name in _FILES if name in found]


@cache
def _loaded(path: Path) -> TTFont | None:
    try:
        pdfmetrics.registerFont(font := TTFont(path.stem, str(path)))
    except Exception:  # it is damaged, or its licence forbids embedding it
        return None
    return font


@cache
def _standard(name: str) -> str:
    pdfmetrics.registerFont(UnicodeCIDFont(name))
    return name
