"""No row of the master cuts off a legal layout, and no symmetry an optimum."""

import random

import pytest
from masters import BEYOND, enumerated, least_in, plain_master
from plants import AMPLE, item, line, plant_of, random_plant

from plotplan.plant.records.equipment import Pin
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.pricing import reprice
from plotplan.solvers.compiled.state import data_of, no_change, state_of
from plotplan.solvers.outer_approximation.limits import limits_of
from plotplan.solvers.outer_approximation.master import formulate
from plotplan.solvers.outer_approximation.symmetry import break_symmetry
from plotplan.solvers.search.anneal import AnnealParams, anneal
from plotplan.solvers.trivial_bound import trivial_bound

PINNED = item("P", 3, at={"x": 5, "y": 5})  # so that no mirror image is left to rule out


def check_price(problem, candidate):
    """With the layout fixed, cuts raise the master's price to the true one, and no further."""
    state, cuts = state_of(problem, candidate.layout), ()
    reprice(data_of(problem), state, no_change(problem))
    for _ in range(4):
        v = plain_master(problem, candidate.cost + 1e-3, cuts)
        for i, (row, position) in enumerate(zip(problem.items, state.positions, strict=True)):
            v.require("fixed", v.turned[i] == int(position["turned"]), v.floor(i) == int(position["floor"]))
            for axis in (0, 1):
                v.require("fixed", v.at[row.body][axis] == float(position["at"][axis]))
                v.require("fixed", v.side[axis] == float(state.frames["side"][0][axis]))
        bound, lacking = least_in(v)
        assert trivial_bound(problem) <= candidate.cost * (1 + 1e-9) >= bound
        if not lacking:
            break
        cuts += tuple(lacking)
    assert bound == pytest.approx(candidate.cost, rel=1e-5)


def test_the_master_prices_what_the_search_finds_as_the_independent_pricing_does():
    problems = [build_problem(random_plant(seed)) for seed in range(25)]
    found = [(problem, each) for problem in problems if (each := anneal(problem, AnnealParams("slide", 20_000), AMPLE))]
    assert len(found) > 15
    for problem, candidate in found:
        check_price(problem, candidate)


@pytest.mark.parametrize("structure", [{}, {"min_gap": 1, "edge_margin": 0.5}, {"floors": 2, "floors_built": "used"}])
@pytest.mark.parametrize("distance", ["rectilinear", "euclidean"])
def test_and_enumerated_layouts_in_which_every_cut_is_tight(structure, distance):
    """Hazards ask for every distance, and the grid packs items against each other and the edges."""
    fire = {"exposure_radius": 9, "damage_factor": 0.5, "cost": 100}
    plant = plant_of(
        *(item(tag, module="m0", **fire) for tag in "ABC"),
        structure=structure,
        prices={"land": 4, "floor_area": 1},
        risk={"distance": distance, "plateau": 3},
        connections=[line("A", "B", 5), line("B", "C", 20)],
    )
    first, pitch = 1 + structure.get("edge_margin", 0), 2 + structure.get("min_gap", 0)
    legal = enumerated(plant, [first + k * pitch for k in range(2 if "floors" in structure else 3)])
    in_a_row = min(legal, key=lambda each: (each.layout["m0"].width, each.layout["m0"].length))
    for candidate in [legal[0], in_a_row, *random.Random(0).sample(legal, 3)]:
        check_price(build_problem(plant), candidate)


def test_only_items_that_nothing_tells_apart_are_put_in_order():
    repeats = [item("A"), item("B"), item("C", cost=1), PINNED]
    assert break_symmetry(build_problem(plant_of(*repeats))).ordered == ((0, 1, 0),)
    assert break_symmetry(build_problem(plant_of(*repeats, connections=[line("A", "P")]))).ordered == ()


@pytest.mark.parametrize(("price", "ordered"), [(10, ((0, 2, 0),)), (11, ())])
def test_of_like_groups_only_one_member_is_put_in_order(price, ordered):
    items = item("A1"), item("B1", 4), item("A2"), item("B2", 4), PINNED
    lines = [line("A1", "B1", 10), line("A2", "B2", price), line("A1", "P"), line("A2", "P")]
    assert break_symmetry(build_problem(plant_of(*items, connections=lines))).ordered == ordered


def test_items_that_only_look_alike_from_nearby_are_not():
    """Every item has two lines, but one ring has three items and the other four."""
    rings = ["ABC", "DEFG"]
    lines = [line(a, b) for ring in rings for a, b in zip(ring, ring[1:] + ring[0], strict=True)]
    plant = plant_of(*map(item, "".join(rings)), PINNED, connections=lines)
    ordered = break_symmetry(build_problem(plant)).ordered
    assert ordered
    assert all((a < 3) == (b < 3) for a, b, _ in ordered)


def like_trains(seed):
    """Two of them, perhaps on a header, under random rules."""
    draw, rules = random.Random(seed), random_plant(seed, items=3)
    kinds = [each.replace(at=Pin(), floors=None) for each in rules.equipment]
    items = [kind.replace(id=f"{kind.id}{train}") for train in "ab" for kind in kinds[:2]]
    lines = [line(f"U0{train}", f"U1{train}", 20, rise_cost=30) for train in "ab"]
    if draw.random() < 0.5:
        items.append(kinds[2])
        lines += [line("U2", f"U0{train}", 5) for train in "ab"]
    keys = {"structure": rules.structure.replace(free_area=(), max_length=None).model_dump(), "prices": rules.prices}
    return build_problem(plant_of(*draw.sample(items, len(items)), connections=lines, **keys))


def test_the_like_trains_of_the_default_seeds_all_have_layouts():
    """Or the test of symmetry would compare nothing."""
    assert all(anneal(like_trains(seed), AnnealParams("slide", 20_000), AMPLE) for seed in range(12))


@pytest.mark.seeds(12)
def test_symmetry_loses_no_optimum(seed):
    problem = like_trains(seed)
    symmetry = break_symmetry(problem)
    assert symmetry.ordered
    found = anneal(problem, AnnealParams("slide", 20_000), AMPLE)  # a few of these plants have no layout
    cutoff = 1.05 * found.cost if found else BEYOND
    whole, _ = least_in(plain_master(problem, cutoff), 10**6)
    item, _ = least_in(formulate(problem, limits_of(problem, cutoff, symmetry.lengthwise), symmetry), 10**6)
    assert item == pytest.approx(whole, rel=1e-3, abs=2e-3)  # their areas are approximated differently
    assert (whole < BEYOND) == bool(found)
