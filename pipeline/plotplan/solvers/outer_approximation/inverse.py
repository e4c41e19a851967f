"""Keeps the inverse of an LP's basis. It is stored whole, yet is mostly zeros, which these loops pass over."""

import numpy as np

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.outer_approximation.lp import LEVEL, Lp, copy, save, slack_of

ZERO = 1e-9


@inlined
def express(lp: Lp, row: int) -> int:
    """Fills `along` and `slots`, and counts the slots."""
    along, count = lp.along, np.uint32(0)
    for slot in range(len(along)):
        along[slot] = 0
    for k in range(lp.start[row], lp.start[row + 1]):
        factor, line = lp.factor[k], lp.inverse[lp.column[k]]
        for slot in range(len(along)):
            along[slot] += factor * line[slot]
    for slot in range(len(along)):
        lp.slots[count] = slot
        count += np.uint32(abs(along[slot]) > ZERO)
    return int(count)


@inlined
def exchange(lp: Lp, slot: int, count: int) -> int:
    """Gives the slot to the row last expressed. Fills `moved`, and counts its columns."""
    along, slots, scale, moving = lp.along, lp.slots[:count], 1 / lp.along[slot], np.uint32(0)
    for column in range(len(along)):
        lp.moved[moving] = column
        moving += np.uint32(lp.inverse[column, slot] != 0)
    for column in lp.moved[:moving]:
        save(lp, column)
        line = lp.inverse[column]
        rate = line[slot] * scale
        for k in slots:
            entry = line[k] - rate * along[k]
            line[k] = entry if abs(entry) > ZERO else 0
        line[slot] = rate
    return int(moving)


@kernel
def refactorise(lp: Lp) -> None:
    """Works all out again from the basis, since errors build up, and soon fill the inverse with noise."""
    _invert(lp)
    level, columns, least = lp.counts[LEVEL], len(lp.cost), lp.along
    point, dual = lp.point[level], lp.dual[level]
    for slot in range(columns):
        dual[slot], least[slot] = 0, lp.least[lp.row[lp.basis[level, slot]]]
    point[0], lp.value[level], lp.age[level] = 1, lp.cost[0], 0
    for column in range(1, columns):
        line, price, total = lp.inverse[column], lp.perturbed[column], 0.0
        for slot in range(columns):
            total += line[slot] * least[slot]
            dual[slot] += line[slot] * price
        point[column] = total
        lp.value[level] += lp.cost[column] * total
    for slot in range(columns):
        dual[slot] = max(0.0, dual[slot])
    for place in range(lp.placed[level]):
        lp.slack[level, place] = slack_of(lp, lp.row[place], point)


@inlined
def _invert(lp: Lp) -> None:
    """By Gauss and Jordan, from the columns' lower limits. One of those stays for each row that adds nothing."""
    basis, columns = lp.basis[lp.counts[LEVEL]], len(lp.cost)
    copy(basis, lp.waiting, columns)
    for column in range(columns):
        save(lp, column)
        for slot in range(columns):
            lp.inverse[column, slot] = slot == column
        basis[column], lp.vacant[column] = column, True
    for place in lp.waiting:
        if place < 2 * columns:  # a limit
            column = place % columns
            lp.inverse[column, column], basis[column], lp.vacant[column] = 1 if place < columns else -1, place, False
    for place in lp.waiting:
        if place >= 2 * columns:
            count, slot, largest = express(lp, lp.row[place]), -1, ZERO
            for k in lp.slots[:count]:
                if lp.vacant[k] and abs(lp.along[k]) > largest:
                    slot, largest = k, abs(lp.along[k])
            if slot >= 0:
                basis[slot], lp.vacant[slot] = place, False
                exchange(lp, slot, count)
