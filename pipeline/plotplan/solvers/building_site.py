"""The fence, pins, repeats and separations of a plant, as rows of its `Problem`."""

import math
from collections import defaultdict
from itertools import pairwise, product

import numpy as np

from plotplan.plant.hazard import safe_distance
from plotplan.plant.orientation import ORIENTATIONS, mask_of
from plotplan.plant.records.structure import ModulePin
from plotplan.plant.schema import Plant
from plotplan.solvers.problem import BLAST, DOWNWIND, FREE, OCCUPIED, UPWIND, Edge, Pair, Separation

ROOM = 4  # without a fence, places are sought this many times the side of the items' area around all that is fixed


class SiteRows:
    def __init__(self, plant: Plant, index: dict[str, int]) -> None:
        self.plant, self.index = plant, index
        self.pinned = [settings.at for settings in plant.modules.values() if settings.at != ModulePin()]
        low, high = self._area() if plant.anchored else ((0, 0), (0, 0))
        self.datum: Pair = (math.floor(low[0]), math.floor(low[1]))
        self.area = self.shifted(*low), self.shifted(*high)
        corners = [self.shifted(*corner) for corner in plant.fence]
        self.fence = [Edge(a, b) for a, b in pairwise(corners + corners[:1]) if a != b]
        rows = {name: m for m, name in enumerate(plant.members)}
        self.repeats = {name: rows[ring[ring.index(name) - 1]] for name, ring in plant.repeats.items()}
        self.separations = self._separations()

    def shifted(self, x: float, y: float) -> Pair:
        return x - self.datum[0], y - self.datum[1]

    def corner(self, name: str) -> Pair:
        pin = self.plant.settings_of(name).at
        return self.shifted(FREE if pin.x is None else pin.x, FREE if pin.y is None else pin.y)

    def orientations(self, name: str) -> int:
        turns = self.plant.settings_of(name).at.turns
        pins = {self.plant.settings_of(repeat).at.mirrored for repeat in self.plant.repeats.get(name, [name])}
        return mask_of(each for each in ORIENTATIONS if turns in (None, each.turns) and (not each.mirrored) not in pins)

    def _area(self) -> tuple[Pair, Pair]:
        site = self.plant.site
        if site.boundary:
            xs, ys = np.transpose(self.plant.fence).tolist()
            margin = -site.setback
        else:
            boxes = [shape.box for shape in self.plant.shapes.values()]
            xs = [at for f in boxes for at in (f.x, f.x + f.length)] + [pin.x for pin in self.pinned]
            ys = [at for f in boxes for at in (f.y, f.y + f.width)] + [pin.y for pin in self.pinned]
            xs, ys = ([at for at in each if at is not None] or [0] for each in (xs, ys))
            margin = ROOM * math.sqrt(sum(item.length * item.width for item in self.plant.equipment)) + site.module_gap
        return (min(xs) - margin, min(ys) - margin), (max(xs) + margin, max(ys) + margin)

    def _separations(self) -> dict[str, list[Separation]]:
        plant, distances = self.plant, dict[tuple[str, str, int, int], float]()
        blasts = [thing for thing in plant.things.values() if thing.blasts]
        for thing in plant.things.values():
            for source in blasts if thing.max_overpressure else ():
                distances[thing.id, source.id, OCCUPIED, BLAST] = safe_distance(source, thing.max_overpressure)
        for rule in sorted(plant.upwind, key=lambda rule: rule.by):
            for a, b in product(plant.named[rule.keep], plant.named[rule.of]):
                distances[a, b, UPWIND, DOWNWIND] = rule.by
        separations: dict[str, list[Separation]] = defaultdict(list)
        for (a, b, kind, other_kind), distance in distances.items():
            if a != b and (a in plant.items or b in plant.items):
                separations[a].append(Separation(self.index[b], kind, distance))
                separations[b].append(Separation(self.index[a], other_kind, distance))
        return separations
