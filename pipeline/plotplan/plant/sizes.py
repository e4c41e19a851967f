"""Nominal pipe sizes, as line lists give them. The figures are those of ASME B36.10 and ISO 6708."""

import re
import unicodedata
from functools import lru_cache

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
_OF_DN = {dn: inches for inches, (dn, _) in _SMALL.items()}
_EIGHTHS = {1: "1/8", 2: "1/4", 3: "3/8", 4: "1/2", 6: "3/4"}
_SIZE = re.compile(
    r"(?P<before>dn|nps)?[ -]?"
    r"(?:(?:(?P<whole>\d{1,3})[ .-]+)?(?P<over>\d)/(?P<under>[248])|(?P<plain>\d{0,4}[.,]?\d{1,3}))"
    r" ?(?P<after>\"|''|in\.?|inch|inches|mm|dn|nps)?(?: ?n[bd])?"
)
_EXAMPLES = 'write it as 6 in, 1-1/2" or DN150'
_NOT_NOMINAL = "an outside diameter goes under diameter"


@lru_cache(maxsize=1024)
def inches(size: str) -> float:
    """Raises `ValueError` with the cause. A bare number is taken for inches or DN, if only one of them has it."""
    spaced = re.sub("([¼½¾⅛⅜])", r" \1", size)
    text = unicodedata.normalize("NFKC", re.sub("[″”“]", '"', spaced)).replace("⁄", "/").replace("’", "'")
    if not (parts := _SIZE.fullmatch(" ".join(text.lower().split()))):
        raise ValueError(f"is not a nominal size; {_EXAMPLES}")
    if parts["plain"]:
        number = float(parts["plain"].replace(",", "."))
    else:
        number = int(parts["whole"] or 0) + int(parts["over"]) / int(parts["under"])
    units = {parts["before"], parts["after"]} - {None}
    if (not units and number in (20, 32, 40)) or (units & {"dn", "mm"} and units - {"dn", "mm"}):
        raise ValueError(f"may be inches or DN; {_EXAMPLES}")
    if units & {"dn", "mm"} or (not units and (number in (15, 25) or number >= 50)):
        if number not in _OF_DN and (number < 350 or number % 50):
            raise ValueError(f"is not a standard DN; {_NOT_NOMINAL}")
        number = _OF_DN.get(int(number), number / 25)
    if not min(_SMALL) <= number <= LARGEST:
        raise ValueError(f"is not between 1/8 in and {LARGEST} in")
    if number not in _SMALL and (number < 14 or number % 2):
        raise ValueError(f"is not a standard size in inches; {_NOT_NOMINAL}")
    return number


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
