"""Settles each column's unit from all that a table says of it. The nearest word holds; a doubt is a problem."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from plotplan.formats.draft import Findings, KeyPath, Place, listed, shown
from plotplan.formats.measures.units import agree, is_unit, label, unit_of
from plotplan.formats.readers.tabular.header_rows import Header, Label, is_unit_cell
from plotplan.formats.readers.tabular.unit_notes import Mention, mentions, subjects_of

_SIZES = ("length", "width", "height", "diameter")
_NOTE = re.compile(r"\(?(all |notes?\b|units?\b(?! (cost|price))|(dim\w*|sizes|costs|prices|weights) (are )?in )", re.I)
_OWN, _ABOVE, _BY_NAME, _GENERAL, _PERHAPS, _UNCLEAR = range(6)
"""How near a claim is to its column. The last two are doubts: any other claim settles the first of them, and only
the column's own header the second."""


class Target(NamedTuple):
    """A column, or a setting, that takes a unit."""

    title: str
    path: KeyPath
    expected: str
    unit: str
    needs_unit: bool  # some of its numbers have none of their own


class Claim(NamedTuple):
    nearness: int
    unit: str
    text: str
    place: Place


Claims = Iterator[tuple[int, Claim]]


def claims_of_note(text: str, place: Place, targets: Mapping[int, Target], whole_table: bool = True) -> Claims:
    for mention in mentions(text):
        nearness = _UNCLEAR if not (mention.is_general and whole_table) else _BY_NAME if mention.subjects else _GENERAL
        for index in _covered(mention, targets):
            yield index, Claim(nearness, mention.unit, text, place)
        if mention.subjects == {"length"}:  # which may mean every length
            for index in _covered(mention._replace(subjects=frozenset()), targets):
                yield index, Claim(_PERHAPS, mention.unit, text, place)


def claims_of_header(header: Header, targets: Mapping[int, Target]) -> Claims:
    for cell in header.labels:
        first = cell.over[0]
        place = header.grid.at(cell.row, first)
        if is_unit_cell(cell.text):
            yield from _of_unit_cell(cell, place, header, targets)
        elif cell.text != header.titles.get(first):
            yield from _of_group(cell, place, targets)
        elif first not in header.paths and _NOTE.match(cell.text):  # beside the header
            yield from claims_of_note(cell.text, place, targets)


def _of_unit_cell(cell: Label, place: Place, header: Header, targets: Mapping[int, Target]) -> Claims:
    unit = cell.text.strip("()[]")
    if unit in ("", "-", "–", "—"):
        return
    for index in cell.over:
        target = targets.get(index)
        if target and index == cell.over[0] and (is_unit(unit) or cell.row is header.rows[-1]):
            yield index, Claim(_OWN, unit, cell.text, place)
        elif target and unit_of(unit, target.expected):
            yield index, Claim(_ABOVE if index in cell.surely_over else _PERHAPS, unit, cell.text, place)


def _of_group(cell: Label, place: Place, targets: Mapping[int, Target]) -> Claims:
    for mention in mentions(cell.text):
        covered = _covered(mention, targets)
        heads_some = any(index in cell.over for index in covered)
        is_note = bool(_NOTE.match(cell.text))
        is_of_sizes = mention.kind == "m" and "m" in subjects_of(re.findall(r"\w+", cell.text.lower()))
        for index in covered:
            if index in cell.over:
                nearness = _OWN if index == cell.over[0] and not is_note else _ABOVE
            elif mention.is_general and (is_note or mention.subjects):
                nearness = _GENERAL
            elif is_of_sizes:  # a label may be centred over its columns, but may as well not be meant for this one
                nearness = _GENERAL if heads_some and targets[index].path[-1] in _SIZES else _PERHAPS
            elif heads_some and mention.kind == "m":
                nearness = _PERHAPS
            else:
                continue
            yield index, Claim(nearness, mention.unit, cell.text, place)


def _covered(mention: Mention, targets: Mapping[int, Target]) -> list[int]:
    return [index for index, target in targets.items() if mention.covers(target.path, target.expected)]


def is_sure(claimed: tuple[int, Claim], targets: Mapping[int, Target]) -> bool:
    """A line list's diameters seldom share a unit with its lengths, so only their own header speaks for them."""
    index, claim = claimed
    return targets[index].path != ("diameter",) or (claim.nearness == _OWN and bool(unit_of(claim.unit, "m")))


def settled_units(
    targets: Mapping[int, Target], claims: Iterable[tuple[int, Claim]], findings: Findings
) -> dict[int, str]:
    by_target: dict[int, list[Claim]] = {index: [] for index in targets}
    for index, claim in claims:
        by_target[index].append(claim)
    units = {index: _settled(targets[index], found, findings) for index, found in by_target.items()}
    said: dict[Claim, list[int]] = {}
    for index, found in by_target.items():
        for claim in found:
            said.setdefault(claim, []).append(index)
    for claim, indexes in said.items():
        if claim.nearness in (_BY_NAME, _GENERAL):
            _report(claim, [(targets[index], units[index]) for index in indexes], findings)
    bare = [target for target in targets.values() if target.path[-1] in _SIZES and target.needs_unit]
    apart = [shown(target.title) for index, target in targets.items() if target in bare and not units[index]]
    for claim, (index, *_) in said.items():
        if apart and claim.nearness == _OWN and targets[index] in bare and not agree(claim.unit, "", "m"):
            findings.notice(claim.place, f"{shown(claim.text)} is not taken for {listed(apart)}, which stay in metres")
    return units


def _settled(target: Target, claims: list[Claim], findings: Findings) -> str:
    nearest = _OWN if target.unit else min((claim.nearness for claim in claims), default=_OWN)
    unit = target.unit
    for claim in sorted(claims, key=lambda claim: claim.nearness):
        is_doubt = (claim.nearness == _UNCLEAR and nearest != _OWN) or claim.nearness == nearest == _PERHAPS
        if (claim.nearness != nearest and not is_doubt) or (claim.nearness != _OWN and not target.needs_unit):
            continue
        if not unit_of(claim.unit, target.expected) and not (claim.nearness == _OWN and "money" in target.expected):
            cause = f"the unit {shown(claim.unit)} is not known for {shown(target.title)}"
            findings.problem(claim.place, f"{cause}; give it in {label(target.expected, '')}")
        elif is_doubt and not agree(unit, claim.unit, target.expected):
            cause = f"cannot tell whether {shown(claim.text)} holds for {shown(target.title)}"
            findings.problem(claim.place, f"{cause}; put the unit in that column's header, or in a column of units")
        elif unit and not agree(unit, claim.unit, target.expected):
            cause = f"{shown(target.title)} is given both in {unit} and in {claim.unit}"
            findings.problem(claim.place, f"{cause}; remove one")
        elif not is_doubt:
            unit = unit or claim.unit
    return unit


def _report(claim: Claim, covered: list[tuple[Target, str]], findings: Findings) -> None:
    """A note is followed aloud. One that every column contradicts is no default but a slip."""
    following = [target for target, unit in covered if agree(unit, claim.unit, target.expected)]
    others = [target for target, _ in covered if target.unit and target.needs_unit and target not in following]
    if not following and others and not any(word in claim.text.lower() for word in ("unless", "except", "uno")):
        cause = f"{shown(claim.text)} disagrees with {listed([shown(target.title) for target in others], most=5)}"
        findings.problem(claim.place, f"{cause}; remove one")
    changed = [target for target in following if not target.unit and not agree("", claim.unit, target.expected)]
    if changed:
        findings.notice(claim.place, f"read in {claim.unit}: {listed([shown(target.title) for target in changed], 10)}")
