"""Two runs run by run: what they cost, and what moved."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from plotplan.layout.alignment import best_fit
from plotplan.layout.layout import Pose
from plotplan.plant.grid import turned
from plotplan.results.bill import Bill
from plotplan.results.catalogue import MANUAL
from plotplan.results.rows import Tables
from plotplan.results.run import Entry, Point, Run, front_of
from plotplan.results.text import counted, money, number, printable, settings

T = TypeVar("T")
_KINDS = "all_in", "connection", "risk", "land", "total", "road"

MOVE_TOLERANCE = 0.005
"""Metres within which an item has not moved."""

ALIGN_BELOW = 0.7
"""Site B is aligned with A only if that cuts the total distance moved to less than this share."""


@dataclass(frozen=True)
class CostPair:
    """A cost in both runs; none where a run has no such scope."""

    name: str
    a: float | None
    b: float | None


@dataclass(frozen=True)
class Move:
    id: str
    on_site: float  # metres in plan
    in_module: float | None  # metres in its module's frame; none if it changed module
    modules: tuple[str, str]
    floors: tuple[int, int]
    turned: int  # quarter turns in its module, anticlockwise
    faces_elsewhere: bool  # on the site, if it has a front

    @property
    def is_change(self) -> bool:
        """Not if only its frame has moved, as when a footprint grows at a low edge."""
        shifted = self.in_module is None or self.on_site > MOVE_TOLERANCE
        return shifted or bool(self.turned) or self.faces_elsewhere or self.floors[0] != self.floors[1]


@dataclass(frozen=True)
class Comparison:
    a: Entry  # its row of `runs`
    b: Entry
    same_input: bool
    options: dict[str, tuple[object, object]]  # those that differ
    costs: tuple[CostPair, ...]
    scopes: tuple[CostPair, ...]
    all_in: tuple[CostPair, ...]  # its parts, and then itself; if either has `piping` or roads
    routed: tuple[CostPair, ...]  # the pipes alone, if either is routed
    same_grid: bool
    alignment: Pose  # carries site B onto site A; moves are what is left after it
    moves: tuple[Move, ...]  # farthest first
    unmoved: int
    removed: tuple[str, ...]
    added: tuple[str, ...]
    protection: dict[str, tuple[str, str]]  # by hazard, where the choice differs

    @property
    def headline(self) -> CostPair:
        return CostPair("all in", self.a.all_in_cost, self.b.all_in_cost)


def compare(a: Tables, b: Tables, *, line_up: bool = True) -> Comparison:
    """`line_up` first turns and shifts site B onto site A, unless either is in the user's coordinates."""
    old, new = Run(a), Run(b)
    pairs = [(item, new.items[tag]) for tag, item in old.items.items() if tag in new.items]
    alignment = (
        _alignment([_centre(b) for _, b in pairs], [_centre(a) for a, _ in pairs], old, new) if line_up else Pose()
    )
    shared = [_move(a, b, alignment, old, new) for a, b in pairs]
    moves = sorted((move for move in shared if move.is_change), key=lambda move: -move.on_site)
    scopes = old.modules | new.modules | old.costs
    return Comparison(
        a=old.summary,
        b=new.summary,
        same_input=old.summary.input_hash == new.summary.input_hash,
        options=_differences(*(json.loads(run.summary.options or "{}") for run in (old, new))),
        costs=tuple(
            CostPair(kind, getattr(old.summary, f"{kind}_cost"), getattr(new.summary, f"{kind}_cost"))
            for kind in ("connection", "risk", "land", "total")
        ),
        scopes=tuple(CostPair(scope, _total(old, scope), _total(new, scope)) for scope in scopes),
        all_in=_all_in(old, new) if old.has_streets or new.has_streets else (),
        routed=(CostPair("routed pipes", old.summary.routed_cost, new.summary.routed_cost),)
        * (old.is_routed or new.is_routed),
        same_grid=old.grid == new.grid,
        alignment=alignment,
        moves=tuple(moves),
        unmoved=len(shared) - len(moves),
        removed=tuple(tag for tag in old.things if tag not in new.things),
        added=tuple(tag for tag in new.things if tag not in old.things),
        protection=_differences(_protection(old), _protection(new)),
    )


def _all_in(old: Run, new: Run) -> tuple[CostPair, ...]:
    a, b = (Bill.of_run(vars(run.summary)) for run in (old, new))
    parts = (CostPair(name.replace("_", " "), *amounts) for name, *amounts in zip(Bill._fields, a, b, strict=True))
    return *(part for part in parts if part.a or part.b), CostPair("all in", a.all_in, b.all_in)


def _total(run: Run, scope: str) -> float | None:
    return run.costs[scope].total_cost if scope in run.costs else None


def _protection(run: Run) -> dict[str, str]:
    return {tag: hazard.protection for tag, hazard in run.hazards.items()}


def _differences(a: dict[str, T], b: dict[str, T]) -> dict[str, tuple[T, T]]:
    return {key: (a[key], b[key]) for key in a if key in b and a[key] != b[key]}


def _alignment(points: list[Point], onto: list[Point], old: Run, new: Run) -> Pose:
    """In the user's own coordinates every metre is a real move, so such a site is left as it lies."""
    if old.summary.anchored or new.summary.anchored:
        return Pose()

    def travel(pose: Pose) -> float:
        return sum(math.dist(pose.point(*point), target) for point, target in zip(points, onto, strict=True))

    return fit if points and travel(fit := best_fit(points, onto)) < ALIGN_BELOW * travel(Pose()) else Pose()


def _centre(item: Entry) -> Point:
    return item.site_x_m, item.site_y_m


def _move(a: Entry, b: Entry, alignment: Pose, old: Run, new: Run) -> Move:
    before, after, centre = front_of(a), front_of(b), alignment.point(*_centre(b))
    if old.grid != new.grid and (old.summary.anchored or new.summary.anchored):
        centre = old.grid.of(b.easting_m, b.northing_m)
        after = after and turned(*after, new.grid.degrees - old.grid.degrees)
    return Move(
        id=a.id,
        on_site=math.dist(centre, _centre(a)),
        in_module=math.hypot(b.x_m - a.x_m, b.y_m - a.y_m) if a.module == b.module else None,
        modules=(a.module, b.module),
        floors=(a.floor, b.floor),
        turned=(b.turns - a.turns) % 4,
        faces_elsewhere=bool(before and after and math.dist(alignment.orientation.point(*after), before) > 1e-3),
    )


def renderable(comparison: Comparison, most_moves: int = 25) -> RenderableType:
    """For a terminal. Names are plain `Text`, so none is read as markup."""
    lead = _headline("All-in cost, from A to B", comparison)
    return Group(lead, *map(_plain, _preamble(comparison)), *_details(comparison, ("A", "B"), most_moves))


def since_origin(comparison: Comparison, most_moves: int = 25) -> RenderableType:
    """Of an edited layout, B, from the run that it came from."""
    lead = _headline(f"All-in cost, since run {comparison.a.run_id}", comparison)
    same_input = [] if comparison.same_input else [_plain("The plant's data or partition has changed too.")]
    changed = tuple(each for each in comparison.scopes if money(each.a) != money(each.b))
    return Group(
        lead, *same_input, *_details(replace(comparison, scopes=changed), ("the run", "this layout"), most_moves)
    )


def changes(comparison: Comparison) -> dict[str, object]:
    """From A to B, for JSON. Costs in different currencies have none."""
    a, b = comparison.a, comparison.b
    costs = {f"{kind}_cost": getattr(b, f"{kind}_cost") - getattr(a, f"{kind}_cost") for kind in _KINDS}
    parts = {name: y - x for name, x, y in zip(Bill._fields, Bill.of_run(vars(a)), Bill.of_run(vars(b)), strict=True)}
    moved = [
        {
            "id": move.id,
            "metres": move.on_site,
            "modules": move.modules,
            "floors": move.floors,
            "turned": bool(move.turned or move.faces_elsewhere),
        }
        for move in comparison.moves
    ]
    money = costs | {"all_in_parts": parts} if a.currency == b.currency else {}
    return {"run_id": a.run_id, **money, "moved": moved, "added": comparison.added, "removed": comparison.removed}


def _headline(title: str, comparison: Comparison) -> Text:
    amount, a, b = comparison.headline, comparison.a.currency, comparison.b.currency
    change = f" ({', '.join(filter(None, _change(amount)))})" * (a == b)
    return Text(printable(f"{title}: {money(amount.a)} {a} → {money(amount.b)} {b}{change}"), style="bold")


def _details(comparison: Comparison, names: tuple[str, str], most_moves: int) -> list[RenderableType]:
    parts: list[RenderableType] = [_cost_table(comparison, names)]
    moves = comparison.moves
    parts.append(_plain(f"{counted(len(moves), 'item')} moved; {comparison.unmoved} stayed."))
    if moves:
        parts.append(_move_table(moves[:most_moves]))
    if len(moves) > most_moves:
        parts.append(_plain(f"{len(moves) - most_moves} more moved less far."))
    return [*parts, *map(_plain, _other_changes(comparison, names))]


def _plain(text: str) -> Text:
    return Text(printable(text))


def _preamble(comparison: Comparison) -> Iterator[str]:
    for letter, run in (("A", comparison.a), ("B", comparison.b)):
        about = run.run_id, run.plant, settings(run.parameters), MANUAL * (run.solver == MANUAL), run.note
        yield "  ".join(filter(None, (letter, *about)))
        if run.violation_count:
            yield f"{letter} is not legal: it has {counted(run.violation_count, 'violation')}."
    yield "Both have the same plant data." if comparison.same_input else "Their plant data or partitions differ."
    for key, (a, b) in comparison.options.items():
        yield f"Option {key}: {a} → {b}"
    if not comparison.same_grid and (comparison.a.anchored or comparison.b.anchored):
        yield "Their plant grids differ, so moves are measured in the survey."
    pose = comparison.alignment
    changes = ["mirrored"] * pose.mirrored + [f"turned {90 * pose.turns}°"] * bool(pose.turns)
    if changes or math.hypot(pose.x, pose.y) > MOVE_TOLERANCE:
        yield f"Site B is {' and '.join(changes or ['shifted'])} to line it up with A."


def _other_changes(comparison: Comparison, names: tuple[str, str]) -> Iterator[str]:
    for letter, run in zip(names, (comparison.a, comparison.b), strict=True):
        if run.unrouted_lines:
            yield f"The routed cost of {letter} leaves out {counted(run.unrouted_lines, 'line')} without a route."
    for letter, tags in zip(names, (comparison.removed, comparison.added), strict=True):
        if tags:
            yield f"Only in {letter}: {', '.join(tags)}"
    for tag, (a, b) in comparison.protection.items():
        yield f"Protection of {tag}: {a} → {b}"


def _table(first: str, *others: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    table.add_column(_plain(first), overflow="fold")
    for heading in others:
        table.add_column(_plain(heading), justify="right", overflow="fold")
    return table


def _cost_table(comparison: Comparison, names: tuple[str, str]) -> Table:
    a, b = comparison.a.currency, comparison.b.currency
    first, second = (name.capitalize() for name in names)
    change = "B − A" if names == ("A", "B") else "Change"
    table = _table("Cost", f"{first}, {a}", f"{second}, {b}", *((change, "") if a == b else ()))
    headline = (comparison.all_in or comparison.costs)[-1]
    for amounts in (
        (*comparison.all_in[-1:], *comparison.all_in[:-1]),
        comparison.costs,
        comparison.scopes,
        comparison.routed,
    ):
        for amount in amounts:
            cells = [amount.name, money(amount.a), money(amount.b), *(_change(amount) if a == b else ())]
            table.add_row(*map(_plain, cells), style="bold" if amount is headline else None)
        table.add_section()
    return table


def _change(amount: CostPair) -> tuple[str, str]:
    if amount.a is None or amount.b is None:
        return "", ""
    change = amount.b - amount.a
    return "+" * (change >= 0.005) + money(change), f"{100 * change / amount.a:+z.1f} %" if amount.a else ""


def _move_table(moves: tuple[Move, ...]) -> Table:
    table = _table("Item", "Module", "On site, m", "In module, m", "Floor", "Turned")
    for move in moves:
        in_module = "" if move.in_module is None else number(move.in_module)
        turned = ("with its module" * move.faces_elsewhere, "yes", "180°", "yes")[move.turned]
        cells = move.id, _arrow(move.modules), number(move.on_site), in_module, _arrow(move.floors), turned
        table.add_row(*map(_plain, cells))
    return table


def _arrow(pair: tuple[object, object]) -> str:
    return str(pair[0]) if pair[0] == pair[1] else f"{pair[0]} → {pair[1]}"
