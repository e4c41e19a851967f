"""Colours, after Okabe and Ito. None carries a meaning alone: a name, a sign or a line style goes with it."""

from plotplan.plant.records.site import SITE
from plotplan.results.run import Run

INK = "#1f2933"
MUTED = "#5f6b76"
RULE = "#d9dee3"
DECK = "#f6f7f8"
PIPE = "#6a51a3"
STEEL = "#7d8994"
ZONE = "#b59a4a"
ACCESS = "#1b8a7a"
HAZARD = "#c44e00"
BROKEN = "#b3001b"
BLUE = "#0072b2"
BLAST = "#a8326e"
EXISTING = "#66727d"
LAND = "#f7f8f2"
ROAD = "#d5d9dd"
NEW_ROAD = "#cfc3ab"
KERB = "#8b9096"
NEW_RACK = "#33658a"

_MODULES = (BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a6a53", "#9aa821")


def module_colours(run: Run) -> dict[str, str]:
    """A module that repeats another has its colour. That of the features is under `SITE`."""
    originals = (name for name, module in run.modules.items() if not module.same_as)
    colours = {name: _MODULES[index % len(_MODULES)] for index, name in enumerate(originals)}
    return {name: colours[module.same_as or name] for name, module in run.modules.items()} | {SITE: EXISTING}


def tint(colour: str, strength: float) -> str:
    """From white at 0 to the colour itself at 1."""
    return "#" + bytes(round(255 - strength * (255 - channel)) for channel in bytes.fromhex(colour[1:])).hex()
