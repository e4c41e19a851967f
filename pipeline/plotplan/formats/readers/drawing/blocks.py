"""Finds what lies on the layers that are read, within blocks too, and knows how much that is before expanding any."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ezdxf.document import Drawing
from ezdxf.entities import ACADProxyEntity, Attrib, DXFEntity, DXFTagStorage, Insert
from ezdxf.proxygraphic import ProxyGraphicError

from plotplan.formats import limits
from plotplan.formats.draft import Place
from plotplan.formats.readers.drawing.layers import LayerRoles

ForeignEntity = DXFTagStorage | ACADProxyEntity  # an object of an application such as Civil 3D


class FoundEntity(NamedTuple):
    entity: DXFEntity
    layer: str  # its role; empty for a block on a layer that has none, but holds something that has
    inside: Sequence["FoundEntity"] = ()  # of a block, or of a proxy graphic
    hidden: str = ""  # why CAD does not show it
    attributes: Sequence[Attrib] = ()  # of a block: those that CAD shows


def layer_name(entity: DXFEntity) -> str:
    return str(_common(entity, "layer", 8, "0"))


def _common(entity: DXFEntity, name: str, code: int, default: object) -> object:
    """Of an object that it does not know, ezdxf keeps only the tags."""
    if isinstance(entity, DXFTagStorage):
        return next((tag.value for tags in entity.xtags.subclasses[:2] for tag in tags if tag.code == code), default)
    return entity.dxf.get(name, default) if entity.dxf.is_supported(name) else default


def _proxy_graphic(entity: ForeignEntity) -> list[DXFEntity]:
    """What CAD shows of an object whose application it lacks, if that was saved with it."""
    try:
        return list(entity.virtual_entities())
    except ProxyGraphicError:
        return []


class EntityFinder:
    def __init__(self, document: Drawing, roles: LayerRoles, place: Place) -> None:
        self.roles, self.place = roles, place
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self.seen = {layer.dxf.name for layer in document.layers}  # an entity's layer need not be in that table
        self.blocks: dict[tuple[str, str, str], tuple[list[FoundEntity], int]] = {}
        # By external reference, the role of one of the layers that it is known to have.
        self.external = {name.split("|")[0]: roles.of(name) for name in self.layers if "|" in name and roles.of(name)}

    def on_our_layers(self, entities: Iterable[DXFEntity]) -> list[FoundEntity]:
        return self._among(entities, "", "0", 0)[0]

    def why_hidden(self, entity: DXFEntity, host: str = "0") -> str:
        """Empty if CAD shows it. `host` is the layer of the block that holds it."""
        if _common(entity, "invisible", 60, 0):  # as are the forms that a dynamic block does not take
            return "set invisible"
        name = self._shown_on(entity, host)
        layer = self.layers.get(name.casefold())
        if layer is not None and layer.is_frozen():
            return f"on the frozen layer {name[:60]}"
        # Unlike freezing, switching a block's layer off leaves what it holds on other layers in view.
        if layer is not None and layer.is_off() and entity.dxftype() != "INSERT":
            return f"on the switched-off layer {name[:60]}"
        return ""

    def _shown_on(self, entity: DXFEntity, host: str) -> str:
        """What a block holds on layer 0 takes the block's layer."""
        name = layer_name(entity)
        return host if name == "0" else name

    def _among(
        self, entities: Iterable[DXFEntity], inherited: str, host: str, depth: int
    ) -> tuple[list[FoundEntity], int]:
        """What is found, and how many entities that makes once expanded."""
        limits.at_most(limits.NESTING, depth, "levels of blocks within blocks", self.place)
        found, count = [], 0
        for entity in entities:
            self.seen.add(name := layer_name(entity))
            role = "" if name == "0" and host != "0" else self.roles.of(name)
            each, size = self._one(entity, role or inherited, host, depth)
            if each.layer or each.inside:
                found.append(each)
                count += 1 if each.hidden else size
                limits.at_most(limits.ENTITIES, count, "entities on the layers that are read", self.place)
        return found, count

    def _one(self, entity: DXFEntity, layer: str, host: str, depth: int) -> tuple[FoundEntity, int]:
        hidden, own = self.why_hidden(entity, host), self._shown_on(entity, host)
        if isinstance(entity, Insert):
            inside, size = self._within(entity, layer, own, depth)
            layer = layer or ("" if inside else self.external.get(entity.dxf.get("name", "").casefold(), ""))
            shown = [each for each in entity.attribs if not (each.is_invisible or self.why_hidden(each, own))]
            count = (1 + size + len(entity.attribs)) * max(1, entity.mcount)
            return FoundEntity(entity, layer, inside, hidden, shown), count
        if layer and not hidden and isinstance(entity, ForeignEntity):
            inside, size = self._among(_proxy_graphic(entity), layer, own, depth + 1)
            return FoundEntity(entity, layer, inside), 1 + size
        return FoundEntity(entity, layer, hidden=hidden), 1

    def _within(self, insert: Insert, layer: str, host: str, depth: int) -> tuple[list[FoundEntity], int]:
        key = insert.dxf.name, layer, host
        if key not in self.blocks:
            entities = (entity for entity in insert.block() or () if entity.dxftype() != "ATTDEF")
            self.blocks[key] = self._among(entities, layer, host, depth + 1)
        return self.blocks[key]
