"""Numbers and names as people read them."""

import json
import math
import re

from plotplan.formats.measures.compass import POINTS

# Control characters would steer a terminal, split a DXF record or make XML ill-formed.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def money(amount: float | None) -> str:
    if amount is None:
        return "–"
    return f"{amount:,.0f}" if abs(amount) >= 1000 else number(amount)


def number(value: float, places: int = 2) -> str:
    """Without trailing zeros."""
    return f"{value:z,.{places}f}".rstrip("0").rstrip(".") if places else f"{value:z,.0f}"


def sides(*lengths: float) -> str:
    return " × ".join(map(number, lengths)) + " m"


def percent(share: float) -> str:
    return f"{number(100 * share, 0 if abs(share) >= 0.1 else 1)} %"


def significant(value: float | None) -> str:
    """To three figures, however small: a frequency or a likelihood."""
    return "" if value is None else f"{value:.3g}"


def percent_up(share: float) -> str:
    """Rounded up, so that a proven gap is never understated."""
    return f"{number(math.ceil(1e4 * share - 1e-6) / 100)} %"


def bearing(degrees: float) -> str:
    """`270` as `270° W`."""
    return f"{number(degrees, 1)}° {POINTS[round(degrees / 22.5) % 16]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def years(count: float) -> str:
    return f"{number(count)} year{'s' * (count != 1)}"


def settings(as_json: str | None) -> str:
    """`{"seed": 1}` as `seed = 1`."""
    pairs = json.loads(as_json or "{}").items()
    return ", ".join(f"{key} = {_setting(value)}" for key, value in pairs if value is not None)


def _setting(value: object) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
