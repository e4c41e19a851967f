"""The plant grid, true shapes, roads and the all-in cost in the tables."""

import numpy as np
from pytest import approx
from results import sample, site_sample, streets_sample
from results.sample import MARKUP
from results.site_sample import EAST, NORTH
from results.streets_sample import DOCUMENT, PLANT, surveyed

from plotplan.plant.schema import Plant
from plotplan.results.bill import Bill
from plotplan.results.earlier import start_of
from plotplan.results.run import Run


def points(tables, tag, ring):
    rows = (row for row in tables["feature_points"].to_pylist() if (row["id"], row["ring"]) == (tag, ring))
    return np.array([(row["site_x_m"], row["site_y_m"]) for row in rows])


def test_the_all_in_cost_is_the_sum_of_its_parts(streets_tables):
    [run], s = streets_tables["runs"].to_pylist(), streets_sample
    assert (run["all_in_cost"], run["road_cost"], run["rack_cost"]) == approx((s.ALL_IN, s.ROAD_COST, s.RACK_COST))
    assert Bill.of_run(run) == approx((s.LINE_COST, s.RACK_COST, s.ROAD_COST, s.LAND_COST, 0, s.LOSS))
    assert Bill.of_layout(PLANT, s.outcome().pricing, s.outcome().streets) == approx(Bill.of_run(run))


def test_without_streets_it_is_the_total(tables):
    [run] = tables["runs"].to_pylist()
    assert (run["all_in_cost"], run["road_cost"], run["road_width_m"]) == (run["total_cost"], 0, None)


def test_each_piece_of_road_and_rack_has_its_width_and_price(streets_tables):
    _, *first = streets_tables["roads"].to_pylist()[0].values()
    assert first == [1, 45, 20, 45, 62, 6, 42 * 90 + 500]
    racks = [(rack["width_m"], rack["cost"]) for rack in streets_tables["racks"].to_pylist()]
    assert racks == [(6, 49_000), (2, 12_200), (4, 15_000)]


def test_coordinates_are_on_the_grid_and_items_are_in_the_survey_too(streets_tables):
    run = Run(streets_tables)
    assert (run.grid, run.summary.wind_from_degrees) == ((25, (EAST, NORTH)), 270)
    assert np.array(run.fence) == approx(np.array(streets_sample.FENCE), abs=1e-6)
    vessel = run.items["V-1"]
    assert (vessel.site_x_m, vessel.site_y_m) == (60, 78)
    assert (vessel.easting_m, vessel.northing_m) == approx(*surveyed((60, 78)), abs=1e-6)


def test_features_keep_their_true_shapes(streets_tables):
    run = Run(streets_tables)
    kinds = ["path", "path", "circle", "outline", "outline", "box", "box"]
    assert [feature.shape for feature in run.features.values()] == kinds
    assert (run.features["tank"].diameter_m, run.features["highway"].path_width_m) == (26, 8)
    assert [tag for tag, each in run.features.items() if (each.low_m, each.high_m) == (6, 10)] == [MARKUP]
    assert points(streets_tables, "highway", 0) == approx(np.array(streets_sample.HIGHWAY), abs=1e-6)
    assert points(streets_tables, "workshop", 1) == approx(np.array(streets_sample.WORKSHOP), abs=1e-6)
    for tag, shape in PLANT.shapes.items():
        assert run.shapes[tag].geometry.hausdorff_distance(shape.geometry) < 1e-9


def test_a_ring_road_has_its_hole():
    ring = {"id": "ring", "path": surveyed((100, 5), (230, 5), (230, 140), (5, 140), (5, 5), (100, 5)), "width": 4}
    plant = Plant.model_validate(DOCUMENT | {"site": DOCUMENT["site"] | {"features": [ring]}, "connections": []})
    tables = sample.tables(sample.outcome(plant, streets_sample.LAYOUT))
    assert np.ptp(points(tables, "ring", 2), axis=0) == approx([221, 131])


def test_a_start_from_another_grid_stays_where_it_is_in_the_survey(site_tables):
    site = site_sample.DOCUMENT["site"] | {"grid": {"angle": 90}}
    module = start_of(site_tables, Plant.model_validate(site_sample.DOCUMENT | {"site": site})).layout["A"]
    assert (*module.site_box, *module.pose.point(2, 2)) == approx((48, -66, 4, 8, 50, -60), abs=1e-6)
