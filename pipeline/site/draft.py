"""A whole plant on its way to being final."""

from dataclasses import dataclass, replace

from plotplan.layout.layout import Layout, Pose, site_box
from plotplan.outcome import Step


@dataclass(frozen=True)
class Draft:
    layout: Layout
    assembled_cost: float | None  # with the modules placed rigidly; none if no legal way to do so was found
    steps: tuple[Step, ...] = ()


def in_a_row(layout: Layout, gap: float) -> Layout:
    """Legal, if `gap` is wide enough and neither the site's limits nor `elevation` interfere."""
    row, x = {}, 0.0
    for name, module in layout.items():
        row[name] = replace(module, pose=Pose(x, 0))
        x += module.length + gap
    return row


def at_the_origin(layout: Layout) -> Layout:
    box = site_box(layout)
    return {
        name: replace(module, pose=replace(module.pose, x=module.pose.x - box.x, y=module.pose.y - box.y))
        for name, module in layout.items()
    }
