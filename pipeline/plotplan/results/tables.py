"""Turns a priced layout into the result tables."""

import hashlib
import json
import math
import secrets
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime

from plotplan.execution.outcome import ModuleResult, Outcome
from plotplan.layout.all_in import price_all_in
from plotplan.layout.footprint import smallest_footprint
from plotplan.layout.layout import Layout, ModuleLayout, site_box
from plotplan.layout.placed import Placed, access_spaces, place, placed_features
from plotplan.layout.pricing import Costs, Pricing
from plotplan.layout.roads import Road, price_road
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.layout.violation import Violation
from plotplan.plant.box import Box
from plotplan.plant.kinds import suggested_shape
from plotplan.plant.lines import drop_of, nozzles_of
from plotplan.plant.records.equipment import SIDES
from plotplan.plant.records.site import SITE
from plotplan.plant.records.title_block import TitleBlock
from plotplan.plant.schema import Plant
from plotplan.results.attribute_rows import attribute_rows
from plotplan.results.catalogue import CATALOGUE, MANUAL, TABLE_FORMAT
from plotplan.results.hazard_rows import hazard_rows
from plotplan.results.pipe_rows import add_pipework
from plotplan.results.rows import Row, Tables, filled, table_of
from plotplan.results.site_rows import box_columns, site_rows
from plotplan.version import __version__


def new_run_id() -> str:
    """Sorts by time, to the millisecond. The random tail keeps simultaneous runs apart."""
    now = datetime.now(UTC)
    return f"{now:%Y%m%d-%H%M%S}-{now.microsecond // 1000:03}-{secrets.token_hex(3)}"


def tabulate(
    outcome: Outcome,
    *,
    run_id: str,
    started_at: datetime,
    sweep_id: str | None = None,
    parameters: Mapping[str, object] | None = None,
    request_hash: str | None = None,
    start_run_id: str | None = None,
) -> Tables:
    rows = _layout_rows(outcome.plant, outcome.layout, outcome.pricing, outcome.streets)
    rows["runs"][0] |= _solving(outcome) | {
        "started_at": started_at,
        "sweep_id": sweep_id,
        "request_hash": request_hash,
        "start_run_id": start_run_id,
        "violation_count": 0,
        "parameters": json.dumps(dict(parameters), ensure_ascii=False) if parameters else None,
    }
    for row in rows["modules"]:
        row |= _standalone(outcome.modules[row["module"]]) if outcome.modules else {}
    rows["iterations"] = list(_iterations(outcome))
    return _tables(rows, run_id)


def tabulate_evaluation(
    plant: Plant,
    layout: Layout,
    pricing: Pricing,
    violations: Iterable[Violation],
    streets: Streets = NO_STREETS,
    *,
    note: str | None = None,
    start_run_id: str | None = None,
) -> Tables:
    """The tables of a layout that was given rather than found."""
    rows = _layout_rows(plant, layout, pricing, streets)
    rows["violations"] = [
        {
            "violation": number,
            "rule": each.rule,
            "ids": json.dumps(each.ids, ensure_ascii=False),
            "message": each.message,
        }
        for number, each in enumerate(violations, 1)
    ]
    rows["runs"][0] |= {
        "started_at": datetime.now(UTC),
        "solver": MANUAL,
        "start_run_id": start_run_id,
        "violation_count": len(rows["violations"]),
    }
    return with_note(_tables(rows, new_run_id()), note)


def with_note(tables: Tables, note: str | None) -> Tables:
    text = note.encode(errors="replace").decode() if note else None  # a shell may pass on what is not UTF-8
    return tables | {"runs": filled(tables["runs"], {"note": [text]})}


def _tables(rows: dict[str, list[Row]], run_id: str) -> Tables:
    return {
        name: table_of(({"run_id": run_id} | row for row in rows.get(name, ())), table.schema)
        for name, table in CATALOGUE.items()
    }


def _layout_rows(plant: Plant, layout: Layout, pricing: Pricing, streets: Streets) -> dict[str, list[Row]]:
    placed = place(plant, layout) | placed_features(plant)
    poses = {name: _module_pose(plant, name, module) for name, module in layout.items()}
    plant_json = plant.model_dump_json(exclude_none=True)
    rows = {
        "runs": [_run(plant, layout, pricing) | {"input_hash": hashlib.sha256(plant_json.encode()).hexdigest()}],
        "costs": [{"scope": scope} | _costs(costs) for scope, costs in pricing.scopes.items()],
        "modules": [_module(plant, name, module, pricing) for name, module in layout.items()],
        "equipment": [row | poses[row["module"]] for row in _equipment(plant, placed)],
        "connections": list(_connections(plant, pricing, placed)),
        "zones": [row for name, module in layout.items() for row in _zones(plant, name, module, pricing)],
        "plants": [{"plant_json": plant_json}],
        "access_spaces": [
            row for tag in plant.items for row in _access_spaces(plant, placed[tag], layout[placed[tag].module])
        ],
        "roads": list(_roads(plant, streets.roads)),
        "user_attributes": list(attribute_rows(plant)),
        **hazard_rows(pricing),
        **site_rows(plant, layout),
    }
    rows["runs"][0]["least_margin_kpa"] = min((row["margin_kpa"] for row in rows["overpressures"]), default=None)
    all_in = price_all_in(plant, pricing, streets)
    rows["runs"][0] |= {"all_in_cost": all_in.cost, "road_cost": all_in.roads}
    add_pipework(rows, plant, streets.pipework)
    return rows


def _costs(costs: Costs) -> Row:
    return {
        "connection_cost": costs.connection,
        "risk_cost": costs.risk,
        "land_cost": costs.land,
        "total_cost": costs.total,
    }


def _run(plant: Plant, layout: Layout, pricing: Pricing) -> Row:
    site, protection = site_box(layout), sum(hazard.protection.cost for hazard in pricing.hazards)
    grid, title = plant.site.on_grid.grid, plant.title_block or TitleBlock()
    return _costs(pricing.plant) | {
        "plant": plant.name,
        "currency": plant.currency,
        "protection_cost": protection,
        "probable_damage": sum(hazard.probable_damage for hazard in pricing.hazards),
        "capital_cost": pricing.plant.connection + pricing.plant.land + protection,
        "purchase_cost": sum(item.cost for item in plant.equipment),
        "site_length_m": site.length,
        "site_width_m": site.width,
        "risk_distance": plant.risk.distance,
        "version": __version__,
        "table_format": TABLE_FORMAT,
        "anchored": plant.anchored,
        "site_stage": plant.has_site_stage,
        "setback_m": plant.site.setback if plant.site.boundary else None,
        "wind_from_degrees": plant.site.wind_from,
        "years": plant.risk.years,
        "road_width_m": plant.site.roads.width if plant.site.roads else None,
        "grid_degrees": grid.degrees,
        "origin_x_m": grid.origin[0],
        "origin_y_m": grid.origin[1],
        "crs": plant.site.crs,
        "project": title.project,
        "drawing_number": title.number,
        "revision": title.revision,
        "sheet_size": title.size,
    }


def _solving(outcome: Outcome) -> Row:
    options, assembled = outcome.options, outcome.assembled_cost
    return {
        "lower_bound": outcome.lower_bound,
        "assembled_cost": assembled,
        "improvement_saving": None if assembled is None else assembled - outcome.pricing.total,
        "solve_seconds": outcome.solve_seconds,
        "solver": options.solver,
        "seed": options.seed,
        "time_limit_seconds": options.time_limit,
        "work_limit_seconds": options.work_limit,
        "risk_weight": options.risk_weight,
        "options": options.model_dump_json(),
    }


def _module(plant: Plant, name: str, module: ModuleLayout, pricing: Pricing) -> Row:
    structure, original = plant.structure_of(name), plant.repeats.get(name, [name])[0]
    weights = [item.weight for item in plant.members[name] if item.weight is not None]
    return box_columns(module.site_box) | {
        "module": name,
        "length_m": module.length,
        "width_m": module.width,
        "floors_built": pricing.floors_built[name],
        "floor_height_m": structure.floor_height,
        "weight_kg": sum(weights) if weights else None,
        "max_weight_kg": structure.max_weight,
        "same_as": None if original == name else original,
    }


def _standalone(result: ModuleResult) -> Row:
    return {
        "standalone_cost": result.standalone_cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "objective": result.objective,
        "objective_bound": result.objective_bound,
        "status": result.status,
        "method": result.method,
        "reused": result.reused,
        "solve_seconds": result.seconds,
    }


def _module_pose(plant: Plant, name: str, module: ModuleLayout) -> Row:
    """What each item's row repeats of its module, so that `equipment` alone is a whole layout."""
    pose, sides = module.pose, (module.length, module.width)
    row = {"module_x_m": pose.x, "module_y_m": pose.y, "module_turns": pose.turns, "module_mirrored": pose.mirrored}
    if math.dist(sides, smallest_footprint(plant, name, module.placements)) > 1e-6:
        row |= {"module_min_length_m": module.length, "module_min_width_m": module.width}
    return row


def _equipment(plant: Plant, placed: dict[str, Placed]) -> Iterator[Row]:
    rows = {tag: json.dumps(row, ensure_ascii=False) for row in plant.all_rows for tag in row}
    ends = (end for line in plant.connections for end in ((line.source, line.from_side), (line.target, line.to_side)))
    with_a_nozzle = {tag for tag, side in ends if side in SIDES}
    for tag, item in plant.items.items():
        has_front = any(item.access_depths) or tag in with_a_nozzle or tag in rows or item.at.turns is not None
        facing = placed[tag].facing
        front = 90 * ((facing.turns + 2 * facing.mirrored) % 4) if has_front else None
        east, north = plant.site.on_grid.grid.in_survey(*placed[tag].site_box.centre)
        in_survey = {"easting_m": east, "northing_m": north}
        yield _item(placed[tag]) | in_survey | {"front_degrees": front, "row_ids": rows.get(tag)}


def _item(placed: Placed) -> Row:
    item, at, (site_x, site_y) = placed.item, placed.at, placed.site_box.centre
    return {
        "id": item.id,
        "name": item.name,
        "type": item.type,
        "module": placed.module,
        "floor": at.floor,
        "top_floor": placed.floors[-1],
        "rotated": at.rotated,
        "turns": at.turns,
        "x_m": at.x,
        "y_m": at.y,
        "site_x_m": site_x,
        "site_y_m": site_y,
        "site_length_m": placed.site_box.length,
        "site_width_m": placed.site_box.width,
        "elevation_m": placed.foot,
        "length_m": item.length,
        "width_m": item.width,
        "height_m": item.height,
        "clearance_m": item.clearance,
        "weight_kg": item.weight,
        "purchase_cost": item.cost,
        "open_above": item.open_above,
        "shape": item.shape or suggested_shape(item.type, item.length, item.width, item.height),
    }


def _connections(plant: Plant, pricing: Pricing, placed: dict[str, Placed]) -> Iterator[Row]:
    for number, priced in enumerate(pricing.lines, 1):
        line = priced.line
        sending, receiving = nozzles_of(plant, line)
        (x0, y0, z0), (x1, y1, z1) = placed[line.source].point_of(sending), placed[line.target].point_of(receiving)
        yield {
            "line": number,
            "name": line.name,
            "from_id": line.source,
            "to_id": line.target,
            "scope": priced.scope,
            "horizontal_m": priced.flat,
            "vertical_m": abs(priced.rise),
            "from_elevation_m": z0,
            "to_elevation_m": z1,
            "cost": priced.cost,
            "hook_up_cost": plant.prices.hook_up if priced.scope == SITE else 0,
            "from_side": line.from_side,
            "to_side": line.to_side,
            "drop_m": drop_of(plant, line),
            "from_x_m": x0,
            "from_y_m": y0,
            "to_x_m": x1,
            "to_y_m": y1,
        }


def _roads(plant: Plant, roads: Iterable[Road]) -> Iterator[Row]:
    for number, road in enumerate(roads, 1):
        assert plant.site.roads
        ends = dict(zip(("x0_m", "y0_m", "x1_m", "y1_m"), (*road.start, *road.end), strict=True))
        yield {"road": number, **ends, "width_m": road.width, "cost": price_road(road, plant.site.roads)}


def _access_spaces(plant: Plant, placed: Placed, module: ModuleLayout) -> Iterator[Row]:
    row: Row = {"id": placed.id, "module": placed.module, "floor": placed.at.floor}
    row["headroom_m"] = plant.piping.headroom if plant.piping else None
    for side, box in access_spaces(placed.item, placed.at).items():
        yield row | {"side": side} | _area(box, module)


def _area(box: Box, module: ModuleLayout) -> Row:
    """In the module, and on the site."""
    return {"x_m": box.x, "y_m": box.y, "length_m": box.length, "width_m": box.width} | box_columns(
        module.pose.box(box)
    )


def _zones(plant: Plant, name: str, module: ModuleLayout, pricing: Pricing) -> Iterator[Row]:
    structure, built = plant.structure_of(name), range(1, pricing.floors_built[name] + 1)
    zones = [("keep_out", Box(z.x, z.y, z.length, z.width), z.floors) for z in structure.keep_out]
    if strip := structure.maintenance_strip:
        zones.append(("maintenance_strip", Box(0, module.width - strip, module.length, strip), None))
    for kind, box, floors in zones:
        for floor in built if floors is None else floors:
            yield {"module": name, "kind": kind, "floor": floor} | _area(box, module)


def _iterations(outcome: Outcome) -> Iterator[Row]:
    steps = [(name, step) for name, result in outcome.modules.items() for step in result.steps]
    taken: Counter[str] = Counter()
    for name, step in [*steps, *((step.module, step) for step in outcome.site_steps)]:
        taken[name] += 1
        yield {
            "module": name,
            "step": taken[name],
            "method": step.method,
            "seconds": step.seconds,
            "best_cost": step.cost,
            "lower_bound": step.bound,
        }
