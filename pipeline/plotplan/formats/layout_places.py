"""From the rows of one module to its layout. An item is placed in its module's frame, or on the site."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from plotplan.formats.layout_rows import File, Members, Row
from plotplan.layout.audit import audit
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.frames import carried, least_box, on_footprint
from plotplan.layout.layout import Layout, ModuleLayout, Placement, Pose
from plotplan.layout.placed import centre_of_gravity, place
from plotplan.layout.refit import refitted
from plotplan.plant.box import Box
from plotplan.plant.derive import only
from plotplan.plant.orientation import PLAINEST_FIRST, Pair
from plotplan.plant.schema import Plant

_POSE = ("module_x", "module_y", "module_turns", "module_mirrored")
_LEAST_SIZE = ("module_min_length", "module_min_width")
_SITE_TOLERANCE = 0.02  # metres; forgives rounded coordinates
_SAME = 1e-6  # metres

Placements = dict[str, Placement]


def module_of(plant: Plant, name: str, members: Members, file: File, on_a_site: bool, others: Layout) -> ModuleLayout:
    """`others` are the modules that have been read so far."""
    x, y, turns, mirrored, length, width = (_shared(key, members, file) for key in _POSE + _LEAST_SIZE)
    framed, least = {position: row for position, row in members.items() if row.in_frame}, (length or 0, width or 0)
    if x is not None and y is not None:
        pose = Pose(x, y, int(turns or 0), bool(mirrored))
    elif not framed:
        return _from_the_site(plant, name, members, file, least, others)
    elif all(row.on_site for row in framed.values()):
        pose = _inferred_pose(name, framed, file)
    else:
        pose = Pose(0, 0, int(turns or 0), bool(mirrored)) if plant.upwind else Pose()
        if on_a_site or len(framed) < len(members):
            text = f"module {name} has no place on the site; give module_x and module_y, or site_x and site_y"
            file.report(("layout", next(iter(members))), text)
    before = {row.id: _before_edits(row, pose) for row in members.values()}
    module = _sized(plant, name, ModuleLayout(*least, before, pose))
    now = {row.id: _placement(position, row, before[row.id], pose, file) for position, row in members.items()}
    return module if len(framed) == len(members) and now == before else _followed(plant, name, module, now)


def _sized(plant: Plant, name: str, module: ModuleLayout) -> ModuleLayout:
    length, width = smallest_footprint(plant, name, module.placements, at_least=(module.length, module.width))
    return replace(module, length=length, width=width)


def _by_site(row: Row, pose: Pose) -> Placement:
    at = carried(Placement(row.site_x or 0, row.site_y or 0, row.floor, row.site_turns or 0), pose.inverse)
    return replace(at, turns=row.turns_in_frame or 0) if row.site_turns is None else at


def _before_edits(row: Row, pose: Pose) -> Placement:
    """Of the site columns. Where the row does not tell, they are taken as they are."""
    at = carried(row.written, pose.inverse) if row.written else _by_site(row, pose)
    x, y = row.in_frame or (at.x, at.y)
    return Placement(x, y, row.floor, at.turns if row.turns_in_frame is None else row.turns_in_frame)


def _placement(position: int, row: Row, before: Placement, pose: Pose, file: File) -> Placement:
    """Where a row says it in both ways, the way that was edited holds."""
    at, by_site, written = before, _by_site(row, pose), row.written
    if row.on_site and (written or row.site_turns is not None):  # a run's table of equipment goes by x and y alone
        framed = pose.point(before.x, before.y)
        edits = [math.dist(each, (written.x, written.y)) if written else math.inf for each in (row.on_site, framed)]
        if min(*edits, apart := math.dist(row.on_site, framed)) > _SITE_TOLERANCE:
            text = f"site_x and site_y lie {apart:.4g} m from where x, y and its module put it; empty one of the pairs"
            file.report(("layout", position, "site_x"), text)
        elif edits[0] > edits[1] + _SAME:
            at = replace(by_site, turns=before.turns)
    if (
        row.site_turns is not None
        and by_site.turns != before.turns
        and not (written and written.turns == row.site_turns)
    ):
        if not written or written.turns != carried(before, pose).turns:
            text = f"is {row.site_turns}, but turns and its module make it {carried(before, pose).turns}"
            text += "; empty it, or else turns and rotated"
            file.report(("layout", position, "site_turns"), text)
        at = replace(at, turns=by_site.turns)
    return at


def _followed(plant: Plant, name: str, before: ModuleLayout, now: Placements) -> ModuleLayout:
    """If all its items move alike, so does the module. Else its footprint follows them, as in the editor."""
    moves = [(now[tag].x - at.x, now[tag].y - at.y, now[tag].turns - at.turns) for tag, at in before.placements.items()]
    dx, dy, _ = moves[0]
    if math.hypot(dx, dy) > _SAME and all(math.dist(move, (dx, dy, 0)) <= _SAME for move in moves):
        return replace(before, pose=Pose(dx, dy).then(before.pose))
    return refitted(only(plant, {name}), {name: before}, name, now)[name]


def _from_the_site(plant: Plant, name: str, members: Members, file: File, least: Pair, others: Layout) -> ModuleLayout:
    """As far as its orientation is not given, it is the one that breaks fewest rules, on the least footprint."""
    turns, mirrored = (_shared(key, members, file) for key in _POSE[2:])
    allowed = [each for each in PLAINEST_FIRST if turns in (None, each.turns) and mirrored in (None, each.mirrored)]
    if all(row.site_turns is None for row in members.values()):  # `turns` is then for a frame that is taken as plain
        allowed = allowed[:1]
    first, choices = next(iter(members.values())), []
    for orientation in allowed:
        pose = Pose(first.site_x or 0, first.site_y or 0, *orientation)
        placements = {row.id: _by_site(row, pose) for row in members.values()}
        x, y = _low_corner(plant, name, placements)
        choices.append(_sized(plant, name, on_footprint(ModuleLayout(0, 0, placements, pose), Box(x, y, *least))))
    if choices[1:]:
        repeats = {each: others[each] for each in plant.repeats.get(name, ()) if each in others}
        part = only(plant, {name, *repeats})
        broken = [len(audit(part, repeats | {name: module}, _SITE_TOLERANCE)) for module in choices]
        choices = [module for module, count in zip(choices, broken, strict=True) if count == min(broken)]
    best = min(choices, key=lambda module: round(module.site_box.area, 6))
    if any(math.dist(module.site_box, best.site_box) > _SITE_TOLERANCE for module in choices):
        text = f"the footprint of {name} depends on its orientation; module_turns and module_mirrored would fix that"
        file.findings.notice(file.draft.place, text)
    return best


def _low_corner(plant: Plant, name: str, placements: Placements) -> Iterator[float]:
    """As near to the items as their margins, their pins and their balance allow."""
    box, limit = least_box(plant, name, placements), plant.structure_of(name).max_imbalance
    centre = centre_of_gravity([*place(plant, {name: ModuleLayout(0, 0, placements)}).values()])
    for axis, key in enumerate("xy"):
        pins = ((getattr(at, key), getattr(plant.items[tag].at, key)) for tag, at in placements.items())
        balanced = 2 * (centre[axis] + limit) - box[axis] - box[axis + 2] if centre and limit is not None else math.inf
        yield next((at - pin for at, pin in pins if pin is not None), min(box[axis], balanced))


def _shared(key: str, members: Members, file: File) -> float | None:
    """A module's value, which one of its rows may give for all."""
    given = {position: value for position, row in members.items() if (value := getattr(row, key)) is not None}
    if not given:
        return None
    usual = Counter(given.values()).most_common(1)[0][0]
    for position, value in given.items():
        if abs(value - usual) > 1e-6:
            file.report(("layout", position, key), f"is {value:.15g}, and {usual:.15g} in other rows of its module")
    return usual


def _inferred_pose(name: str, members: Members, file: File) -> Pose:
    """The first of the eight poses that carries every centre to its place on the site."""
    fits = [_fit(members, turns, mirrored) for mirrored in (False, True) for turns in range(4)]
    least = min(max(errors.values()) for _, errors in fits)
    best = [fit for fit in fits if max(fit[1].values()) <= least + 1e-6]
    (pose, errors), *as_good = [fit for fit in best if _faces_as_given(members, fit[0])] or best
    if least > _SITE_TOLERANCE:
        text = f"its site coordinates do not follow from its x and y by moving, turning or mirroring module {name}"
        text += "; to go by them alone, empty x and y"
        file.report(("layout", max(errors, key=errors.__getitem__)), text)
    elif as_good:
        text = f"the items of {name} lie on one line, which leaves its pose open; module_x and the like would fix it"
        file.findings.notice(file.draft.place, text)
    return pose


def _fit(members: Members, turns: int, mirrored: bool) -> tuple[Pose, dict[int, float]]:
    shifts = {}
    for position, row in members.items():
        x, y = Pose(0, 0, turns, mirrored).point(row.x or 0, row.y or 0)
        shifts[position] = (row.site_x or 0) - x, (row.site_y or 0) - y
    origin = fmean(x for x, _ in shifts.values()), fmean(y for _, y in shifts.values())
    return Pose(*origin, turns, mirrored), {position: math.dist(shift, origin) for position, shift in shifts.items()}


def _faces_as_given(members: Members, pose: Pose) -> bool:
    rows = (row for row in members.values() if row.turns_in_frame is not None)
    return all(_by_site(row, pose).turns == row.turns_in_frame for row in rows)
