"""Which of a drawing's layers hold what."""

import re
from collections.abc import Collection
from fnmatch import fnmatchcase

from plotplan.formats.draft import Findings, Place, listed
from plotplan.plant.records.site import Layers

ROLES = BOUNDARY, GATES, ROADS, RACKS, FEATURES = "boundary", "gates", "roads", "racks", "features"
"""The keys of `site.layers`. A layer that fits the patterns of several has the first of these roles."""


class LayerRoles:
    def __init__(self, layers: Layers) -> None:
        self.are_default = layers == Layers()
        self.names: dict[str, tuple[str, ...]] = {role: getattr(layers, role) for role in ROLES}
        self._roles: dict[str, str] = {}

    def of(self, layer: str) -> str:
        """Empty if the layer is not read. Its very name holds before any pattern."""
        if layer not in self._roles:
            fitting = [(name, role) for role, names in self.names.items() for name in names if _fits(layer, name)]
            fitting.sort(key=lambda entry: entry[0].upper() not in _spellings(layer))
            self._roles[layer] = fitting[0][1] if fitting else ""
        return self._roles[layer]

    def title(self, *roles: str) -> str:
        """For messages."""
        return " or ".join([name[:60] for role in roles for name in self.names[role]][:10])

    def report_unmatched(self, layers: Collection[str], place: Place, findings: Findings) -> None:
        for role, names in self.names.items():
            missing = [name for name in names if not any(_fits(layer, name) for layer in layers)]
            if missing and names != Layers.model_fields[role].default:
                hinted = listed([name[:60] + findings.hint(name, layers) for name in missing], most=10)
                findings.notice(place, f"site.layers.{role}: no layer matches {hinted}")


def _spellings(layer: str) -> tuple[str, str]:
    """With and without the prefix that the layers of a reference get."""
    return layer.strip().upper(), re.split(r"\||\$\d+\$", layer)[-1].strip().upper()


def _fits(layer: str, name: str) -> bool:
    return any(each == name.upper() or fnmatchcase(each, name.upper()) for each in _spellings(layer))
