"""The inner loop: propose a move, price what it changes, keep it or undo it."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.change import carry_over, refresh
from plotplan.solvers.compiled.costs import LEGAL, own_terms, pair_terms
from plotplan.solvers.compiled.jit import entry, expanded, inlined
from plotplan.solvers.compiled.references import by_reference
from plotplan.solvers.compiled.state import Change, Records, Row, State, Tables
from plotplan.solvers.rules import poses
from plotplan.solvers.search import item_moves, module_moves, run_moves, site_moves
from plotplan.solvers.search.chance import below, chance
from plotplan.solvers.search.packing import Packing, repack, unpack

STREAK = 6
UNKNOWN = -1
MAKE_ROOM = 0.3  # share of the changes to a footprint that push its neighbours along


class Move(IntEnum):
    """Of items, of a module, on the site, and of a packing, in that order."""

    SHIFT = 0
    JUMP = 1
    ABUT = 2
    SWAP = 3
    DRAG = 4
    RUN = 5
    CHANGE_FLOOR = 6
    LIFT = 7
    TURN = 8
    MOVE_EDGE = 9
    STRETCH = 10
    RESHAPE = 11
    REFLECT = 12
    SHUFFLE_FLOORS = 13
    TRANSPOSE = 14
    SLIDE = 15
    SPIN = 16
    DOCK = 17
    TRADE = 18
    REVERSE = 19
    CONVOY = 20
    LEAP = 21
    PUSH = 22
    REPACK = 23
    UNPACK = 24


@by_reference
class Chain(NamedTuple):
    now: State
    trial: State  # equal to `now` between moves
    best: State  # the cheapest legal one so far
    change: Change
    packing: Packing
    menu: Records  # moves, each repeated in proportion to how often it is tried
    rises: Records  # the latest moves' changes in cost; empty unless temperatures are being measured


class Stage(NamedTuple):
    moves: int
    seed: int
    pairs: bool  # false if neither exposure nor gaps can change
    temperature: float
    site_temperature: float  # modules still move freely at a heat that would melt what is in them
    penalty: float  # per metre of breach
    pressure: float  # per metre of a footprint's sides, or where land is free they would wander off


class Tally(NamedTuple):
    cost: float
    breach: float
    best_cost: float


@entry
def run_stage(tables: Tables, chain: Chain, stage: Stage, tally: Tally) -> Tally:
    np.random.seed(stage.seed)
    now, trial, change, penalty = chain.now, chain.trial, chain.change, stage.penalty
    cost, breach, best_cost = tally
    body, known, old_pairs = 0, UNKNOWN, (0.0, 0.0)
    for attempt in range(stage.moves):
        # A body gets a few moves in a row, so that what surrounds it need not be priced before each.
        body = body if attempt % STREAK else below(len(tables.bodies))
        move = chain.menu[below(len(chain.menu))]
        _propose(tables, chain, move, tables.bodies[body])
        measuring, on_site = attempt < len(chain.rises), Move.SLIDE <= move <= Move.PUSH
        temperature = stage.site_temperature if on_site or move == Move.SHUFFLE_FLOORS else stage.temperature
        allowance = -temperature * math.log(1 - np.random.random()) - stage.pressure * _growth(chain)

        before, after = own_terms(tables, now, change), own_terms(tables, trial, change)
        rise, more_breach = after[0] - before[0], after[1] - before[1]
        moved = _signature(change, on_site)
        if stage.pairs:
            if moved != known or moved == UNKNOWN:
                before = pair_terms(tables, now, change, not on_site, math.inf, penalty)
                if moved != UNKNOWN:
                    known, old_pairs = moved, before
            else:
                before = old_pairs
            limit = math.inf if measuring else allowance - rise + before[0] + penalty * (before[1] - more_breach)
            after = pair_terms(tables, trial, change, not on_site, limit, penalty)
            rise, more_breach = rise + after[0] - before[0], more_breach + after[1] - before[1]
        if measuring:
            chain.rises[attempt] = rise

        keep = rise + penalty * more_breach <= allowance
        carry_over(trial if keep else now, now if keep else trial, change)
        if move == Move.REPACK:
            _keep_or_undo(chain.packing, keep)
        if keep:
            cost, breach, known, old_pairs = cost + rise, breach + more_breach, moved, after
            if breach < LEGAL and cost < best_cost:
                best_cost = cost
                _copy(now, chain.best)
    return Tally(cost, breach, best_cost)


@expanded
def _propose(tables: Tables, chain: Chain, move: int, body: Row) -> None:
    state, change = chain.trial, chain.change
    if move >= Move.REPACK:
        if move == Move.REPACK:
            repack(tables, state, change, chain.packing)
        unpack(tables, state, change, chain.packing)
    elif move >= Move.SLIDE:
        _move_on_site(tables, state, change, move, body.module)
    else:
        if move >= Move.MOVE_EDGE:
            _move_module(tables, state, change, move, body.module)
        else:
            _move_item(tables, state, change, move, body)
        item_moves.settle(tables, state, change)
        if tables.terms[0].posed:
            poses.repeat(tables, state, change)
    resized = Move.STRETCH <= move <= Move.RESHAPE and tables.terms[0].on_site and chance(MAKE_ROOM)
    if resized or move == Move.PUSH:
        site_moves.push(tables, state, change, body.module, resized)
    if tables.terms[0].posed:
        poses.hold(tables, state, change, True)
    refresh(tables, state, change)


@expanded
def _move_item(tables: Tables, state: State, change: Change, move: int, body: Row) -> None:
    if move == Move.SHIFT:
        item_moves.shift(tables, state, change, body)
    elif move == Move.JUMP:
        item_moves.jump(tables, state, change, body)
    elif move == Move.ABUT:
        item_moves.abut(tables, state, change, body)
    elif move == Move.SWAP:
        item_moves.swap(tables, state, change, body)
    elif move == Move.DRAG:
        item_moves.drag(tables, state, change, body)
    elif move == Move.RUN:
        run_moves.move_run(tables, state, change, body)
    elif move == Move.CHANGE_FLOOR:
        item_moves.change_floor(tables, state, change, body)
    elif move == Move.LIFT:
        item_moves.lift(tables, state, change, body)
    else:
        item_moves.turn(tables, state, change, body)


@expanded
def _move_module(tables: Tables, state: State, change: Change, move: int, m: int) -> None:
    if move == Move.MOVE_EDGE:
        module_moves.move_edge(tables, state, change, m)
    elif move == Move.STRETCH:
        module_moves.stretch(tables, state, change, m)
    elif move == Move.RESHAPE:
        module_moves.reshape(tables, state, change, m)
    elif move == Move.REFLECT:
        module_moves.reflect(tables, state, change, m)
    elif move == Move.SHUFFLE_FLOORS:
        module_moves.shuffle_floors(tables, state, change, m)
    else:
        module_moves.transpose(tables, state, change, m)


@expanded
def _move_on_site(tables: Tables, state: State, change: Change, move: int, m: int) -> None:
    if move == Move.SLIDE:
        site_moves.slide(tables, state, change, m)
    elif move == Move.SPIN:
        site_moves.spin(tables, state, change, m)
    elif move == Move.DOCK:
        site_moves.dock(tables, state, change, m)
    elif move == Move.TRADE:
        site_moves.trade(tables, state, change, m)
    elif move == Move.REVERSE:
        site_moves.reverse(tables, state, change, m)
    elif move == Move.CONVOY:
        site_moves.convoy(tables, state, change, m)
    elif move == Move.LEAP:
        site_moves.leap(tables, state, change, m)


@inlined
def _signature(change: Change, on_site: bool) -> int:
    """The same for two changes only if they price the same pairs; `UNKNOWN` unless the parts are consecutive."""
    if change.counts[1] != 1:
        return UNKNOWN
    first, last = len(change.parts), -1
    for k in range(change.counts[0]):
        first, last = min(first, change.parts[k]), max(last, change.parts[k])
    return 2 * (first * len(change.parts) + last) + on_site if last - first + 1 == change.counts[0] else UNKNOWN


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
    for i in range(len(source.spots)):
        target.spots[i] = source.spots[i]
    for m in range(len(source.frames)):
        target.frames[m] = source.frames[m]
