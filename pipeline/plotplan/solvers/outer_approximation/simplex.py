"""The dual simplex method, which stops as soon as it has shown that a target is out of reach.

No conclusion rests on the inverse, or on a tolerance. Each is checked by `proven_bound`, on the original rows.
"""

import math

import numpy as np

from plotplan.solvers.compiled.jit import inlined, kernel, strict
from plotplan.solvers.outer_approximation.inverse import exchange, express, refactorise
from plotplan.solvers.outer_approximation.lp import LEVEL, PERTURBATION, PIVOTS, Lp, add_multiple, copy, find_nonzeros

FEASIBLE = 1e-7  # the violation of a row that counts as none
DUAL_FEASIBLE = 1e-9
LEAST_PIVOT = 1e-6
DOUBTFUL_PIVOT = 1e-4  # a smaller one is mostly noise, unless the inverse is young
YOUNG = 10  # pivots
PLACES = 2**24  # more than any master has rows
ROUNDING = 1e-13  # share of a sum's terms; far more than sums of these lengths lose


@kernel
def cuts_off(lp: Lp, target: float, most_pivots: int) -> bool:
    """Solves the LP, unless it proves on the way that nothing in it is cheaper than `target`."""
    level = lp.counts[LEVEL]
    for _ in range(most_pivots):
        place = _entering(lp)
        if place < 0:
            break
        express(lp, lp.row[place])
        slot, step = _leaving(lp)
        enough = (max(0.0, target - lp.value[level]) + PERTURBATION) / -lp.slack[level, place]
        if step > enough and proven_bound(lp, place, min(step, 2 * enough)) >= target:
            return True
        if slot < 0:
            lp.slack[level, place] = 0  # lost in rounding; to overlook a row is safe
        elif lp.along[slot] < DOUBTFUL_PIVOT and lp.age[level] > YOUNG:
            refactorise(lp)
        else:
            _pivot(lp, place, slot)
    return lp.value[level] >= target and proven_bound(lp, 0, 0.0) >= target


@inlined
def _entering(lp: Lp) -> int:
    """The place of the row that is most broken for its weight, or −1."""
    level, worst = lp.counts[LEVEL], 0
    slack, weight = lp.slack[level], lp.weight[level]
    for place in range(lp.placed[level]):
        worst = max(worst, _key(np.float32(-slack[place]) / weight[place], place) * (slack[place] < -FEASIBLE))
    return worst % PLACES if worst else -1


@inlined
def _leaving(lp: Lp) -> tuple[int, float]:
    """Harris's ratio test: how far the duals can step, and of the slots that then run out, the largest pivot's."""
    along, dual = lp.along, lp.dual[lp.counts[LEVEL]]
    soonest = largest = 0
    for slot in range(len(along)):
        soonest = max(soonest, _key(along[slot] / (dual[slot] + DUAL_FEASIBLE), slot) * (along[slot] > LEAST_PIVOT))
    if not soonest:
        return -1, math.inf
    step = (dual[soonest % PLACES] + DUAL_FEASIBLE) / along[soonest % PLACES]
    for slot in range(len(along)):
        largest = max(largest, _key(along[slot], slot) * (dual[slot] <= step * along[slot]))
    return (largest if largest > _key(LEAST_PIVOT, 0) else soonest) % PLACES, step


@inlined
def _key(value: float, place: int) -> int:
    """Sorts as a positive value does, to eight figures, and ends in its place. LLVM vectorises the maximum of these."""
    return np.float64(value).view(np.int64) & -PLACES | place  # type: ignore[return-value]


@inlined
def _pivot(lp: Lp, place: int, slot: int) -> None:
    level, along, rate = lp.counts[LEVEL], lp.along, lp.rate
    slack, weight, dual, point = lp.slack[level], lp.weight[level], lp.dual[level], lp.point[level]
    violation, own_weight, step = -slack[place], weight[place], dual[slot] / along[slot]
    for k in range(len(dual)):
        dual[k] = max(0.0, dual[k] - step * along[k])
    dual[slot], lp.basis[level, slot] = step, place
    lp.value[level] += step * violation
    lp.age[level] += 1
    lp.counts[PIVOTS] += 1

    rates = lp.update_column[exchange(lp, slot)]
    add_multiple(point, violation, rates)
    for column in lp.nonzeros[: find_nonzeros(rates, lp.nonzeros)]:
        own_rate = rates[column]
        for use in range(lp.first_use[column], lp.end_of_uses[level, column]):
            rate[lp.use_place[use]] += own_rate * lp.use_factor[use]
    for k in range(lp.placed[level]):
        slack[k] += violation * rate[k]
        weight[k] = max(weight[k], own_weight * np.float32(abs(rate[k])))
        rate[k] = 0
    slack[place], weight[place] = 0, 1


@strict
def proven_bound(lp: Lp, entering: int, step: float) -> float:
    """The bound that the duals give, after a step towards the row last expressed.

    Any mix of rows with weights of 0 or more gives a true bound, once what it leaves of the costs is priced at the
    columns' limits (Neumaier and Shcherbina, 2004).
    """
    level, columns, residue = lp.counts[LEVEL], len(lp.cost), lp.residue
    copy(lp.cost, residue, columns)
    bound, size = 0.0, 0.0
    for slot in range(columns + 1):
        place = lp.basis[level, slot] if slot < columns else entering
        weight = lp.dual[level, slot] - step * lp.along[slot] if slot < columns else step
        if weight > 0:
            row = lp.row[place]
            bound += weight * lp.least[row]
            size += weight * (1 + abs(lp.least[row]))
            for k in range(lp.start[row], lp.start[row + 1]):
                residue[lp.column[k]] -= weight * lp.factor[k]
                size += abs(weight * lp.factor[k]) * max(-lp.low[lp.column[k]], lp.high[lp.column[k]])
    for column in range(columns):
        bound += min(residue[column] * lp.low[column], residue[column] * lp.high[column])
    return bound - ROUNDING * size if size < math.inf else -math.inf
