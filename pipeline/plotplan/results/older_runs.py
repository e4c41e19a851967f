"""What follows, for a run from before the plant grid and roads, from the columns that it has."""

from collections.abc import Mapping, Sequence

from plotplan.results.rows import Tables, filled, rows_of

IN_SQL = (
    """UPDATE runs SET road_cost = 0, grid_degrees = 0, origin_x_m = 0, origin_y_m = 0, violation_count = 0,
    all_in_cost = total_cost + coalesce(rack_cost, 0) + coalesce(
        (SELECT sum(c.routed_cost - c.cost + c.hook_up_cost) FROM connections c WHERE c.run_id = runs.run_id), 0
    )""",
    "UPDATE equipment SET easting_m = site_x_m, northing_m = site_y_m",
    "UPDATE racks SET width_m = CASE axis WHEN 'x' THEN site_width_m ELSE site_length_m END",
    "UPDATE features SET shape = 'box'",
)
"""The same as `completed`, for the runs that are in a database when it gains these columns."""


def completed(tables: Tables) -> Tables:
    """It was legal, its site lay along the survey, and its features were boxes."""
    run = rows_of(tables["runs"])[0]
    routed = (line for line in rows_of(tables["connections"]) if line["routed_cost"] is not None)
    routing = sum(line["routed_cost"] - line["cost"] + line["hook_up_cost"] for line in routed)
    zeros = {column: [0] for column in ("road_cost", "grid_degrees", "origin_x_m", "origin_y_m", "violation_count")}
    items, racks = tables["equipment"], rows_of(tables["racks"])
    columns: dict[str, Mapping[str, Sequence[object]]] = {
        "runs": {**zeros, "all_in_cost": [run["total_cost"] + routing + (run["rack_cost"] or 0)]},
        "equipment": {"easting_m": items["site_x_m"].to_pylist(), "northing_m": items["site_y_m"].to_pylist()},
        "racks": {"width_m": [rack["site_width_m" if rack["axis"] == "x" else "site_length_m"] for rack in racks]},
        "features": {"shape": ["box"] * tables["features"].num_rows},
    }
    return tables | {name: filled(tables[name], values) for name, values in columns.items()}
