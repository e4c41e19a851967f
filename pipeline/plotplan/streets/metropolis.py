"""The inner loop of the search of modules, racks and roads together. Every state is legal."""

import math
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.change import carry_over, refresh, touch_carried
from plotplan.solvers.compiled.jit import entry, kernel
from plotplan.solvers.compiled.pricing import own_terms, pair_terms
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Change, ProblemData, Records, State
from plotplan.solvers.problem import FREE
from plotplan.solvers.rules import poses
from plotplan.solvers.search import site_moves
from plotplan.solvers.search.chance import below, chance, either_sign
from plotplan.streets.geometry import place
from plotplan.streets.pricing import price
from plotplan.streets.problem import PIECES, RACK, Network, Pair, StreetData
from plotplan.streets.shifts import Load, allowance, choose, judge, slide_pieces
from plotplan.streets.tracing import save, trace

ROUNDING = 1e-9  # metres of violation
TRIES = 150  # of one kind of relocation, for a place that is legal and worthwhile


@by_reference
class Chain(NamedTuple):
    now: State
    trial: State  # equal to `now`, unless a relocation waits for its ways
    change: Change
    kept: Records  # by module: it may not move
    moved: Records  # by module, in that relocation
    load: Load


class Stage(NamedTuple):
    seed: int
    shifts: int
    temperature: float
    relocates: bool
    worthwhile: float  # the most that a move may add to the layout's price


class Totals(NamedTuple):
    layout: float  # its change in price
    network: float
    rise: float  # in the layout's price by the relocation; infinite if there is none


@entry
def run_stage(data: ProblemData, chain: Chain, streets: StreetData, network: Network, stage: Stage) -> Totals:
    """Makes shifts, and then proposes a relocation, which it leaves in `chain.trial` for the caller to judge."""
    np.random.seed(stage.seed)
    now, trial, change, gained = chain.now, chain.trial, chain.change, 0.0
    place(streets, now.frames)
    trace(streets, network)
    cost = price(streets, network, now.frames)[0]
    save(network.ways, network.saved)
    kind = np.random.random()
    for attempt in range(stage.shifts + TRIES * stage.relocates):
        is_shift, aligned, distance = attempt < stage.shifts, False, 0.0
        if is_shift:
            axis, distance, aligned = choose(streets, network, chain.load, True)
            for m in chain.load.members[: chain.load.count[0]]:
                if m < len(chain.moved):
                    trial.frames[m].origin[axis] += distance
                    touch_carried(data, change, m)
        else:
            _relocate(data, trial, change, streets, network, kind)
        rise, after = (
            _rise(data, chain, is_shift) if distance or (not is_shift and _is_elsewhere(chain)) else math.inf,
            math.inf,
        )
        if not is_shift and rise < stage.worthwhile:
            for m in range(len(chain.moved)):
                chain.moved[m] = change.module_touched[m]
            carry_over(trial, trial, change)
            return Totals(gained, cost, rise)
        if distance and rise < stage.worthwhile:
            slide_pieces(streets, network, chain.load, distance)
            after = judge(streets, network, trial.frames, aligned, cost - rise + allowance(stage.temperature))
            if after < math.inf:
                gained, cost = gained + rise, after
                save(network.ways, network.saved)
            else:
                save(network.saved, network.ways)
                place(streets, now.frames)
                trace(streets, network)
        carry_over(trial if after < math.inf else now, now if after < math.inf else trial, change)
    return Totals(gained, cost, math.inf)


@kernel
def _is_elsewhere(chain: Chain) -> bool:
    """Many a relocation leaves all as it was."""
    for m in chain.change.modules[: chain.change.counts[1]]:
        old, new = chain.now.frames[m], chain.trial.frames[m]
        if abs(old.origin[0] - new.origin[0]) + abs(old.origin[1] - new.origin[1]) + abs(old.swap - new.swap) > 0.5:
            return True
    return False


@kernel
def _rise(data: ProblemData, chain: Chain, as_one: bool) -> float:
    """In the price of the layout; infinite if the move breaks a rule."""
    change = chain.change
    for m in change.modules[: change.counts[1] * as_one]:  # one that is put back on its pin is left behind
        for axis in range(2):
            if (
                data.modules[m].corner[axis] != FREE
                and chain.trial.frames[m].origin[axis] != chain.now.frames[m].origin[axis]
            ):
                return math.inf
    if data.settings[0].has_pose_rules:
        poses.hold(data, chain.trial, change, True)
    refresh(data, chain.trial, change)
    for k in range(change.counts[1]):
        if chain.kept[change.modules[k]]:
            return math.inf
    rise = violation = 0.0
    for pairs in (False, True):
        for sign in (-1, 1):
            state = chain.trial if sign > 0 else chain.now
            score: Pair = (
                pair_terms(data, state, change, False, math.inf, 0.0) if pairs else own_terms(data, state, change)
            )
            rise, violation = rise + sign * score[0], violation + sign * score[1]
        if violation > ROUNDING:
            return math.inf
    return rise


@kernel
def _relocate(
    data: ProblemData, state: State, change: Change, streets: StreetData, network: Network, choice: float
) -> None:
    m = below(data.settings[0].movers)
    if choice < 0.1:
        site_moves.spin(data, state, change, m)
    elif choice < 0.35:
        site_moves.dock(data, state, change, m)
        _jostle(state, change, 20)
    elif choice < 0.55:
        site_moves.trade(data, state, change, m)
        _jostle(state, change, 20)
    elif choice < 0.6:
        site_moves.reverse(data, state, change, m)
    elif choice < 0.7 or not network.counts[PIECES]:
        site_moves.spin(data, state, change, m)
        _jostle(state, change, 250)
    else:
        _line_up(data, state, change, m, streets, network)


@kernel
def _jostle(state: State, change: Change, furthest: float) -> None:
    for m in change.modules[: change.counts[1]]:
        for axis in range(2):
            state.frames[m].origin[axis] += furthest * (2 * np.random.random() - 1) ** 3 * chance(0.7)


@kernel
def _line_up(data: ProblemData, state: State, change: Change, m: int, streets: StreetData, network: Network) -> None:
    """Against a rack, or along a road."""
    frame, piece = state.frames[m], network.pieces[below(network.counts[PIECES])]
    site_moves.reorient(frame)
    half_along, half_across = frame.side[piece.axis ^ frame.swap] / 2, frame.side[1 ^ piece.axis ^ frame.swap] / 2
    first, last = piece.start - half_along - 10, piece.stop + half_along + 10
    along = first + (last - first) * np.random.random()
    gap = streets.rules[0].reach * np.random.random() * (piece.kind != RACK)
    across = piece.at + either_sign() * (piece.half + gap + half_across)
    site_moves.put_frame(frame, across if piece.axis else along, along if piece.axis else across)
    touch_carried(data, change, m)
