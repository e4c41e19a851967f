"""The texts of a drawing, without CAD's codes."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple, TypeGuard

from ezdxf.entities import Attrib, DXFEntity, Insert, MText, Text
from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.math import Matrix44, Vec3
from ezdxf.tools.text import caret_decode

from plotplan.formats.checking.coercion import trimmed

APPLICATION = "PLOTPLAN"
"""In a drawing that plotplan wrote, an outline may carry its id as extended data under this name."""

_CODES = {"%": "%", "c": "Ø", "d": "°", "p": "±"}
_NAMING = re.compile(r"(\w*[-_])?(ID|TAG|NAME)([-_]?NO)?", re.IGNORECASE)


class Label(NamedTuple):
    lines: tuple[str, ...]
    x: float
    y: float
    height: float
    upright: bool

    @property
    def text(self) -> str:
        return " ".join(self.lines)


def label_of(entity: Text | MText, matrix: Matrix44) -> Label | None:
    """Of a TEXT, an MTEXT or an attribute, at the point that it is aligned on."""
    if isinstance(entity, MText):
        text, height = str(entity.plain_text(fast=False)), entity.dxf.char_height
        anchor, along = entity.dxf.insert, entity.get_text_direction()
    else:
        text, height = _plain(entity.dxf.text), entity.dxf.height
        _, start, end = entity.get_placement()
        anchor = entity.ocs().to_wcs(Vec3(start).lerp(end or start))
        along = entity.ocs().to_wcs(Vec3.from_deg_angle(entity.dxf.rotation))
    (x, y, _), along = matrix.transform(anchor), matrix.transform_direction(along.normalize())
    lines = tuple(filter(None, map(trimmed, _unescaped(text).split("\n"))))
    if not (lines and math.isfinite(x + y + height)):
        return None
    return Label(lines, x, y, abs(height) * along.magnitude, abs(along.y) > abs(along.x))


def name_of_block(insert: Insert, shown: Sequence[Attrib], matrix: Matrix44) -> Label | None:
    """Its attribute called ID, TAG or NAME, even if that is hidden; or else the first of `shown` that is filled in."""
    ranks = {"ID": 0, "TAG": 1, "NAME": 2}
    named = ((_NAMING.fullmatch(attribute.dxf.get("tag", "")), attribute) for attribute in insert.attribs)
    usable = (pair for pair in named if pair[0] or pair[1] in shown)
    ranked = sorted(usable, key=lambda pair: ranks[pair[0][2].upper()] if pair[0] else len(ranks))
    return next(filter(None, (label_of(attribute, matrix) for _, attribute in ranked)), None)


def is_text(entity: DXFEntity) -> TypeGuard[Text | MText]:
    return entity.dxftype() in ("TEXT", "MTEXT")


def own_id(entity: DXFEntity) -> str:
    tags = entity.get_xdata(APPLICATION) if entity.has_xdata(APPLICATION) else ()
    return next((trimmed(tag.value) for tag in tags if tag.code == 1000), "")


def _plain(text: str) -> str:
    """The other codes switch lines over, under and through the text."""
    return re.sub("%%([%cdpkou])", lambda code: _CODES.get(code[1].lower(), ""), caret_decode(text), flags=re.I)


def _unescaped(text: str) -> str:
    text = re.sub(r"\\M\+[1-5][0-9A-F]{4}", lambda code: decode_mif_to_unicode(code[0]), text)
    text = re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
