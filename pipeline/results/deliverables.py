"""The files that people open, made from a run's tables alone."""

from plotplan.results.dxf import plot_plan
from plotplan.results.layout_csv import layout_csv
from plotplan.results.rows import Tables
from plotplan.results.run import Run


def render(tables: Tables) -> dict[str, bytes]:
    """By file name."""
    run = Run(tables)
    return {"layout.csv": layout_csv(run), "plot-plan.dxf": plot_plan(run)}
