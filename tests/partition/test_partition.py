import pytest
from plants import NO_HURRY, example, item, line, plant_of

from plotplan.errors import InputError
from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.plant.derive import relabelled
from plotplan.stages import partition, screen, warm_up

C3MR = example("c3mr")
UNLABELLED = relabelled(C3MR, dict.fromkeys(C3MR.items))


def modules_of(plant, **settings):
    options = Options(**{"time_limit": NO_HURRY, "work_limit": 1} | settings)
    warm_up(options)
    with Workers(2) as workers:
        parted = partition(plant, Context(options, workers))
    assert all(item.module for item in parted.equipment)
    return {name: {item.id for item in items} for name, items in parted.members.items()}


def train(prefix, size):
    tags = [f"{prefix}{k}" for k in range(size)]
    return [item(tag, module=None, cost=k) for k, tag in enumerate(tags)], [
        line(tag, tags[k - 1]) for k, tag in enumerate(tags)
    ]


def test_labels_are_kept():
    assert {name: len(ids) for name, ids in modules_of(C3MR).items()} == {
        "c3-compression": 8,
        "precooling": 7,
        "mr-mche": 9,
    }


@pytest.mark.parametrize("count", [1, 2, 3, 5, 22])
def test_the_number_of_modules_is_honoured_and_stacks_stay_whole(count):
    modules = modules_of(C3MR, modules=count)
    assert len(modules) == count
    assert all(any(set(stack) <= ids for ids in modules.values()) for stack in C3MR.stacks)


def test_more_modules_than_groups_are_refused():
    with pytest.raises(InputError, match="only 22"):
        screen(C3MR, Options(modules=23))


@pytest.mark.parametrize("size", [4, 8, 12])
def test_modules_keep_to_their_size(size):
    assert max(map(len, modules_of(UNLABELLED, module_size=size).values())) <= size


def test_quick_layouts_choose_the_same_modules_every_time():
    assert modules_of(UNLABELLED, work_limit=600) == modules_of(UNLABELLED, work_limit=600, seed=1)


def test_the_cheap_line_is_cut_and_modules_are_named_after_their_dearest_item():
    (a, ring_a), (b, ring_b) = train("A", 7), train("B", 7)
    plant = plant_of(*a, *b, connections=[*ring_a, *ring_b, line("A0", "B0", 1)])
    assert modules_of(plant) == {f"{p}6-module": {f"{p}{k}" for k in range(7)} for p in "AB"}


def test_separate_trains_stay_apart_and_loose_items_find_a_home():
    (a, ring_a), (b, ring_b) = train("A", 6), train("B", 6)
    modules = modules_of(plant_of(*a, *b, item("X", module=None), item("Y", module=None), connections=ring_a + ring_b))
    assert sorted(sorted({tag[0] for tag in ids} - set("XY")) for ids in modules.values()) == [["A"], ["B"]]


def test_unlabelled_items_join_labelled_groups_which_never_merge():
    labels = dict.fromkeys(C3MR.items) | {"K-101": "propane", "V-101": "propane", "E-101": "coolers", "E-303": "cold"}
    modules = modules_of(relabelled(C3MR, labels))
    assert {"K-101", "V-101", "L-101"} <= modules["propane"]
    assert "E-101" in modules["coolers"]
    assert "E-303" in modules["cold"]
    assert len(modules["cold"]) > 1


def test_items_pinned_in_one_frame_stay_together():
    items, ring = train("A", 8)
    items[0]["at"], items[4]["at"] = {"x": 1, "y": 1}, {"x": 9, "y": 1}
    assert any({"A0", "A4"} <= ids for ids in modules_of(plant_of(*items, connections=ring), module_size=3).values())


def test_modules_shrink_until_they_fit_their_plot():
    items = item("A", 8, 8, module=None), item("B", 8, 8, module=None)
    plant = plant_of(*items, structure={"max_length": 10, "max_width": 10}, connections=[line("A", "B")])
    assert len(modules_of(plant)) == 2


def test_an_unlabelled_item_is_judged_by_the_module_that_it_joins():
    taller = {"m": {"structure": {"floors": 2}}}
    plant = plant_of(item("A"), item("B", module=None), modules=taller, stacks=[["A", "B"]])
    screen(plant, Options())
    assert modules_of(plant) == {"m": {"A", "B"}}


def test_items_that_spacing_holds_far_apart_are_not_joined():
    buildings = [item(tag, 20, 10, module=None, type="building") for tag in ("CR", "SS")]
    bullets = [item(f"V{k}", 30, 4, module=None, type="bullet") for k in range(3)]
    keys = {"prices": {"land": 100}, "connections": [line("V0", "V1"), line("V1", "V2"), line("V0", "SS", 1)]}
    assert len(modules_of(plant_of(*buildings, *bullets, **keys))) == 1
    apart = plant_of(*buildings, *bullets, spacing=[{"between": ["building", "bullet"], "gap": 75}], **keys)
    assert sorted(map(sorted, modules_of(apart).values())) == [["CR", "SS"], ["V0", "V1", "V2"]]


@pytest.mark.parametrize(
    ("own", "keys"),
    [
        ({"side_by_side": True}, {}),
        ({}, {"rows": [["PA", "PB"]]}),
        ({}, {"near": [{"keep": "PA", "of": "PB", "within": 3}]}),
    ],
    ids=["side_by_side", "rows", "near"],
)
def test_a_row_stays_in_one_module_and_so_do_items_nearer_than_modules_can_be(own, keys):
    items = [item(tag, module=None) for tag in ("PB", "V", "W")] + [item("PA", module=None, **own)]
    lines = [line("PA", "V"), line("PB", "W")]
    plant = plant_of(*items, connections=lines, site={"module_gap": 5}, **keys)
    assert {"PA", "PB"} in modules_of(plant, module_size=2).values()


def test_an_item_that_must_stand_high_does_not_put_decks_over_those_with_open_sky():
    bullet, cooler = item("V", 30, 4, module=None, floors=[1], open_above=True), item("AC", module=None, floors=[2])
    keys = {"structure": {"floors": 2, "floors_built": "used"}, "connections": [line("AC", "V")]}
    assert [len(modules_of(plant_of(bullet, cooler, prices={"floor_area": price}, **keys))) for price in (0, 500)] == [
        1,
        2,
    ]


def test_a_pump_stays_with_the_vessel_that_it_draws_from():
    items = [item(tag, module=None) for tag in ("V", "P", "T")]
    for suction, together in (({}, {"P", "T"}), ({"to_side": "front"}, {"V", "P"})):
        plant = plant_of(*items, connections=[line("V", "P", **suction), line("P", "T", 30)], site={"module_gap": 5})
        assert together in modules_of(plant, module_size=2, work_limit=0.1).values()
