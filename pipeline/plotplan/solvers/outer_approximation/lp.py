"""The LP of a tree: rows come and go by the thousand each second, and going back a level undoes all.

It is min cost · x over rows Σ factor · x ≥ least, of which the columns' limits are the first. A basis is as many tight
rows as there are columns. Masters have few columns, so its inverse is kept whole.

Most pivots are made on trial, and soon undone. So each only notes its update of the inverse, a column times a line.
The updates are applied when a level opens over them, or when there is no room for more.
"""

from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.jit import inlined, kernel
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Records
from plotplan.solvers.outer_approximation.matrix import Matrix

PERTURBATION = 1e-4  # the most that breaking ties may add to the value
MOST_LEVELS = 64
MOST_SAVED = 2**24  # numbers, of the inverse
MOST_UPDATES = 40
ZERO = 1e-9
LEVEL, PIVOTS, UPDATES = range(3)


@by_reference
class Lp(NamedTuple):
    """What has a first axis by level is copied when a level opens. A row in force is known by its place."""

    start: Records  # by row, in `column` and `factor`
    column: Records
    factor: Records
    least: Records
    cost: Records
    low: Records
    high: Records
    perturbed: Records  # the costs, with their ties broken
    counts: Records  # `LEVEL`, `PIVOTS`, `UPDATES`

    placed: Records  # by level: how many rows are in force
    row: Records  # by place
    first_use: Records  # by column, in `use_place` and `use_factor`
    end_of_uses: Records  # by level and column
    use_place: Records
    use_factor: Records

    value: Records  # by level
    age: Records  # by level: pivots since the inverse was new
    point: Records  # by level and column
    slack: Records  # by level and place
    weight: Records  # by level and place: about the row's length in terms of the basis (Devex)
    basis: Records  # by level and slot: a place
    dual: Records  # by level and slot
    inverse: Records  # by column and slot
    saved: Records  # by level and column: its line of `inverse` as the level found it
    is_saved: Records
    update_column: Records  # by update and column; its product with the next has yet to be taken off `inverse`
    update_line: Records  # by update and slot

    along: Records  # by slot: the entering row in terms of the basis
    nonzeros: Records  # of a column or line in hand
    rate: Records  # by place: how fast a pivot moves its slack; zero between pivots
    residue: Records  # by column
    waiting: Records  # the basis, while its inverse is renewed
    vacant: Records  # by slot, meanwhile


def new_lp(matrix: Matrix) -> Lp:
    """Add the first rows, start cold, then refactorise the inverse."""
    columns, rows, uses = len(matrix.cost), len(matrix.least), len(matrix.column)
    levels = min(MOST_LEVELS, 4 + MOST_SAVED // columns**2)
    first_use = np.searchsorted(np.sort(matrix.column), np.arange(columns)).astype(np.uint32)
    perturbation = (
        PERTURBATION * np.random.default_rng(0).uniform(0.5, 1, columns) / columns / (1 + matrix.high - matrix.low)
    )
    lp = Lp(
        *matrix,
        perturbed=matrix.cost + np.where(matrix.cost < 0, -perturbation, perturbation),
        counts=np.zeros(3, np.int64),
        placed=np.zeros(levels, np.int64),
        row=np.zeros(rows, np.uint32),
        first_use=first_use,
        end_of_uses=np.tile(first_use, (levels, 1)),
        use_place=np.zeros(uses, np.uint32),
        use_factor=np.zeros(uses),
        value=np.zeros(levels),
        age=np.zeros(levels, np.int64),
        point=np.zeros((levels, columns)),
        slack=np.empty((levels, rows)),
        weight=np.empty((levels, rows), np.float32),
        basis=np.zeros((levels, columns), np.uint32),
        dual=np.zeros((levels, columns)),
        inverse=np.empty((columns, columns)),
        saved=np.empty((levels, columns, columns)),
        is_saved=np.zeros((levels, columns), np.bool_),
        update_column=np.empty((MOST_UPDATES, columns)),
        update_line=np.empty((MOST_UPDATES, columns)),
        along=np.zeros(columns),
        nonzeros=np.zeros(columns + 1, np.uint32),
        rate=np.zeros(rows),
        residue=np.zeros(columns),
        waiting=np.zeros(columns, np.uint32),
        vacant=np.zeros(columns, np.bool_),
    )
    lp.is_saved[0] = True  # there is no going back from the root
    return lp


@inlined
def copy(source: Records, target: Records, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


@inlined
def add_multiple(target: Records, factor: float, source: Records) -> None:
    for k in range(len(target)):
        target[k] += factor * source[k]


@inlined
def drop_noise(numbers: Records) -> None:
    for k in range(len(numbers)):
        numbers[k] *= abs(numbers[k]) > ZERO


@inlined
def find_nonzeros(numbers: Records, places: Records) -> int:
    """And counts them."""
    count = np.uint32(0)
    for k in range(len(numbers)):
        places[count] = k
        count += np.uint32(numbers[k] != 0)
    return int(count)


@inlined
def slack_of(lp: Lp, row: int, point: Records) -> float:
    slack = -lp.least[row]
    for k in range(lp.start[row], lp.start[row + 1]):
        slack += lp.factor[k] * point[lp.column[k]]
    return slack


@kernel
def add_rows(lp: Lp, first: int, stop: int) -> None:
    """Puts a run of rows in force, until this level closes."""
    level = lp.counts[LEVEL]
    for row in range(first, stop):
        place = lp.placed[level]
        lp.placed[level] += 1
        lp.row[place], lp.weight[level, place] = row, 1
        lp.slack[level, place] = slack_of(lp, row, lp.point[level])
        for k in range(lp.start[row], lp.start[row + 1]):
            use = lp.end_of_uses[level, lp.column[k]]
            lp.use_place[use], lp.use_factor[use] = place, lp.factor[k]
            lp.end_of_uses[level, lp.column[k]] += 1


@kernel
def start_cold(lp: Lp) -> None:
    """With each column at its cheaper limit, no dual is negative."""
    for column in range(len(lp.cost)):
        lp.basis[lp.counts[LEVEL], column] = column + len(lp.cost) * (lp.cost[column] < 0)


@kernel
def open_level(lp: Lp) -> None:
    apply_updates(lp)
    old, new, columns = lp.counts[LEVEL], lp.counts[LEVEL] + 1, len(lp.cost)
    lp.counts[LEVEL], lp.placed[new], lp.value[new], lp.age[new] = new, lp.placed[old], lp.value[old], lp.age[old]
    copy(lp.slack[old], lp.slack[new], lp.placed[old])
    copy(lp.weight[old], lp.weight[new], lp.placed[old])
    copy(lp.end_of_uses[old], lp.end_of_uses[new], columns)
    copy(lp.point[old], lp.point[new], columns)
    copy(lp.basis[old], lp.basis[new], columns)
    copy(lp.dual[old], lp.dual[new], columns)


@inlined
def save(lp: Lp, column: int) -> None:
    """Before this level changes a line of the inverse."""
    level = lp.counts[LEVEL]
    if not lp.is_saved[level, column]:
        lp.is_saved[level, column] = True
        copy(lp.inverse[column], lp.saved[level, column], len(lp.cost))


@kernel
def apply_updates(lp: Lp) -> None:
    for update in range(lp.counts[UPDATES]):
        factors, change = lp.update_column[update], lp.update_line[update]
        slots = lp.nonzeros[: find_nonzeros(change, lp.nonzeros)]
        for column in range(len(factors)):
            if factors[column]:
                save(lp, column)
                factor, line = factors[column], lp.inverse[column]
                for slot in slots:
                    entry = line[slot] - factor * change[slot]
                    line[slot] = entry if abs(entry) > ZERO else 0
    lp.counts[UPDATES] = 0


@kernel
def close_level(lp: Lp) -> None:
    level = lp.counts[LEVEL]
    for column in range(len(lp.cost)):
        if lp.is_saved[level, column]:
            lp.is_saved[level, column] = False
            copy(lp.saved[level, column], lp.inverse[column], len(lp.cost))
    lp.counts[LEVEL], lp.counts[UPDATES] = level - 1, 0
