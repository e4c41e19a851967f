"""What an edit changes, and what it is applied to."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from plotplan.errors import InputError
from plotplan.formats.draft import listed
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.layout.placed import Placed, place, placed_features
from plotplan.layout.pricing import Pricing, price
from plotplan.layout.violation import Violation
from plotplan.plant.box import Box
from plotplan.plant.pipe_room import with_pipe_room
from plotplan.plant.records.quantities import Record
from plotplan.plant.schema import Plant


class Selection(Record):
    items: frozenset[str] = frozenset()
    modules: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.items or self.modules)

    @property
    def words(self) -> str:
        return listed([*sorted(self.modules), *sorted(self.items)], most=3)

    def check(self, plant: Plant) -> None:
        if unknown := [*sorted(self.items - plant.items.keys()), *sorted(self.modules - plant.members.keys())]:
            raise InputError(f"The plant has no such item or module: {listed(unknown, most=3)}.")


@dataclass(frozen=True)
class State:
    layout: Layout
    pins: Selection = Selection()  # noqa: RUF009  (it is immutable)

    @cached_property
    def digest(self) -> str:
        """Of the layout alone."""
        return sha256(repr(self.layout).encode(errors="backslashreplace")).hexdigest()[:24]


@dataclass(frozen=True)
class Evaluated:
    """A state with all that follows from it at once; that is, without routes, racks and roads."""

    plant: Plant  # labelled as the layout is
    state: State

    @property
    def layout(self) -> Layout:
        return self.state.layout

    @cached_property
    def pricing(self) -> Pricing:
        return price(self.plant, self.layout)

    @cached_property
    def violations(self) -> list[Violation]:
        return audit(self.plant, self.layout)

    @cached_property
    def with_pipe_room(self) -> Plant:
        """The plant whose items ask for the room that the solvers leave for pipes."""
        return with_pipe_room(self.plant)

    @cached_property
    def placed(self) -> dict[str, Placed]:
        """The items and the features."""
        return place(self.plant, self.layout) | placed_features(self.plant)

    def box_around(self, selection: Selection) -> Box:
        """On the site."""
        boxes = [self.layout[name].site_box for name in selection.modules]
        boxes += [self.placed[tag].site_box for tag in selection.items]
        x, y = min(box.x for box in boxes), min(box.y for box in boxes)
        return Box(x, y, max(box.x + box.length for box in boxes) - x, max(box.y + box.width for box in boxes) - y)
