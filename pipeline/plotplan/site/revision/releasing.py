"""`--keep items`: pins all that the start holds, and releases as few as it can if that allows no legal layout."""

from collections.abc import Callable, Iterable, Iterator

import networkx as nx

from plotplan.execution.budget import Budget
from plotplan.execution.context import Context
from plotplan.execution.outcome import Draft
from plotplan.execution.pins import Pins
from plotplan.formats.draft import listed
from plotplan.layout.audit import audit
from plotplan.layout.layout import Layout
from plotplan.plant.box import Box
from plotplan.plant.derive import only
from plotplan.plant.repeats import counterparts
from plotplan.plant.schema import Plant
from plotplan.site.revision.conflicts import conflicts
from plotplan.site.revision.refit import BRIEF, Refit, restocked, tags_in

Tags = frozenset[str]
MissingWays = Callable[[Plant, Layout], tuple[int, int]]
"""How many roads, and how many ways for racks, find no room."""

FOR_NONE_MOVED, FOR_ANY = 0.6, 0.5  # of the time that is left
MOST_NAMED = 40  # items
WALL = 0.1  # metres
BESIDE = 1  # metres beyond the gap between modules


def with_fewest_moved(refit: Refit, budget: Budget, missing_ways: MissingWays) -> Draft:
    search = _Search(refit, budget, missing_ways)
    causes = conflicts(refit.plant, pins := search.pins(frozenset()))
    if not causes and (draft := search.out_of_the_way(pins, budget.share(FOR_NONE_MOVED))):
        return draft
    search.run()
    if search.best.cost is not None:
        cause = causes[0] if causes else "no legal layout was found in which every item stays"
        name_released(
            refit.plant, refit.context, search.best.pins, cause + ". A longer limit may keep more" * (not budget.left)
        )
    return search.best


def name_released(plant: Plant, context: Context, pins: Pins, cause: str) -> None:
    assert context.start
    released = tags_in(context.start.layout) - tags_in(pins.modules) - tags_in(pins.items)
    if moved := [tag for tag in plant.items if tag in released]:
        context.notify(f"{listed(moved, MOST_NAMED)} cannot be kept in place: {cause}.")


class _Search:
    """Releases ever more until there is a layout, pins again what it can, and then tries smaller sets."""

    def __init__(self, refit: Refit, budget: Budget, missing_ways: MissingWays) -> None:
        self.refit, self.plant, self.budget, self.missing_ways = refit, refit.plant, budget, missing_ways
        self.held = tags_in(refit.in_place)
        self.troubled = self._troubled()
        self.best, self.released, self.failed = Draft({}), self.held, {frozenset[str]()}

    def pins(self, released: Tags) -> Pins:
        """A module that has no trouble keeps its footprint too."""
        touched = self.troubled | {self.plant.items[tag].module for tag in released}
        return self.refit.pins(self.held - released, [name for name in self.refit.intact if name not in touched])

    def out_of_the_way(self, pins: Pins, budget: Budget) -> Draft | None:
        """Repairs know nothing of streets. So a footprint that has grown across one is tried on its other sides."""
        found, walls = [], list[Box]()
        while (draft := self.refit.insist(pins, budget, walls)).cost is not None:
            found.append((self._missing(draft), draft))
            growth = max(self._growth(draft), default=None)
            if not any(found[-1][0]) or not growth or growth[1] in walls:
                break
            walls.append(growth[1])
        (roads, _), best = min(found, key=lambda each: each[0], default=((0, 0), None))
        return None if roads else best

    def _missing(self, draft: Draft) -> tuple[int, int]:
        """Among the modules that are pinned. The search with streets moves the others out of the way."""
        layout = {
            name: module for name, module in draft.layout.items() if name in draft.pins.modules | draft.pins.items
        }
        return self.missing_ways(only(self.plant, layout.keys()), layout) if layout else (0, 0)

    def _growth(self, draft: Draft) -> Iterator[tuple[float, Box]]:
        """For each edge that has moved out: how far, and a wall along where it was."""
        for name, module in draft.pins.items.items():
            (x, y, length, width), new = module.site_box, draft.layout[name].site_box
            edges = (
                (x - new.x, Box(x - WALL, y, WALL, width)),
                (y - new.y, Box(x, y - WALL, length, WALL)),
                (new.x + new.length - x - length, Box(x + length, y, WALL, width)),
                (new.y + new.width - y - width, Box(x, y + width, length, WALL)),
            )
            yield from (edge for edge in edges if edge[0] > WALL)

    def run(self) -> None:
        inner, beside = self._items_of(self.troubled), self._neighbours()
        for released in dict.fromkeys([inner, inner | self._items_of(beside), self.held]):
            if released not in self.failed and not conflicts(self.plant, pins := self.pins(released)):
                share = 1 if released == self.held else FOR_ANY
                self.best, self.released = self.refit.insist(pins, self.budget.share(share)), released
                if self.best.cost is not None and not self._missing(self.best)[0]:
                    break
        if self.best.cost is None:
            return
        units = self._units(rows=False)
        self._pin_again(sorted((each for each in units if each <= self.released), key=self._readiness, reverse=True))
        groups = [each for each in {*units, *self._units(rows=True)} if each & inner]
        for group in sorted([*groups, *(self._items_of({name}) for name in beside)], key=self._readiness):
            if len(group) >= len(self.released) or self._suffices(group):
                break

    def _pin_again(self, units: list[Tags]) -> None:
        """All of them, or else each half in turn."""
        if units and not self._suffices(self.released.difference(*units)) and units[1:]:
            self._pin_again(units[: len(units) // 2])
            self._pin_again(units[len(units) // 2 :])

    def _suffices(self, released: Tags) -> bool:
        if released in self.failed or not self.budget.left:
            return False
        pins = self.pins(released)
        draft = Draft({}) if conflicts(self.plant, pins) else self.refit.attempt(pins, self.budget, BRIEF)
        if draft.cost is None or self._missing(draft)[0]:
            self.failed.add(released)
            return False
        self.best, self.released = draft, released
        return True

    def _readiness(self, tags: Tags) -> tuple[int, bool, float, list[str]]:
        """To be moved: few items before many, then those of modules in trouble, then light ones, or small."""
        items = [self.plant.items[tag] for tag in tags]
        bulk = sum(item.weight or item.length * item.width * item.height for item in items)
        return len(tags), not any(item.module in self.troubled for item in items), bulk, sorted(tags)

    def _troubled(self) -> set[str]:
        """The modules that have changed inside, or break a rule where they stand."""
        plant, in_place = self.plant, self.refit.in_place
        troubled = plant.members.keys() - self.refit.intact.keys()
        layout = {name: restocked(plant, name, module) for name, module in in_place.items()}
        for violation in audit(only(plant, layout.keys()), layout):
            if all(tag in self.held for tag in violation.ids if tag in plant.items):
                homes = (str(plant.items[tag].module) if tag in plant.items else tag for tag in violation.ids)
                troubled.update(homes if violation.ids else layout)
        return {each for name in troubled & plant.members.keys() for each in plant.repeats.get(name, [name])}

    def _neighbours(self) -> list[str]:
        """They may hem in the modules in trouble."""
        boxes = {name: module.site_box for name, module in self.refit.in_place.items()}
        troubled, gap = [boxes[name] for name in self.troubled & boxes.keys()], self.plant.site.module_gap + BESIDE
        return [
            name
            for name, box in boxes.items()
            if name not in self.troubled and any(box.gap(each) <= gap for each in troubled)
        ]

    def _items_of(self, modules: Iterable[str]) -> Tags:
        return self.held.intersection(item.id for name in modules for item in self.plant.members[name])

    def _units(self, rows: bool) -> list[Tags]:
        """The items that can only move together."""
        plant, graph = self.plant, nx.empty_graph(self.plant.items)
        alike = ([item.id for item in items] for each in plant.repeats.values() for items in counterparts(plant, each))
        for tie in (*plant.stacks, *alike, *(plant.all_rows if rows else ())):
            nx.add_path(graph, tie)
        return [unit for tags in nx.connected_components(graph) if (unit := self.held & tags)]
