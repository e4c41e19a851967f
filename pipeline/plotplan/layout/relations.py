"""Audits the rules that relate items and features to each other, whatever their modules."""

from plotplan.layout.neighbours import within_reach
from plotplan.layout.overpressure import loads
from plotplan.layout.placed import Placed, placed_features
from plotplan.layout.violation import Violation, Violations, apart
from plotplan.plant.hazard import overpressure_at
from plotplan.plant.schema import Plant


def between_things(plant: Plant, items: dict[str, Placed], tolerance: float) -> Violations:
    """But for those among features alone, which no layout can mend."""
    found = _all_rules(plant, items | placed_features(plant), tolerance)
    return (violation for violation in found if any(tag in items for tag in violation.ids))


def among_features(plant: Plant) -> Violations:
    return _all_rules(plant, placed_features(plant), 1e-6)


def _all_rules(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in (_spacing, _elevation, _upwind, _overpressure):
        yield from rule(plant, placed, tolerance)


def _named(plant: Plant, placed: dict[str, Placed], name: str) -> list[Placed]:
    return [placed[tag] for tag in plant.named.get(name, ()) if tag in placed]


def _spacing(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    stack_of = {tag: stack[0] for stack in plant.stacks for tag in stack}
    required: dict[tuple[str, str], float] = {}
    for rule in plant.spacing:
        ones, others = (_named(plant, placed, name) for name in rule.between)
        near = within_reach([a.site_box for a in ones], rule.gap, [b.site_box for b in others])
        for a, b in ((one.id, others[k].id) for one, positions in zip(ones, near, strict=True) for k in positions):
            if stack_of.get(a, a) != stack_of.get(b, b):
                pair = min(a, b), max(a, b)
                required[pair] = max(rule.gap, required.get(pair, 0))
    for (a, b), gap in required.items():
        yield from apart("spacing", (a, b), gap, placed[a].site_box.gap(placed[b].site_box), tolerance)


def _elevation(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    for rule in (rule for rule in plant.elevation if rule.above in placed and rule.below in placed):
        actual = placed[rule.above].foot - placed[rule.below].foot
        if actual < rule.by - tolerance:
            message = f"{rule.above} is {actual:g} m above {rule.below}; {rule.by:g} m is required"
            yield Violation("elevation", (rule.above, rule.below), rule.by, actual, message)


def _upwind(plant: Plant, placed: dict[str, Placed], tolerance: float) -> Violations:
    east, north = plant.site.into_the_wind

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
        if overpressure_at(load.blast, load.distance + tolerance) > load.limit:
            rule = "max_overpressure" if load.target else "site.fence_overpressure"
            ids = (load.target, load.source) if load.target else (load.source,)
            where = f"{load.target or 'the fence'}, {load.distance:.5g} m away"
            message = (
                f"{load.source} gives {load.overpressure:.5g} kPa at {where}; at most {load.limit:g} kPa is allowed"
            )
            yield Violation(rule, ids, load.limit, load.overpressure, message)
