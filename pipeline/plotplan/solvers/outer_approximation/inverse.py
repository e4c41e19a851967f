"""Reads and changes the inverse of an LP's basis, with the updates that have yet to be applied to it."""

from plotplan.solvers.compiled.jit import kernel
from plotplan.solvers.outer_approximation.lp import (
    LEVEL,
    MOST_UPDATES,
    UPDATES,
    ZERO,
    Lp,
    add_multiple,
    apply_updates,
    copy,
    drop_noise,
    save,
    slack_of,
)


@kernel
def express(lp: Lp, row: int) -> None:
    """Fills `along`."""
    along, first, stop = lp.along, lp.start[row], lp.start[row + 1]
    for slot in range(len(along)):
        along[slot] = 0
    for k in range(first, stop):
        add_multiple(along, lp.factor[k], lp.inverse[lp.column[k]])
    for update in range(lp.counts[UPDATES]):
        factor = 0.0
        for k in range(first, stop):
            factor += lp.factor[k] * lp.update_column[update, lp.column[k]]
        if factor:
            add_multiple(along, -factor, lp.update_line[update])
    drop_noise(along)


@kernel
def exchange(lp: Lp, slot: int) -> int:
    """Gives the slot to the row last expressed. The update that it returns holds each column's rate with that row."""
    if lp.counts[UPDATES] == MOST_UPDATES:
        apply_updates(lp)
    new, scale = lp.counts[UPDATES], 1 / lp.along[slot]
    rates, applied = lp.update_column[new], lp.inverse[:, slot]
    for column in range(len(rates)):
        rates[column] = scale * applied[column]
    for update in range(new):
        if lp.update_line[update, slot]:
            add_multiple(rates, -scale * lp.update_line[update, slot], lp.update_column[update])
    drop_noise(rates)
    copy(lp.along, lp.update_line[new], len(rates))
    lp.update_line[new, slot] -= 1
    lp.counts[UPDATES] += 1
    return new


@kernel
def refactorise(lp: Lp) -> None:
    """Works all out again from the basis, since errors build up, and soon fill the inverse with noise."""
    _invert(lp)
    level, columns = lp.counts[LEVEL], len(lp.cost)
    point, dual = lp.point[level], lp.dual[level]
    least = lp.along
    for slot in range(columns):
        dual[slot], least[slot] = 0, lp.least[lp.row[lp.basis[level, slot]]]
    point[0], lp.value[level], lp.age[level] = 1, lp.cost[0], 0
    for column in range(1, columns):
        line, total = lp.inverse[column], 0.0
        for slot in range(columns):
            total += line[slot] * least[slot]
        add_multiple(dual, lp.perturbed[column], line)
        point[column] = total
        lp.value[level] += lp.cost[column] * total
    for slot in range(columns):
        dual[slot] = max(0.0, dual[slot])
    for place in range(lp.placed[level]):
        lp.slack[level, place] = slack_of(lp, lp.row[place], point)


@kernel
def _invert(lp: Lp) -> None:
    """By Gauss and Jordan, from the columns' lower limits. One of those stays for each row that adds nothing."""
    basis, columns = lp.basis[lp.counts[LEVEL]], len(lp.cost)
    copy(basis, lp.waiting, columns)
    lp.counts[UPDATES] = 0
    for column in range(columns):
        save(lp, column)
        line = lp.inverse[column]
        for slot in range(columns):
            line[slot] = slot == column
        basis[column], lp.vacant[column] = column, True
    for place in lp.waiting:
        if place < 2 * columns:  # a limit
            column = place % columns
            lp.inverse[column, column] = 1 if place < columns else -1
            basis[column], lp.vacant[column] = place, False
    for place in lp.waiting:
        if place >= 2 * columns:
            express(lp, lp.row[place])
            slot, largest = -1, ZERO
            for k in range(columns):
                if lp.vacant[k] * abs(lp.along[k]) > largest:
                    slot, largest = k, abs(lp.along[k])
            if slot >= 0:
                basis[slot], lp.vacant[slot] = place, False
                exchange(lp, slot)
    apply_updates(lp)
