"""Numbers as people write them: `1.234,5`, `9e2`, `$1,200`, `3610 mm`."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from plotplan.formats.measures.feet import metres
from plotplan.formats.measures.units import Unit, label, unit_of


class Notation(NamedTuple):
    """What a value's surroundings say about it. The marks settle `1,234` and `1.234`; empty, they are unknown."""

    unit: str = ""
    decimal: str = "."
    thousands: str = ""
    shared_by: int = 1  # items, of which the value is the total
    mixed: bool = False  # the numbers round it use both marks as decimal


_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_SPACES = " '’\u00a0\u2009\u202f"
_QUANTITY = re.compile(
    rf"(?P<sign>[-+−]?)(?P<before>[^\d.,+−-]*)(?P<inner_sign>[-−]?)"
    rf"(?P<digits>[.,]?\d(?:[\d.,]|[{_SPACES}](?=\d))*)(?P<exponent>[eE][-+]?\d+)?(?P<after>.*)",
    re.DOTALL,
)
_PLAIN = re.compile(r"[\d.,]*")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = r"[1-9]\d{{0,2}}(?:[{0}]\d{{2,3}})*[{0}]\d{{3}}".format
_WITH_DECIMAL = {  # thousands are parted by a mark or by spaces, never by both
    decimal: re.compile(rf"(?:\d*|{_GROUPED(mark)}|{_GROUPED(_SPACES)})(?:[{decimal}]\d*)?")
    for decimal, mark in ((".", ","), (",", "."))
}


def decimal_marks_in(values: Iterable[object]) -> set[str]:
    """The decimal marks that these values prove: `3,61` and `1.234.567` both prove the comma."""
    matches = (_QUANTITY.fullmatch(value) for value in values if isinstance(value, str))
    readings = (_possible_marks(match["digits"]) for match in matches if match)
    return {marks[0] for marks in readings if len(marks) == 1}


def _possible_marks(digits: str) -> list[str]:
    return [mark for mark, pattern in _WITH_DECIMAL.items() if pattern.fullmatch(digits)]


def quantity(value: str | float, notation: Notation, expected: str, currency: str) -> tuple[float, str]:
    """The number in the `expected` unit, and any currency that it names. A ValueError says what is wrong."""
    if expected == "m" and isinstance(value, str) and not _PLAIN.fullmatch(value):
        length = metres(value, notation.unit)
        if length is not None:
            return length, ""
    number, written = _parse(value, notation, expected, currency) if isinstance(value, str) else (value, "")
    if not abs(number) < 1e300:
        raise ValueError("is not a finite number")
    number /= notation.shared_by
    if not written and not notation.unit:
        return float(number) + 0.0, ""  # adding zero turns −0 into 0
    unit = _unit(written, notation.unit, expected, currency)
    if unit.factor == 0.01 and expected == "share" and not isinstance(value, str) and 0 < number <= 1:
        raise ValueError("is ambiguous under a % header, as a cell shown as 50% holds 0.5; take % out of the header")
    # Rounding makes 3610 mm the very number that 3.61 m is.
    return float(number if unit.factor == 1 else f"{number * unit.factor:.15g}"), unit.currency


def _unit(own: str, of_header: str, expected: str, currency: str) -> Unit:
    unit, header = unit_of(own, expected, currency), unit_of(of_header, expected, currency)
    if not unit or not header:
        wanted = f" in {label(expected, currency)}" if expected not in ("", "share") else ""
        raise ValueError(f"is not a number{wanted}" + ("" if header else f": the unit '{of_header}' is not known"))
    if not own:
        return header
    if not expected.startswith("money"):
        return unit
    if 1 not in (unit.factor, header.factor) and unit.factor != header.factor:
        raise ValueError(f"disagrees with its header's unit, {of_header}")
    # A bare currency sign leaves the header's "thousands" or "per foot" in force.
    return Unit(header.factor if unit.factor == 1 else unit.factor, unit.currency or header.currency)


def _parse(text: str, notation: Notation, expected: str, currency: str) -> tuple[float, str]:
    if text.isascii() and text.isdigit():
        return float(text), ""
    if text.lower().lstrip("+-.") in ("inf", "infinity", "nan"):
        return math.nan, ""
    match = _QUANTITY.fullmatch(text.translate(_FULL_WIDTH))
    if not match or not (marks := _possible_marks(digits := match["digits"])):
        raise ValueError("is not a number")
    written = (match["before"] + match["after"]).strip()
    if either := _EITHER.fullmatch(digits):
        unit = unit_of(written, expected)
        is_money = expected.startswith("money") and not any(map(_is_scaled, (written, notation.unit, currency)))
        is_price = bool(unit and unit.currency) or (is_money and either[1] != notation.decimal and not notation.mixed)
        marks = [_decimal_mark(digits, either[1], notation, is_price)]
    whole, _, fraction = digits.partition(marks[0])
    number = float(f"{''.join(filter(str.isdigit, whole))}.{fraction}0{match['exponent'] or ''}")
    return -number if match["sign"] in ("-", "−") or match["inner_sign"] else number, written


def _is_scaled(money: str) -> bool:
    """Whether it counts thousands or millions, of which three decimals are usual."""
    unit = unit_of(re.split(r"/|\bper\b", money)[0].strip(), "money")
    return bool(unit and unit.factor != 1)


def _decimal_mark(digits: str, mark: str, notation: Notation, is_price: bool) -> str:
    """A price hardly has three decimals: so its mark is taken for thousands, or else called ambiguous."""
    if mark == notation.decimal and not is_price:
        return mark
    if mark == notation.thousands or (is_price and mark != notation.decimal):
        return "," if mark == "." else "."
    whole, decimal = digits.replace(mark, ""), digits.replace(mark, ".") + "0"
    raise ValueError(f"is ambiguous: write {whole} or {decimal}")
