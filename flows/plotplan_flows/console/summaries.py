"""What the commands print about a plant, a layout and a run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from plotplan.execution.outcome import ModuleResult, Outcome, relative_gap
from plotplan.layout.all_in import price_all_in
from plotplan.layout.layout import Layout
from plotplan.layout.pricing import Costs, Pricing
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.layout.violation import Violation
from plotplan.plant.hazard import Event, Hazard, hazards_of
from plotplan.plant.records.site import SITE
from plotplan.plant.schema import Plant
from plotplan.results.bill import Bill
from plotplan.results.margins import limits_of
from plotplan.results.text import counted, number, percent, significant, years
from plotplan_flows.console import pipe_summary, site_summary
from plotplan_flows.console.all_in_summary import has_streets, show_all_in
from plotplan_flows.console.terminal import gap, money, say, show, table

Rows = list[list[str]]

MOST_EVENTS = 8
_EVENT = "Scenario", "Events a year", "Likelihood"


def show_plant(plant: Plant) -> None:
    hazards = hazards_of(plant)
    counts = counted(len(plant.equipment), "item"), counted(len(plant.connections), "line")
    say(f"{plant.name}: {', '.join(counts)}, {counted(len(hazards), 'hazard')}")
    for line in site_summary.of_site(plant):
        say(line)
    if plant.members:
        header = ["Module", "Items", "Floors", "Weight (kg)", "At most", "Repeats"]
        _show_used_columns(header, [_module_row(plant, name) for name in plant.members], text_columns=(0, 5))
    if unlabelled := sum(item.module is None for item in plant.equipment):
        say(f"The run finds a module for the {counted(unlabelled, 'item')} without one.")
    if hazards:
        header = ["Hazard", *_EVENT, "Model", "F&EI", "Degree", "Radius (m)", "Damage factor", "Estimated"]
        rows = [_hazard_row(tag, event) for tag, hazard in hazards.items() for event in hazard.events]
        _show_used_columns(header, rows, text_columns=(0, 1, 4, 6, 9))
        _explain_likelihood(plant, hazards.values())


def _explain_likelihood(plant: Plant, hazards: Iterable[Hazard]) -> None:
    certain = [event.frequency is None for hazard in hazards for event in hazard.events]
    if not all(certain):
        others = " An event without a frequency counts as certain." * any(certain)
        say(f"Risk is an expected loss over {years(plant.risk.years or 1)}.{others}")


def _event_cells(event: Event) -> list[str]:
    likelihood = None if event.frequency is None else event.likelihood
    return [event.name or "", significant(event.frequency), significant(likelihood)]


def _show_expected_losses(plant: Plant, pricing: Pricing) -> None:
    """The dearest events, if any has a frequency or a name."""
    losses = [
        (priced.protection.credit * event.loss_rate * exposed, priced.id, event)
        for priced in pricing.hazards
        for event, exposed in zip(priced.hazard.events, priced.exposed_by_event, strict=True)
    ]
    if all(event.name is None and event.frequency is None for *_, event in losses):
        return
    losses.sort(key=lambda each: -each[0])
    rows = [[tag, *_event_cells(event), money(loss, pricing.total)] for loss, tag, event in losses[:MOST_EVENTS]]
    if rest := losses[MOST_EVENTS:]:
        rows.append([f"{len(rest):,} more", "", "", "", money(sum(loss for loss, *_ in rest), pricing.total)])
    _show_used_columns(["Hazard", *_EVENT, "Probable damage"], rows, text_columns=(0, 1))
    _explain_likelihood(plant, (priced.hazard for priced in pricing.hazards))


def _show_used_columns(header: list[str], rows: Rows, text_columns: Sequence[int]) -> None:
    used = [column for column in range(len(header)) if any(row[column] for row in rows)]
    header, *rows = ([row[column] for column in used] for row in (header, *rows))
    say()
    show(table(header, rows, text_columns=[place for place, column in enumerate(used) if column in text_columns]))


def _module_row(plant: Plant, name: str) -> list[str]:
    items, structure = plant.members[name], plant.structure_of(name)
    weight, limit = sum(item.weight or 0 for item in items), structure.max_weight
    weights = [number(weight, 0), number(limit, 0)] if limit else ["", ""]
    return [name, str(len(items)), str(structure.floors), *weights, plant.settings_of(name).same_as or ""]


def _hazard_row(tag: str, hazard: Event) -> list[str]:
    index = hazard.fire_index
    value, degree, estimated = (f"{index.value:.1f}", index.degree, index.estimated) if index else ("", "", ())
    radius, damage_factor = f"{hazard.curve.radius:.1f}", f"{hazard.damage_factor:.3f}"
    return [tag, *_event_cells(hazard), hazard.model, value, degree, radius, damage_factor, ", ".join(estimated)]


def evaluation_document(
    plant: Plant, pricing: Pricing, violations: Sequence[Violation], streets: Streets
) -> dict[str, object]:
    all_in = price_all_in(plant, pricing, streets)
    return {
        "all_in_cost": all_in.cost,
        "connection_cost": pricing.plant.connection,
        "risk_cost": pricing.plant.risk,
        "land_cost": pricing.plant.land,
        "total_cost": pricing.total,
        "road_cost": all_in.roads,
        "violations": [asdict(violation) for violation in violations],
        **pipe_summary.document(plant, streets.pipework),
    }


def show_evaluation(
    plant: Plant, pricing: Pricing, violations: Sequence[Violation], layout: Layout, streets: Streets = NO_STREETS
) -> None:
    show_all_in(plant, pricing, streets)
    header, *rows = _scope_rows(plant, pricing)
    show(table(header, rows))
    _show_expected_losses(plant, pricing)
    say()
    for line in (*site_summary.of_layout(plant, layout), *pipe_summary.of_pipework(plant, pricing, streets.pipework)):
        say(line)
    say(f"{counted(len(violations), 'violation')}:" if violations else "The layout breaks no rule.")
    for violation in violations:
        say(f"  {violation.rule}: {violation.message}")


def cost_rows(outcome: Outcome) -> Rows:
    """All in one table, for Prefect: the scopes, their total, and what the all-in cost adds to that."""
    if not has_streets(outcome.plant):
        return _solved_rows(outcome)
    all_in = price_all_in(outcome.plant, outcome.pricing, outcome.streets)
    more = {
        "Routes less estimates": all_in.routing,
        "Racks": all_in.racks,
        "Roads": all_in.roads,
        "All in": all_in.cost,
    }
    rows = [[name, "", "", "", money(amount, all_in.cost), "", ""] for name, amount in more.items()]
    return [*_solved_rows(outcome), *rows]


def _solved_rows(outcome: Outcome) -> Rows:
    """A header, each scope and the total. A module also has what it costs alone, and how well that is proven."""
    header, *scopes, total = _scope_rows(outcome.plant, outcome.pricing)
    for row in scopes:
        module = outcome.modules.get(row[0])
        row += _standalone_cells(module, outcome.pricing.total) if module else ["", ""]
    return [[*header, "Alone", "Gap"], *scopes, [*total, "", ""]]


def _standalone_cells(module: ModuleResult, total: float) -> list[str]:
    weighted = module.lower_bound is None and module.objective_bound is not None
    share = gap(relative_gap(module.objective, module.objective_bound))
    return [money(module.standalone_cost, total), share + " (weighted)" * weighted]


def show_outcome(outcome: Outcome) -> None:
    show_all_in(outcome.plant, outcome.pricing, outcome.streets)
    header, *rows = _solved_rows(outcome)
    show(table(header, rows))
    say()
    plant = outcome.plant
    on_a_site = plant.anchored or plant.upwind or limits_of(plant)
    without = "its neighbours, on open ground" if on_a_site else "its neighbours"
    say(f"Alone is a module's cost without {without}; Gap is how far that may be from the best.")
    if outcome.lower_bound:
        scope = " That bound is on total_cost, not on the all-in cost." * has_streets(plant)
        say(f"No layout with these modules costs less than {money(outcome.lower_bound)}.{scope}")
    if outcome.assembled_cost and (share := 1 - outcome.pricing.total / outcome.assembled_cost) >= 5e-4:
        saved = money(share * outcome.assembled_cost, beside=outcome.pricing.total)
        say(f"Improving the plant as a whole saved {saved} ({percent(share)}).")
    for line in site_summary.of_layout(plant, outcome.layout):
        say(line)
    for line in pipe_summary.of_pipework(plant, outcome.pricing, outcome.streets.pipework):
        say(line)
    mention_reuse(outcome)
    _show_expected_losses(plant, outcome.pricing)


def mention_reuse(outcome: Outcome) -> None:
    if reused := [name for name, module in outcome.modules.items() if module.reused]:
        names = ", ".join(reused) if len(reused) <= 20 else counted(len(reused), "module")
        say(f"Reused from an earlier run (--fresh solves again): {names}.")


def sweep_rows(runs: Sequence[tuple[str, Mapping[str, Any]]]) -> Rows:
    """A header, and a row for each variant from its label and its row of the `runs` table."""
    routed, roads = (any(run[key] is not None for _, run in runs) for key in ("routed_cost", "road_width_m"))
    columns = {"capital_cost": "Capital", "probable_damage": "Probable damage", "total_cost": "Total"}
    if routed or roads:
        columns = {"all_in_cost": "All in", "spent": "Money spent", "probable_damage": "Expected loss"}
        columns |= {"total_cost": "Total"} | ({"road_cost": "Roads"} if roads else {})
    if routed:
        columns |= {"routed_cost": "Routed", "rack_cost": "Racks", "unrouted_lines": "No route"}

    def cell(run: Mapping[str, Any], key: str) -> str:
        if key == "unrouted_lines":
            return str(run[key] or "")
        return money(Bill.of_run(run).spent if key == "spent" else run[key], run["total_cost"])

    rows = [[label, *(cell(run, key) for key in columns), run["run_id"]] for label, run in runs]
    return [["Variant", *columns.values(), "Run"], *rows]


def _scope_rows(plant: Plant, pricing: Pricing) -> Rows:
    def row(name: str, costs: Costs) -> list[str]:
        return [name, *(money(part, pricing.total) for part in (costs.connection, costs.risk, costs.land, costs.total))]

    lone_module = len(pricing.scopes) == 2 and not plant.has_site_stage
    scopes = [row(name, costs) for name, costs in pricing.scopes.items() if not (lone_module and name == SITE)]
    return [[plant.currency, "Connection", "Risk", "Land", "Total"], *scopes, row("Total", pricing.plant)]
