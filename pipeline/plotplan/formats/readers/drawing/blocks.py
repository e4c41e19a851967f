"""Finds what lies on the two layers, within blocks too, and knows how much that is before expanding any."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from plotplan.formats import limits
from plotplan.formats.draft import Place

BOUNDARY, FEATURES = "BOUNDARY", "FEATURES"


class Found(NamedTuple):
    entity: Any
    layer: str  # one of the two; empty for a block that is on neither, but holds something that is
    inside: list["Found"]  # of a block


def on_our_layers(entities: Iterable[Any], place: Place) -> list[Found]:
    return _Search(place).among(entities, "", 0)[0]


def layer_of(entity: Any) -> str:
    """Without the prefix that the layers of a bound reference get. Empty for any other than the two."""
    name = entity.dxf.layer if entity.dxf.is_supported("layer") else ""
    name = re.split(r"\||\$\d+\$", name)[-1].strip().upper()
    return name if name in (BOUNDARY, FEATURES) else ""


def is_visible(entity: Any) -> bool:
    """A dynamic block hides the forms that it does not take."""
    return not (entity.dxf.is_supported("invisible") and entity.dxf.invisible)


class _Search:
    def __init__(self, place: Place) -> None:
        self.place = place
        self.blocks: dict[tuple[str, str], tuple[list[Found], int]] = {}

    def among(self, entities: Iterable[Any], inherited: str, depth: int) -> tuple[list[Found], int]:
        """What is found, and how many entities that makes once expanded."""
        limits.at_most(limits.NESTING, depth, "levels of blocks within blocks", self.place)
        found, count = [], 0
        for entity in filter(is_visible, entities):
            layer, is_block = layer_of(entity) or inherited, entity.dxftype() == "INSERT"
            inside, size = self.within(entity, layer, depth) if is_block else ([], 0)
            if layer or inside:
                found.append(Found(entity, layer, inside))
                count += (1 + size + len(entity.attribs)) * max(1, entity.mcount) if is_block else 1
                limits.at_most(limits.ENTITIES, count, f"entities on the layers {BOUNDARY} and {FEATURES}", self.place)
        return found, count

    def within(self, insert: Any, layer: str, depth: int) -> tuple[list[Found], int]:
        key = insert.dxf.name, layer
        if key not in self.blocks:
            entities = (entity for entity in insert.block() or () if entity.dxftype() != "ATTDEF")
            self.blocks[key] = self.among(entities, layer, depth + 1)
        return self.blocks[key]
