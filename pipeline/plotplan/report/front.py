"""The Pareto front of a sweep: capital cost (all the money spent) against risk (probable damage)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from plotplan.plant.box import Box
from plotplan.report.drawing import svg
from plotplan.report.drawing.charts import Axes, padded
from plotplan.report.drawing.labels import Label, Labeller
from plotplan.report.drawing.palette import BLUE, MUTED
from plotplan.report.html.page import page
from plotplan.results.rows import Tables, rows_of
from plotplan.results.run import Entry
from plotplan.results.text import settings

_KEY = "Each point is one run. The line joins those that no other beats on both costs."


class Variant(NamedTuple):
    run: Entry
    label: str
    capital: float
    on_front: bool  # no other run is as good on both costs and better on one
    payback: float | None  # damage avoided per unit of capital, from the next cheaper run on the front


def render_front(runs: Sequence[Tables]) -> dict[str, bytes]:
    """By file name."""
    variants = list(_variants([Entry(**rows_of(tables["runs"])[0]) for tables in runs]))
    plant, currency = variants[0].run.plant, variants[0].run.currency
    streets = any(each.run.routed_cost is not None or each.run.road_width_m is not None for each in variants)
    parts = f"connection{' + racks + roads' * streets} + land + protection"
    chart = _chart(variants, parts, currency)
    return {
        "front.html": page(
            "front.html.j2",
            plant=plant,
            currency=currency,
            variants=variants,
            chart=chart,
            parts=parts,
            streets=streets,
        ),
        "front.svg": svg.tiled(f"{plant}: capital cost against risk", [chart], _KEY).file(),
    }


def _capital(run: Entry) -> float:
    """With the routes, racks and roads."""
    return run.capital_cost + (run.all_in_cost - run.total_cost)


def _costs(run: Entry) -> tuple[float, float]:
    """To six digits, so that one layout found twice is one point."""
    return float(f"{_capital(run):.6g}"), float(f"{run.probable_damage:.6g}")


def _variants(runs: list[Entry]) -> Iterator[Variant]:
    last = None  # on the front
    for run in sorted(runs, key=_costs):
        (capital, damage), payback = _costs(run), None
        if last and damage < last[1]:
            payback = (last[1] - damage) / (capital - last[0])
        on_front = last in (None, (capital, damage)) or payback is not None
        if on_front:
            last = capital, damage
        yield Variant(run, settings(run.parameters) or run.run_id, _capital(run), on_front, payback)


def _chart(variants: list[Variant], parts: str, currency: str) -> svg.Drawing:
    capitals, damages = zip(*(_costs(variant.run) for variant in variants), strict=True)
    axes = Axes(Box(84, 16, 860, 440), padded(capitals, 0.1), padded(damages, 0.1))
    points = [(axes.point(*_costs(variant.run)), variant) for variant in variants]
    labels = [Label(svg.shortened(variant.label, 60), Box.around(*at, 10, 10)) for at, variant in points]
    front = [at for at, variant in points if variant.on_front]
    line = [Box.around(x, y, 2, 2) for ends in pairwise(front) for x, y in np.linspace(*ends, 100)]  # labels avoid it
    marks = [
        axes.grid(f"Capital cost: {parts}, {currency}", f"Risk: probable damage, {currency}"),
        svg.path(front, stroke=BLUE, stroke_width=1.5),
        Labeller(axes.area, 12, [label.shape for label in labels] + line).draw(labels),
        *(
            svg.circle(at, 5, fill=BLUE if v.on_front else "white", stroke=BLUE if v.on_front else MUTED, class_="run")
            for at, v in points
        ),
    ]
    return svg.Drawing("Capital cost against risk", 960, 500, Markup().join(marks))
