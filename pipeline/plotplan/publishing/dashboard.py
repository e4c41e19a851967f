"""What the dashboard shows: rows of charts, each over one view, in the terms of Superset's chart forms."""

from typing import NamedTuple

from plotplan.formats.draft import Document


class Chart(NamedTuple):
    title: str
    view: str
    form: Document
    width: int  # in twelfths of the page


MONEY, SHARE = ",.0f", ".3%"
_PARTS = {"Connection": "connection_cost", "Risk": "risk_cost", "Land": "land_cost"}
_ALL_IN_PARTS = {"Lines": "line_cost", "Racks": "rack_cost", "Roads": "road_cost", "Land": "land_cost"}
_ALL_IN_PARTS |= {"Protection": "protection_cost", "Expected loss": "expected_loss"}


def _metric(label: str, expression: str) -> Document:
    return {"expressionType": "SQL", "sqlExpression": expression, "label": label, "hasCustomLabel": True}


def _where(condition: str) -> Document:
    return {"adhoc_filters": [{"expressionType": "SQL", "clause": "WHERE", "sqlExpression": condition}]}


def _figure(title: str, view: str, expression: str, style: str = MONEY, width: int = 2) -> Chart:
    form = {"viz_type": "big_number_total", "metric": _metric(title, expression), "y_axis_format": style}
    return Chart(title, view, form | {"header_font_size": 0.4}, width)


def _all_in(title: str, column: str, width: int = 2) -> Chart:
    chart = _figure(title, "all_in_costs", f"SUM({column})", width=width)
    return chart._replace(form=chart.form | _where("is_latest"))


def _graph(kind: str, x_axis: str, sums: dict[str, str], **more: object) -> Document:
    return {
        "viz_type": kind,
        "x_axis": x_axis,
        "metrics": [_metric(label, f"SUM({column})") for label, column in sums.items()],
        "groupby": [],
        "time_grain_sqla": None,  # a point for each run; any grain would add up the runs within it
        "row_limit": 50_000,
        "show_legend": True,
        "rich_tooltip": True,
        "x_axis_time_format": "%d %b %H:%M",
        "y_axis_format": "~s",
        "color_scheme": "supersetColors",
        **more,
    }


def _table(styles: dict[str, str], order: str, rows: int) -> Document:
    """`styles` has the columns, each with its number format, or none for text."""
    return {
        "viz_type": "table",
        "query_mode": "raw",
        "all_columns": list(styles),
        "order_by_cols": [f'["{order}", false]'],
        "row_limit": rows,
        "column_config": {
            column: {"customColumnName": column.replace("_", " ")}
            | ({"d3NumberFormat": style, "d3SmallNumberFormat": style} if style else {})
            for column, style in styles.items()
        },
        "table_timestamp_format": "%Y-%m-%d %H:%M",
        "show_cell_bars": False,
        "allow_render_html": False,  # tags and names are the user's text
    }


# A sweep's variants are no history, nor are layouts that break rules.
_IN_TIME = _where("(sweep_id IS NULL AND COALESCE(violation_count, 0) = 0) OR is_latest")
_WIDEST_GAP = "CASE WHEN COUNT(gap) = COUNT(*) THEN MAX(gap) END"  # unknown while any module has no proof
_OF_MODULES = {"module": "", "status": "", "standalone_cost": MONEY, "lower_bound": MONEY, "gap": SHARE}
_OF_EXPOSURES = {"hazard_id": "", "id": "", "distance_m": ",.1f", "share": ".0%", "probable_damage": MONEY}
_OF_CHANGES = {"started_at": "", "currency": "", "all_in_cost": MONEY, "all_in_change": "+,.0f"}
_OF_CHANGES |= {"total_cost": MONEY, "total_change": "+,.0f", "input_changed": "", "violation_count": ",d", "note": ""}
_OF_PIPES = {"module": "", "lines": ",d", "metres": ",.1f", "cost": MONEY}
_OF_CLASSES = {"piping_class": "", "size": "", "insulation_m": ".3f", "lines": ",d", "metres": ",.1f", "bends": ",d"}
_OF_CLASSES |= {"cost": MONEY, "estimated_lines": ",d"}

# Each row has its height, in Superset's units of 8 pixels.
ROWS: list[tuple[int, list[Chart]]] = [
    (
        18,
        [
            _all_in("All-in cost, latest run", "all_in_cost", width=4),
            _all_in("Money spent", "spent"),
            _all_in("Expected loss", "expected_loss"),
            _figure("Total cost, latest run", "latest_runs", "SUM(total_cost)"),
            _figure("Widest proven gap", "latest_modules", _WIDEST_GAP, SHARE),
        ],
    ),
    (
        42,
        [
            Chart(
                "All-in cost and its parts over time",
                "all_in_costs",
                _graph("echarts_area", "started_at", _ALL_IN_PARTS, stack="Stack", markerEnabled=True, **_IN_TIME),
                6,
            ),
            Chart("Take-off by class", "pipe_by_class", _table(_OF_CLASSES, "cost", 1000) | _where("is_latest"), 6),
        ],
    ),
    (
        42,
        [
            Chart(
                "Cost and its parts over time",
                "module_costs",
                _graph("echarts_area", "started_at", _PARTS, stack="Stack", markerEnabled=True, **_IN_TIME),
                4,
            ),
            Chart(
                "Cost by module over time",
                "module_costs",
                _graph("echarts_timeseries_line", "started_at", {"Cost": "total_cost"}, markerEnabled=True, **_IN_TIME)
                | {"groupby": ["module"], "limit": 20, "truncate_metric": True},
                4,
            ),
            Chart(
                "Cost by module, latest run",
                "module_costs",
                _graph("echarts_timeseries_bar", "module", _PARTS, stack="Stack", orientation="horizontal")
                | _where("is_latest"),
                4,
            ),
        ],
    ),
    (
        38,
        [
            Chart("Proven gaps, each module alone", "latest_modules", _table(_OF_MODULES, "standalone_cost", 1000), 6),
            Chart("Largest exposures", "largest_exposures", _table(_OF_EXPOSURES, "probable_damage", 100), 6),
        ],
    ),
    (
        38,
        [
            Chart("Change since the run before", "run_changes", _table(_OF_CHANGES, "started_at", 100), 6),
            Chart("Pipe by module", "pipe_by_module", _table(_OF_PIPES, "cost", 1000) | _where("is_latest"), 6),
        ],
    ),
]
