"""The inner loop: propose a move, price what it changes, keep it or undo it."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from plotplan.solvers.compiled.change import carry_over, refresh
from plotplan.solvers.compiled.costs import own_terms, pair_terms
from plotplan.solvers.compiled.jit import entry, inlined
from plotplan.solvers.compiled.state import Change, Records, State, Tables
from plotplan.solvers.search import item_moves, module_moves, site_moves
from plotplan.solvers.search.chance import below
from plotplan.solvers.search.packing import Packing, repack, unpack

LEGAL = 1e-6  # metres of breach that count as none


class Move(IntEnum):
    SHIFT = 0
    JUMP = 1
    ABUT = 2
    SWAP = 3
    DRAG = 4
    CHANGE_FLOOR = 5
    TURN = 6
    MOVE_EDGE = 7
    STRETCH = 8
    RESHAPE = 9
    REFLECT = 10
    SHUFFLE_FLOORS = 11
    TRANSPOSE = 12
    SLIDE = 13
    SPIN = 14
    DOCK = 15
    TRADE = 16
    REPACK = 17
    UNPACK = 18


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
    temperature: float
    penalty: float  # per metre of breach
    seed: int
    pairs: bool  # false if neither exposure nor gaps can change


class Tally(NamedTuple):
    cost: float
    breach: float
    best_cost: float


@entry
def run_stage(tables: Tables, chain: Chain, stage: Stage, tally: Tally) -> Tally:
    np.random.seed(stage.seed)
    now, trial, change, penalty = chain.now, chain.trial, chain.change, stage.penalty
    cost, breach, best_cost = tally
    for attempt in range(stage.moves):
        move = chain.menu[below(len(chain.menu))]
        _propose(tables, chain, move)
        measuring = attempt < len(chain.rises)
        within = move < Move.SLIDE or len(tables.modules) == 1
        allowance = -stage.temperature * math.log(1 - np.random.random())

        (old_cost, old_breach), (new_cost, new_breach) = (
            own_terms(tables, now, change),
            own_terms(tables, trial, change),
        )
        rise, more_breach = new_cost - old_cost, new_breach - old_breach
        if stage.pairs:
            old_cost, old_breach = pair_terms(tables, now, change, within, math.inf, penalty)
            limit = allowance - rise + old_cost + penalty * (old_breach - more_breach)
            new_cost, new_breach = pair_terms(tables, trial, change, within, math.inf if measuring else limit, penalty)
            rise, more_breach = rise + new_cost - old_cost, more_breach + new_breach - old_breach
        if measuring:
            chain.rises[attempt] = rise

        keep = rise + penalty * more_breach <= allowance
        carry_over(trial if keep else now, now if keep else trial, change)
        if move == Move.REPACK:
            _keep_or_undo(chain.packing, keep)
        if keep:
            cost, breach = cost + rise, breach + more_breach
            if breach < LEGAL and cost < best_cost:
                best_cost = cost
                _copy(now, chain.best)
    return Tally(cost, breach, best_cost)


@inlined
def _propose(tables: Tables, chain: Chain, move: int) -> None:
    state, change = chain.trial, chain.change
    body = tables.bodies[below(len(tables.bodies))]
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
    refresh(tables, state, change)


@inlined
def _move_item(tables: Tables, state: State, change: Change, move: int, body: Records) -> None:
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
    elif move == Move.CHANGE_FLOOR:
        item_moves.change_floor(tables, state, change, body)
    else:
        item_moves.turn(tables, state, change, body)


@inlined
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


@inlined
def _move_on_site(tables: Tables, state: State, change: Change, move: int, m: int) -> None:
    if move == Move.SLIDE:
        site_moves.slide(tables, state, change, m)
    elif move == Move.SPIN:
        site_moves.spin(tables, state, change, m)
    elif move == Move.DOCK:
        site_moves.dock(tables, state, change, m)
    else:
        site_moves.trade(tables, state, change, m)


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
