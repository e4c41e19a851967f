"""Gathers what the report shows."""

from plotplan.layout.pricing import SITE
from plotplan.report.drawing.charts import convergence
from plotplan.report.drawing.network import network
from plotplan.report.drawing.palette import module_colours
from plotplan.report.drawing.plans import is_sideways, tag_zoom
from plotplan.report.drawing.reach import MOST_NAMED, reach_map
from plotplan.report.drawing.svg import Drawing
from plotplan.report.html import words
from plotplan.report.html.page import page
from plotplan.report.html.scene import scene
from plotplan.report.html.tooltips import tooltips
from plotplan.results.run import Run


def report(run: Run, site_plans: dict[int | None, Drawing], floor_plans: dict[str, list[Drawing]]) -> bytes:
    hazards = sorted(run.hazards.values(), key=lambda hazard: -hazard.probable_damage - hazard.protection_cost)
    return page(
        "report.html.j2",
        ("tooltip.js", "controls.js", "plan.js", "view3d.js", "print.js"),
        run=run,
        summary=run.summary,
        words=words,
        colours=module_colours(run),
        site_plans=site_plans,
        sideways=is_sideways(run),
        tag_zoom=tag_zoom(run),
        floor_plans=floor_plans,
        hazards=hazards,
        reach_maps=[(hazard, reach_map(run, hazard)) for hazard in hazards],
        most_named=MOST_NAMED,
        lines=sorted(run.lines, key=lambda line: -line.cost),
        network=network(run),
        charts=_charts(run),
        tips=tooltips(run),
        scene=scene(run),
    )


def _charts(run: Run) -> list[Drawing]:
    titles = {SITE: "The whole plant"} | {name: f"{name}, alone" for name in run.modules}
    return [chart for name, title in titles.items() if (chart := convergence(title, run.steps[name]))]
