"""Puts what a drawing shows in the place of `site.drawing`. Where the plant file says otherwise, it holds."""

from contextlib import suppress
from typing import TYPE_CHECKING

from plotplan.errors import InputError
from plotplan.formats.checking.coercion import Coercion, as_text, parse_nested
from plotplan.formats.draft import Findings, Node, Parsed, Place
from plotplan.formats.keys import key_of
from plotplan.formats.readers.drawing.units import given_unit
from plotplan.formats.readers.objects import node_of
from plotplan.formats.readers.tabular.id_column import ids_named
from plotplan.formats.readers.urls import Source
from plotplan.plant.orientation import Pair
from plotplan.plant.records.site import Layers, Site

if TYPE_CHECKING:
    from plotplan.formats.readers.drawing.site import DrawnSite

_DIGITS = 6  # of metres; CAD's arithmetic leaves noise far below that
_SAME = 0.01  # metres


def include_drawing(draft: Node, folder: Source, findings: Findings) -> "DrawnSite | None":
    site = _value_of(draft.get(("site",)))
    if not isinstance(site, dict) or "drawing" not in site or not (name := as_text(site["drawing"].value)):
        return None
    from plotplan.formats.readers.drawing.entries import EntryMerger, id_of
    from plotplan.formats.readers.drawing.site import read_drawing

    site = draft.value["site"].value = dict(site)
    named_at, path = site.pop("drawing").place, folder / name.replace("\\", "/")
    unit, layers = (
        given_unit(site.pop("drawing_units", None)),
        _layers(site.pop("layers", Node(None, named_at)), findings),
    )
    findings.names_later_keys |= layers != Layers()
    entries, corners = _value_of(site.get("features")) or [], _value_of(site.get("boundary"))
    entries = [site["features"]] if isinstance(entries, dict) else entries
    is_a_list = isinstance(entries, list)  # validation tells of anything else
    known = ids_named(draft.value.items()) | {id_of(entry) for entry in (entries if is_a_list else ())}
    try:
        read = read_drawing(path, unit, layers, known, corners is not None, findings)
    except InputError as error:
        unread = (f"{problem} (named in {named_at})" for problem in error.problems)
        raise InputError(*findings.error().problems, *unread) from None
    findings.drawing, place = str(path), Place(str(path))
    fence = read.fence if corners is None else _corners(site["boundary"], findings)
    if fence and corners is None:
        site["boundary"] = node_of([[round(along, _DIGITS) for along in corner] for corner in fence], place)
    elif read.fence and not (fence and _is_same_fence(fence, read.fence)):
        findings.notice(site["boundary"].place, f"site.boundary: differs from the fence in {path}, and holds instead")
    if is_a_list:
        merger = EntryMerger(place, fence, _value_of(site.get("roads")) is not None, findings)
        site["features"] = Node(merger.merged(entries, read.features), site.get("features", Node(None, place)).place)
    return read


def _value_of(node: Node | None) -> Parsed:
    """Its value, even if that is written as text. Validation tells of text that cannot be read."""
    if node is None or node.value == "":
        return None
    with suppress(ValueError):
        return parse_nested(node.value, node.place)
    return node.value


def _layers(node: Node, findings: Findings) -> Layers:
    """A fault in them ends the reading, since all that followed from it would mislead."""
    coercion = Coercion("", findings)
    names = coercion.read(key_of(Layers), node, ("site", "layers"))
    for path, text in coercion.faults:
        keys = ".".join(step for step in path if isinstance(step, str))
        findings.problem(node.at(path[2:]).place, f"{keys[:200]}: {text}")
    if coercion.faults:
        raise findings.error()
    return Layers(**{role: tuple(filter(None, each)) for role, each in (names or {}).items()})


def _corners(given: Node, findings: Findings) -> list[Pair] | None:
    """None if they are faulty."""
    corners = Coercion("", findings).read(key_of(Site).fields["boundary"], given, ("site", "boundary")) or []
    return corners if len(corners) > 2 and all(corner and None not in corner for corner in corners) else None


def _is_same_fence(one: list[Pair], other: list[Pair]) -> bool:
    import shapely

    return shapely.hausdorff_distance(*(shapely.LineString([*ring, ring[0]]) for ring in (one, other))) <= _SAME
