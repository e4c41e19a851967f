import json
import math
from dataclasses import replace

import numpy as np
import pytest
from plants import chain, item, line, plant_of

from plotplan.execution.context import Context
from plotplan.execution.options import Options
from plotplan.execution.outcome import ModuleResult, Start, Step
from plotplan.execution.store import Store
from plotplan.execution.workers import LostJobError, Workers
from plotplan.layout.layout import ModuleLayout, Placement
from plotplan.plant.schema import Plant
from plotplan.site.revision.keeping import kept_modules
from plotplan.solvers.standalone import solve_module

PROBLEM = Plant.model_validate(
    {
        "name": "pumps",
        "structure": {"floors": 1, "floor_height": 5},
        "equipment": [{"id": "P-1", "module": "pumps", "length": 2, "width": 1, "height": 1}],
    }
)
RESULT = ModuleResult(
    layout=ModuleLayout(2.0, 1.0, {"P-1": Placement(np.float64(1), 0.5, np.int64(1), np.bool_(False))}),
    method="search",
    standalone_cost=0.1 + 0.2,
    objective=0.3,
    objective_bound=None,
    lower_bound=None,
    status="feasible",
    seconds=0.2,
    steps=(Step("pumps", "search", 0.1, 0.3, -math.inf),),
)


@pytest.fixture
def entry(tmp_path):
    Store(tmp_path).save(PROBLEM, Options(), RESULT)
    [path] = (tmp_path / "cache").iterdir()
    return path


def test_a_saved_module_comes_back_unchanged(tmp_path, entry):
    assert Store(tmp_path).load(PROBLEM, Options()) == RESULT
    assert Store(tmp_path).load(PROBLEM, Options(time_limit=60.0, risk_weight=1.0, module_size=5)) == RESULT


def test_labels_leave_stored_work_and_kept_modules_alone(tmp_path):
    def plant(of_line, **own):
        site = {"features": [{"id": "TP", "x": 50, "y": 0} | own]}
        return plant_of(
            item("A", **own), item("B"), site=site, connections=[line("A", "B", **own) | of_line], piping={}
        )

    def key(plant):
        return Store(tmp_path).streets(plant, Options(), None).key

    plain, labelled = plant({}), plant({"service": "Gas", "class": "CS"}, attributes={"Area": 100})
    assert key(labelled) == key(plain) != key(plant({"insulation": 0.1}))
    start = Start({"m": ModuleLayout(6, 2, {"A": Placement(1, 1, 1), "B": Placement(5, 1, 1)})}, plain, True)
    assert kept_modules(labelled, start, {"m": "m"}, pytest.fail) == ("m",)


def test_a_later_save_replaces_the_entry(tmp_path, entry):
    Store(tmp_path).save(PROBLEM, Options(), replace(RESULT, method="oa"))
    assert Store(tmp_path).load(PROBLEM, Options()).method == "oa"
    assert list(entry.parent.iterdir()) == [entry]


def test_other_content_options_or_version_miss(tmp_path, entry, monkeypatch):
    store = Store(tmp_path)
    assert store.load(PROBLEM.replace(prices=PROBLEM.prices.replace(land=1.0)), Options()) is None
    assert store.load(PROBLEM, Options(seed=1)) is None
    assert Store(tmp_path, fresh=True).load(PROBLEM, Options()) is None
    monkeypatch.setattr("plotplan.execution.store.__version__", "0.1")
    assert store.load(PROBLEM, Options()) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: "",
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"length": 2.0', '"length": 1.0'),
        lambda text: json.dumps([1]),
    ],
)
def test_a_damaged_entry_is_a_miss_that_is_mentioned(tmp_path, entry, damage):
    entry.write_text(damage(entry.read_text()))
    said = []
    assert Store(tmp_path, notify=said.append).load(PROBLEM, Options()) is None
    assert said == ["The stored layout of pumps is damaged or unreadable, so it is solved again."]


def test_a_failing_save_is_only_mentioned(tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    said = []
    Store(tmp_path, notify=said.append).save(PROBLEM, Options(), RESULT)
    assert len(said) == 1
    assert said[0].startswith("Could not store the layout of pumps")


def test_an_interrupted_module_is_solved_again_from_its_layout(tmp_path):
    """The first job is lost, as on a worker that freezes."""
    losses, plant, options = [LostJobError], chain(1, size=9), Options(solver="search", work_limit=0.2, time_limit=600)

    def call(job, seconds):
        if losses:
            raise losses.pop()
        return job(seconds)

    results = []
    for _ in range(3):
        with Workers(1, call) as workers:
            results.append(solve_module(plant, "m0", Context(options, workers, Store(tmp_path))))
    assert [(result.interrupted, result.reused) for result in results] == [(True, False), (False, False), (False, True)]
    assert results[1].objective <= results[0].objective
