"""Directions as people write them: `270`, `270°`, `WSW`, `south-west`."""

import re

POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
_DEGREES = re.compile(r"\s*(°|º|deg\.?|degrees?)$", re.IGNORECASE)


def degrees(value: object, unit: str) -> object:
    """Without its sign of degrees."""
    if _DEGREES.sub("", unit):
        raise ValueError(f"the unit '{unit[:40]}' is not known; give it in degrees")
    return _DEGREES.sub("", value) if isinstance(value, str) and len(value) <= 40 else value


def bearing(value: object, unit: str) -> object:
    """A point of the compass as its number, and any other value as `degrees` gives it."""
    value = degrees(value, unit)
    point = re.sub(r"(?<=[ns])(orth|outh)|(?<=[ew])(ast|est)|[- ]", "", str(value)[:40].lower()).upper()
    return 22.5 * POINTS.index(point) if point in POINTS else value
