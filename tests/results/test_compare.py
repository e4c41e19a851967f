import io
from dataclasses import replace

from pytest import approx
from results import maintained_sample, piped_sample, sample, site_sample, streets_sample
from results.sample import KOREAN, MARKUP, PATH
from rich.console import Console

from plotplan.layout.alignment import at_the_origin, moved
from plotplan.layout.layout import Placement, Pose
from plotplan.layout.pipework import price_pipework
from plotplan.plant.derive import module_alone
from plotplan.plant.schema import Plant
from plotplan.results.compare import compare, renderable


def shown(comparison):
    console = Console(file=io.StringIO(), width=160)
    console.print(renderable(comparison))
    return console.file.getvalue()


def test_a_run_equals_itself(tables):
    comparison = compare(tables, tables)
    assert (comparison.moves, comparison.unmoved, comparison.options, comparison.same_input) == ((), 5, {}, True)


def test_a_half_turn_is_a_move(maintained_tables):
    turned = maintained_sample.tables(maintained_sample.layout({"E-1": Placement(7, 12, 1)}))
    comparison = compare(maintained_tables, turned)
    assert [(move.id, move.on_site, move.turned) for move in comparison.moves] == [("E-1", 0, 2)]
    assert "180°" in shown(comparison)


def test_so_is_facing_elsewhere_when_a_module_turns_about_the_item(maintained_tables):
    comparison = compare(
        maintained_tables, maintained_sample.tables(maintained_sample.layout(pose=Pose(16, 16, 3, True)))
    )
    assert [(move.on_site, move.turned) for move in comparison.moves if move.id == "E-1"] == [(0, 0)]
    assert "with its module" in shown(comparison)


def test_what_moved_and_what_it_cost(tables):
    placed = sample.layout({"V-1": Placement(5, 5, 3, turns=1)}, Pose(24, 12, 1, True))
    other = sample.outcome(placed=placed, seed=4)
    comparison = compare(tables, sample.tables(other))
    assert [(move.id, move.on_site, move.in_module, move.floors, move.turned) for move in comparison.moves] == [
        ("V-1", 5, 5, (1, 3), True),
        (KOREAN, 2, 0, (1, 1), False),
        ("007", 2, 0, (2, 2), False),
    ]
    total = comparison.costs[-1]
    assert (total.a, total.b) == approx((sample.outcome().pricing.total, other.pricing.total))
    text = shown(comparison)
    assert all(part in text for part in (f"{total.b - total.a:+,.0f}", "3 items moved; 2 stayed", "seed: 0 → 4"))


def test_routed_costs_stand_beside_the_estimate(tables):
    routed = sample.tables(outcome := piped_sample.outcome())
    priced, comparison = price_pipework(outcome.plant, outcome.streets.pipework), compare(tables, routed)
    assert [(each.a, each.b) for each in comparison.routed] == [(None, approx(priced.cost))]
    assert [(each.a, each.b) for each in comparison.all_in if each.name == "racks"] == [(0, priced.rack_cost)]
    assert f"{priced.cost:,.0f}" in shown(comparison)
    assert "The routed cost of B leaves out 1 line without a route." in shown(comparison)
    assert "routed" not in shown(compare(tables, tables))


def test_the_all_in_cost_leads_where_there_are_streets(tables, streets_tables):
    outcome = streets_sample.outcome()
    fewer = sample.tables(replace(outcome, streets=outcome.streets._replace(roads=outcome.streets.roads[:3])))
    *parts, all_in = (comparison := compare(streets_tables, fewer)).all_in
    assert (all_in.a, all_in.b - all_in.a) == approx((sum(part.a for part in parts), -(87 * 90 + 500)))
    assert shown(comparison).index("all in") < shown(comparison).index("total")
    assert compare(tables, tables).all_in == ()


def test_on_different_grids_moves_are_measured_in_the_survey():
    site = site_sample.DOCUMENT["site"] | {"grid": {"angle": 90}}
    plant = Plant.model_validate(site_sample.DOCUMENT | {"site": site})
    from_the_corner = site_sample.layout(3 - site_sample.EAST, 4 - site_sample.NORTH)
    gridded = sample.tables(sample.outcome(plant, moved(from_the_corner, Pose(turns=3))))
    comparison = compare(sample.tables(site_sample.outcome()), gridded)
    assert [move.on_site for move in comparison.moves] == approx([5] * 5)
    assert "measured in the survey" in shown(comparison)


def test_a_mirrored_and_turned_site_is_lined_up(tables):
    placed = at_the_origin(moved(sample.layout({"V-1": Placement(5, 5, 3, turns=1)}), Pose(0, 0, 1, True)))
    comparison = compare(tables, sample.tables(sample.outcome(placed=placed)))
    assert [(move.id, move.on_site) for move in comparison.moves] == [("V-1", approx(5))]
    assert "Site B is mirrored and turned 90° to line it up with A." in shown(comparison)


def test_a_site_in_the_users_coordinates_is_never_lined_up():
    before, after = (sample.tables(site_sample.outcome(site_sample.layout(*shift))) for shift in ((0, 0), (3, 4)))
    comparison = compare(before, after)
    assert (comparison.alignment, [move.on_site for move in comparison.moves]) == (Pose(), approx([5] * 5))
    assert "line it up" not in shown(comparison)


def test_different_plants_compare_without_mixing_currencies(tables):
    plant = module_alone(sample.PLANT, "main").replace(currency="KRW")
    comparison = compare(tables, sample.tables(sample.outcome(plant, {"main": sample.layout()["main"]})))
    assert (comparison.removed, comparison.added, comparison.same_input) == ((KOREAN, "007"), (), False)
    assert [scope.name for scope in comparison.scopes if scope.b is None] == [PATH]
    assert "B − A" not in shown(comparison)


def test_names_stay_text_in_the_terminal(tables):
    text = shown(compare(tables, sample.tables(sample.outcome(sample.PLANT.replace(name="\x1b[2Jwiped")))))
    assert MARKUP in text and PATH in text and "wiped" in text and "\x1b" not in text
