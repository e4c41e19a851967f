import math
from dataclasses import replace

import pytest
from pytest import approx
from results import sample, site_sample
from results.sample import MARKUP
from results.site_sample import DOCUMENT, EAST, FENCE, NORTH, PLANT

from plotplan.layout.audit import audit
from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render
from plotplan_flows.console import summaries


def kilopascals(metres):
    """Kinney and Graham's, for 30 kg of TNT on the ground."""
    z = metres / 30 ** (1 / 3)
    return 101.325 * 1616 * (1 + (z / 4.5) ** 2) / math.prod(math.hypot(1, z / k) for k in (0.048, 0.32, 1.35))


def columns(table, *names):
    return [tuple(row[name] for name in names) for row in table.to_pylist()]


def test_the_sample_is_legal():
    assert audit(PLANT, site_sample.layout()) == []


def test_the_site_is_stored_in_the_users_coordinates(site_tables):
    assert columns(site_tables["boundary"], "site_x_m", "site_y_m") == FENCE
    box = "site_x_m", "site_y_m", "site_length_m", "site_width_m"
    features = columns(site_tables["features"], "id", *box, "height_m", "clearance_m", "crossable")
    assert features[2:4] == [
        (MARKUP, EAST, NORTH + 50, 0, 0, 0, 0, False),
        ("tank", EAST + 90, NORTH + 20, 20, 20, 12, 5, False),
    ]
    assert columns(site_tables["runs"], "anchored", "setback_m", "wind_from_degrees") == [(True, 10, 270)]


def test_a_plant_on_open_ground_has_none_of_it(tables):
    assert [len(tables[name]) for name in ("features", "boundary", "overpressures", "contours")] == [0] * 4
    assert columns(tables["runs"], "anchored", "setback_m", "wind_from_degrees") == [(False, None, None)]


def test_modules_tell_their_weight_and_original(site_tables):
    modules = columns(site_tables["modules"], "module", "weight_kg", "max_weight_kg", "same_as")
    assert modules == [("A", 32_000, 40_000, None), ("B", 32_000, 40_000, "A"), ("control", None, 40_000, None)]


@pytest.mark.parametrize("evaluated", [False, True])
def test_each_limit_has_its_worst_blast(site_tables, evaluated):
    table = (sample.evaluation(site_sample.layout(), PLANT) if evaluated else site_tables)["overpressures"]
    expected = [("CR", "item", 20, "V-A", 35), ("house", "feature", 7, "V-A", 90), (None, "fence", 20, "V-A", 50)]
    assert columns(table, "id", "kind", "limit_kpa", "hazard_id", "distance_m") == expected
    for (*_, limit, _, metres), found in zip(expected, columns(table, "overpressure_kpa", "margin_kpa"), strict=True):
        assert found == approx((kilopascals(metres), limit - kilopascals(metres)))


def test_blasts_that_are_equally_strong_are_all_named():
    """The control room is moved to lie midway between the two."""
    layout = site_sample.layout()
    pose = layout["control"].pose
    layout["control"] = replace(layout["control"], pose=replace(pose, y=pose.y + 10.001))
    tables = sample.evaluation(layout, PLANT)
    assert columns(tables["overpressures"], "id", "hazard_ids")[:2] == [("CR", '["V-A", "V-B"]'), ("house", '["V-A"]')]
    assert columns(tables["runs"], "least_margin_kpa") == [(approx(7 - kilopascals(90)),)]
    assert "kPa from V-A, V-B" in render(tables)["report.html"].decode()


def test_a_building_that_no_blast_reaches_has_its_whole_limit_as_margin():
    plant = PLANT.replace(equipment=tuple(item.replace(blast=None) for item in PLANT.equipment))
    tables = sample.evaluation(site_sample.layout(), plant)
    assert columns(tables["overpressures"], "id", "overpressure_kpa", "margin_kpa", "hazard_id")[0] == (
        "CR",
        0,
        20,
        None,
    )
    assert len(tables["contours"]) == 0


def test_each_blast_has_a_radius_for_each_distinct_limit(site_tables):
    contours = columns(site_tables["contours"], "hazard_id", "limit_kpa", "radius_m")
    assert [row[:2] for row in contours] == [("V-A", 7), ("V-B", 7), ("V-A", 20), ("V-B", 20)]
    assert [kilopascals(radius) for *_, radius in contours] == approx([7, 7, 20, 20])


def test_lines_to_features_have_their_metres_and_hook_ups(site_tables):
    assert columns(site_tables["connections"], "scope", "horizontal_m", "vertical_m", "hook_up_cost", "cost") == [
        ("site", 60, 0, 1000, 1600),
        ("A", 6, 5, 0, 110),
        ("site", 26, 5, 1000, 1310),
        ("site", 74, 7, 1000, 1810),
        ("site", 120, 0, 1000, 1120),
    ]
    assert columns(site_tables["runs"], "connection_cost") == [(5950,)]


def test_features_are_hazards_and_exposed_and_it_all_adds_up(site_tables):
    share = 1 - (35 + 19 + 5) / 60  # of P-A, on floor 2
    assert columns(site_tables["hazards"], "id", "module", "exposed_value")[2] == (
        "tank",
        "site",
        approx(1e6 + 20_000 * share),
    )
    assert ("tank", "P-A", "site", 59) in columns(site_tables["exposures"], "hazard_id", "id", "scope", "distance_m")
    (run,) = site_tables["runs"].to_pylist()
    assert sum(site_tables["hazards"]["probable_damage"].to_pylist()) == approx(run["risk_cost"])
    assert sum(site_tables["costs"]["total_cost"].to_pylist()) == approx(run["total_cost"])


def printed(capsys):
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_check_tells_of_the_site(capsys):
    summaries.show_plant(PLANT)
    assert {
        "Fence: 6 corners around 52,000 m², with a setback of 10 m",
        f"Features: road, lane, {MARKUP}, tank, house",
        "Wind: from 270° W",
        "Overpressure limits: CR 20 kPa, house 7 kPa, the fence 20 kPa",
        "B 2 2 32,000 40,000 A",
    } < set(printed(capsys))


def test_run_and_evaluate_tell_of_repeats_and_the_tightest_margin(capsys):
    result, worst = site_sample.outcome(), kilopascals(35)
    margin = (
        f"The tightest overpressure margin is {20 - worst:.2f} kPa: CR takes {worst:.2f} of 20 kPa from V-A, 35 m away."
    )
    summaries.show_outcome(result)
    assert {"B repeats A.", margin} < set(printed(capsys))
    summaries.show_evaluation(PLANT, result.pricing, [], result.layout)
    assert margin in printed(capsys)


def test_the_costs_of_a_lone_module_on_a_site_add_up():
    _, module, site, total = summaries.cost_rows(site_sample.lone_module())
    assert [row[:2] for row in (module, site, total)] == [["A", "110"], ["site", "1,600"], ["Total", "1,710"]]


def test_the_stored_plant_keeps_its_site(site_tables):
    stored = Plant.model_validate_json(site_tables["plants"]["plant_json"][0].as_py())
    assert stored.model_dump() == Plant.model_validate(DOCUMENT).model_dump()
