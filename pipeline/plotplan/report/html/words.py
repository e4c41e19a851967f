"""What the numbers mean, in plain words."""

from plotplan.results.run import Entry, Run
from plotplan.results.text import counted, money, number, percent, percent_up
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


def findings(run: Run) -> list[str]:
    if run.evaluated:
        return ["This layout was given, not searched for. It is priced as it stands." + _AS_PUBLISHED * _off_curve(run)]
    return [sentence for sentence in (_bound(run), _whole_plant(run), _weight(run)) if sentence]


def _off_curve(run: Run) -> bool:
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
        f"{money(summary.lower_bound)} {summary.currency}",
    )
    if len(modules) == 1:
        return f"No layout of this plant as one module can cost less than {floor}: at most {widest} is left to save."
    return (
        f"It is proven that no module, taken alone, can be made more than {widest} cheaper. "
        f"With this partition no layout of the plant can cost less than {floor}. "
        "That bound is for each module alone: it counts nothing for pipes, exposure or land between modules."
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


def posture(run: Run, name: str) -> str:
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


def basis(hazard: Entry) -> str:
    """Where the reach and damage factor come from, for a hazard that does not give them."""
    if hazard.model == "blast":
        return f"Blast of {number(hazard.tnt_mass_kg, 1)} kg of TNT"
    estimates = f"; estimated penalties: {hazard.estimated_penalties}" if hazard.estimated_penalties else ""
    return f"Dow F&EI {number(hazard.fire_explosion_index, 1)}, {hazard.degree_of_hazard}{estimates}"
