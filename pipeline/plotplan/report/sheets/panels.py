"""Shares out the room on the sheets among views and schedules. Each is drawn later, once the sheets are numbered."""

from collections.abc import Callable, Iterable, Sequence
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


def arranged(views: Iterable[Panel], schedules: Iterable[Schedule], room: Box) -> list[Page]:
    """Views stand in rows. The schedules fill what room those leave, and then further sheets."""
    pages: list[list[tuple[Panel, Box]]] = []  # downward from the top left corner
    for view in views:
        if pages and not view.alone and (box := _after([box for _, box in pages[-1]], view.size, room)):
            pages[-1].append((view, box))
        else:
            pages.append([(view, Box(0, 0, *view.size))])
    free = [(page, box) for page in pages for box in _left_over([box for _, box in page], room)]
    for schedule in schedules:
        first, k = 0, 0
        while first < len(schedule.rows):
            if k == len(free):
                pages.append([])
                free.append((pages[-1], Box(0, 0, *room[2:])))
            page, (x, y, length, width) = free[k]
            if part := schedule.part(first, length, width, is_last_resort=not page):
                panel, first = part
                page.append((panel, Box(x, y, *panel.size)))
                right, under = panel.size[0] + _GAP, panel.size[1] + _GAP
                beside = Box(x + right, y, length - right, width)
                free[k : k + 1] = (page, Box(x, y + under, panel.size[0], width - under)), (page, beside)
            else:
                k += 1
    return [_placed(page, room) for page in pages]


def _after(boxes: Sequence[Box], size: Point, room: Box) -> Box | None:
    last, used = boxes[-1], bounds(boxes)
    spots = Box(last.x + last.length, last.y, *size), Box(0, used.width, *size)
    return next((box for box in spots if box.x + size[0] <= room.length and box.y + size[1] <= room.width), None)


def _left_over(boxes: Sequence[Box], room: Box) -> list[Box]:
    """To the right of them all, to the right of the last, and under them all."""
    last, (_, _, length, width) = boxes[-1], bounds(boxes)
    if room.length - length > 0.2 * room.length:
        return [
            Box(length + _GAP, 0, room.length - length - _GAP, room.width),
            Box(0, width, length, room.width - width),
        ]
    x = last.x + last.length + _GAP
    if room.length - x > 0.4 * room.length:
        return [Box(x, last.y + _GAP, room.length - x, room.width - last.y - _GAP)]
    return [Box(0, width + _GAP, room.length, room.width - width - _GAP)]


def _placed(page: Sequence[tuple[Panel, Box]], room: Box) -> Page:
    """Views are centred on their sheet."""
    used, share = bounds(box for _, box in page), 0.5 if page[0][0].scale else 0
    left, top = room.x + share * (room.length - used.length), room.y + room.width - share * (room.width - used.width)
    return [(panel, (left + box.x, top - box.y - box.width)) for panel, box in page]
