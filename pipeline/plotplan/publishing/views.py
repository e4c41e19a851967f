"""The usual questions, in SQL that PostgreSQL and DuckDB both read. A view only ever gains columns, at its end."""

from typing import NamedTuple

from plotplan.results.catalogue import CATALOGUE


class View(NamedTuple):
    """`columns` gives each name its type in the catalogue's terms, and its expression over `source`."""

    row: str
    columns: dict[str, tuple[str, str]]
    source: str

    @property
    def query(self) -> str:
        columns = ", ".join(f'{expression} AS "{name}"' for name, (_, expression) in self.columns.items())
        return f"SELECT {columns} FROM {self.source}"


def _of(table: str, alias: str, names: str = "") -> dict[str, tuple[str, str]]:
    """Columns as they are; all of them, unless some are named."""
    types = {column.name: column.type for column in CATALOGUE[table].columns}
    return {name: (types[name], f'{alias}."{name}"') for name in names.split() or types}


def _change(cost: str) -> tuple[str, str]:
    return "number", f"CASE WHEN r.currency = lag(r.currency) OVER w THEN r.{cost} - lag(r.{cost}) OVER w END"


_RUN = _of("runs", "r", "run_id plant started_at sweep_id currency")
_COSTS = "connection_cost risk_cost land_cost total_cost"
_VIOLATIONS = _of("runs", "r", "violation_count")
_IS_LATEST = {"is_latest": ("boolean", "r.run_id IN (SELECT run_id FROM latest_runs)")}
_CLASS = _of("connections", "c", "piping_class insulation_m")
_HOOK_UP = "coalesce(c.hook_up_cost, 0)"
_METRES = "coalesce(c.routed_m, c.horizontal_m + c.vertical_m)"
_LINE_COST = f"coalesce(c.routed_cost + {_HOOK_UP}, c.cost)"
_SPENT = {
    "line_cost": "coalesce(l.cost, 0)",
    "rack_cost": "coalesce(r.rack_cost, 0)",
    "road_cost": "coalesce(r.road_cost, 0)",
    "land_cost": "r.land_cost",
    "protection_cost": "r.protection_cost",
}

VIEWS = {
    "latest_runs": View(
        "a plant's latest run; failing that a sweep's variant, and failing that a run with violations",
        _of("runs", "r"),
        """runs r WHERE r.run_id IN (
            SELECT first_value(run_id) OVER (
                PARTITION BY plant
                ORDER BY coalesce(violation_count, 0) > 0, sweep_id IS NOT NULL, started_at DESC, run_id DESC
            ) FROM runs
        )""",
    ),
    "module_costs": View(
        "what a module, or `site`, cost in a run. A run's rows sum to its `total_cost`",
        _RUN | _IS_LATEST | {"module": ("text", "c.scope")} | _of("costs", "c", _COSTS) | _VIOLATIONS,
        "costs c JOIN runs r USING (run_id)",
    ),
    "run_changes": View(
        "a run, with the change since the plant's run before it. A sweep's variants are set beside each other only",
        _RUN
        | _of("runs", "r", _COSTS)
        | {"previous_run_id": ("text", "lag(r.run_id) OVER w")}
        | {cost.replace("cost", "change"): _change(cost) for cost in _COSTS.split()}
        | {"input_changed": ("boolean", "r.input_hash <> lag(r.input_hash) OVER w")}
        | _of("runs", "r", "all_in_cost rack_cost road_cost")
        | {"all_in_change": _change("all_in_cost")}
        | _of("runs", "r", "solver note start_run_id violation_count"),
        "runs r WINDOW w AS (PARTITION BY r.plant, r.sweep_id ORDER BY r.started_at, r.run_id)",
    ),
    "largest_exposures": View(
        "an exposure in a plant's latest run. `rank` 1 has the largest probable damage",
        _RUN
        | {"rank": ("integer", "rank() OVER (PARTITION BY r.run_id ORDER BY e.probable_damage DESC)")}
        | _of("exposures", "e", "hazard_id id scope distance_m share value probable_damage")
        | _VIOLATIONS,
        "exposures e JOIN latest_runs r USING (run_id)",
    ),
    "pipe_by_module": View(
        "the lines within a module, or between modules (`site`), in a run",
        _RUN
        | _IS_LATEST
        | {
            "module": ("text", "c.scope"),
            "lines": ("integer", "count(*)"),
            "metres": ("number", "sum(c.horizontal_m + c.vertical_m)"),
            "cost": ("number", "sum(c.cost)"),
            "routed_metres": ("number", "sum(c.routed_m)"),
            "routed_cost": ("number", "sum(c.routed_cost)"),
        }
        | _VIOLATIONS,
        """connections c JOIN runs r USING (run_id)
        GROUP BY r.run_id, r.plant, r.started_at, r.sweep_id, r.currency, r.violation_count, c.scope""",
    ),
    "pipe_take_off": View(
        "the pipe of one class, size and insulation within a module, or between modules (`site`), in a routed run",
        _RUN
        | _IS_LATEST
        | {"module": ("text", "c.scope")}
        | _of("connections", "c", "size diameter_m")
        | {
            "lines": ("integer", "count(c.routed_m)"),
            "metres": ("number", "coalesce(sum(c.routed_m), 0)"),
            "bends": ("integer", "CAST(coalesce(sum(c.bends), 0) AS BIGINT)"),
            "cost": ("number", "coalesce(sum(c.routed_cost), 0)"),
            "unrouted_lines": ("integer", "count(c.unrouted_because)"),
        }
        | _VIOLATIONS
        | _CLASS,
        """connections c JOIN runs r USING (run_id) WHERE r.routed_cost IS NOT NULL
        GROUP BY r.run_id, r.plant, r.started_at, r.sweep_id, r.currency, r.violation_count,
            c.scope, c.size, c.diameter_m, c.piping_class, c.insulation_m""",
    ),
    "pipe_by_class": View(
        "the pipe of one class, size and insulation in a run: as routed, and lines without a route as estimated",
        _RUN
        | _IS_LATEST
        | _CLASS
        | _of("connections", "c", "size diameter_m")
        | {
            "lines": ("integer", "count(*)"),
            "metres": ("number", f"sum({_METRES})"),
            "bends": ("integer", "CAST(sum(c.bends) AS BIGINT)"),
            "cost": ("number", f"sum(coalesce(c.routed_cost, c.cost - {_HOOK_UP}))"),
            "estimated_lines": ("integer", "count(*) - count(c.routed_m)"),
        }
        | _VIOLATIONS,
        """connections c JOIN runs r USING (run_id)
        GROUP BY r.run_id, r.plant, r.started_at, r.sweep_id, r.currency, r.violation_count,
            c.size, c.diameter_m, c.piping_class, c.insulation_m""",
    ),
    "all_in_costs": View(
        "a run's all-in cost and its parts. `spent` is all but `expected_loss`",
        _RUN
        | _IS_LATEST
        | {part: ("number", expression) for part, expression in _SPENT.items()}
        | {
            "spent": ("number", " + ".join(_SPENT.values())),
            "expected_loss": ("number", "r.probable_damage"),
            # Release 1.1 leaves it null.
            "all_in_cost": ("number", f"coalesce(r.all_in_cost, {' + '.join(_SPENT.values())} + r.probable_damage)"),
        }
        | _VIOLATIONS,
        f"""runs r LEFT JOIN (
            SELECT run_id, sum({_LINE_COST}) AS cost FROM connections c GROUP BY run_id
        ) l USING (run_id)""",
    ),
    "attribute_values": View(
        "a row of `user_attributes`, with the figures of its item, feature or line. A line's are all in",
        _RUN
        | _IS_LATEST
        | _of("user_attributes", "a", "kind id attribute value number")
        | {
            "name": ("text", "coalesce(e.name, f.name, c.name)"),
            "module": ("text", "coalesce(e.module, c.scope, 'site')"),
            "purchase_cost": ("number", "coalesce(e.purchase_cost, f.purchase_cost)"),
            "weight_kg": ("number", "e.weight_kg"),
            "metres": ("number", _METRES),
            "line_cost": ("number", _LINE_COST),
        }
        | _VIOLATIONS,
        """user_attributes a JOIN runs r ON r.run_id = a.run_id
        LEFT JOIN equipment e ON a.kind = 'item' AND e.run_id = a.run_id AND e.id = a.id
        LEFT JOIN features f ON a.kind = 'feature' AND f.run_id = a.run_id AND f.id = a.id
        LEFT JOIN connections c ON c.run_id = a.run_id AND c.line = a.line""",
    ),
    "latest_modules": View(
        "a module in a plant's latest run, with its proven gap",
        _RUN
        | _of("modules", "m", "module length_m width_m floors_built standalone_cost lower_bound gap status")
        | _VIOLATIONS,
        "modules m JOIN latest_runs r USING (run_id)",
    ),
}
