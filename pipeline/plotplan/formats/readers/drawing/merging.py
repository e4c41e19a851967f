"""Puts what a drawing shows in the place of `site.drawing`. Where the plant file says otherwise, it holds."""

from collections import Counter
from contextlib import suppress
from typing import TYPE_CHECKING

from plotplan.errors import InputError
from plotplan.formats.checking.coercion import Coercion, as_text, parse_nested
from plotplan.formats.draft import Findings, Node, Parsed, Place, listed
from plotplan.formats.keys import key_of
from plotplan.formats.readers.drawing.units import given_unit
from plotplan.formats.readers.tabular.id_column import ids_named
from plotplan.formats.readers.urls import Source
from plotplan.plant.records.site import Feature, Site

if TYPE_CHECKING:
    from plotplan.formats.readers.drawing.features import DrawnFeature
    from plotplan.formats.readers.drawing.site import DrawnSite

_GEOMETRY = ("x", "y", "length", "width")
_DIGITS = 6  # of metres; CAD's arithmetic leaves noise far below that
_SAME = 0.01  # metres


def include_drawing(draft: Node, folder: Source, findings: Findings) -> "DrawnSite | None":
    site = _value_of(draft.get(("site",)))
    if not isinstance(site, dict) or "drawing" not in site or not (name := as_text(site["drawing"].value)):
        return None
    from plotplan.formats.readers.drawing.site import read_drawing

    site = draft.value["site"].value = dict(site)
    named_at, path = site.pop("drawing").place, folder / name.replace("\\", "/")
    unit = given_unit(site.pop("drawing_units", None))
    entries, corners = _value_of(site.get("features")) or [], _value_of(site.get("boundary"))
    entries = [site["features"]] if isinstance(entries, dict) else entries
    is_a_list = isinstance(entries, list)  # validation tells of anything else
    known = ids_named(draft.value.items()) | {_id(entry) for entry in (entries if is_a_list else ())}
    try:
        read = read_drawing(path, unit, known, corners is not None, findings)
    except InputError as error:
        unread = (f"{problem} (named in {named_at})" for problem in error.problems)
        raise InputError(*findings.error().problems, *unread) from None
    fence, drawn = read.fence, read.features
    findings.drawing, place = str(path), Place(str(path))
    if fence and corners is None:
        site["boundary"] = Node([Node([_metres(x, place), _metres(y, place)], place) for x, y in fence], place)
    elif fence and not _is_same_fence(site["boundary"], fence, findings):
        findings.notice(site["boundary"].place, f"site.boundary: differs from the fence in {path}, and holds instead")
    if is_a_list:
        site["features"] = Node(_merged(entries, drawn, place, findings), site.get("features", Node(None, place)).place)
    return read


def _value_of(node: Node | None) -> Parsed:
    """Its value, even if that is written as text. Validation tells of text that cannot be read."""
    if node is None or node.value == "":
        return None
    with suppress(ValueError):
        return parse_nested(node.value, node.place)
    return node.value


def _id(entry: Node) -> str:
    return as_text(tag.value) or "" if (tag := entry.get(("id",))) else ""


def _metres(value: float, place: Place) -> Node:
    return Node(round(value, _DIGITS), place)


def _is_same_fence(given: Node, fence: list[tuple[float, float]], findings: Findings) -> bool:
    import shapely

    corners = Coercion("", findings).read(key_of(Site).fields["boundary"], given, ("site", "boundary")) or []
    if len(corners) < 3 or not all(corner and None not in corner for corner in corners):
        return False
    return shapely.hausdorff_distance(*(shapely.LineString([*ring, ring[0]]) for ring in (corners, fence))) <= _SAME


def _merged(entries: list[Node], drawn: "list[DrawnFeature]", place: Place, findings: Findings) -> list[Node]:
    """The entries in their order, then the shapes that have none."""
    shapes, written = {shape.id: shape for shape in drawn}, {_id(entry): entry for entry in entries}
    texts = Counter(shape.text for shape in drawn)

    def feature(shape: "DrawnFeature", entry: Node | None) -> Node:
        west, south, east, north = (round(side, _DIGITS) for side in shape.box)
        box = dict(zip(_GEOMETRY, (west, south, east - west, north - south), strict=True))
        keys = {key: _metres(value, place) for key, value in box.items()}
        keys |= {"name": Node(shape.name, place)} if shape.name else {}
        keys |= {"type": Node(shape.text, place)} if texts[shape.text] > 1 else {}  # so that a rule names them all
        keys |= {key: node for key, node in _given(written.get(shape.text)).items() if key not in _GEOMETRY}
        keys |= {"id": Node(shape.id, place)} | _given(entry)
        if entry and (changed := [key for key in _GEOMETRY if _differs(key, keys[key], box[key], findings)]):
            values = listed([f"{key} = {box[key]:.12g}" for key in changed])
            findings.notice(keys[changed[0]].place, f"{shape.id}: {place} has {values} m; what is written here holds")
        return Node(keys, entry.place if entry else place)

    for tag, entry in written.items():
        if tag and tag not in shapes and _given(entry).keys().isdisjoint(("x", "y")):
            findings.problem(entry.place, f"{tag[:200]}: no shape in {place} has this name{findings.hint(tag, shapes)}")
    features = [feature(shapes[_id(entry)], entry) if _id(entry) in shapes else entry for entry in entries]
    return features + [feature(shape, None) for shape in drawn if shape.id not in written]


def _given(entry: Node | None) -> dict[str, Node]:
    return {key: node for key, node in entry.value.items() if node.value not in (None, "")} if entry else {}


def _differs(key: str, node: Node, drawn: float, findings: Findings) -> bool:
    value = Coercion("", findings).read(key_of(Feature).fields[key], node)
    return value is not None and abs(value - drawn) > _SAME
