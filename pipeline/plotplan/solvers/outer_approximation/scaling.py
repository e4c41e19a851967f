"""Poses a module in units that suit an LP solver, whose tolerances are absolute.

Units alone do not help where one price is 1e12 times another. But no price is negative, so lowering one keeps every
bound true: `clamped` lowers the amounts that no good layout pays, and those too small to matter.
"""

import math
from dataclasses import replace
from typing import NamedTuple, TypeVar

from plotplan.solvers import problem as rows
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import Problem

Row = TypeVar("Row", bound=NamedTuple)

EXPECTED_COST = 1e3  # of a good layout, in the master's money
DEAREST = 100 * EXPECTED_COST
FAINTEST = 1e-9 * EXPECTED_COST
LONGEST_SIDE = 12  # of the largest item, in the master's lengths, give or take a factor of 4

METRE, MONEY, PER_METRE, PER_AREA = (1, 0), (0, 1), (-1, 1), (-2, 1)  # powers of length and of money
DIMENSIONS: dict[type, dict[tuple[int, int], str]] = {
    rows.Settings: {
        PER_AREA: "land floor_area open_land",
        MONEY: "floor_fixed fixed_cost",
        METRE: "module_gap max_site",
    },
    rows.Item: {METRE: "half clearance low_margin high_margin radius", MONEY: "value", (-1, 0): "steepness"},
    rows.Body: {METRE: "pin"},
    rows.Module: {METRE: "floor_height min_gap strip max_side max_short_side side_step max_imbalance reach beyond"},
    rows.Link: {PER_METRE: "flat_price up_price down_price", METRE: "nozzle_offset own their"},
    rows.Zone: {METRE: "centre half"},
    rows.Knot: {METRE: "distance"},
    rows.Option: {MONEY: "cost"},
    rows.Elevation: {METRE: "by"},
    rows.Space: {METRE: "depth"},
    rows.EdgeLimit: {METRE: "most"},
    rows.RowMember: {METRE: "leftwards rightwards"},
    rows.Near: {METRE: "within"},
}


def clamped(amount: float) -> float:
    return min(amount, DEAREST) if amount > FAINTEST else 0.0


class Scaled:
    """`problem` is the `original` with lengths in multiples of `metres`, and prices in multiples of `money`."""

    def __init__(self, original: Problem, expected_cost: float) -> None:
        longest = max(2 * max(item.half) for item in original.items)
        # Powers of two lose no digit, so what fits exactly still does.
        self.metres = 16.0 ** round(math.log(longest / LONGEST_SIDE, 16))
        self.money = (expected_cost or 1) / EXPECTED_COST
        self.original = original
        tables = {name: table for name, table in vars(original).items() if isinstance(table, list) and table}
        self.problem = replace(
            original,
            settings=self._row(original.settings),
            spacing=[[gap / self.metres for gap in row] for row in original.spacing],
            **{
                name: [self._row(row) for row in table]
                for name, table in tables.items()
                if type(table[0]) in DIMENSIONS
            },  # type: ignore[arg-type]
        )

    def _row(self, row: Row) -> Row:
        changes: dict = {}
        for (length, money), names in DIMENSIONS[type(row)].items():
            unit = self.metres**length * self.money**money
            for name in names.split():
                value = getattr(row, name)
                changes[name] = tuple(each / unit for each in value) if isinstance(value, tuple) else value / unit
        return row._replace(**changes)

    def in_metres(self, state: State) -> State:
        state = state.copy()
        state.positions["at"] *= self.metres
        state.frames["side"] *= self.metres
        return state
