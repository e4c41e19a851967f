"""Routes in the tables."""

import numpy as np
from pytest import approx
from results import piped_sample

from plotplan.results.folder import Folder

START, STOP = ["x0_m", "y0_m", "z0_m"], ["x1_m", "y1_m", "z1_m"]


def test_the_figures_follow_from_the_segments(piped_tables, tmp_path):
    Folder(tmp_path).write(piped_tables)
    tables = {name: table.to_pandas() for name, table in Folder(tmp_path).read().items()}
    lines, [run] = tables["connections"].set_index("line"), tables["runs"].itertuples()
    for number, segments in tables["routes"].groupby("line"):
        starts, stops, given = (
            segments[START].to_numpy(),
            segments[STOP].to_numpy(),
            piped_sample.outcome().plant.connections[number - 1],
        )
        assert (starts[1:] == stops[:-1]).all() and list(segments.segment) == list(range(1, len(segments) + 1))
        metres, bends, up = np.abs(stops - starts).sum(), len(segments) - 1, (stops - starts)[:, 2].clip(0).sum()
        cost = given.pipe_cost * (metres + 2 * bends) + given.rise_cost * up
        assert list(lines.loc[number, ["routed_m", "bends", "routed_cost"]]) == approx([metres, bends, cost])
        assert lines.alone_cost[number] <= lines.routed_cost[number]
    assert lines.iloc[-1][["routed_m", "bends", "routed_cost", "alone_cost"]].isna().all()
    assert "gravity" in lines.iloc[-1].unrouted_because
    assert (run.routed_cost, run.unrouted_lines) == (approx(lines.routed_cost.sum()), 1)
    assert run.connection_cost == approx(lines.cost.sum())
    racks = tables["racks"]
    assert run.rack_cost == approx(racks.cost.sum()) == 100 * (racks.site_length_m * racks.site_width_m).sum() / 6


def test_a_plant_without_piping_has_none_of_this(tables):
    assert (len(tables["routes"]), len(tables["racks"]), tables["runs"]["routed_cost"].null_count) == (0, 0, 1)
    assert not any(f'"{key}"' in tables["plants"]["plant_json"][0].as_py() for key in ("gravity", "piping", "pipe"))
