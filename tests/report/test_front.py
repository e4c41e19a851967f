from xml.etree import ElementTree

from pytest import approx
from results import sample, streets_sample
from results.sample import MARKUP

from plotplan.report.front import render_front
from plotplan.results.rows import rows_of, table_of


def variant(weight, capital, damage):
    tables = sample.tables(sweep_id="s", parameters={"risk_weight": weight})
    run = rows_of(tables["runs"])[0] | {"capital_cost": capital, "probable_damage": damage}
    return tables | {"runs": table_of([run], tables["runs"].schema)}


def test_the_front_joins_the_runs_that_none_beats():
    files = render_front([variant(2, 300, 100), variant(0, 100, 900), variant(MARKUP, 400, 500), variant(3, 300, 100)])
    chart = ElementTree.fromstring(files["front.svg"])
    points = [(float(p.get("cx")), float(p.get("cy")), p.get("fill")) for p in chart.iterfind(".//*[@class='run']")]
    (x0, y0, _), (x1, y1, _), _, (x3, y3, _) = points
    assert ((x3 - x0) / (x1 - x0), (y3 - y0) / (y1 - y0)) == approx((1.5, 0.5), abs=1e-3) and x1 > x0 and y1 > y0
    assert [fill == "white" for _, _, fill in points] == [False, False, False, True]
    assert {"risk_weight = 0", f"risk_weight = {MARKUP}"} < set(chart.itertext())
    page = files["front.html"].decode()
    assert '<td class="n">4</td>' in page  # 800 less damage for 200 more capital
    assert "<img" not in page


def test_a_sweep_of_one_run_without_risk_still_plots():
    assert b"risk_weight = 1" in render_front([variant(1, 0, 0)])["front.svg"]


def test_capital_holds_the_routes_racks_and_roads(streets_tables):
    page, s = render_front([streets_tables])["front.html"].decode(), streets_sample
    assert all(f">{amount:,.0f}<" in page for amount in (s.ALL_IN - s.LOSS, s.ALL_IN, s.RACK_COST, s.ROAD_COST))
