from results import piped_sample, sample

from plotplan_flows.console.summaries import sweep_rows


def test_a_sweep_shows_routed_costs_where_there_are_any():
    def row(outcome):
        return sample.tables(outcome)["runs"].to_pylist()[0]

    routed = row(piped_sample.outcome())
    header, first, second = sweep_rows([("plain", row(sample.outcome())), ("piped", routed)])
    assert (header[4:7], first[4:7]) == (["Routed", "Racks", "No route"], ["", "", ""])
    assert second[4:7] == [f"{routed['routed_cost']:,.0f}", f"{routed['rack_cost']:,.0f}", "1"]
    assert "Routed" not in sweep_rows([("plain", row(sample.outcome()))])[0]
