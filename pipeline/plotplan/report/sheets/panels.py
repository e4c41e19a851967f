"""Shares out the room on the sheets among views and schedules. Each is drawn later, once the sheets are numbered."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, Protocol

from plotplan.plant.box import Box
from plotplan.report.cad.marks import Mark
from plotplan.results.run import Point, bounds

_GAP = 5  # millimetres around a schedule


class Panel(NamedTuple):
    title: str  # of a sheet that begins with it
    size: Point
    draw: Callable[[Point], list[Mark]]  # from its low left corner
    scale: int | None = None
    window: Box | None = None  # what it shows of the site
    alone: bool = False  # no other view shares its sheet


class Schedule(Protocol):
    rows: Sequence[Sequence[str]]

    def part(self, first: int, length: float, width: float, is_last_resort: bool) -> tuple[Panel, int] | None:
        """As much as fits from that row on, and the row after it. None if that is too little to be worth it."""


Page = list[tuple[Panel, Point]]
_Filling = list[tuple[Panel, Box]]  # with the room that each takes, downward from the top left corner


def arranged(views: Iterable[Panel], schedules: Iterable[Schedule], room: Box) -> list[Page]:
    """Each view takes the highest free place on the last sheet. Schedules fill what is left, and further sheets."""
    pages: list[_Filling] = []
    for view in views:
        length, width = view.size
        free = _free(pages[-1], room) if pages and not view.alone else ()
        if spot := next((box for box in free if length <= box.length and width <= box.width), None):
            pages[-1].append((view, Box(spot.x, spot.y, length, width)))
        else:
            pages.append([(view, Box(0, 0, length, width))])
    for schedule in schedules:
        first, k = 0, 0
        while first < len(schedule.rows):
            pages += [[]] * (k == len(pages))
            for x, y, length, width in _free(pages[k], room):
                x, length = (x + _GAP, length - _GAP) if x else (x, length)
                y, width = (y + _GAP, width - _GAP) if y else (y, width)
                if part := schedule.part(first, length, width, is_last_resort=not pages[k]):
                    panel, first = part
                    pages[k].append((panel, Box(x, y, *panel.size)))
                    break
            else:
                k += 1
    return [_placed(page, room) for page in pages]


def _free(page: _Filling, room: Box) -> Iterator[Box]:
    """The empty rectangles that begin at the edges of what is there, the highest first."""
    taken = [(box.x, box.y, box.x + box.length, box.y + box.width) for _, box in page]
    for y, x in sorted(product({0.0, *(each[3] for each in taken)}, {0.0, *(each[2] for each in taken)})):
        beyond = [(left, top) for left, top, right, bottom in taken if right > x and bottom > y]
        for end in sorted({room.length, *(left for left, _ in beyond if left > x)}):
            if (bottom := min((top for left, top in beyond if left < end), default=room.width)) > y:
                yield Box(x, y, end - x, bottom - y)


def _placed(page: _Filling, room: Box) -> Page:
    """Views are centred on their sheet."""
    used, share = bounds(box for _, box in page), 0.5 if page[0][0].scale else 0
    left, top = room.x + share * (room.length - used.length), room.y + room.width - share * (room.width - used.width)
    return [(panel, (left + box.x, top - box.y - box.width)) for panel, box in page]
