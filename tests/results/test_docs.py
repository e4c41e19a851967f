import re
import shutil
from datetime import timedelta
from pathlib import Path

import duckdb
import pytest
from pytest import approx
from results import sample, site_sample

from plotplan.layout.layout import Placement
from plotplan.results.folder import Folder

PAGE = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")
LATEST = sample.outcome(placed=sample.layout({"V-1": Placement(3, 1, 3)}))


@pytest.fixture
def answers(tmp_path, monkeypatch, tables):
    """Over two runs of one plant."""
    monkeypatch.chdir(tmp_path)
    Folder("outputs").write(tables)
    Folder("outputs").write(sample.tables(LATEST, sample.NOON + timedelta(days=1)))
    return ask()


def ask():
    """Each query on the page, by its heading."""
    queries = re.findall(r"^#+ ([^\n]+)\n[^#]*?```sql\n(.*?)```", PAGE, re.MULTILINE | re.DOTALL)
    assert len(queries) == PAGE.count("```sql")
    with duckdb.connect() as database:
        return {heading: database.execute(query).df() for heading, query in queries}


def test_the_queries_give_the_right_answers(answers):
    pricing = LATEST.pricing
    assert list(answers["Latest run per plant"].total_cost) == [pricing.total]

    over_time = answers["Cost by module over time"].groupby("started").total_cost.sum()
    assert list(over_time) == approx([sample.outcome().pricing.total, pricing.total])

    damages = [hazard.loss_rate * exposure.value for hazard in pricing.hazards for exposure in hazard.exposures]
    assert list(answers["Largest exposures"].probable_damage) == approx(sorted(damages, reverse=True)[:10])

    metres = answers["Pipe metres by module"].set_index("scope").metres
    assert metres["main"] == approx(sum(line.flat + abs(line.rise) for line in pricing.lines if line.scope == "main"))


def test_the_queries_read_old_and_new_runs_in_one_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    old = Folder(shutil.copytree(Path(__file__).parent / "format-1", "outputs")).read()
    Folder("outputs").write(sample.tables(new := site_sample.outcome()))
    answers = ask()
    totals = [old["runs"]["total_cost"][0].as_py(), new.pricing.total]
    assert sorted(answers["Latest run per plant"].total_cost) == sorted(totals)
    assert answers["Cost by module over time"].total_cost.sum() == approx(sum(totals))
    assert list(answers["Tightest overpressure margins"].at_what) == ["CR", "house", "fence"]
