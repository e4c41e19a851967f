"""`--skip-unchanged`."""

import pytest
from databases import DuckDatabase
from results import sample

from plotplan.results.folder import Folder
from plotplan_flows.preparation import prepare
from plotplan_flows.request import Request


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
    [{"seed": 1}, {"module_size": 5}, {"time_limit": 59}, {"edit": lambda plant: plant["prices"].update(land=101)}],
)
def test_only_the_last_run_counts(ask, change):
    assert [bool(ask(**flags)) for flags in ({}, {}, change, change, {})] == [False, True, False, True, False]


def test_what_does_not_decide_the_layout_does_not_count(ask):
    assert not ask()
    assert not ask(edit=lambda plant: plant.update(name="another"))
    assert not ask("seed=1,2")
    assert ask(workers=3, time_limit=60.0, publish="x.duckdb", edit=lambda plant: plant["prices"].update(land="100"))
    assert not ask(fresh=True)


def test_a_sweep_is_skipped_only_if_it_is_all_there(ask, tmp_path):
    assert [bool(ask(values)) for values in ("seed=1,2", "seed=2,1", "seed=1,2,3", "seed=1,2,3")] == [0, 1, 0, 1]
    max((tmp_path / "outputs" / "runs").iterdir()).unlink()
    assert not ask("seed=1,2,3")


@pytest.mark.parametrize("table", ["runs", "equipment"])
def test_a_damaged_run_is_made_again(ask, tmp_path, table):
    ask()
    max((tmp_path / "outputs" / table).iterdir()).write_bytes(b"PAR1")
    assert [bool(ask()), bool(ask())] == [False, True]


@pytest.mark.usefixtures("compiled")
def test_a_skipped_run_starts_no_server_and_still_publishes(plotplan, write_plant, table, tmp_path):
    arguments = "run", write_plant(), "--solver", "search", "--time-limit", 1, "--start-from", "latest"
    plotplan(*arguments, "--direct")
    said = plotplan(*arguments, "--skip-unchanged", "--publish", "bi.duckdb", PLOTPLAN_HOME="home").stdout
    [run_id] = table("runs").run_id
    assert said.startswith("Skipped") and run_id in said
    assert not (tmp_path / "home").exists()
    assert DuckDatabase(tmp_path / "bi.duckdb").rows("SELECT run_id FROM runs") == [{"run_id": run_id}]
