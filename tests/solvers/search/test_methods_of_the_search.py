"""Each method of the search, on a module that is made for it and whose optimum is plain."""

import itertools
import random

import numpy as np
import pytest
from plants import AMPLE, attempt_with, item, line, plant_of, random_plant

from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.pricing import reprice
from plotplan.solvers.compiled.state import layout_of, state_of
from plotplan.solvers.search import assignment, skyline
from plotplan.solvers.search.anneal import Annealer, AnnealParams
from plotplan.solvers.search.grids import best_grid
from plotplan.solvers.search.jobs import by_skyline, by_tabu_search
from plotplan.solvers.search.metropolis import Move


def grid_of(plant):
    problem = build_problem(plant)
    return problem, state_of(problem, best_grid(problem, AMPLE).layout)


@pytest.mark.seeds(5)
def test_tabu_search_finds_the_best_of_all_assignments_with_dear_lifts(seed):
    draw, tags = random.Random(seed), "ABCDEF"
    lines = [
        line(*draw.sample(tags, 2), draw.randrange(1, 9), rise_cost=draw.randrange(20), fall_cost=draw.randrange(5))
        for _ in range(12)
    ]
    structure = {"floors": 2, "max_length": 3, "max_width": 1}
    plant = plant_of(*(item(tag, 1, 1) for tag in tags), structure=structure, connections=lines)
    problem, start = grid_of(plant)

    def cost(order):
        return price(plant, layout_of(problem, start._replace(positions=start.positions[list(order)]))).total

    found = assignment.reassigned(problem, start, seed, AMPLE, 1e-3)
    assert price(plant, layout_of(problem, found)).total == pytest.approx(
        min(map(cost, itertools.permutations(range(6))))
    )


def test_tabu_search_untangles_a_mesh_and_leaves_a_pin_alone():
    cells = [item(f"{x}{y}", 1, 1) for x in range(5) for y in range(4)]
    cells[0] = item("00", 1, 1, at={"x": 0.5, "y": 0.5})
    mesh = [line(f"{x}{y}", f"{x + 1}{y}", 1) for x in range(4) for y in range(4)]
    mesh += [line(f"{x}{y}", f"{x}{y + 1}", 1) for x in range(5) for y in range(3)]
    cells[1:] = random.Random(0).sample(cells[1:], 19)
    plant = plant_of(*cells, structure={"max_length": 5, "max_width": 4}, connections=mesh)
    problem, start = grid_of(plant)
    found = by_tabu_search(problem, start, 0, 0.05, AMPLE)
    assert (found.cost, audit(plant, found.candidate.layout)) == (pytest.approx(len(mesh)), [])


@pytest.mark.parametrize("gap", [0, 1])
def test_the_skyline_puts_a_cut_up_rectangle_together_again(gap):
    draw, pieces = random.Random(1), [(30, 20)]
    while len(pieces) < 12:
        long, short = sorted(pieces.pop(pieces.index(max(pieces, key=max))), reverse=True)
        pieces += [(cut := draw.randrange(3, long - 2), short), (long - cut, short)]
    items = [item(f"U{k}", length - gap, width - gap) for k, (length, width) in enumerate(pieces)]
    plant = plant_of(*items, structure={"min_gap": gap, "edge_margin": gap / 2}, prices={"land": 1})
    found = by_skyline(build_problem(plant), None, 0, 0.2, AMPLE)
    assert (found.cost, audit(plant, found.candidate.layout)) == (pytest.approx(600), [])


def test_neither_is_tried_where_hazards_want_room():
    calm = [item(f"U{k}", 2, 2, cost=9) for k in range(6)]
    hazardous = [*calm[1:], item("U0", 2, 2, exposure_radius=9, damage_factor=1)]
    for items, expected in ((calm, True), (hazardous, False)):
        problem = build_problem(plant_of(*items, prices={"land": 1}, connections=[line("U0", "U1", 1)]))
        assert assignment.applies(problem) == skyline.applies(problem) == expected


@pytest.mark.parametrize("move", [Move.RELOCATE, Move.EXCHANGE_SLICES])
@pytest.mark.parametrize(("value", "apart"), [(1000, 30), (1, 2)])
def test_a_move_of_slices_spaces_a_hazard_out_just_as_far_as_it_pays(move, value, apart):
    hazard = item("A", 2, 2, exposure_radius=30, damage_factor=1)
    plant = plant_of(hazard, item("B", 2, 2, cost=value), structure={"max_width": 2}, prices={"land": 1})
    problem, start = grid_of(plant)
    start.positions["at"], start.frames["side"] = [(1, 1), (11, 1)], (12, 2)
    annealer = Annealer(problem, AnnealParams("slide", 1, start=start))
    annealer.chain = annealer.chain._replace(weighted_moves=np.array([move]))
    annealer.run(100, penalty=1e6)
    assert np.ptp(annealer.chain.now.positions["at"][:, 0]) == pytest.approx(apart, abs=0.05)
    assert reprice(annealer.data, annealer.chain.now, annealer.chain.change)[1] == pytest.approx(0)


def test_a_layout_is_found_far_from_the_near_miss_that_draws_every_anneal():
    """To balance the module, a heavy stack must pass a pinned item, and the footprint more than double."""
    assert attempt_with("search", random_plant(797, items=3)).best
