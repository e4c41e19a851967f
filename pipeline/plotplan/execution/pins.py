"""What a revision leaves where it is. Only the search of the site knows of it, so no bound depends on it."""

import math
from dataclasses import dataclass, field

from plotplan.layout.audit import RUN_TOLERANCE
from plotplan.layout.layout import Layout, ModuleLayout


@dataclass(frozen=True)
class Pins:
    modules: Layout = field(default_factory=dict)
    """These stay exactly as they are."""
    items: Layout = field(default_factory=dict)
    """Other modules, with just the items that keep their places on the site. Their edges may move."""

    def __bool__(self) -> bool:
        return bool(self.modules or self.items)

    def hold_in(self, layout: Layout) -> bool:
        footprints = (math.dist(module.site_box, layout[name].site_box) for name, module in self.modules.items())
        insides = (_holds(module, layout[name]) for name, module in (self.modules | self.items).items())
        return max(footprints, default=0) <= RUN_TOLERANCE and all(insides)


def _holds(pinned: ModuleLayout, module: ModuleLayout) -> bool:
    pairs = ((at, module.placements[tag]) for tag, at in pinned.placements.items())
    return pinned.pose.orientation == module.pose.orientation and all(
        (a.floor, a.turns) == (b.floor, b.turns)
        and math.dist(pinned.pose.point(a.x, a.y), module.pose.point(b.x, b.y)) <= RUN_TOLERANCE
        for a, b in pairs
    )
