"""Audits the rules that relate items and features to each other, whatever their modules."""

from plotplan.layout.neighbours import within_reach
from plotplan.layout.overpressure import loads
from plotplan.layout.placed import Placed, placed_features
from plotplan.layout.violation import Violation, Violations, apart
from plotplan.plant.hazard import overpressure_at
from plotplan.plant.lines import drop_of, nozzles_of
from plotplan.plant.records.site import RACK, ROAD
from plotplan.plant.schema import Plant


def between_things(plant: Plant, items: dict[str, Placed], tolerance: float) -> Violations:
    """But for those among features alone, which no layout can mend."""
    found = _all_rules(plant, items | placed_features(plant), tolerance)
    return (violation for violation in found if any(tag in items for tag in violation.ids))


def among_features(plant: Plant) -> Violations:
    return _all_rules(plant, placed_features(plant), 1e-6)


def _all_rules(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in (_spacing, _near, _elevation, _drop, _upwind, _overpressure):
        yield from rule(plant, placed, tolerance)


def _named(plant: Plant, placed: dict[str, Placed], name: str) -> list[Placed]:
    return [placed[tag] for tag in plant.named.get(name, ()) if tag in placed]


def _spacing(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    required: dict[tuple[str, str], float] = {}
    for rule in plant.spacing:
        ones, others = (_named(plant, placed, name) for name in rule.between)
        near = within_reach([a.site_box for a in ones], rule.gap, [b.site_box for b in others])
        for a, b in ((one.id, others[k].id) for one, positions in zip(ones, near, strict=True) for k in positions):
            if b not in plant.stack_of[a] and not _may_join(plant, a, b):
                pair = min(a, b), max(a, b)
                required[pair] = max(rule.gap, required.get(pair, 0))
    for (a, b), gap in required.items():
        yield from apart("spacing", (a, b), gap, placed[a].gap(placed[b]), tolerance)


def _may_join(plant: Plant, a: str, b: str) -> bool:
    kinds = {plant.features[tag].type if tag in plant.features else None for tag in (a, b)}
    return kinds in ({RACK}, {ROAD})


def _near(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in plant.near:
        ones, others = _named(plant, placed, rule.keep), _named(plant, placed, rule.of)
        if len(others) < len(plant.named.get(rule.of, ())):  # among features alone, an item may yet be the near one
            continue
        near = within_reach([a.site_box for a in ones], rule.within + tolerance, [b.site_box for b in others])
        for a, found in zip(ones, near, strict=True):
            if any(others[k] is not a and a.gap(others[k]) <= rule.within + tolerance for k in found):
                continue
            gap, b = min(((a.gap(b), b.id) for b in others if b is not a), default=(None, None))
            if b is None:
                yield Violation("near", (a.id,), rule.within, None, f"{a.id} must be near another {rule.of}")
            else:
                which = b if b == rule.of else f"{b}, the nearest {rule.of}"
                message = f"{a.id} is {gap:.5g} m from {which}; at most {rule.within:g} m is allowed"
                ids = (
                    (a.id, b) if a.id in plant.items else (a.id, b, *(o.id for o in others if o.id != b and o is not a))
                )
                yield Violation("near", ids, rule.within, gap, message)


def _drop(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for line in plant.connections:
        if (drop := drop_of(plant, line)) is not None and line.source in placed and line.target in placed:
            sending, receiving = nozzles_of(plant, line)
            actual = placed[line.source].point_of(sending)[2] - placed[line.target].point_of(receiving)[2]
            if actual < drop - tolerance:
                state = f"drops by {actual:.5g} m" if actual >= 0 else f"rises by {-actual:.5g} m"
                message = f"the line from {line.source} to {line.target} {state}; a drop of {drop:g} m is required"
                yield Violation("drop", (line.source, line.target), drop, actual, message)


def _elevation(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in (rule for rule in plant.elevation if rule.above in placed and rule.below in placed):
        actual = placed[rule.above].foot - placed[rule.below].foot
        if actual < rule.by - tolerance:
            message = f"{rule.above} is {actual:g} m above {rule.below}; {rule.by:g} m is required"
            yield Violation("elevation", (rule.above, rule.below), rule.by, actual, message)


def _upwind(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    east, north = plant.site.on_grid.into_the_wind

    def into_the_wind(name: str) -> list[tuple[str, float]]:
        centres = ((each.id, *each.site_box.centre) for each in _named(plant, placed, name))
        return [(tag, east * x + north * y) for tag, x, y in centres]

    for rule in plant.upwind:
        others = sorted(into_the_wind(rule.of), key=lambda each: -each[1])
        for a, ahead in into_the_wind(rule.keep):
            for b, behind in others:
                if (lead := ahead - behind) >= rule.by - tolerance:
                    break  # the rest lie further downwind still
                if a != b:
                    side = "upwind" if lead >= 0 else "downwind"
                    message = f"{a} is {abs(lead):.5g} m {side} of {b}; {rule.by:g} m or more upwind is required"
                    yield Violation("upwind", (a, b), rule.by, lead, message)


def _overpressure(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for load in loads(plant, placed):
        if overpressure_at(load.hazard, load.distance + tolerance) > load.limit:
            rule = "max_overpressure" if load.target else "site.fence_overpressure"
            ids = (load.target, load.source) if load.target else (load.source,)
            where = f"{load.target or 'the fence'}, {load.distance:.5g} m away"
            message = (
                f"{load.source} gives {load.overpressure:.5g} kPa at {where}; at most {load.limit:g} kPa is allowed"
            )
            yield Violation(rule, ids, load.limit, load.overpressure, message)
