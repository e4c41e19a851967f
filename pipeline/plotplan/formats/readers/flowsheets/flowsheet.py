"""What importers share: from blocks joined by streams to items joined by lines."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from plotplan.formats import limits
from plotplan.formats.draft import Findings, Node, Place, input_error, listed


class Size(NamedTuple):
    metres: float
    source: str  # what the file calls it


@dataclass
class Block:
    tag: str
    kind: str
    place: Place
    sizes: dict[str, Size] = field(default_factory=dict)
    description: str | None = None
    remark: str = ""  # how its sizes were understood


class Spec(NamedTuple):
    """What a diagram says of a piece of pipe."""

    service: str = ""
    piping_class: str = ""
    insulation: float = 0


class Link(NamedTuple):
    """A stream or a piece of pipe. Its ends are keys of `Flowsheet.ports`, or anything else to pass through."""

    source: str
    target: str
    name: str
    place: Place
    spec: Spec = Spec()


@dataclass
class Flowsheet:
    place: Place
    items: list[Block] = field(default_factory=list)
    ports: dict[str, Block] = field(default_factory=dict)  # where a link reaches an item
    links: list[Link] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=dict)  # names, by the reason

    def skip(self, reason: str, name: str) -> None:
        self.skipped.setdefault(reason, []).append(name)

    def join(self, one: str, other: str, place: Place) -> None:
        """Makes two points one, such as the two halves of an off-page connector."""
        if one and other and one != other:
            self.links += [Link(one, other, "", place), Link(other, one, "", place)]

    def draft(self, findings: Findings) -> Node:
        if not self.items:
            self._report_skipped(findings)
            raise input_error(self.place, "holds no equipment")
        limits.at_most(limits.ITEMS, len(self.items), "items", self.place)
        self._make_tags_unique(findings)
        lines = list(self._lines())
        self._report_skipped(findings)
        for item in self.items:
            if item.sizes:
                taken = listed([f"{key} {size.metres:g} m from {size.source}" for key, size in item.sizes.items()])
                remark = f", {item.remark}" if item.remark else ""
                findings.notice(item.place, f"{item.tag}: took {taken}{remark}; check that the whole item fits in that")
        items = [_item(item) for item in self.items]
        return Node({"equipment": Node(items, self.place), "connections": Node(lines, self.place)}, self.place)

    def _report_skipped(self, findings: Findings) -> None:
        for reason, names in self.skipped.items():
            counted = [name if count == 1 else f"{name} ({count} times)" for name, count in Counter(names).items()]
            findings.notice(self.place, f"{reason}: {listed(counted)}")

    def _make_tags_unique(self, findings: Findings) -> None:
        taken = {item.tag for item in self.items}
        copies: dict[str, int] = {}
        for item in self.items:
            tag = item.tag
            if tag not in copies:
                copies[tag] = 1
                continue
            while item.tag in taken:
                copies[tag] += 1
                item.tag = f"{tag}-{copies[tag]}"
            taken.add(item.tag)
            findings.notice(item.place, f"another item is tagged {tag}, so this one becomes {item.tag}")

    def _lines(self) -> Iterator[Node]:
        """A line for each way out of an item and each way into one that it leads to."""
        leaving: dict[str, list[Link]] = {}
        for link in self.links:
            leaving.setdefault(link.source, []).append(link)
        used: set[str] = set()
        steps = count = 0
        for first in (link for link in self.links if link.source in self.ports):
            came_by = self._downstream(first, leaving)
            for last in (link for link in came_by if link.target in self.ports):
                route = [*_route(last, came_by)][::-1]
                used.update(link.name for link in route)
                ends = {"from": self.ports[first.source].tag, "to": self.ports[last.target].tag}
                count += 1
                yield _record(ends | {"name": first.name or None} | _spec_of(route), first.place)
            steps += len(came_by)
            limits.at_most(limits.LINES, count, "lines", self.place)
            limits.at_most(limits.VALUES, steps, "steps along pipes", self.place)
        for name in dict.fromkeys(link.name for link in self.links if link.name and link.name not in used):
            self.skip("skipped, as feeds, products or loose ends that join no two items", name)

    def _downstream(self, first: Link, leaving: dict[str, list[Link]]) -> dict[Link, Link | None]:
        """Each link that the flow reaches before it enters an item, with the link before it."""
        came_by: dict[Link, Link | None] = {first: None}
        queue, passed = [first], set()
        for link in queue:
            if link.target not in self.ports and link.target not in passed:
                passed.add(link.target)
                onward = leaving.get(link.target, [])
                came_by |= dict.fromkeys(onward, link)
                queue += onward
        return came_by


def _route(last: Link, came_by: dict[Link, Link | None]) -> Iterator[Link]:
    link: Link | None = last
    while link:
        yield link
        link = came_by[link]


def _spec_of(route: list[Link]) -> dict[str, object]:
    """The first service and class along it, and the thickest insulation."""
    services, classes, insulations = zip(*(link.spec for link in route), strict=True)
    keys = {"service": next(filter(None, services), ""), "class": next(filter(None, classes), "")}
    return {key: value for key, value in (*keys.items(), ("insulation", max(insulations))) if value}


def _item(block: Block) -> Node:
    sizes = {key: size.metres for key, size in block.sizes.items()}
    return _record({"id": block.tag, "name": block.description, "type": block.kind} | sizes, block.place)


def _record(values: Mapping[str, object], place: Place) -> Node:
    return Node({key: Node(value, place) for key, value in values.items()}, place)


def number_of(text: str | float | None) -> float | None:
    """Simulators write 0 or NaN for what they have not worked out."""
    try:
        number = float(text or "")
    except ValueError:
        return None
    return number if 0 < number < math.inf else None


def size_of(text: str | float | None, source: str) -> Size | None:
    metres = number_of(text)
    return Size(float(f"{metres:.6g}"), source) if metres and 0.001 <= metres <= 1e5 else None
