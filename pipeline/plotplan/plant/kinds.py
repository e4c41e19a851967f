"""What kind of equipment a `type` names, and the shape that this suggests. No rule depends on either."""

import math
import re
from functools import cache

from plotplan.plant.records.equipment import ItemShape

_NOUNS = {
    "pump": "pump",
    "compressor": "compressor blower",
    "exchanger": "exchanger cooler condenser reboiler chiller preheater vaporiser vaporizer evaporator",
    "vessel": "vessel drum column tower bullet separator scrubber reactor accumulator receiver absorber stripper "
    "contactor regenerator",
    "filter": "filter coalescer strainer",
    "tank": "tank silo",
    "sphere": "sphere",
    "valve": "valve",
    "other": "house building shelter room shed hall station pit sump farm bund bay area storage motor driver turbine "
    "fan panel console silencer foundation platform crane heater furnace",
}
_KIND_OF = {noun: kind for kind, nouns in _NOUNS.items() for noun in nouns.split()}
_ASIDE = re.compile(r"\(.*?\)|\s(for|of|with|to|on|in)\s.*", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_BY_AIR = re.compile(r"\bair ?cool|\bair ?fin|\bfin ?fan|\bache\b")
_NO_SHELL = {"plate", "coil", "spiral", "brazed", "wound"}
_SLENDER = 1.5  # times as long as it is wide, from which a vessel lies


@cache
def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(_ASIDE.sub(" ", name))]


@cache
def kind_of(name: str | None) -> str | None:
    """By its last known noun: a compressor suction drum is a vessel, and a pump house is `other`."""
    words = _words(name or "")
    if "cooling tower" in " ".join(words):
        return "other"
    for word in reversed(words):
        singular = word.removesuffix("s")
        if kind := _KIND_OF.get(singular) or ("exchanger" if singular.endswith(("cooler", "exchanger")) else None):
            return "air-cooler" if _BY_AIR.search(" ".join(words)) and kind in ("exchanger", "other") else kind
    return "air-cooler" if _BY_AIR.search(" ".join(words)) else None


def suggested_shape(name: str | None, length: float, width: float, height: float) -> ItemShape:
    """A box, unless the type and the proportions agree on something else."""
    kind, is_square = kind_of(name), math.isclose(length, width, rel_tol=0.1)
    lies = length >= _SLENDER * width and height <= 2.5 * width
    if kind in ("pump", "compressor", "air-cooler"):
        return "pump" if kind == "pump" else "compressor" if kind == "compressor" else "air-cooler"
    if kind == "exchanger" and not _NO_SHELL.isdisjoint(_words(name or "")):
        return "box"
    if kind in ("tank", "sphere") and is_square:
        return "tank" if kind == "tank" else "sphere"
    if kind in ("vessel", "filter", "exchanger") and is_square and (height > width or kind == "vessel"):
        return "vertical-vessel"
    if kind in ("vessel", "filter", "exchanger") and lies:
        return "exchanger" if kind == "exchanger" else "horizontal-vessel"
    return "box"
