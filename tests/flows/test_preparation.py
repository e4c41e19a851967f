"""`--skip-unchanged`, `--start-from`, and outputs that a worker would delete."""

from contextlib import chdir
from tempfile import TemporaryDirectory

import pandas as pd
import pytest
from results import sample

import plotplan as api
from plotplan.errors import InputError
from plotplan.results.folder import Folder
from plotplan_flows.preparation import prepare, refuse_temporary_outputs
from plotplan_flows.request import Request

QUICK = "--direct", "--solver", "search", "--work-limit", 0.1
PLACE = ["module", "floor", "rotated", "site_x_m", "site_y_m"]


@pytest.fixture
def ask(tmp_path, write_plant):
    """Says which run or sweep makes a request needless. If none does, it stores a run for each variant."""

    def ask(*settings, edit=lambda plant: None, **flags):
        plant, out = str(tmp_path / write_plant(edit=edit)), str(tmp_path / "outputs")
        request = Request(plant=plant, out=out, skip_unchanged=True, **flags)
        variants, unchanged_since = prepare(request, settings, lambda _: None)
        sweep_id = sample.new_run_id() if settings else None
        for variant in () if unchanged_since else variants:
            outcome = sample.outcome(sample.PLANT.replace(name=variant.plant.name))
            Folder(out).write(sample.tables(outcome, sweep_id=sweep_id, request_hash=variant.request_hash))
        return unchanged_since

    return ask


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"module_size": 5},
        {"time_limit": 59},
        {"work_limit": 9},
        {"edit": lambda plant: plant["prices"].update(land=101)},
    ],
)
def test_only_the_last_run_counts(ask, change):
    assert [bool(ask(**flags)) for flags in ({}, {}, change, change, {})] == [False, True, False, True, False]


def test_what_does_not_decide_the_layout_does_not_count(ask):
    assert not ask()
    assert not ask(edit=lambda plant: plant.update(name="another"))
    assert not ask("seed=1,2")
    assert ask(workers=3, time_limit=60.0, publish="x.duckdb", edit=lambda plant: plant["prices"].update(land="100"))
    assert not ask(fresh=True)


@pytest.mark.parametrize(("flags", "skipped"), [({}, True), ({"start_from": "latest"}, False)])
def test_a_manual_run_is_a_change_only_as_a_start(ask, tmp_path, write_plant, flags, skipped):
    plant = api.load_plant(tmp_path / write_plant())
    ask(**flags)
    layout = pd.DataFrame({"id": [*plant.items], "x": 5, "y": 5, "floor": 1, "module_x": 0, "module_y": 0})
    Folder(tmp_path / "outputs").write(api.evaluate(plant, layout)._tables)
    assert bool(ask(**flags)) == skipped


def test_a_sweep_is_skipped_only_if_it_is_all_there(ask, tmp_path):
    assert [bool(ask(values)) for values in ("seed=1,2", "seed=2,1", "seed=1,2,3", "seed=1,2,3")] == [0, 1, 0, 1]
    max((tmp_path / "outputs" / "runs").iterdir()).unlink()
    assert not ask("seed=1,2,3")


@pytest.mark.parametrize("table", ["runs", "equipment"])
def test_a_damaged_run_is_made_again(ask, tmp_path, table):
    ask()
    max((tmp_path / "outputs" / table).iterdir()).write_bytes(b"PAR1")
    assert [bool(ask()), bool(ask())] == [False, True]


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


def test_from_python_latest_is_that_of_the_same_plant(write_plant, tmp_path):
    plant, out = api.load_plant(tmp_path / write_plant()), tmp_path / "outputs"
    first = api.solve(plant, solver="search", work_limit=0.1)
    first.write(out)
    other = api.load_plant(tmp_path / write_plant({"tanks": 2}, lambda plant: plant.update(name="tanks")))
    with pytest.warns(UserWarning, match="no run of tanks yet"):
        api.solve(other, start_from="latest", out=out, work_limit=0.1).write(out)
    for source in ("latest", first.run_id, first):
        again = api.solve(plant, start_from=source, keep_unchanged=True, out=out, work_limit=0.1)
        pd.testing.assert_frame_equal(again.tables["equipment"][PLACE], first.tables["equipment"][PLACE])
    with pytest.raises(api.InputError, match="has no item of tanks"):
        api.solve(other, start_from=first)


@pytest.mark.parametrize("places", [{}, {"out": "/srv/layouts", "publish": "bi.duckdb"}], ids=["out", "publish"])
def test_what_a_worker_would_delete_with_its_folder_is_refused(places, tmp_path):
    request = Request(plant="plant.yaml", **places)
    with chdir(tmp_path):
        refuse_temporary_outputs(request)
    with TemporaryDirectory(suffix="prefect") as folder, chdir(folder), pytest.raises(InputError, match="deleted"):
        refuse_temporary_outputs(request)
