"""Directions as people write them: `270`, `270°`, `WSW`, `south-west`."""

import re

POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
_DEGREES = re.compile(r"\s*(°|º|deg\.?|degrees?)$", re.IGNORECASE)


def degrees(value: object, unit: str) -> object:
    """A point of the compass as its number, and any other value without its sign of degrees."""
    if _DEGREES.sub("", unit):
        raise ValueError(f"the unit '{unit[:40]}' is not known; give it in degrees")
    if not isinstance(value, str) or len(value) > 40:
        return value
    point = re.sub(r"(?<=[ns])(orth|outh)|(?<=[ew])(ast|est)|[- ]", "", value.lower()).upper()
    return 22.5 * POINTS.index(point) if point in POINTS else _DEGREES.sub("", value)
