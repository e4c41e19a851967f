"""A whole plant on its way to being final."""

from dataclasses import dataclass, replace

from plotplan.execution.outcome import Step
from plotplan.layout.layout import Layout, site_box


@dataclass(frozen=True)
class Draft:
    layout: Layout
    assembled_cost: float | None  # with the modules placed rigidly; none if no legal way to do so was found
    steps: tuple[Step, ...] = ()


def at_the_origin(layout: Layout) -> Layout:
    box = site_box(layout)
    return {
        name: replace(module, pose=replace(module.pose, x=module.pose.x - box.x, y=module.pose.y - box.y))
        for name, module in layout.items()
    }
