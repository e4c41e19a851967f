from results import maintained_sample, piped_sample, sample

from plotplan_flows.console.summaries import show_outcome, show_plant, sweep_rows


def test_a_sweep_shows_routed_costs_where_there_are_any():
    def row(outcome):
        return sample.tables(outcome)["runs"].to_pylist()[0]

    routed = row(piped_sample.outcome())
    header, first, second = sweep_rows([("plain", row(sample.outcome())), ("piped", routed)])
    assert (header[4:7], first[4:7]) == (["Routed", "Racks", "No route"], ["", "", ""])
    assert second[4:7] == [f"{routed['routed_cost']:,.0f}", f"{routed['rack_cost']:,.0f}", "1"]
    assert "Routed" not in sweep_rows([("plain", row(sample.outcome()))])[0]


def printed(capsys):
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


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
