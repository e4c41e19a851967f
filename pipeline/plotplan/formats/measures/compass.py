"""Directions as people write them: `270`, `270°`, `WSW`, `south-west`."""

import re
from typing import Any

_POINTS = ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"]
_DEGREES = re.compile(r"\s*(°|º|deg\.?|degrees?)$", re.IGNORECASE)


def degrees(value: Any, unit: str) -> Any:
    """A point of the compass as its number, and any other value without its sign of degrees."""
    if _DEGREES.sub("", unit):
        raise ValueError(f"the unit '{unit[:40]}' is not known; give it in degrees")
    if not isinstance(value, str) or len(value) > 40:
        return value
    point = re.sub(r"(?<=[ns])(orth|outh)|(?<=[ew])(ast|est)|[- ]", "", value.lower())
    return 22.5 * _POINTS.index(point) if point in _POINTS else _DEGREES.sub("", value)
