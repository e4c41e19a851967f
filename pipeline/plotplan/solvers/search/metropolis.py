"""The inner loop: propose a move, price what it changes, keep it or undo it."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.change import carry_over, refresh
from plotplan.solvers.compiled.jit import entry, inlined, kernel
from plotplan.solvers.compiled.pricing import LEGAL, own_terms, pair_terms
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Change, ProblemData, Records, Row, State
from plotplan.solvers.rules import poses, site_pins
from plotplan.solvers.search import (
    item_moves,
    module_moves,
    neighbour_moves,
    row_moves,
    run_moves,
    site_moves,
    slice_moves,
)
from plotplan.solvers.search.chance import below, chance
from plotplan.solvers.search.packing import Packing, repack, unpack

STREAK = 6
UNKNOWN = -1
MAKE_ROOM = 0.3  # share of the changes to a footprint that push its neighbours along
REFIT = 0.5  # share of the moves among pinned items in which the footprint follows the body, and does not confine it
PASSED_OVER = 0.9  # share of its turns, for a pinned body


class Move(IntEnum):
    """Of items, of neighbours, of a module, of its slices, on the site, and of a packing, in that order."""

    SHIFT = 0
    JUMP = 1
    ABUT = 2
    SWAP = 3
    DRAG = 4
    RUN = 5
    CHANGE_FLOOR = 6
    LIFT = 7
    TURN = 8
    SHOVE = 9
    INSERT = 10
    EXCHANGE = 11
    MOVE_EDGE = 12
    STRETCH = 13
    RESHAPE = 14
    REFLECT = 15
    SHUFFLE_FLOORS = 16
    TRANSPOSE = 17
    EXCHANGE_SLICES = 18
    RELOCATE = 19
    SLIDE = 20
    SPIN = 21
    DOCK = 22
    TRADE = 23
    REVERSE = 24
    CONVOY = 25
    LEAP = 26
    PUSH = 27
    REPACK = 28
    UNPACK = 29


@by_reference
class Chain(NamedTuple):
    now: State
    trial: State  # equal to `now` between moves
    best: State  # the cheapest legal one so far
    change: Change
    packing: Packing
    forces: Records  # room for `space_out`
    weighted_moves: Records  # moves, each repeated in proportion to how often it is tried
    rises: Records  # the latest moves' changes in cost; empty unless temperatures are being measured


class Stage(NamedTuple):
    moves: int
    seed: int
    pairs: bool  # false if neither exposure nor gaps can change
    temperature: float
    site_temperature: float  # modules still move freely at a heat that would melt what is in them
    penalty: float  # per metre of violation
    pressure: float  # per metre of a footprint's sides, or where land is free they would wander off


class Totals(NamedTuple):
    cost: float
    violation: float
    best_cost: float


@entry
def run_stage(data: ProblemData, chain: Chain, stage: Stage, tally: Totals) -> Totals:
    np.random.seed(stage.seed)
    now, trial, change, penalty = chain.now, chain.trial, chain.change, stage.penalty
    cost, violation, best_cost = tally
    body, known, old_pairs = 0, UNKNOWN, (0.0, 0.0)
    whole, all_pairs = False, (0.0, 0.0)  # once a move has priced every pair of a lone module, their sum is kept up
    for attempt in range(stage.moves):
        # A body gets a few moves in a row, so that what surrounds it need not be priced before each.
        body = body if attempt % STREAK else _any_body(data)
        move = chain.weighted_moves[below(len(chain.weighted_moves))]
        _propose(data, chain, move, data.bodies[body])
        measuring, on_site = attempt < len(chain.rises), Move.SLIDE <= move <= Move.PUSH
        temperature = stage.site_temperature if on_site or move == Move.SHUFFLE_FLOORS else stage.temperature
        allowance = -temperature * math.log(1 - np.random.random()) - stage.pressure * _growth(chain)

        before, after = own_terms(data, now, change), own_terms(data, trial, change)
        rise, more_violation = after[0] - before[0], after[1] - before[1]
        moved = _signature(change, on_site)
        if stage.pairs:
            everything = change.counts[0] == len(data.items) and not data.settings[0].on_site
            if everything and whole:
                before = all_pairs
            elif moved != known or moved == UNKNOWN:
                before = pair_terms(data, now, change, not on_site, math.inf, penalty)
                if moved != UNKNOWN:
                    known, old_pairs = moved, before
            else:
                before = old_pairs
            if everything:
                whole, all_pairs = True, before
            limit = math.inf if measuring else allowance - rise + before[0] + penalty * (before[1] - more_violation)
            after = pair_terms(data, trial, change, not on_site, limit, penalty)
            rise, more_violation = rise + after[0] - before[0], more_violation + after[1] - before[1]
        if measuring:
            chain.rises[attempt] = rise

        keep = rise + penalty * more_violation <= allowance
        carry_over(trial if keep else now, now if keep else trial, change)
        if move == Move.REPACK:
            _keep_or_undo(chain.packing, keep)
        if keep:
            cost, violation, known, old_pairs = cost + rise, violation + more_violation, moved, after
            all_pairs = all_pairs[0] + after[0] - before[0], all_pairs[1] + after[1] - before[1]
            if violation < LEGAL and cost < best_cost:
                best_cost = cost
                _copy(now, chain.best)
    return Totals(cost, violation, best_cost)


@inlined
def _any_body(data: ProblemData) -> int:
    body = below(len(data.bodies))
    while site_pins.is_pinned(data.bodies[body]) and chance(PASSED_OVER):
        body = below(len(data.bodies))
    return body


@kernel
def _propose(data: ProblemData, chain: Chain, move: int, body: Row) -> None:
    state, change = chain.trial, chain.change
    confined = not (data.modules[body.module].has_site_pins and move < Move.LIFT and chance(REFIT))
    if move >= Move.REPACK:
        if move == Move.REPACK:
            repack(data, state, change, chain.packing)
        unpack(data, state, change, chain.packing)
        if len(data.row_members):
            row_moves.line_up(data, chain.now, state, change, confined)
    elif move >= Move.SLIDE:
        _move_on_site(data, state, change, move, body.module)
    else:
        if move == Move.RELOCATE:
            slice_moves.relocate(data, state, change, chain.forces, body.module)
        elif move == Move.EXCHANGE_SLICES:
            slice_moves.exchange_slices(data, state, change, chain.forces, body.module)
        elif move >= Move.MOVE_EDGE:
            _move_module(data, state, change, move, body.module)
        elif move >= Move.SHOVE:
            _move_among_neighbours(data, chain, move, body)
        else:
            _move_item(data, state, change, move, body)
        item_moves.settle(data, state, change, confined)
        if len(data.row_members):
            row_moves.line_up(data, chain.now, state, change, confined)
        if not confined:
            module_moves.refit(data, chain.now, state, change, body.module)
        if data.settings[0].has_pose_rules:
            poses.copy_to_repeats(data, state, change)
    resized = Move.STRETCH <= move <= Move.RESHAPE and data.settings[0].on_site and chance(MAKE_ROOM)
    if resized or move == Move.PUSH:
        site_moves.push(data, state, change, body.module, resized)
    if data.settings[0].has_pose_rules:
        poses.hold(data, state, change, True)
    if data.settings[0].has_site_pins:
        site_pins.hold(data, state, change)
    refresh(data, state, change)


@kernel
def _move_item(data: ProblemData, state: State, change: Change, move: int, body: Row) -> None:
    if move == Move.SHIFT:
        item_moves.shift(data, state, change, body)
    elif move == Move.JUMP:
        item_moves.jump(data, state, change, body)
    elif move == Move.ABUT:
        item_moves.abut(data, state, change, body)
    elif move == Move.SWAP:
        item_moves.swap(data, state, change, body)
    elif move == Move.DRAG:
        item_moves.drag(data, state, change, body)
    elif move == Move.RUN:
        run_moves.move_run(data, state, change, body)
    elif move == Move.CHANGE_FLOOR:
        item_moves.change_floor(data, state, change, body)
    elif move == Move.LIFT:
        item_moves.lift(data, state, change, body)
    else:
        item_moves.turn(data, state, change, body)


@inlined
def _move_among_neighbours(data: ProblemData, chain: Chain, move: int, body: Row) -> None:
    if move == Move.SHOVE:
        neighbour_moves.shove(data, chain.now, chain.trial, chain.change, body)
    elif move == Move.INSERT:
        neighbour_moves.insert(data, chain.now, chain.trial, chain.change, body)
    else:
        neighbour_moves.exchange(data, chain.now, chain.trial, chain.change, body)


@kernel
def _move_module(data: ProblemData, state: State, change: Change, move: int, m: int) -> None:
    if move == Move.MOVE_EDGE:
        module_moves.move_edge(data, state, change, m)
    elif move == Move.STRETCH:
        module_moves.stretch(data, state, change, m)
    elif move == Move.RESHAPE:
        module_moves.reshape(data, state, change, m)
    elif move == Move.REFLECT:
        module_moves.reflect(data, state, change, m)
    elif move == Move.SHUFFLE_FLOORS:
        module_moves.shuffle_floors(data, state, change, m)
    else:
        module_moves.transpose(data, state, change, m)


@kernel
def _move_on_site(data: ProblemData, state: State, change: Change, move: int, m: int) -> None:
    if move == Move.SLIDE:
        site_moves.slide(data, state, change, m)
    elif move == Move.SPIN:
        site_moves.spin(data, state, change, m)
    elif move == Move.DOCK:
        site_moves.dock(data, state, change, m)
    elif move == Move.TRADE:
        site_moves.trade(data, state, change, m)
    elif move == Move.REVERSE:
        site_moves.reverse(data, state, change, m)
    elif move == Move.CONVOY:
        site_moves.convoy(data, state, change, m)
    elif move == Move.LEAP:
        site_moves.leap(data, state, change, m)


@inlined
def _signature(change: Change, on_site: bool) -> int:
    """The same for two changes only if they price the same pairs; `UNKNOWN` unless the items are consecutive."""
    if change.counts[1] != 1:
        return UNKNOWN
    first, last = len(change.items), -1
    for k in range(change.counts[0]):
        first, last = min(first, change.items[k]), max(last, change.items[k])
    return 2 * (first * len(change.items) + last) + on_site if last - first + 1 == change.counts[0] else UNKNOWN


@inlined
def _growth(chain: Chain) -> float:
    growth = 0.0
    for k in range(chain.change.counts[1]):
        old, new = chain.now.frames[chain.change.modules[k]], chain.trial.frames[chain.change.modules[k]]
        growth += new.side[0] + new.side[1] - old.side[0] - old.side[1]
    return growth


@inlined
def _keep_or_undo(packing: Packing, keep: bool) -> None:
    source, target = (packing.places, packing.kept) if keep else (packing.kept, packing.places)
    for block in range(len(packing.order)):
        target[0, block], target[1, block] = source[0, block], source[1, block]


@inlined
def _copy(source: State, target: State) -> None:
    for i in range(len(source.positions)):
        target.positions[i] = source.positions[i]
    for m in range(len(source.frames)):
        target.frames[m] = source.frames[m]
