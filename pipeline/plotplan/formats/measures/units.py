"""The units that a header or a value may name."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

FOOT, INCH = 0.3048, 0.0254


def _by_spelling(factors: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


_LENGTHS = _by_spelling(
    {
        "m metre metres meter meters": 1,
        "mm millimetre millimetres millimeter millimeters": 0.001,
        "cm centimetre centimetres centimeter centimeters": 0.01,
        "ft foot feet ' ′ ’ ft-in ft/in ftin ft&in ft,in feetandinches feet-inches feet&inches feet/inches": FOOT,
        'in inch inches " ′′ ”': INCH,
    }
)
_FACTORS = {
    "m": _LENGTHS,
    "m²": _by_spelling({"m2 m^2 sqm": 1, "ft2 ft^2 sqft": 0.3048**2}),
    # "ton" is left out: it may be short, long or metric.
    "kg": _by_spelling(
        {
            "kg kgs kilogram kilograms": 1,
            "t te tonne tonnes metricton metrictons metrictonnes": 1000,
            "lb lbs pound pounds": 0.45359237,
        }
    ),
    "kPa": _by_spelling({"kpa kpag": 1, "mpa mpag": 1000, "bar barg": 100, "mbar mbarg": 0.1, "psi psig": 6.894757}),
    "kJ/kg": _by_spelling({"kj/kg": 1, "mj/kg": 1000, "btu/lb": 2.326, "kcal/kg": 4.184}),
    "share": _by_spelling({"share fraction - 0-1": 1, "% percent": 0.01}),
}
_YEAR = r"(y|yrs?|years?|a|annum)\.?"
# Apart from the others, as a title or a note that speaks of years says nothing of a table's units.
_OF_TIME = {
    "year": re.compile(_YEAR),
    "1/year": re.compile(rf"(1|events?|occurrences?)?/{_YEAR}|{_YEAR}\^?[-−]1|p\.?a\.?"),
}

# What each sign may stand for. Korean and Japanese code pages put their currency's sign where the backslash is.
_SIGNS = {
    "$": "USD CAD AUD NZD SGD HKD MXN BRL",
    "US$": "USD",
    "R$": "BRL",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₩": "KRW",
    "원": "KRW",
    "\\": "KRW JPY",
    "₹": "INR",
    "kr": "NOK SEK DKK",
}
CURRENCY_CODES = {*" ".join(_SIGNS.values()).split(), "AED", "CHF", "IDR", "MYR", "PLN", "QAR", "SAR", "THB", "ZAR"}
_SCALES = _by_spelling({"k K 000 '000 000s '000s x1000 ×1000 1000 1000s": 1e3, "M MM mn Mio": 1e6})
_MONEY_WORDS = {
    r"(us)?dollars?": "$",
    "euros?": "EUR",
    r"thousands?(of)?": "k",
    r"millions?(of)?": "M",
    "1,000": "1000",
    "’": "'",
}
# Units all the same: a table that names one must not be read as if it named none.
_NOT_READ = re.compile(r"yds?|yards?|km|dm|miles?|(short|long)? ?tons?|kips?|lakhs?|crores?|billions?|imperial", re.I)
_SCALE = "|".join(map(re.escape, _SCALES))
_CURRENCY = "|".join(map(re.escape, [*_SIGNS, *CURRENCY_CODES, "currency"]))
_MONEY = re.compile(rf"({_SCALE})?((?i:{_CURRENCY}))?({_SCALE})?")


class Unit(NamedTuple):
    factor: float  # to the schema's unit
    currency: str = ""


@lru_cache(maxsize=1024)
def unit_of(written: str, expected: str, currency: str = "") -> Unit | None:
    """What the unit as written means for a key whose unit is `expected`; None if it is no unit of that kind."""
    if not written:
        return Unit(1)
    text = re.sub(r"^in\s+|\s", "", re.sub(r"\bper\b", "/", unicodedata.normalize("NFKC", written), flags=re.I))
    if expected.startswith("money"):
        return _money(text, expected.partition("/")[2], currency)
    if expected in _OF_TIME:
        return Unit(1) if _OF_TIME[expected].fullmatch(text.lower()) else None
    factor = _FACTORS.get(expected, {}).get(text.lower().strip("/."))
    return Unit(factor) if factor else None


def _money(text: str, per: str, currency: str) -> Unit | None:
    amount, _, divisor = text.partition("/")
    size = _FACTORS.get(per, {}).get(divisor.lower()) if divisor else 1
    if not size:
        return None
    if amount == currency:  # which may itself be scaled, as kUSD is
        return Unit(1 / size)
    for words, sign in _MONEY_WORDS.items():
        amount = re.sub(words, sign, amount, flags=re.IGNORECASE)
    if match := _MONEY.fullmatch(amount):
        return Unit(_SCALES.get(match[1], 1) * _SCALES.get(match[3], 1) / size, match[2] or "")
    return None


@lru_cache(maxsize=4096)
def kind_of(written: str, likely: str) -> str:
    """The schema's unit that this one converts to, if any. "M" is metres or millions, so `likely` is tried first."""
    if not written.strip("-/. ") or len(written) > 40:
        return ""
    kinds = (likely, *_FACTORS, "money", "money/m", "money/m²")
    return next((kind for kind in kinds if kind and unit_of(written, kind)), "")


def is_percent(written: str) -> bool:
    return unit_of(written, "share") == Unit(0.01)


def is_unit(written: str) -> bool:
    return written != "1000" and bool(kind_of(written, "") or _NOT_READ.fullmatch(written))


def agree(one: str, other: str, expected: str) -> bool:
    """Whether a number means the same in both. No unit is the schema's."""
    first, second = unit_of(one, expected), unit_of(other, expected)
    return first.factor == second.factor if first and second else one == other


def may_mean(sign: str, currency: str) -> bool:
    return sign.lower() in ("currency", currency.lower()) or currency.upper() in _SIGNS.get(sign, "").split()


def label(unit: str, currency: str) -> str:
    """A schema unit as people write it."""
    return unit.replace("money", currency if currency in CURRENCY_CODES else "currency")
