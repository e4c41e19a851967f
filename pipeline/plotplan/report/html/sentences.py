"""What the numbers mean, in plain words."""

import json
import math
from itertools import pairwise

from plotplan.execution.outcome import relative_gap
from plotplan.plant.grid import Grid
from plotplan.report import outlines
from plotplan.results.bill import Bill
from plotplan.results.run import Entry, Run
from plotplan.results.text import bearing, counted, money, number, percent, percent_up, sides, years
from plotplan.risk.curve import Curve

_TURNS = ("", "90° anticlockwise", "180°", "90° clockwise")
_AS_PUBLISHED = " Its risk follows the formula as Park, Shin and Won (2018) print it, which understates exposure."


def proof(module: Entry) -> str:
    """How near the module's standalone layout is to the best possible."""
    if module.objective_bound is None:
        return "No bound"
    weighted = "" if module.lower_bound is not None else " (weighted)"
    gap = max(0, 1 - module.objective_bound / module.objective) if module.objective > 0 else 0
    if gap < 1e-9:
        return f"Optimal{weighted}"
    return f"{'Optimal, within' if module.status == 'optimal' else 'Within'} {percent_up(gap)}{weighted}"


def bill_parts(run: Run, bill: Bill) -> list[tuple[str, float, str]]:
    """Each with its amount and what it holds. They add up to the all-in cost."""
    lines = f"As {'routed' if run.is_routed else 'estimated'}, with pumping and hook-ups"
    lines += f"; {len(run.unrouted):,} without a route, as estimated" * bool(run.unrouted)
    parts = [("Lines", bill.lines, lines)]
    if run.is_routed:
        parts.append(("Racks", bill.racks, _pieces(len(run.racks), run.rack_metres, bill.racks)))
    if run.summary.road_width_m is not None:
        parts.append(("Roads", bill.roads, _pieces(len(run.roads), run.road_metres, bill.roads)))
    loss = f"over {life(run)}" if run.has_frequencies else "if each hazard occurs once"
    return [
        *parts,
        ("Land", bill.land, "With floors"),
        ("Protection", bill.protection, "Against hazards"),
        ("Expected loss", bill.expected_loss, f"Not spent: the probable damage {loss}"),
    ]


def line_cost(*lines: Entry) -> float:
    """What they add to the all-in cost: each as routed if it has a route, and with its hook-up."""
    return sum(line.cost if line.routed_cost is None else line.routed_cost + line.hook_up_cost for line in lines)


def _pieces(count: int, metres: float, cost: float) -> str:
    if not count:
        return "None is new"
    return f"{number(metres, 0)} m in {counted(count, 'new piece')}{', without a price' * (not cost)}"


def findings(run: Run) -> list[str]:
    if run.evaluated:
        caveat = _AS_PUBLISHED if _is_as_published(run) else ""
        return [f"This layout was given, not searched for. It is priced as it stands.{caveat}"]
    return [sentence for sentence in (_bound(run), _whole_plant(run), _weight(run)) if sentence]


def _is_as_published(run: Run) -> bool:
    """Only `evaluate --as-published` prices an exposure other than by its hazard's curve."""
    curves = {tag: Curve(tuple((knot.distance_m, knot.share) for knot in knots)) for tag, knots in run.curves.items()}
    return any(abs(e.share - curve.share(e.distance_m)) > 1e-9 for t, curve in curves.items() for e in run.exposures[t])


def _bound(run: Run) -> str | None:
    summary, modules = run.summary, run.modules.values()
    if summary.lower_bound is None:
        if summary.risk_weight != 1 and any(module.objective_bound is not None for module in modules):
            return None
        hint = "More time may give one." if summary.solver == "oa" else "The solver “oa” gives one."
        return f"This run proves no lower bound for the plant, so a cheaper layout may exist. {hint}"
    widest, floor = (
        percent_up(max(module.gap for module in modules)),
        f"{money(summary.lower_bound)} {summary.currency}{' in total cost' * run.has_streets}",
    )
    if len(modules) == 1:
        left = percent_up(relative_gap(summary.total_cost, summary.lower_bound) or 0)
        claim = f"No layout of this plant as one module can cost less than {floor}: at most {left} is left to save."
        return claim + " That bound is for the module alone on open ground, without the site." * run.has_site_stage
    return (
        f"It is proven that no module, taken alone, can be made more than {widest} cheaper. "
        f"With this partition no layout of the plant can cost less than {floor}. "
        "That bound is for each module alone: it counts nothing for pipes, exposure or land between modules"
        f"{', nor for the features and rules of the site' * run.has_surroundings}."
    )


def _whole_plant(run: Run) -> str | None:
    summary = run.summary
    if not summary.improvement_saving or summary.improvement_saving < 1e-6 * summary.total_cost:
        return None
    share = percent(summary.improvement_saving / summary.assembled_cost)
    return (
        f"Improving the plant as a whole saved {money(summary.improvement_saving)} {summary.currency} "
        f"({share}) over placing the standalone modules as they were."
    )


def _weight(run: Run) -> str | None:
    weight = run.summary.risk_weight
    if weight == 1:
        return None
    treated = "ignored" if weight == 0 else f"weighted by {weight:g}"
    return (
        f"Risk was {treated} while solving. The costs here count it in full; "
        "a gap marked “weighted” is that of the objective that was solved."
    )


def ground(run: Run) -> str:
    """What the site plan's note says of a real site."""
    summary, view, sentences = run.summary, outlines.extent(run), []
    if run.grid != Grid():
        degrees, (east, north) = run.grid
        turn = f"is turned {number(abs(degrees))}° {'anti' * (degrees > 0)}clockwise from" if degrees else "lies along"
        sentences.append(
            f"The coordinates are on the plant grid, which {turn} the survey's "
            f"and has its origin at E {number(east, 3)}, N {number(north, 3)}."
        )
    elif summary.anchored:
        sentences.append("The coordinates are those of the plant file, with y to the north.")
    if run.fence:
        setback = f", and modules must keep {sides(summary.setback_m)} from it" if summary.setback_m else ""
        sentences.append(f"The fence encloses {number(outlines.fenced(run).area / 1e4)} ha{setback}.")
    if summary.wind_from_degrees is not None:
        sentences.append(f"The prevailing wind comes from {bearing(summary.wind_from_degrees)}.")
    if beyond := [tag for tag, shape in run.shapes.items() if shape.gap(view) > 1e-6]:
        sentences.append(
            f"Too far away to show: {', '.join(beyond[:5])}{f' and {len(beyond) - 5} more' * (len(beyond) > 5)}. "
            "The search leads there."
        )
    return " ".join(sentences)


def sources(overpressure: Entry) -> list[str]:
    """Of the worst blasts. Runs of release 1.1 name only one."""
    return json.loads(overpressure.hazard_ids or "[]") or [tag for tag in [overpressure.hazard_id] if tag]


def exceeds(run: Run, overpressure: Entry) -> bool:
    """As the audit has it, which forgives a rounded coordinate."""
    rule = "max_overpressure" if overpressure.id else "site.fence_overpressure"
    ids = [tag for tag in (overpressure.id, overpressure.hazard_id) if tag]
    if all(tag in run.features for tag in ids):  # no layout can mend it, so the audit lets it be
        return overpressure.margin_kpa < -1e-6
    return any(violation.rule == rule and json.loads(violation.ids) == ids for violation in run.violations)


def size(run: Run, feature: Entry) -> str:
    shape, height = run.shapes[feature.id], [feature.height_m] * bool(feature.height_m)
    if shape.radius:
        return f"Ø {sides(2 * shape.radius, *height)}"
    if shape.path:
        return f"{sides(sum(math.dist(*leg) for leg in pairwise(shape.path)), shape.width, *height)}, along its path"
    within = "" if shape.is_box else f"{number(shape.geometry.area, 0)} m² within "
    return within + sides(*shape.box[2:], *height) if any(shape.box[2:]) else "a point"


def repeat_note(run: Run, name: str) -> str:
    if original := run.modules[name].same_as:
        return f"repeats {original}"
    repeats = [other for other, module in run.modules.items() if module.same_as == name]
    return f"repeated by {', '.join(repeats) if len(repeats) <= 3 else counted(len(repeats), 'module')}" * bool(repeats)


def orientation(run: Run, name: str) -> str:
    """How the module's own frame lies on the site."""
    pose = run.pose(name)
    changes = ["mirrored"] * pose.mirrored + [f"turned {_TURNS[pose.turns]}"] * bool(pose.turns)
    return f"{', then '.join(changes)} on the site" if changes else ""


def structure(run: Run, name: str) -> str:
    module = run.modules[name]
    empty = module.floors_built - sum(floor <= module.floors_built for floor in run.floors(name))
    floors = f"{counted(module.floors_built, 'floor')} of {number(module.floor_height_m)} m"
    return f"{floors}, {empty} of them empty" if empty else floors


def floors_of(item: Entry) -> str:
    return str(item.floor) if item.top_floor == item.floor else f"{item.floor} to {item.top_floor}"


def turn(item: Entry) -> str:
    """In its module. Which way it turns matters only if it has a front."""
    return _TURNS[item.turns] if item.front_degrees is not None else "yes" * item.rotated


def life(run: Run) -> str:
    return years(run.summary.years)


def priced_ends(run: Run) -> str:
    return "nozzle to nozzle" if run.has_nozzle_sides else "centre to centre"


def basis(hazard: Entry) -> str:
    """Where the reach and damage factor come from, for a hazard or a scenario that does not give them."""
    if hazard.model == "blast":
        return f"Blast of {number(hazard.tnt_mass_kg, 1)} kg of TNT"
    estimates = f"; estimated penalties: {hazard.estimated_penalties}" if hazard.estimated_penalties else ""
    return f"Dow F&EI {number(hazard.fire_explosion_index, 1)}, {hazard.degree_of_hazard}{estimates}"
