from plotplan.report.solids import steel
from plotplan.results.run import Entry, Run


def test_no_column_of_a_rack_stands_in_an_access_space(piped_tables):
    run = Run(piped_tables)
    rack, columns = next((rack, bars) for rack, bars in steel(run).items() if bars)
    column = next(bar for bar in columns if bar.start[2] < bar.stop[2])
    box = {"site_x_m": column.start[0] - 0.5, "site_y_m": column.start[1] - 0.5, "site_length_m": 1, "site_width_m": 1}
    run.access_spaces = [Entry(id=next(tag for tag in run.items if run.items[tag].floor == 1), headroom_m=2.2, **box)]
    assert column not in steel(run)[rack]
