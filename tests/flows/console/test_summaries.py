from pytest import approx
from results import maintained_sample, piped_sample, sample, streets_sample

from plotplan_flows.console.summaries import (
    cost_rows,
    evaluation_document,
    show_evaluation,
    show_outcome,
    show_plant,
    sweep_rows,
)


def test_a_sweep_shows_routed_costs_where_there_are_any():
    def row(outcome):
        return sample.tables(outcome)["runs"].to_pylist()[0]

    routed = row(piped_sample.outcome())
    header, first, second = sweep_rows([("plain", row(sample.outcome())), ("piped", routed)])
    assert (header[5:8], first[5:8]) == (["Routed", "Racks", "No route"], ["", "", ""])
    assert second[5:8] == [f"{routed['routed_cost']:,.0f}", f"{routed['rack_cost']:,.0f}", "1"]
    assert "Routed" not in sweep_rows([("plain", row(sample.outcome()))])[0]


def printed(capsys):
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_a_sweep_leads_with_the_all_in_cost():
    header, row = sweep_rows([("roads", streets_sample.tables()["runs"].to_pylist()[0])])
    assert header[1:6] == ["All in", "Money spent", "Expected loss", "Total", "Roads"]
    assert row[1:6] == ["297,210", "257,210", "40,000", "189,280", "31,160"]


def test_a_run_and_an_evaluation_lead_with_the_all_in_cost(capsys):
    outcome = streets_sample.outcome()
    show_outcome(outcome)
    lines = printed(capsys)
    assert lines[:8] == [
        "All-in cost 297,210 USD",
        "Money spent 257,210",
        "Lines 5,850 as routed, with pumping and hook-ups",
        "Racks 76,200 171 m in 3 pieces",
        "Roads 31,160 324 m in 4 pieces",
        "Land 144,000 with floors",
        "Protection 0",
        "Expected loss 40,000 the probable damage",
    ]
    assert "The equipment's purchase is not in it." in lines[9]
    assert any(line.endswith("That bound is on total_cost, not on the all-in cost.") for line in lines)
    show_evaluation(outcome.plant, outcome.pricing, [], outcome.layout, outcome.streets)
    assert printed(capsys)[:11] == lines[:11]
    assert cost_rows(outcome)[-1][::4] == ["All in", "297,210"]
    document = evaluation_document(outcome.plant, outcome.pricing, [], outcome.streets)
    assert (document["all_in_cost"], document["road_cost"]) == approx((streets_sample.ALL_IN, streets_sample.ROAD_COST))


def test_a_plant_without_streets_leads_with_its_total(capsys):
    show_outcome(sample.outcome())
    assert not [line for line in printed(capsys) if "all-in" in line.lower()]


def test_check_tells_of_the_grid_and_the_roads(capsys):
    show_plant(streets_sample.PLANT)
    assert {
        "Plant grid: turned 25° anticlockwise from the survey's, with its origin at E 654,321.125, N 6,543,210.25",
        "Existing roads: highway",
        "Gates: east gate",
        f"Existing racks: {sample.MARKUP}",
        "New roads: 6 m wide, within 6 m of every module",
    } < set(printed(capsys))


def test_check_names_each_scenario_with_its_likelihood(capsys):
    show_plant(maintained_sample.PLANT)
    lines = printed(capsys)
    assert f"V-1 {sample.MARKUP} 0.004 0.1 given 20.0 0.500" in lines
    assert lines[-1] == "Risk is an expected loss over 25 years."


def test_a_run_lists_the_dearest_events(capsys, monkeypatch):
    monkeypatch.setattr("plotplan_flows.console.summaries.MOST_EVENTS", 2)
    show_outcome(sample.outcome(maintained_sample.PLANT, maintained_sample.layout()))
    assert printed(capsys)[-4:-1] == ["K-1 0.1 1 22,400", "V-1 explosion 0.001 0.025 6,312", "3 more 10,050"]


def test_certain_hazards_have_no_likelihood(capsys):
    show_plant(sample.PLANT)
    show_outcome(sample.outcome())
    assert not [line for line in printed(capsys) if "Likelihood" in line or "expected loss" in line]
