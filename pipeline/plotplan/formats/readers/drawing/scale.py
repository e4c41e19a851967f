"""Tells when a drawing is far too small or too large for its plant, as one in the wrong unit is."""

import math
from typing import TYPE_CHECKING

from plotplan.formats.readers.drawing.units import BY_KEY
from plotplan.plant.schema import Plant

if TYPE_CHECKING:
    from plotplan.formats.readers.drawing.site import DrawnSite

_LARGEST = 10_000  # metres across
_LARGE = 2_000  # metres across; absurd only for a plant that would be lost in it
_LOST = 100_000  # times the ground that the equipment covers
_SMALLEST_FENCE, _SMALLEST_FEATURES = 2, 0.5  # metres across
_LIKELY = ("m", "mm", "ft", "in", "cm")


def scale_warning(drawn: "DrawnSite", plant: Plant) -> str | None:
    """The warning, if one is due. The plant may still lack numbers."""
    corners = drawn.fence or [corner for each in drawn.features for corner in (each.box[:2], each.box[2:])]
    length, width = (max(along) - min(along) for along in zip(*corners, strict=True))

    def fault(factor: float) -> str:
        return _fault(length * factor, width * factor, bool(drawn.fence), plant)

    def size(factor: float) -> str:
        return " × ".join(f"{float(f'{side * factor:.4g}'):,.10g}" for side in (length, width)) + " m"

    if not fault(1):
        return None
    what = "its fence spans" if drawn.fence else "its features span"
    text = f"read in {drawn.unit.name}, {what} {size(1)}, which is far too {fault(1)} for this plant"
    for key in _LIKELY:
        if not fault(factor := BY_KEY[key].metres / drawn.unit.metres):
            return f"{text}; if it is drawn in {BY_KEY[key].name} ({size(factor)}), set site.drawing_units: {key}"
    return f"{text}; if it is drawn in another unit, set site.drawing_units"


def _fault(length: float, width: float, is_fence: bool, plant: Plant) -> str:
    across = max(length, width)
    if across > _LARGEST:
        return "large"
    if not is_fence:
        return "small" if 0 < across < _SMALLEST_FEATURES else ""
    sides = [(item.length, item.width) for item in plant.equipment or () if item.length and item.width]
    ground = sum(map(math.prod, sides))
    floors = max(plant.structure_of(module).floors or 1 for module in (None, *plant.modules))
    if across < max([_SMALLEST_FENCE, *map(max, sides)]) or length * width < ground / floors:
        return "small"
    return "large" if across > _LARGE and length * width > _LOST * ground > 0 else ""
