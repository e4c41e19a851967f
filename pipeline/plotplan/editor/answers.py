"""What the page is told, as JSON. It works nothing out for itself."""

import time
from typing import Any

from plotplan.editor.edits import Move, is_one_item, position_of
from plotplan.editor.jobs import tables_of
from plotplan.editor.marks import mark_of
from plotplan.editor.session import Session, Shown, Solving
from plotplan.editor.snapping import snapped
from plotplan.editor.state import Evaluated, Selection
from plotplan.editor.ties import moved_with, with_ties
from plotplan.errors import PlotplanError
from plotplan.layout.all_in import price_all_in
from plotplan.layout.pipework import line_name
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.report.html.viewer import view_data
from plotplan.results.run import Run

Json = dict[str, Any]
MOST_MARKED = 100  # of the broken rules
MOST_MARKED_IN_A_DRAG = 30


def of_session(session: Session, view_known: str | None) -> Json:
    """With the data for the viewer, unless the page has them."""
    version, solving = session.version, session.solving  # first, so that a change meanwhile is asked for again
    shown = session.shown
    now, found = shown.now, session.routes.outcome_of(shown.now)
    streets = found if isinstance(found, Streets) else NO_STREETS
    view_key = f"{now.state.digest}-{int(streets is not NO_STREETS)}"
    layouts = {"now": now, "before": shown.before, "opened": shown.opened}
    causes = streets.pipework.causes if streets.pipework else {}
    return {
        "version": version,
        "revision": shown.revision,
        "plant": now.plant.name,
        "currency": now.plant.currency,
        "undo": shown.undo,
        "redo": shown.redo,
        "edit": shown.edit,
        "runId": shown.run_id,
        "unsaved": shown.is_unsaved,
        "isRouted": now.plant.is_routed,
        "routing": found is None,
        "routingError": str(found) if isinstance(found, PlotplanError) else None,
        "costs": {key: each and _costs(each, session.routes.of(each)) for key, each in layouts.items()},
        **_broken(now, streets, MOST_MARKED),
        "unroutedCount": len(causes),
        "unrouted": [f"No route for {line_name(now.plant, k)}: {causes[k]}." for k in [*causes][:MOST_MARKED]],
        "pins": [thing | {"box": _box(now, thing)} for thing in _things(now.state.pins)],
        "solving": solving and _solving(solving),
        "notices": [*session.notices],
        "viewKey": view_key,
        "view": None if view_key == view_known else view_data(Run(tables_of(now, streets))),
    }


def of_drag(shown: Shown, move: Move) -> Json:
    """What the layout would be if the drag ended here."""
    now = shown.now
    move, guides = snapped(now, move)
    after, moved = Evaluated(now.plant, move.applied_to(now)), moved_with(now, move.selection)
    refitted = (
        name for name, module in after.layout.items() if module is not now.layout[name] and name not in moved.modules
    )
    return {
        "dx": move.dx,
        "dy": move.dy,
        "position": position_of(after, move.selection),
        "moved": _things(moved),
        "footprints": [after.layout[name].site_box.corners for name in refitted],
        "guides": [guide._asdict() for guide in guides],
        "costs": _costs(after, None),
        **_broken(after, NO_STREETS, MOST_MARKED_IN_A_DRAG, moved),
    }


def of_selection(now: Evaluated, selection: Selection) -> Json:
    selection.check(now.plant)
    items, pins = [now.placed[tag] for tag in selection.items], now.state.pins
    tied = with_ties(now, selection).items - selection.items
    homes = {own.module for own in items}
    return {
        "words": selection.words,
        "isCentre": is_one_item(selection),
        "position": position_of(now, selection),
        "floor": min((own.at.floor for own in items), default=None),
        "floors": max((now.plant.structure_of(name).floors for name in homes), default=0),
        "pinned": selection.items <= pins.items and selection.modules <= pins.modules,
        "moved": _things(moved_with(now, selection)),
        "tied": Selection(items=tied).words,
        "repeats": Selection(
            modules=frozenset(r for name in homes for r in now.plant.repeats.get(name, ())) - homes
        ).words,
    }


def _costs(layout: Evaluated, streets: Streets | None) -> Json:
    costs = layout.pricing.plant
    estimate = {"connection": costs.connection, "risk": costs.risk, "land": costs.land, "total": costs.total}
    if streets is None:
        return estimate
    all_in = price_all_in(layout.plant, layout.pricing, streets)
    return estimate | {"routing": all_in.routing, "racks": all_in.racks, "roads": all_in.roads, "allIn": all_in.cost}


def _broken(now: Evaluated, streets: Streets, most: int, moved: Selection | None = None) -> Json:
    """The page has room for the words of a few. So first come those of what has moved, and the worst of each rule."""
    violations = sorted([*now.violations, *streets.violations], key=lambda v: -abs((v.required or 0) - (v.actual or 0)))
    names = {*moved.items, *moved.modules} if moved else set()
    names.update(tag for name in (moved.modules if moved else ()) for tag in now.layout[name].placements)
    worst = {v.rule: v for v in reversed(violations)}
    violations.sort(key=lambda v: (names.isdisjoint(v.ids), v is not worst[v.rule]))
    return {"brokenCount": len(violations), "broken": [mark_of(now, each, streets.roads) for each in violations[:most]]}


def _things(selection: Selection) -> list[Json]:
    kinds = ("module", selection.modules), ("item", selection.items)
    return [{"kind": kind, "id": tag} for kind, tags in kinds for tag in sorted(tags)]


def _box(now: Evaluated, thing: Json) -> tuple[float, ...]:
    return now.layout[thing["id"]].site_box if thing["kind"] == "module" else now.placed[thing["id"]].site_box


def _solving(solving: Solving) -> Json:
    elapsed = solving.began and time.monotonic() - solving.began
    return {"seconds": solving.seconds, "elapsed": elapsed, "best": solving.best, "stopping": solving.stopping}
