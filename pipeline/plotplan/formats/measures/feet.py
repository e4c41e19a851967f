"""Feet, inches and their fractions: `12'-6 1/2"`, `8 ft 6 in`, `3¾″`."""

import re
import unicodedata

from plotplan.formats.measures.units import FOOT, INCH, unit_of

_MARKS = str.maketrans("′’‘´`”“–—−‐⁄", "'''''\"\"----/")
_VULGAR = re.compile("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+")
_AMOUNT = r"(?:\d{1,5}[ -])?\d{1,3}/[1-9]\d{0,2}|\d{1,5}(?:\.\d+|,\d\d?)?"
_FEET, _INCHES = r"'|(?:ft|feet|foot)\.?", r'"|(?:in|ins|inch|inches)\.?'
_BOTH = re.compile(rf"(\d{{1,5}}) ?(?:{_FEET})(?: ?[-,+]| and)? ?({_AMOUNT}) ?(?:{_INCHES})?")
_DASHED = re.compile(rf"(\d{{1,5}}) ?- ?({_AMOUNT})")
_ONE = re.compile(rf"({_AMOUNT}) ?(?:({_FEET})|({_INCHES}))?")


def metres(text: str, unit_of_column: str) -> float | None:
    """None if the text is neither feet with inches nor a fraction of either."""
    text = unicodedata.normalize("NFKC", _VULGAR.sub(r" \g<0>", text).replace("´", "'")).translate(_MARKS)
    text = " ".join(text.replace("''", '"').lower().split()).replace("- ", "-")
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    column = unit_of(unit_of_column, "m")
    factor = column.factor if column else 1
    match = _BOTH.fullmatch(text)
    if not match and factor == FOOT and re.search("in", unit_of_column.lower().removeprefix("in ")):
        match = _DASHED.fullmatch(text)  # 12-6 under "ft-in"
    if match:
        inches = _amount(match[2])
        return _rounded(sign * (int(match[1]) * 12 + inches) * INCH) if inches < 12 else None
    if "/" in text and (match := _ONE.fullmatch(text)):
        factor = FOOT if match[2] else INCH if match[3] else factor
        return _rounded(sign * _amount(match[1]) * factor) if factor in (FOOT, INCH) else None
    return None


def _amount(text: str) -> float:
    if "/" not in text:
        return float(text.replace(",", "."))
    *whole, numerator, denominator = map(int, re.split("[ /-]", text))
    return sum(whole) + numerator / denominator


def _rounded(length: float) -> float:
    return float(f"{length:.15g}") + 0.0
