import pandas as pd
import pytest

import plotplan as api

pytestmark = pytest.mark.usefixtures("compiled")
QUICK = "--direct", "--solver", "search", "--time-limit", "1"
PLACE = ["module", "floor", "rotated", "site_x_m", "site_y_m"]


def places(table, run_id, module):
    items = table("equipment")
    return items[(items.run_id == run_id) & (items.module == module)].set_index("id")[PLACE]


def test_nightly_runs_and_an_edit(plotplan, write_plant, table, tmp_path):
    sizes = {"feed": 3, "product": 2}
    assert "starts afresh" in plotplan("run", write_plant(sizes), *QUICK, "--start-from", "latest").stderr
    [first] = table("runs").run_id
    edited = write_plant(sizes | {"product": 4})
    for source in ("latest", first, f"outputs/reports/{first}/layout.csv"):
        plotplan("run", edited, *QUICK, "--start-from", source, "--keep-unchanged")
        last = table("runs").run_id.max()
        pd.testing.assert_frame_equal(places(table, last, "feed"), places(table, first, "feed"), atol=1e-8)
        assert len(places(table, last, "product")) == 4


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--keep-unchanged"], "give --start-from too"),
        (["--start-from", "20200101-000000-000-abcdef"], "holds no runs"),
        (["--start-from", "missing.csv"], "missing.csv"),
        (["--start-from", "other.csv"], "other.csv: holds no item of pumps"),
    ],
)
def test_a_start_that_is_of_no_use_is_refused(plotplan, write_plant, tmp_path, flags, words):
    (tmp_path / "other.csv").write_text("id,x,y,floor\nX,1,1,1\n")
    assert words in plotplan("run", write_plant(), *QUICK, *flags, status=2).stderr


def test_from_python_latest_is_that_of_the_same_plant(write_plant, tmp_path):
    plant, out = api.load_plant(tmp_path / write_plant()), tmp_path / "outputs"
    first = api.solve(plant, solver="search", time_limit=1)
    first.write(out)
    other = api.load_plant(tmp_path / write_plant({"tanks": 2}, lambda plant: plant.update(name="tanks")))
    with pytest.warns(UserWarning, match="no run of tanks yet"):
        api.solve(other, start_from="latest", out=out, time_limit=0.2).write(out)
    for source in ("latest", first.run_id, first):
        again = api.solve(plant, start_from=source, keep_unchanged=True, out=out, time_limit=0.2)
        pd.testing.assert_frame_equal(again.tables["equipment"][PLACE], first.tables["equipment"][PLACE])
    with pytest.raises(api.InputError, match="has no item of tanks"):
        api.solve(other, start_from=first)
