"""Where everything stands."""

from dataclasses import dataclass, field

from plotplan.plant.box import Box
from plotplan.plant.orientation import Orientation


@dataclass(frozen=True)
class Placement:
    """An item's centre in its module's frame, and the floor it stands on."""

    x: float
    y: float
    floor: int
    turns: int = 0

    @property
    def orientation(self) -> Orientation:
        return Orientation(self.turns)

    @property
    def rotated(self) -> bool:
        return bool(self.orientation.swap)


@dataclass(frozen=True)
class Pose:
    """A module on the site: mirrored (x → −x), then turned anticlockwise, then its origin moved to (x, y)."""

    x: float = 0.0
    y: float = 0.0
    turns: int = 0
    mirrored: bool = False

    @property
    def orientation(self) -> Orientation:
        return Orientation(self.turns, self.mirrored)

    def then(self, other: "Pose") -> "Pose":
        return Pose(*other.point(self.x, self.y), *self.orientation.then(other.orientation))

    @property
    def inverse(self) -> "Pose":
        back = Pose(0, 0, self.turns if self.mirrored else -self.turns % 4, self.mirrored)
        return Pose(-self.x, -self.y).then(back)

    def point(self, x: float, y: float) -> tuple[float, float]:
        x, y = self.orientation.point(x, y)
        return self.x + x, self.y + y

    def box(self, box: Box) -> Box:
        (x0, y0), (x1, y1) = self.point(box.x, box.y), self.point(box.x + box.length, box.y + box.width)
        return Box(min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0))


@dataclass(frozen=True)
class ModuleLayout:
    length: float
    width: float
    placements: dict[str, Placement]
    pose: Pose = field(default_factory=Pose)

    @property
    def site_box(self) -> Box:
        return self.pose.box(Box(0, 0, self.length, self.width))


Layout = dict[str, ModuleLayout]
"""By module name."""


def site_box(layout: Layout) -> Box:
    boxes = [module.site_box for module in layout.values()]
    x, y = min(box.x for box in boxes), min(box.y for box in boxes)
    return Box(x, y, max(box.x + box.length for box in boxes) - x, max(box.y + box.width for box in boxes) - y)
