"""Every result table and column. The Arrow schemas and the data dictionary both come from here."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pyarrow as pa

TABLE_FORMAT = 1
"""Raised when a column changes its meaning or goes. Adding one leaves it alone."""

SITES = 2
"""Editions of the catalogue. Each only adds, and always a column to `runs`, which reveals a stored run's edition."""
SCHEDULES = 3
PIPES = 4
PLOT_PLANS = 5
STREETS = 6
REVISIONS = 7
DRAWINGS = 8
FIGURES = 9

MANUAL = "manual"
"""The `solver` of a run whose layout was given."""

# Flat types that every BI tool reads.
ARROW_TYPES = {
    "text": pa.string(),
    "integer": pa.int64(),
    "number": pa.float64(),
    "boolean": pa.bool_(),
    "time": pa.timestamp("us", "UTC"),
}


class Column(NamedTuple):
    name: str
    type: str
    meaning: str
    edition: int = 1


@dataclass(frozen=True)
class Table:
    """`key` is the columns that tell its rows apart; empty if none do."""

    row: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, ARROW_TYPES[column.type]) for column in self.columns])


def _table(row: str, *columns: tuple[str, str, str] | Column, key: str | None = None, edition: int = 1) -> Table:
    """`key` names the columns that tell one run's rows apart."""
    every = ("run_id", "text", "The run. Ids sort by time."), *columns
    made = tuple(each if isinstance(each, Column) else Column(*each, edition) for each in every)
    return Table(row, () if key is None else ("run_id", *key.split()), made)


def _since(edition: int, *columns: tuple[str, str, str]) -> list[Column]:
    return [Column(*column, edition) for column in columns]


_COSTS = (
    ("connection_cost", "number", "Pipes, pumping and hook-ups."),
    ("risk_cost", "number", "Protection and probable damage, never weighted."),
    ("land_cost", "number", "Land and floors."),
    ("total_cost", "number", "Connection + risk + land."),
)
_SITE_BOX = (
    ("site_x_m", "number", "Low corner on the site, along x."),
    ("site_y_m", "number", "Low corner on the site, along y."),
    ("site_length_m", "number", "Extent along the site's x."),
    ("site_width_m", "number", "Extent along the site's y."),
)
_MODULE_BOX = (
    ("x_m", "number", "Low corner in its module, along x."),
    ("y_m", "number", "Low corner in its module, along y."),
    ("length_m", "number", "Extent along its module's x."),
    ("width_m", "number", "Extent along its module's y."),
)
_MODEL_FIGURES = (
    ("material_factor", "integer", "For `dow`: the material factor."),
    ("f1", "number", "For `dow`: the general process hazards factor."),
    ("f2", "number", "For `dow`: the special process hazards factor."),
    ("fire_explosion_index", "number", "For `dow`: the F&EI."),
    ("degree_of_hazard", "text", "For `dow`: `light` to `severe`."),
    ("estimated_penalties", "text", "For `dow`: the penalties that are estimates, with commas between."),
    ("tnt_mass_kg", "number", "For `blast`: the equivalent mass of TNT."),
)

CATALOGUE = {
    "runs": _table(
        "a run",
        ("plant", "text", "The plant's name."),
        ("started_at", "time", "When the run began, in UTC."),
        ("currency", "text", "Unit of all money."),
        *_COSTS,
        ("protection_cost", "number", "The part of the risk cost that buys protection."),
        ("probable_damage", "number", "The rest of the risk cost."),
        ("capital_cost", "number", "Connection + land + protection: the total without probable damage."),
        ("lower_bound", "number", "Sum of the modules' bounds. Holds for this partition; null if one has none."),
        (
            "assembled_cost",
            "number",
            "Total with each module as solved alone; null if that broke a rule, or with `--start-from`.",
        ),
        (
            "improvement_saving",
            "number",
            "`assembled_cost` less the total: what improving the plant saved. Streets may make it negative.",
        ),
        ("site_length_m", "number", "The box around all modules, along x."),
        ("site_width_m", "number", "The box around all modules, along y."),
        ("risk_distance", "text", "`rectilinear` or `euclidean`."),
        ("solve_seconds", "number", "Wall time of solving."),
        (
            "solver",
            "text",
            "The method asked for; `manual` if the layout was given, which leaves the solving's figures null.",
        ),
        ("seed", "integer", "Seed of the random numbers."),
        ("time_limit_seconds", "number", "The time allowed."),
        ("risk_weight", "number", "Weight of risk in the objective."),
        ("options", "text", "All options, as JSON."),
        ("sweep_id", "text", "Shared by the runs of one sweep; otherwise null."),
        ("parameters", "text", "What the sweep set for this run, as JSON; otherwise null."),
        ("input_hash", "text", "SHA-256 of `plants.plant_json`."),
        ("version", "text", "Version of plotplan."),
        ("table_format", "integer", "Version of these tables."),
        *_since(
            SITES,
            ("anchored", "boolean", "Whether site coordinates are the user's own: the survey's, or the plant grid's."),
            ("site_stage", "boolean", "Whether the plant has several modules, or rules that only a site has."),
            ("setback_m", "number", "Least distance from a footprint to the fence; null without a fence."),
            ("wind_from_degrees", "number", "Compass bearing that the prevailing wind comes from."),
        ),
        *_since(
            SCHEDULES,
            ("request_hash", "text", "What `--skip-unchanged` compares: SHA-256 of plant, options, start and version."),
        ),
        *_since(
            PIPES,
            ("routed_cost", "number", "Of the routed lines, without hook-ups and racks. Null without `piping`."),
            ("rack_cost", "number", "Of the new racks. Neither this nor `routed_cost` is in `total_cost`."),
            ("unrouted_lines", "integer", "Lines that have no route."),
            ("routing_seconds", "number", "Wall time of routing, which is outside the time limit."),
        ),
        *_since(
            PLOT_PLANS,
            ("least_margin_kpa", "number", "The least `margin_kpa` in `overpressures`; null without any limit."),
            ("work_limit_seconds", "number", "The counted work allowed; null without `--work-limit`."),
            ("years", "number", "The plant's life, over which hazards with a frequency are expected to do damage."),
        ),
        *_since(
            STREETS,
            (
                "all_in_cost",
                "number",
                "`total_cost` with the lines as routed, plus `rack_cost` and `road_cost`. "
                "Without `piping` and `site.roads` the two are equal.",
            ),
            ("road_cost", "number", "Of the new roads; 0 if there is none."),
            ("road_width_m", "number", "Of a new road; null without `site.roads`."),
            ("grid_degrees", "number", "Anticlockwise from the survey's x to the site's, which is the plant grid's."),
            ("origin_x_m", "number", "The easting of the site's (0, 0)."),
            ("origin_y_m", "number", "Its northing."),
        ),
        *_since(
            REVISIONS,
            ("note", "text", "What its author said of a `manual` run."),
            ("start_run_id", "text", "The run whose layout it started from, or was edited from, if that is known."),
            ("violation_count", "integer", "Its rows in `violations`. Only a `manual` run can have any."),
        ),
        *_since(
            DRAWINGS,
            ("crs", "text", "The survey's coordinate reference system, if `site.crs` names it."),
            ("project", "text", "From `title_block`, if it is given."),
            ("drawing_number", "text", "Likewise."),
            ("revision", "text", "Likewise."),
            ("sheet_size", "text", "Likewise."),
        ),
        *_since(FIGURES, ("purchase_cost", "number", "Of all items. It is in no other cost.")),
        key="",
    ),
    "costs": _table(
        "a scope",
        ("scope", "text", "A module, or `site` for features and all between modules. The scopes sum to the total."),
        *_COSTS,
        key="scope",
    ),
    "modules": _table(
        "a module",
        ("module", "text", "Its name."),
        ("length_m", "number", "Footprint along its own x."),
        ("width_m", "number", "Footprint along its own y."),
        *_SITE_BOX,
        ("floors_built", "integer", "Floors paid for."),
        ("floor_height_m", "number", "From one floor to the next."),
        ("standalone_cost", "number", "Best cost found for the module alone."),
        ("lower_bound", "number", "No layout of it alone costs less. Null without proof, or if risk is reweighted."),
        ("gap", "number", "1 − `lower_bound` / `standalone_cost`."),
        ("objective", "number", "`standalone_cost` with risk at `runs.risk_weight`."),
        ("objective_bound", "number", "Lower bound of `objective`."),
        ("status", "text", "Of the module alone: `optimal` if `objective` is proven within `--gap`, else `feasible`."),
        ("method", "text", "The method that found the standalone layout."),
        ("reused", "boolean", "Whether it was taken from an earlier run."),
        ("solve_seconds", "number", "Time spent on it alone."),
        *_since(
            SITES,
            ("weight_kg", "number", "Sum of its items' weights; null if none has one."),
            ("max_weight_kg", "number", "The most that it may hold."),
            ("same_as", "text", "The module whose layout it repeats; of a chain of repeats, the first."),
        ),
        key="module",
    ),
    "equipment": _table(
        "an item",
        ("id", "text", "Its tag."),
        ("name", "text", "Its description."),
        ("type", "text", "Its class."),
        ("module", "text", "Its module."),
        ("floor", "integer", "The floor it stands on, from 1."),
        ("top_floor", "integer", "The highest floor it occupies."),
        ("rotated", "boolean", "Whether its length lies along its module's y."),
        ("x_m", "number", "Centre in its module, along x."),
        ("y_m", "number", "Centre in its module, along y."),
        ("site_x_m", "number", "Centre on the site, along x."),
        ("site_y_m", "number", "Centre on the site, along y."),
        ("site_length_m", "number", "Extent along the site's x."),
        ("site_width_m", "number", "Extent along the site's y."),
        ("elevation_m", "number", "Height of its foot."),
        ("length_m", "number", "Its length."),
        ("width_m", "number", "Its width."),
        ("height_m", "number", "Its height."),
        ("clearance_m", "number", "Maintenance space on every side."),
        ("weight_kg", "number", "Its mass, if given."),
        ("purchase_cost", "number", "The value that hazards expose."),
        ("module_x_m", "number", "Its module's origin on the site, along x."),
        ("module_y_m", "number", "Its module's origin on the site, along y."),
        ("module_turns", "integer", "Quarter turns of its module, anticlockwise."),
        ("module_mirrored", "boolean", "Whether its module is mirrored (x → −x) before it is turned."),
        ("module_min_length_m", "number", "Its module's length, if the footprint is not the smallest possible."),
        ("module_min_width_m", "number", "Its module's width, likewise."),
        *_since(
            PLOT_PLANS,
            ("turns", "integer", "Its quarter turns in its module, anticlockwise. Where null, `rotated` means 1."),
            (
                "front_degrees",
                "integer",
                "The way its front faces on the site, anticlockwise from +x. "
                "Null unless it has access spaces, a nozzle on a side, a row or `at.turns`.",
            ),
            ("open_above", "boolean", "Whether the decks above it are open."),
            ("row_ids", "text", "The items of its row in their order, as a JSON list; null if it is in none."),
        ),
        *_since(
            STREETS,
            ("easting_m", "number", "Centre in the survey, along its x."),
            ("northing_m", "number", "Centre in the survey, along its y."),
        ),
        *_since(DRAWINGS, ("shape", "text", "How it is drawn: as given, or as its type and size suggest.")),
        key="id",
    ),
    "connections": _table(
        "a line",
        ("line", "integer", "Its place in the plant's `connections`, from 1."),
        ("name", "text", "Its line number or description."),
        ("from_id", "text", "The item or feature that sends."),
        ("to_id", "text", "The item or feature that receives."),
        ("scope", "text", "The module of both ends, or `site`."),
        ("horizontal_m", "number", "Rectilinear distance between the nozzles, in plan."),
        ("vertical_m", "number", "Height between the nozzles."),
        ("from_elevation_m", "number", "Height of the sending nozzle."),
        ("to_elevation_m", "number", "Height of the receiving nozzle."),
        ("cost", "number", "Pipe, pumping and hook-up."),
        *_since(SITES, ("hook_up_cost", "number", "The part of `cost` that is its hook-up.")),
        *_since(
            PIPES,
            ("size", "text", "Its nominal size, always in inches, as in `1-1/2 in`."),
            ("diameter_m", "number", "Its outside diameter, with insulation."),
            ("routed_m", "number", "Length of its route. The routed figures are null if it has none."),
            ("bends", "integer", "In its route."),
            ("routed_cost", "number", "Pipe, bends and pumping along its route."),
            ("alone_cost", "number", "Its routed cost on the same racks, were it the only line."),
            ("unrouted_because", "text", "What blocks it, if it could not be routed."),
        ),
        *_since(
            PLOT_PLANS,
            ("from_side", "text", "`front`, `back`, `left`, `right` or `top`; null if any side will do."),
            ("to_side", "text", "Likewise, for the receiving nozzle."),
            ("drop_m", "number", "Least height of the sending nozzle over the receiving one, if it has one."),
            (
                "from_x_m",
                "number",
                "Where it is priced from on the site, along x: the middle of a side, or the centre.",
            ),
            ("from_y_m", "number", "Likewise along y."),
            ("to_x_m", "number", "Where it is priced to, along x."),
            ("to_y_m", "number", "Likewise along y."),
        ),
        *_since(
            FIGURES,
            ("service", "text", "What it carries."),
            ("piping_class", "text", "Its `class`, in the case that the first line of that class has."),
            ("bare_diameter_m", "number", "Its outside diameter under the insulation."),
            ("insulation_m", "number", "Thickness of its insulation; 0 if it has none."),
            ("pipe_cost_per_m", "number", "Its `pipe_cost`: its own, or that of its class and size."),
        ),
        key="line",
    ),
    "routes": _table(
        "a straight segment of a line's route",
        ("line", "integer", "As in `connections`."),
        ("segment", "integer", "Its place in the order of flow, from 1."),
        *((f"{axis}0_m", "number", f"Where its centre line starts on the site, along {axis}.") for axis in "xyz"),
        *((f"{axis}1_m", "number", f"Where it ends, along {axis}.") for axis in "xyz"),
        ("diameter_m", "number", "The line's outside diameter, with insulation."),
        key="line segment",
        edition=PIPES,
    ),
    "racks": _table(
        "a straight piece of new pipe rack",
        ("rack", "integer", "Its number, from 1."),
        *_SITE_BOX,
        ("cost", "number", "Its length × the price of its size, plus `piping.rack.piece_cost`."),
        ("axis", "text", "`x` or `y`: the one that it runs along."),
        ("low_m", "number", "Its pipes lie above this height."),
        ("high_m", "number", "And below this one."),
        *_since(STREETS, ("width_m", "number", "Across it: which of `piping.rack.sizes` it is.")),
        key="rack",
        edition=PIPES,
    ),
    "roads": _table(
        "a straight piece of new road",
        ("road", "integer", "Its number, from 1."),
        *((f"{axis}0_m", "number", f"Where its centre line starts on the site, along {axis}.") for axis in "xy"),
        *((f"{axis}1_m", "number", f"Where it ends, along {axis}.") for axis in "xy"),
        ("width_m", "number", "Across it. It reaches half as far beyond each end."),
        ("cost", "number", "Its centre line's length × `site.roads.cost`, plus `site.roads.piece_cost`."),
        key="road",
        edition=STREETS,
    ),
    "hazards": _table(
        "a hazardous item or feature, with all its scenarios",
        ("id", "text", "The hazardous item or feature."),
        ("module", "text", "Its module; `site` for a feature."),
        ("model", "text", "`given`, `dow` or `blast`; `scenarios` if it has several, whose figures are in that table."),
        ("radius_m", "number", "Distance from which it does no damage, in any scenario."),
        (
            "damage_factor",
            "number",
            "Share of the exposed value lost without protection. Of scenarios, the mean weighted by likelihood.",
        ),
        ("protection", "text", "The option chosen."),
        ("protection_cost", "number", "Its price."),
        ("protection_credit", "number", "Its multiplier of the damage."),
        (
            "exposed_value",
            "number",
            "The item's own cost plus the values in `exposures`. "
            "Of scenarios, the mean weighted by likelihood × damage factor.",
        ),
        ("probable_damage", "number", "Credit × likelihood × damage factor × exposed value."),
        *_MODEL_FIGURES,
        *_since(
            PLOT_PLANS,
            ("frequency", "number", "Events a year, summed over its scenarios; null if any is certain."),
            ("likelihood", "number", "Frequency × `runs.years`, at most 1; 1 if certain. Scenarios' may sum to more."),
        ),
        key="id",
    ),
    "exposures": _table(
        "a hazard and another item or feature that it reaches",
        ("hazard_id", "text", "The hazardous item or feature."),
        ("id", "text", "The item or feature reached."),
        ("scope", "text", "The module of both, or `site`."),
        ("distance_m", "number", "As `runs.risk_distance` measures it, height included."),
        ("share", "number", "Share of the item's cost that is exposed, as in `damage_curves`."),
        ("value", "number", "Its cost × share."),
        ("probable_damage", "number", "The hazard's credit × likelihood × damage factor × value."),
        key="hazard_id id",
    ),
    "damage_curves": _table(
        "a corner of a hazard's piecewise-linear curve",
        ("hazard_id", "text", "The hazardous item or feature."),
        ("distance_m", "number", "Distance from it."),
        (
            "share",
            "number",
            "Share of value exposed there. Of scenarios, the mean weighted by likelihood × damage factor.",
        ),
        key="hazard_id distance_m",
    ),
    "scenarios": _table(
        "one of the `scenarios` of an item or a feature",
        ("hazard_id", "text", "The hazardous item or feature."),
        ("scenario", "text", "Its name."),
        ("model", "text", "`given`, `dow` or `blast`."),
        ("frequency", "number", "Events a year; null if it is certain."),
        ("likelihood", "number", "Frequency × `runs.years`, at most 1; 1 if it is certain."),
        ("radius_m", "number", "Distance from which it does no damage."),
        ("damage_factor", "number", "Share of the exposed value that is lost without protection."),
        ("exposed_value", "number", "The item's own cost plus what this scenario exposes of the others."),
        ("probable_damage", "number", "Credit × likelihood × damage factor × exposed value. They sum to the hazard's."),
        *_MODEL_FIGURES,
        key="hazard_id scenario",
        edition=PLOT_PLANS,
    ),
    "scenario_curves": _table(
        "a corner of a scenario's piecewise-linear curve",
        ("hazard_id", "text", "The hazardous item or feature."),
        ("scenario", "text", "The scenario's name."),
        ("distance_m", "number", "Distance from the item or feature."),
        ("share", "number", "Share of value exposed there."),
        key="hazard_id scenario distance_m",
        edition=PLOT_PLANS,
    ),
    "zones": _table(
        "an area kept empty, on one floor",
        ("module", "text", "Its module."),
        ("kind", "text", "`maintenance_strip` or `keep_out`."),
        ("floor", "integer", "Its floor."),
        *_MODULE_BOX,
        *_SITE_BOX,
    ),
    "access_spaces": _table(
        "the empty space on one side of an item",
        ("id", "text", "The item."),
        ("side", "text", "`front`, `back`, `left` or `right`."),
        ("module", "text", "The item's module. The space may reach out of its footprint."),
        ("floor", "integer", "The floor that the item stands on."),
        *_MODULE_BOX,
        *_SITE_BOX,
        ("headroom_m", "number", "The height above that floor that is kept free of pipes; null without `piping`."),
        key="id side",
        edition=PLOT_PLANS,
    ),
    "features": _table(
        "a feature: something that is on the site already, with the box around it",
        ("id", "text", "Its tag."),
        ("name", "text", "Its description."),
        ("type", "text", "Its class."),
        *_SITE_BOX,
        ("height_m", "number", "Its height."),
        ("clearance_m", "number", "Least gap to any footprint."),
        ("purchase_cost", "number", "The value that hazards expose."),
        ("crossable", "boolean", "Whether pipes may cross it."),
        *_since(
            STREETS,
            ("shape", "text", "`box` if it is its box, or a point; else `circle`, `path` or `outline`."),
            ("diameter_m", "number", "Of a `circle`, which fills its box."),
            ("path_width_m", "number", "Across a `path`."),
            ("low_m", "number", "Of a rack, with `piping`: its pipes lie above this height."),
            ("high_m", "number", "And below this one."),
        ),
        key="id",
        edition=SITES,
    ),
    "feature_points": _table(
        "a corner of a feature's outline, or a point of its centre line. Circles, and runs of release 1.1, have none",
        ("id", "text", "The feature."),
        ("ring", "integer", "1 for its outline; from 2 for what a `path` encloses; 0 for the centre line of a `path`."),
        ("point", "integer", "Its place along that, from 1. The last joins the first, but for a centre line."),
        ("site_x_m", "number", "On the site, along x."),
        ("site_y_m", "number", "On the site, along y."),
        key="id ring point",
        edition=STREETS,
    ),
    "boundary": _table(
        "a corner of the fence",
        ("corner", "integer", "Its place along the fence, from 1. The last joins the first."),
        ("site_x_m", "number", "On the site, along x."),
        ("site_y_m", "number", "On the site, along y."),
        key="corner",
        edition=SITES,
    ),
    "overpressures": _table(
        "an occupied building, or the fence if it has a limit",
        ("id", "text", "The item or feature; null for the fence."),
        ("kind", "text", "`item`, `feature` or `fence`."),
        ("limit_kpa", "number", "The most that it may take."),
        ("overpressure_kpa", "number", "The worst that any one blast gives it; 0 if there is none."),
        ("margin_kpa", "number", "`limit_kpa` less `overpressure_kpa`."),
        ("hazard_id", "text", "The source of that blast."),
        ("distance_m", "number", "In plan, from the source's centre to its nearest point."),
        *_since(
            PLOT_PLANS,
            ("hazard_ids", "text", "That source and all whose blast is as strong to 0.1 %, as a JSON list."),
        ),
        edition=SITES,
    ),
    "contours": _table(
        "a blast hazard and one of the overpressure limits",
        ("hazard_id", "text", "The hazardous item or feature."),
        ("limit_kpa", "number", "The limit."),
        ("radius_m", "number", "Distance in plan from its centre at which its blast has fallen to the limit."),
        key="hazard_id limit_kpa",
        edition=SITES,
    ),
    "violations": _table(
        "a rule that a `manual` run breaks",
        ("violation", "integer", "Its number, from 1."),
        ("rule", "text", "Its key in the plant file."),
        ("ids", "text", "The items, features or modules concerned, as a JSON list."),
        ("message", "text", "What is wrong."),
        key="violation",
        edition=REVISIONS,
    ),
    "user_attributes": _table(
        "a filled cell in one of your own columns: one of the `attributes` of an item, a feature or a line",
        ("kind", "text", "`item`, `feature` or `line`."),
        ("id", "text", "The tag of the item or feature; for a line, `line` as text."),
        ("line", "integer", "As in `connections`; null for an item or a feature."),
        ("attribute", "text", "Its name: the column's header."),
        ("value", "text", "Its value as text, to group by."),
        ("number", "number", "Its value, if that is a number."),
        key="kind id attribute",
        edition=FIGURES,
    ),
    "iterations": _table(
        "a solver's step",
        ("module", "text", "The module, or `site`."),
        ("step", "integer", "Counted from 1 for each module."),
        ("method", "text", "The method that took the step."),
        ("seconds", "number", "Since solving began."),
        ("best_cost", "number", "Best objective so far, with risk at `runs.risk_weight`."),
        ("lower_bound", "number", "Its bound so far, with risk at the same weight."),
        key="module step",
    ),
    "plants": _table(
        "a run's input",
        ("plant_json", "text", "The plant as solved, every item labelled with its module. A valid plant file."),
        key="",
    ),
}
