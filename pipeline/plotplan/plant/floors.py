"""The floors that each item can stand on."""

from itertools import pairwise

from plotplan.plant.lines import heights_of
from plotplan.plant.repeats import counterparts
from plotplan.plant.room import SLACK
from plotplan.plant.schema import Item, Plant


def standing_floors(plant: Plant) -> dict[str, list[int]]:
    """By id, given its height, `floors`, pin, stack, row, repeats, `elevation` and drops."""
    return FloorChoices(plant).choices


class FloorChoices:
    """Strikes out floors until every rule agrees, and remembers which rules struck them."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.heights = plant, heights_of(plant)
        self.choices: dict[str, list[int]] = {}
        self.reasons: dict[str, dict[str, None]] = {}
        for item in plant.equipment:
            self._start(item)
        for tag in plant.features:
            self.choices[tag], self.reasons[tag] = [1], {f"{tag} is on the ground (site.features)": None}
        while all(self.choices.values()) and self._propagate():
            pass
        stuck = [tag for tag, floors in self.choices.items() if not floors]
        self.conflicts = [f"{tag} has no floor to stand on: " + ", and ".join(self.reasons[tag]) for tag in stuck]

    def _start(self, item: Item) -> None:
        structure, span = self.plant.structure_of(item.module), self.plant.span(item)
        self.choices[item.id] = list(range(1, structure.floors + 1))
        self.reasons[item.id] = {}
        if not structure.overhang:
            reason = f"{item.id} is {span} of the {structure.floors} floors tall (height)"
            self._keep(item.id, list(range(1, structure.floors - span + 2)), reason)
        if item.floors:
            reason = f"{item.id} may stand only on floor {' or '.join(map(str, item.floors))} (floors)"
            self._keep(item.id, list(item.floors), reason)
        if item.at.floor:
            self._keep(item.id, [item.at.floor], f"{item.id} is pinned to floor {item.at.floor} (at)")

    def _propagate(self) -> bool:
        plant, choices = self.plant, self.choices
        steps = []
        for stack in plant.stacks:
            for lower, upper in pairwise(stack):
                span, reason = plant.span(plant.items[lower]), f"{upper} stands just above {lower} (stacks)"
                steps.append((upper, [floor + span for floor in choices[lower]], reason, lower))
                steps.append((lower, [floor - span for floor in choices[upper]], reason, upper))
        for name, repeats in plant.repeats.items():
            reason = f"{name} repeats {repeats[0]} (modules.same_as)"
            for item, model in counterparts(plant, [name, repeats[0]]):
                steps.append((item.id, choices[model.id], reason, model.id))
                steps.append((model.id, choices[item.id], reason, item.id))
        for a, b in (pair for row in plant.all_rows for pair in pairwise(row)):
            reason = f"{a} and {b} stand in a row (rows, side_by_side)"
            steps += [(a, choices[b], reason, b), (b, choices[a], reason, a)]
        for above, below, by, reason in self.heights:
            lowest = self._foot(below, choices[below][0]) + by - SLACK
            highest = self._foot(above, choices[above][-1]) - by + SLACK
            steps.append((above, [k for k in choices[above] if self._foot(above, k) >= lowest], reason, below))
            steps.append((below, [k for k in choices[below] if self._foot(below, k) <= highest], reason, above))
        changed = False
        for step in steps:
            changed |= self._keep(*step)
            if not choices[step[0]]:
                break
        return changed

    def _keep(self, tag: str, floors: list[int], reason: str, because_of: str | None = None) -> bool:
        kept = [floor for floor in self.choices[tag] if floor in floors]
        if kept == self.choices[tag]:
            return False
        self.choices[tag] = kept
        self.reasons[tag] |= {reason: None} | self.reasons.get(because_of or "", {})
        if because_of and not kept and len(self.reasons[tag]) == 1:
            structure = self.plant.structure_of(self.plant.things[tag].module)
            self.reasons[tag][f"there are {structure.floors} floors, {structure.floor_height:g} m apart"] = None
        return True

    def _foot(self, tag: str, floor: int) -> float:
        return (floor - 1) * self.plant.structure_of(self.plant.things[tag].module).floor_height
