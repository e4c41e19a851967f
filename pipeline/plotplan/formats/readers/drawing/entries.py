"""Joins the drawn features to their entries in `site.features`. Where an entry says otherwise, it holds."""

from collections import Counter
from dataclasses import dataclass, field

from plotplan.formats.checking.coercion import Coercion, as_text
from plotplan.formats.checking.shape_checks import SHAPE_KEYS
from plotplan.formats.draft import Findings, Node, Place, listed
from plotplan.formats.keys import key_of
from plotplan.formats.readers.drawing.features import MOST_LISTED, DrawnFeature
from plotplan.formats.readers.drawing.outlines import Keys, box_of, gate_of, outlined
from plotplan.formats.readers.drawing.shapes import FLATNESS, Point
from plotplan.formats.readers.objects import node_of
from plotplan.plant.records.site import GATE, RACK, ROAD, Feature

_BARE = (
    "skipped, as a bare line has no width (give a centre line its width in site.features, hatch a paved area, "
    "and let a kerb end beside its partner)"
)


def id_of(entry: Node) -> str:
    return as_text(tag.value) or "" if (tag := entry.get(("id",))) else ""


@dataclass
class EntryMerger:
    place: Place  # of the drawing
    fence: list[Point] | None
    plans_roads: bool
    findings: Findings
    remarks: dict[str, list[str]] = field(default_factory=dict)  # with the features that each is about

    def merged(self, entries: list[Node], drawn: list[DrawnFeature]) -> list[Node]:
        """The entries in their order, then the shapes that have none."""
        written, texts = {id_of(entry): entry for entry in entries}, Counter(each.text for each in drawn)
        shapes = {each.id: each for each in drawn}

        def feature(each: DrawnFeature, entry: Node | None) -> Node | None:
            return self._feature(each, _given(written.get(each.text)), entry, texts[each.text] > 1)

        features = []
        for entry in entries:
            if (tag := id_of(entry)) in shapes:
                features.append(feature(shapes[tag], entry))
            elif not tag or not _given(entry).keys().isdisjoint(("x", "y", "outline", "path")):
                features.append(entry)
            elif tag not in texts:  # else it is only there for those that go by its name
                text = f"{tag[:200]}: no shape in {self.place} has this name{self.findings.hint(tag, shapes)}"
                self.findings.problem(entry.place, text)
                features.append(entry)
        features += [feature(each, None) for each in drawn if each.id not in written]
        for remark, names in self.remarks.items():
            self.findings.notice(self.place, f"{remark}: {listed(names, most=MOST_LISTED)}")
        return [each for each in features if each]

    def _feature(
        self, drawn: DrawnFeature, shared: dict[str, Node], entry: Node | None, has_namesakes: bool
    ) -> Node | None:
        shape, own = drawn.shape, _given(entry)
        implied = {
            "name": drawn.name,
            "type": shape.type or drawn.text * has_namesakes,  # so that a rule names them all
            "crossable": shape.type in (ROAD, RACK),
        }
        keys = {key: Node(value, self.place) for key, value in implied.items() if value}
        keys |= {
            key: node for key, node in shared.items() if key not in SHAPE_KEYS or (key == "width" and shape.is_bare)
        }
        if shape.is_bare and not entry and "width" not in keys:
            self.remarks.setdefault(_BARE, []).append(drawn.where)
            return None
        keys |= {"id": Node(drawn.id, self.place)} | own
        geometry = self._geometry(drawn, as_text(keys["type"].value) if "type" in keys else None, own)
        return Node(node_of(geometry, self.place).value | keys, entry.place if entry else self.place)

    def _geometry(self, drawn: DrawnFeature, kind: str | None, own: dict[str, Node]) -> Keys:
        """Those keys of the drawn shape that go with the entry's."""
        shape, written = drawn.shape, [key for key in SHAPE_KEYS if key in own]
        if "outline" in own or "path" in own:
            self._overruled(drawn, own[written[-1]], "a shape of its own for it")
            return {}
        if kind == GATE and (shape.type or self.plans_roads):
            keys, remark = gate_of(shape, self.fence)
        else:
            keys, remark = outlined(shape, kind in (ROAD, RACK))
        is_a_box = keys.keys() <= {"x", "y", "length", "width"}
        if "diameter" in own and "diameter" not in keys:
            self._overruled(drawn, own["diameter"], "no circle for it")
            return dict(zip("xy", shape.centre, strict=True))
        # On a layer of features, these keys have always been those of the box around the shape.
        is_of_its_path = written == ["width"] and "path" in keys and not self._differs("width", own, keys)
        if written and not (is_a_box or shape.type or is_of_its_path or "diameter" in own):
            keys, remark = {**box_of(shape)}, "taken as their bounding boxes, as their entries give x, y or a size"
        if changed := [key for key in written if self._differs(key, own, keys)]:
            self._overruled(drawn, own[changed[0]], listed([f"{key} = {keys[key]:.12g}" for key in changed]) + " m")
        if remark:
            self.remarks.setdefault(remark, []).append(drawn.id)
        return keys

    def _differs(self, key: str, own: dict[str, Node], drawn: Keys) -> bool:
        value = Coercion("", self.findings).read(key_of(Feature).fields[key], own[key])
        return value is not None and key in drawn and abs(value - drawn[key]) > FLATNESS

    def _overruled(self, drawn: DrawnFeature, node: Node, what: str) -> None:
        self.findings.notice(node.place, f"{drawn.id}: {self.place} has {what}; what is written here holds")


def _given(entry: Node | None) -> dict[str, Node]:
    return {key: node for key, node in entry.value.items() if node.value not in (None, "")} if entry else {}
