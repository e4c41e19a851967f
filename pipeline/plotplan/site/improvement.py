"""Moves items and modules together, so that each module is laid out knowing its neighbours' hazards and pipes."""

from plotplan.execution.context import Context
from plotplan.layout.layout import Layout
from plotplan.plant.schema import Plant
from plotplan.site.draft import Draft
from plotplan.site.rounds import Rounds
from plotplan.site.rows import in_even_rows, least_depth, row_counts
from plotplan.solvers.search.anneal import Recipe

MOVES_PER_ITEM = 20_000
WORTHWHILE = 2e-4  # the share of the cost that a round must save
FIRST_HEAT, REHEATS, MELTS = 0.05, (0.06, 0.015), (1.0, 0.2)  # a legal layout is only warmed, so that it keeps its form
FIRST_SHARE, ROUND_SHARE = 0.4, 0.6  # of the time that is left
LAST_ROUND = 0.1  # with less of the time limit left, one round takes it all
PATIENCE = 3  # rounds that saved less, after which it stops


def improve(plant: Plant, draft: Draft, context: Context) -> Draft:
    if len(draft.layout) == 1:
        return draft
    rounds, moves = Rounds(plant, context), MOVES_PER_ITEM * len(plant.equipment)
    rounds.offer(draft.layout)
    # Modules of one depth waste no land in a row. That seldom comes about by itself, so it is tried from the start.
    counts = row_counts(plant, draft.layout)
    even = [in_even_rows(plant, draft.layout, count, least_depth(plant)) for count in (counts[0], *counts[:2])]
    rounds.play([_recipe(start, moves, FIRST_HEAT) for start in (draft.layout, *even)], FIRST_SHARE)

    idle_rounds = 0
    while idle_rounds < PATIENCE and rounds.attempt.fair_seconds():
        before, start = rounds.attempt.cost, rounds.best or draft.layout
        heats = REHEATS if rounds.best else MELTS
        last = rounds.attempt.remaining() < LAST_ROUND * context.options.time_limit
        rounds.play([_recipe(start, 2 * moves, heat) for heat in heats], share=1 if last else ROUND_SHARE)
        idle_rounds = 0 if rounds.attempt.cost < before * (1 - WORTHWHILE) else idle_rounds + 1
    return Draft(rounds.best or draft.layout, draft.assembled_cost, (*draft.steps, *rounds.steps))


def _recipe(start: Layout, moves: int, heat: float) -> Recipe:
    return Recipe("slide", moves, heat=(heat, 0.001), site_heat=(2 * heat, 0.005), penalty=(0.5, 3), start=start)
