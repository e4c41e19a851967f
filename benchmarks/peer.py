"""The peer: the big-M MINLP of Park, Shin and Won (2018), handed whole to SCIP.

It has the paper's rules (floors, turns, tall items, stacks, exposure, protection, land), with the corrected damage
share, and gaps and plot limits besides. Under any other rule its layout may fail the audit, and then counts as none.
"""

import time
from itertools import combinations, pairwise
from pathlib import Path

from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.plant.hazard import Hazard, hazards_of
from plotplan.plant.schema import Item, Line, Plant


class Peer:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.structure, self.model = plant, plant.structure, Model()
        hazards, add = hazards_of(plant), self.model.addVar
        reach = max((hazard.curve.radius for hazard in hazards.values()), default=0)
        longest = reach + sum(
            max(i.length, i.width) + 2 * i.clearance + self.structure.min_gap for i in plant.equipment
        )
        self.big_m = 2 * longest + self.structure.floors * self.structure.floor_height
        self.side = [add(ub=limit or longest) for limit in (self.structure.max_length, self.structure.max_width)]
        self.at, self.on, self.turned, self.apart = {}, {}, {}, {}
        for item in plant.equipment:
            self.place(item)
        for stack in plant.stacks:
            for lower, upper in pairwise(stack):
                self.model.addCons(
                    self.level(upper) == self.level(lower) + self.span(lower) * self.structure.floor_height
                )
                for a, b in zip(self.at[lower], self.at[upper], strict=True):
                    self.model.addCons(a == b)
        for a, b in combinations(plant.equipment, 2):
            self.keep_apart(a, b)

        area, prices, floors = add(), plant.prices, self.structure.floors
        self.model.addCons(area >= self.side[0] * self.side[1])
        land = area * (prices.land + prices.floor_area * floors) + prices.floor_fixed * floors
        risk = quicksum(self.risk(tag, hazard) for tag, hazard in hazards.items())
        self.model.setObjective(quicksum(map(self.connection, plant.connections)) + risk + land)

    def solve(self, seconds: float, seed: int) -> tuple[ModuleLayout | None, float, list[tuple[float, float]]]:
        """Its layout, its bound, and (seconds, cost) at each improvement."""
        model, trace, started = self.model, [], time.monotonic()
        model.hideOutput()
        model.setParams({"limits/time": seconds, "limits/gap": 1e-3, "randomization/randomseedshift": seed})
        model.setParam("nlpi/ipopt/optfile", str(Path(__file__).with_name("peer-ipopt.opt")))
        model.attachEventHandlerCallback(
            lambda *_: trace.append((time.monotonic() - started, model.getSolObjVal(model.getBestSol()))),
            [SCIP_EVENTTYPE.BESTSOLFOUND],
        )
        model.optimize()
        if not model.getNSols():
            return None, model.getDualbound(), trace
        value, placements = model.getVal, {}
        for tag, (x, y) in self.at.items():
            floor = 1 + round(sum(k * value(on) for k, on in enumerate(self.on[tag])))
            placements[tag] = Placement(value(x), value(y), floor, value(self.turned[tag]) > 0.5)
        return ModuleLayout(*map(value, self.side), placements), model.getDualbound(), trace

    def binaries(self, count: int) -> list:
        return [self.model.addVar(vtype="B") for _ in range(count)]

    def span(self, tag: str) -> int:
        return self.plant.span(self.plant.items[tag])

    def level(self, tag: str) -> object:
        return self.structure.floor_height * quicksum(k * on for k, on in enumerate(self.on[tag]))

    def half(self, item: Item, axis: int) -> object:
        sides = (item.length, item.width)
        return (sides[axis] + (sides[1 - axis] - sides[axis]) * self.turned[item.id]) / 2

    def place(self, item: Item) -> None:
        self.at[item.id] = [self.model.addVar(), self.model.addVar()]
        self.turned[item.id] = self.model.addVar(vtype="B", ub=int(item.rotatable))
        self.on[item.id] = self.binaries(self.structure.floors - self.span(item.id) + 1)
        self.model.addCons(quicksum(self.on[item.id]) == 1)
        for axis, at in enumerate(self.at[item.id]):
            self.model.addCons(at >= self.half(item, axis) + item.clearance)
            self.model.addCons(at + self.half(item, axis) + item.clearance <= self.side[axis])

    def keep_apart(self, a: Item, b: Item) -> None:
        """Equations 2 to 10."""
        together, e1, e2 = self.binaries(3)
        for floor in range(self.structure.floors):
            there = (quicksum(self.on[i.id][max(0, floor - self.span(i.id) + 1) : floor + 1]) for i in (a, b))
            self.model.addCons(together >= quicksum(there) - 1)
        gap = max(self.structure.min_gap, a.clearance + b.clearance)
        for axis, sign, off in ((0, 1, e1 + e2), (0, -1, 1 - e1 + e2), (1, 1, 1 + e1 - e2), (1, -1, 2 - e1 - e2)):
            offset = sign * (self.at[a.id][axis] - self.at[b.id][axis])
            self.model.addCons(
                offset + self.big_m * (1 - together + off) >= self.half(a, axis) + self.half(b, axis) + gap
            )

    def split(self, offset: object) -> tuple[object, object]:
        """Equations 15 to 23: the positive and the negative part."""
        plus, minus, (is_plus,) = self.model.addVar(), self.model.addVar(), self.binaries(1)
        self.model.addCons(plus - minus == offset)
        self.model.addCons(plus <= self.big_m * is_plus)
        self.model.addCons(minus <= self.big_m * (1 - is_plus))
        return plus, minus

    def flat(self, a: str, b: str) -> object:
        pair = frozenset((a, b))
        if pair not in self.apart:
            self.apart[pair] = quicksum(
                part for p, q in zip(self.at[a], self.at[b], strict=True) for part in self.split(p - q)
            )
        return self.apart[pair]

    def height_between(self, a: str, b: str) -> object:
        if self.span(a) == self.span(b) == 1:
            return quicksum(self.split(self.level(a) - self.level(b)))
        tops = {tag: self.level(tag) + (self.span(tag) - 1) * self.structure.floor_height for tag in (a, b)}
        return self.split(self.level(a) - tops[b])[0] + self.split(self.level(b) - tops[a])[0]

    def connection(self, line: Line) -> object:
        rise, fall = self.split(self.level(line.target) + line.to_height - self.level(line.source) - line.from_height)
        flat = self.flat(line.source, line.target)
        pumping = line.horizontal_cost * flat + line.rise_cost * rise + line.fall_cost * fall
        return line.pipe_cost * (flat + rise + fall) + pumping

    def risk(self, tag: str, hazard: Hazard) -> object:
        """Equations 24 to 33."""
        radius, plateau, exposed = hazard.curve.radius, self.plant.risk.plateau, self.plant.items[tag].cost
        for other in self.plant.equipment:
            if other.id != tag and other.cost:
                distance = self.flat(tag, other.id) + self.height_between(tag, other.id)
                share, (on_plateau,) = self.model.addVar(ub=1), self.binaries(1)
                self.model.addCons(share >= on_plateau)
                self.model.addCons(share >= (radius - distance) / (radius - plateau) - self.big_m * on_plateau)
                exposed += other.cost * share
        chosen, risk = self.binaries(len(hazard.options)), self.model.addVar()
        self.model.addCons(quicksum(chosen) == 1)
        credit = quicksum(option.credit * on for option, on in zip(hazard.options, chosen, strict=True))
        self.model.addCons(risk >= hazard.loss_rate * credit * exposed / 1e6)  # in millions, for SCIP's tolerances
        return 1e6 * risk + quicksum(option.cost * on for option, on in zip(hazard.options, chosen, strict=True))
