"""The lines of roads, racks and gates, which all drawings share."""

import numpy as np
import pytest
import shapely
from pytest import approx
from results import streets_sample
from results.sample import MARKUP

from plotplan.layout.violation import Violation
from plotplan.plant.grid import Grid
from plotplan.plant.shapes import Shape
from plotplan.report import streets
from plotplan.report.drawing.palette import BROKEN
from plotplan.report.drawing.site_plan import site_plans
from plotplan.report.html.report import report
from plotplan.report.solids import steel
from plotplan.results.run import Run
from plotplan.results.tables import tabulate_evaluation


@pytest.fixture(scope="module")
def run(streets_tables):
    return Run(streets_tables)


def test_new_roads_are_one_surface_that_ends_at_the_existing_kerb(run):
    new = streets.new_roads(run)
    assert (new.geom_type, new.bounds) == ("Polygon", approx((42, 24, 240, 113), abs=1e-6))
    assert new.area == approx(6 * (41 + 99 + 89 + 87))
    assert sum(shapely.LineString(line).length for line in streets.new_centre_lines(run)) == approx(38 + 105 + 86 + 87)


def test_bents_span_a_racks_own_width_and_keep_off_a_road(run):
    [main], [narrow] = (np.array(streets.bents(run)[number]) for number in (1, 2))
    assert main[:, :, 1] == approx(np.tile([86.3, 91.7], (15, 1))) and np.diff(main[:, 0, 0]).max() <= 6
    assert narrow[0] == approx(np.array([(130.3, 88.3), (130.3, 89.7)]))
    assert [x for x in narrow[:, 0, 0] if 145 < x < 155] == approx([146.7, 153.3])


def test_the_steel_of_a_slanted_rack_stays_within_it(run):
    bars = steel(run)[MARKUP]
    ends = shapely.points([end[:2] for bar in bars for end in bar[:2]])
    assert run.shapes[MARKUP].geometry.contains(ends).all() and max(bar.stop[0] for bar in bars) > 167


@pytest.mark.parametrize("degrees", [0, 25])
def test_a_rack_that_is_given_by_its_outline_has_a_stretch_for_each_leg(degrees):
    ell = Grid(degrees).of_all([(0, 0), (60, 0), (60, 40), (56, 40), (56, 6), (0, 6)])
    found = streets.stretches(Shape.of_outline(ell))
    assert [each.width for each in found] == approx([6, 4])
    assert np.array([each[:2] for each in found]).reshape(-1, 2) == approx(
        np.array(Grid(degrees).of_all([(0, 3), (60, 3), (58, 0), (58, 40)]))
    )


def test_a_gate_opens_outward_as_wide_as_a_road(run):
    leaves = shapely.MultiLineString(streets.gate_leaves(run, run.features["east gate"]))
    assert leaves.bounds == approx((240, 107, 243, 113), abs=1e-6)


@pytest.mark.parametrize(("ids", "marks"), [((), 0), (("A",), 1), (("highway", MARKUP, "east gate"), 3)])
def test_a_broken_rule_on_roads_is_listed_and_marked(ids, marks):
    outcome, broken = streets_sample.outcome(), [Violation("site.roads", ids, None, None, "it fronts no road")]
    tables = tabulate_evaluation(outcome.plant, outcome.layout, outcome.pricing, broken, outcome.streets)
    page, plans = report(run := Run(tables), {}, ()).decode(), site_plans(run)
    assert "it fronts no road" in page and ("marked ✕ in the plans" in page) == bool(ids)
    assert plans[0].drawings[None].content.count(f'stroke="{BROKEN}"') == marks
    assert page.count('"border":"broken"') == marks + len(set(ids) & run.features.keys())  # a feature, and its mark
