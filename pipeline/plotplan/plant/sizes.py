"""Nominal pipe sizes, as line lists give them. The figures are those of ASME B36.10 and ISO 6708."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

# Nominal inches: DN, and the outside diameter in inches. From 14 up they are 25 times, and equal to, the size.
_SMALL = {
    0.125: (6, 0.405),
    0.25: (8, 0.54),
    0.375: (10, 0.675),
    0.5: (15, 0.84),
    0.75: (20, 1.05),
    1: (25, 1.315),
    1.25: (32, 1.66),
    1.5: (40, 1.9),
    2: (50, 2.375),
    2.5: (65, 2.875),
    3: (80, 3.5),
    3.5: (90, 4.0),
    4: (100, 4.5),
    5: (125, 5.563),
    6: (150, 6.625),
    8: (200, 8.625),
    10: (250, 10.75),
    12: (300, 12.75),
}
LARGEST = 160  # inches
_OF_DN: dict[float, float] = {dn: inches for inches, (dn, _) in _SMALL.items()}
_EIGHTHS = {1: "1/8", 2: "1/4", 3: "3/8", 4: "1/2", 6: "3/4"}
_EITHER = (20, 32, 40)  # usual both in inches and as DN
_EXAMPLES = 'write it as 6 in, 1-1/2" or DN150'
_NOT_NOMINAL = "an outside diameter goes under diameter"

_FRACTION = r"(?:1/[248]|3/[48]|[57]/8|[13579]/16)(?!\d)"  # any other slash parts two sizes
_PART = re.compile(
    r"(?:(?<![a-wyz])(?P<before>dn|nps|n[bdw]|[øφ⌀]|dia)(?:\. )?[ :-]*)?"
    rf"(?P<number>\d{{1,3}}[ ._-]+{_FRACTION}|[123]1/[24](?!\d)|{_FRACTION}|^5/4(?![\d/])|\d{{0,4}}\.\d+|\d{{1,7}})"
    r'(?:[ -]?(?P<after>"|inch(?:es)?|ins?\.?|zoll|mm|dn(?! ?\d)|nps(?! ?\d)|[ab](?![a-wyz])))?'
    r"(?P<bore> ?(?:n\.?[bd]\.?|dia\.?|[øφ⌀])(?!\d))?"
)
_BETWEEN = re.compile(r"(?:[ x×*/\\|,;&+~=>→()\[\]-]|to|and)+")
_IN_INCHES = {"dn": False, "nw": False, "mm": False, "a": False} | dict.fromkeys(
    ("nps", '"', "in", "in.", "ins", "ins.", "inch", "inches", "zoll", "b"), True
)
_WALL_OR_RATING = re.compile(
    r"(?<![a-wyz])(?:(?:sch(?:ed(?:ule)?)?|s)[ ./-]*(?:(?:5|[1-468]0|1[0246]0)s?|std|x?xs)|std|x?xs|[cs]s"
    r"|(?:pn|sdr|cl|class|ansi)[ .]*\d+#?|(?:150|[3469]00|[12]500|[369]000) ?(?:#|lbs?))(?![a-z\d])"
)
_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"\d+[-./ ]+(?:{_MONTH}).*|(?:{_MONTH})\w*[-./ ]+\d+|\d{{4}}[-./]\d\d?[-./]\d\d?(?:[ t].*)?|[345]\d{{4}}"
    r"|(?:0?\d|1[012])([-./])(?:0?\d|1[012])\1(?:20\d\d|[023]\d)(?: [\d:]+.*)?|\d+월 ?\d+일|\d+月\d+日"
)
_TWO_READINGS = re.compile(
    rf"\d/{_FRACTION}|(?<!\d){_FRACTION}/\d"  # 2/3/4
    r"|(?<![\d/.])(?:1(?: / ?|/ )[248]|3(?: / ?|/ )[48])(?![\d/.])"  # 3 / 4
    r'|(?<![\d/.])[123](?: ?(?:[,&+]|and) ?|" ?-? ?)1/[24](?!\d)'  # 1 & 1/2
    r"|\d,\d+,5\b|\d,5,\d"  # 1,5,2
)
_OF_RELEASE_1_1 = re.compile(
    r"(dn|nps)?[ -]?(?P<number>(\d{1,3}[ .-]+)?\d/[248]|[1-4],\d{3}) ?(\"|in\.?|inch|inches|mm|dn|nps)?( ?n[bd])?"
)


class Reading(NamedTuple):
    inches: float
    notice: str = ""  # what was assumed, if the user should know


class _Part(NamedTuple):
    """One size among those of a cell."""

    written: str
    number: float
    in_inches: bool | None  # None for a bare number
    is_bore: bool  # marked NB


@lru_cache(maxsize=1024)
def read(size: str) -> Reading:
    """The size that a cell gives, or the largest of several. Raises `ValueError` with the cause."""
    text = _normalised(size)
    if _DATE.fullmatch(text):
        raise ValueError('looks like a date, which a spreadsheet makes of 3/4 or 1-1/2; type it again, as in 3/4"')
    text = _WALL_OR_RATING.sub(" ", text).strip(" ,;/x-") if _WALL_OR_RATING.search(text, 1) else text
    text = re.sub(r'^([123])" ?(1/[24])$', r'\1-\2"', text)  # as in France and Italy
    if _TWO_READINGS.search(text):
        raise ValueError('may be one size or several; write it as 1-1/2", or as 3" x 4"')
    parts = _parts(re.sub(r"(?<![\d,.])\d*[.,]\d+(?![\d/]|[.,]\d)", lambda mark: _with_point(mark[0], text), text))
    found = sorted(_nominals(parts))
    taken = f"is read as {label(found[-1])}"
    if len(found) > 1:
        return Reading(found[-1], f"{taken}, the largest of its {len(found)} sizes")
    is_guess = re.fullmatch(r"[123]1/[24]|5/4", parts[0].written) or re.fullmatch(r"[1-4]\.\d{3}", text)
    is_guess_of_dn = len(parts) == 1 and parts[0].in_inches is None and parts[0].number in _EITHER
    return Reading(found[0], taken if is_guess or is_guess_of_dn else "")


def inches(size: str) -> float:
    """As `read`, but what release 1.1 took for one size is never refused: its stored plants must still open."""
    try:
        return read(size).inches
    except ValueError:
        if not (match := _OF_RELEASE_1_1.fullmatch(text := _normalised(size))):
            raise
    number = _number(match["number"].replace(",", "."))
    is_dn = re.search("dn|mm", text) or (not re.search('"|in|nps', text) and (number in (15, 25) or number >= 50))
    return _nominal(number, not is_dn)


def is_bare(size: str) -> bool:
    """Whether it starts with a number, and leaves open whether that is inches or DN."""
    text = _WALL_OR_RATING.sub(" ", _normalised(size))
    has_unit = any(part["before"] in _IN_INCHES or part["after"] for part in _PART.finditer(text))
    return bool(re.match(r"[.,]?\d", text)) and not has_unit and not _DATE.fullmatch(text)


def _normalised(size: str) -> str:
    spaced = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1", re.sub("[″”“]|´´", '"', size))
    text = unicodedata.normalize("NFKC", spaced).lower().translate(str.maketrans("⁄’′–—−", "/''---"))
    return " ".join(text.replace("''", '"').split())


def _with_point(number: str, text: str) -> str:
    """A comma is a decimal mark, parts thousands, or parts two sizes."""
    whole, fraction = re.split("[.,]", number)
    decimal = float(f"{whole}.{fraction}")
    may_be_dn = re.fullmatch(r"[1-4][.,]\d[05]0", number) and not re.search('"|in|nps|zoll', text)
    if may_be_dn and (re.search("dn|mm", text) or not _is_standard(decimal)):
        return whole + fraction
    if may_be_dn and "," in number:
        raise ValueError(f"may be {label(decimal)} or DN{whole}{fraction}; write one of those")
    is_decimal = _is_standard(decimal) or decimal.is_integer() or fraction == "5" or (decimal > 13 and not fraction[1:])
    return f"{whole}.{fraction}" if is_decimal else number


def _parts(text: str) -> list[_Part]:
    matches = list(_PART.finditer(text))
    edges = [0, *(edge for match in matches for edge in match.span()), len(text)]
    first, *gaps = (text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    if not matches or first.strip("([- ") or gaps[-1].strip(")][( ") or not all(map(_BETWEEN.fullmatch, gaps[:-1])):
        raise ValueError(f"is not a nominal size; {_EXAMPLES}")
    parts = []
    for match in matches:
        systems = {_IN_INCHES[unit] for unit in (match["before"], match["after"]) if unit in _IN_INCHES}
        if len(systems) > 1:
            raise ValueError(f"may be inches or DN; {_EXAMPLES}")
        is_bore = "nb" in match[0].replace(".", "")
        parts.append(_Part(match["number"], _number(match["number"]), systems.pop() if systems else None, is_bore))
    return parts


def _number(written: str) -> float:
    if mixed := re.fullmatch(r"(\d*?)[ ._-]*(\d)/(\d+)", written):
        return int(mixed[1] or 0) + int(mixed[2]) / int(mixed[3])
    return float(written)


def _nominals(parts: list[_Part]) -> set[float]:
    """In inches. A bare number has the unit of the others, unless it gives the same size again in the other."""
    stated = {part.in_inches for part in parts} - {None}
    alone = [_seems_inches(part) if part.in_inches is None else part.in_inches for part in parts]
    if {True, False} == set(alone):
        given = [(part.number, unit) for part, unit in zip(parts, alone, strict=True)]
        of_dn = {_of_dn(number) for number, unit in given if not unit}
        if of_dn == {number for number, unit in given if unit}:
            return {_nominal(number, True) for number, unit in given if unit}
    if len(stated) > 1:
        raise ValueError(f"gives one size in inches and another as DN; {_EXAMPLES}")
    by_size = sorted(parts, key=lambda part: -part.number)
    in_inches = next((unit for unit in (*stated, *map(_seems_inches, by_size)) if unit is not None), None)
    if in_inches is None:
        raise ValueError(f"may be inches or DN; {_EXAMPLES}")
    for before, part in pairwise([parts[-1], *parts]) if in_inches else ():
        is_out_of_line = part is not parts[0] and part.number >= max(30, 3 * before.number)
        if part.in_inches is None and (is_out_of_line or (part.number >= 50 and part.number in _OF_DN)):
            raise ValueError(f"holds {part.written}, which may be inches, DN or a schedule; give each size its unit")
    return {_nominal(part.number, in_inches) for part in parts}


def _seems_inches(part: _Part) -> bool | None:
    """A bare number is taken for inches or DN, if it is usual in only one of them."""
    if part.number in _EITHER:
        return False if part.is_bore else None
    return part.number not in (15, 25) and part.number < 50


def _of_dn(number: float) -> float | None:
    return number / 25 if number >= 350 and not number % 50 else _OF_DN.get(number)


def _is_standard(nominal: float) -> bool:
    return nominal in _SMALL or (14 <= nominal <= LARGEST and not nominal % 2)


def _nominal(number: float, in_inches: bool) -> float:
    if (nominal := number if in_inches else _of_dn(number)) is None:
        raise ValueError(f"is not a standard DN; {_NOT_NOMINAL}")
    if not min(_SMALL) <= nominal <= LARGEST:
        raise ValueError(f"is not between 1/8 in and {LARGEST} in")
    if not _is_standard(nominal):
        raise ValueError(f"is not a standard size in inches; {_NOT_NOMINAL}")
    return nominal


def inches_or_none(size: object) -> float | None:
    try:
        return inches(size) if isinstance(size, str) else None
    except ValueError:
        return None


def label(nominal: float) -> str:
    """One spelling for each size, so that a take-off adds DN150 to 6 in."""
    whole, eighths = divmod(8 * nominal, 8)
    if fraction := _EIGHTHS.get(int(eighths)):
        return f"{f'{whole:g}-' if whole else ''}{fraction} in"
    return f"{nominal:g} in"


def outside_diameter(nominal: float) -> float:
    """In metres."""
    return round(0.0254 * (_SMALL[nominal][1] if nominal in _SMALL else nominal), 6)
