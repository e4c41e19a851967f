"""The units that a title, a group's label or a note names: "All dimensions in feet, costs in k$"."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from plotplan.formats.draft import KeyPath
from plotplan.formats.measures.units import is_unit, kind_of, unit_of

_ANY_LENGTH = "dimension dimensions dim dims size sizes lengths measurement measurements distances maße abmessungen"
_SUBJECTS = {
    word: subject
    for subject, words in {
        "m": _ANY_LENGTH + " lxwxh dimensiones cotes 尺寸 치수 寸法",
        "money": "cost costs price prices amount amounts capex currency kosten 价格",
        "kg": "weight weights mass masses wt",
        "kPa": "pressure pressures overpressure overpressures",
        "x": "coordinate coordinates coords",
        "length": "length len",
        "width": "width widths breadth depth",
        "height": "height heights",
        "diameter": "diameter diameters dia",
        "clearance": "clearance clearances",
        "gap": "gap gaps spacing",
        "other": "nozzle nozzles flange thickness thicknesses bore head flow flows capacity "
        "capacities tube tubes insulation level levels dn nps nominal pipe pipes piping",
        "by": "elevation elevations",
    }.items()
    for word in words.split()
}
_KINDS = {"m", "money", "kg", "kPa"}
_OF_EVERYTHING = re.compile(r"\b(all|units?|uom|values|figures|list|schedule|table|equipment|单位|単位|단위)\b")
_WORD = re.compile(r"(?:ft|feet) ?(?:and|&|-|/) ?in(?:ches)?\b|[^\s()\[\],;:=]+|[()\[\],;:=]", re.IGNORECASE)
_SYSTEMS = re.compile(r"\b(imperial|(english|us|customary) units|us customary)\b", re.IGNORECASE)
_NO_UNITS = {"si", "metric", "red", "blue", "bold", "italics", "brackets", "parentheses", "progress", "plan", "total"}
_LONGEST_UNIT = 4  # words, as in "thousands of US dollars"


class UnitMention(NamedTuple):
    unit: str
    kind: str  # "m", "money" and so on; empty for a unit that is not known, of nothing in particular
    subjects: frozenset[str] = frozenset()  # the keys that it is for, if not all of its kind
    is_general: bool = True  # whether the words say what it is for

    def covers(self, path: KeyPath, expected: str) -> bool:
        of_kind = expected.partition("/")[0] == self.kind.partition("/")[0] if self.kind else expected in ("m", "kg")
        return of_kind and (not self.subjects or not self.subjects.isdisjoint(path[-1].split("_")))


def subjects_of(words: list[str]) -> set[str]:
    """What these words speak of. "Nozzle sizes" and "line sizes" are other things than sizes."""
    found = set()
    for previous, word in zip(["", *words], words, strict=False):
        subject = _SUBJECTS.get(word)
        if previous == "nozzle" and subject in ("height", "by"):
            found |= {"from", "to"}
        elif subject and subject != "money" and (previous == "line" or _SUBJECTS.get(previous) == "other"):
            found.add("other")
        elif subject == "x":
            found |= {"x", "y", "outline", "path", "origin"}
        elif subject:
            found.add(subject)
    if "m" in found and not {"and", "&", ","}.isdisjoint(words):  # "dimensions and clearances" are all lengths
        found &= _KINDS
    return found - {"other"} or found


def mentions(text: str) -> list[UnitMention]:
    text = re.sub(r"(?i)\bL ?[x×] ?W ?[x×] ?H\b", "LxWxH", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?i)\b(dimensions|dims|sizes?|costs|prices|units)[-_/–]", r"\1: ", text)
    found = [
        mention
        for sentence in re.split(r";|(?<!\b[Ff]t)(?<!dims)(?<!Dims)\.\s+(?=[A-Z])| [-–—|/] ", text)
        for mention in _in_sentence([word.rstrip(".").strip("*#") or word for word in _WORD.findall(sentence)])
    ]
    if not found and (system := _SYSTEMS.search(text)) and not re.search(r"imperial (?!units|dim)\w", text, re.I):
        return [UnitMention(system[0], "")]
    return found


def _in_sentence(words: list[str]) -> Iterator[UnitMention]:
    lower = [word.lower() for word in words]
    since = position = 0
    while position < len(words):
        ends = range(min(position + _LONGEST_UNIT, len(words)), position, -1)
        end = next((end for end in ends if _is_unit_at(words, position, end)), position + 1)
        before, after = lower[max(since, position - 20) : position], lower[end : end + 6]
        if mention := _mention(" ".join(words[position:end]), before, after, _is_unit_at(words, position, end)):
            yield from [mention] if "other" not in mention.subjects else []
            since = end + (3 if after[:1] == ["for"] else 0)
        position = end


def _is_unit_at(words: list[str], start: int, end: int) -> bool:
    if words[start].lower() == "in" and (end > start + 1 or words[end : end + 1] not in ([], [")"], ["]"], [","])):
        return False  # the preposition
    return is_unit(" ".join(words[start:end]))


def _mention(unit: str, before: list[str], after: list[str], known: bool) -> UnitMention | None:
    previous, at_end = "".join(before[-1:]), not after or not after[0][0].isalnum() or after[0] in ("unless", "and")
    subjects = subjects_of(after[1:3] if after[:1] == ["for"] else before)
    named = next((kind for kind in sorted(_KINDS) if kind in subjects), "m" if subjects - {"other"} else "")
    if not known:
        is_said = (
            previous == "in" and not after and unit.isalpha() and not unit.istitle() and unit.lower() not in _NO_UNITS
        )
        if (
            named == "m"
            and "other" not in subjects
            and "/" in unit
            and all(unit_of(part or "?", "m") for part in unit.split("/"))
        ):
            return UnitMention(unit, named)  # two units at once
        follows = subjects_of([word for word in before[:-1] if word not in ("are", "is", "given")][-1:])
        return UnitMention(unit, named, frozenset(subjects - _KINDS)) if is_said and named and follows else None
    kind = kind_of(unit, named) or named
    if kind == "share" or (kind == "money" and re.match(r"\d", "".join(after[:1]))):
        return None
    if re.fullmatch(r"\W?\d[\d.,]*", previous) and not (kind == "money" and re.fullmatch(r"(19|20)\d\d", previous)):
        return None  # an amount, as in "deck at 100 ft"
    if "other" in subjects:
        return UnitMention(unit, kind, frozenset(subjects))
    if kind.partition("/")[0] in subjects or (kind == "m" and subjects - _KINDS):
        return UnitMention(unit, kind, frozenset(() if kind in subjects and kind != "m" else subjects - _KINDS))
    # Without a subject it may be initials, a revision or a place: "By: MM", "Rev M", "in Ft Worth".
    is_of_everything = bool(_OF_EVERYTHING.search(" ".join(before)))
    is_set_apart = (
        previous in ("(", "[", "") or before == ["in"] or (previous in ("in", ":", "=", ",") and is_of_everything)
    )
    is_plain = len(unit) > 1 and (not unit.isupper() or len(unit) > 3)
    is_announced = previous == "in" or (is_of_everything and previous in (":", "=", "unit", "units"))
    at_end = at_end or is_unit(after[0]) or (is_announced and not unit.istitle())
    if at_end and (is_plain or (is_set_apart and (len(unit) > 1 or unit.islower()))):
        return UnitMention(unit, kind, is_general=is_set_apart or is_of_everything or kind != "m")
    return None
