"""That the bundle hangs together. `benchmarks/superset_check.py` opens it in a real Superset."""

import io
import zipfile

import pytest
import yaml
from results import sample

from plotplan.publishing.loading import publish
from plotplan.publishing.superset import bundle
from plotplan.publishing.target import target_of
from plotplan.results.folder import Folder


def test_each_chart_asks_what_its_view_can_answer(postgres, tmp_path):
    Folder(tmp_path).write(sample.tables())
    publish(Folder(tmp_path), server := target_of(postgres.url), pytest.fail)
    with zipfile.ZipFile(io.BytesIO(bundle(server))) as archive:
        documents = [yaml.safe_load(archive.read(name)) for name in archive.namelist()]
    by_uuid = {each["uuid"]: each for each in documents if "uuid" in each}
    assert [each["sqlalchemy_uri"] for each in documents if "database_name" in each] == [postgres.bare_url]

    [dashboard] = (each for each in documents if "position" in each)
    charts = [by_uuid[node["meta"]["uuid"]] for key, node in dashboard["position"].items() if key.startswith("CHART")]
    assert len(charts) == sum("viz_type" in each for each in documents) > 0
    queries = []
    for chart in charts:
        form = chart["params"]
        groups = [*form.get("all_columns", ()), *form.get("groupby", ()), *filter(None, [form.get("x_axis")])]
        sums = [metric["sqlExpression"] for metric in form.get("metrics") or filter(None, [form.get("metric")])]
        where = "".join(f" AND ({each['sqlExpression']})" for each in form.get("adhoc_filters", ()))
        queries.append(
            f"SELECT {', '.join([*groups, *(f'{each} AS m{k}' for k, each in enumerate(sums))])} "
            f"FROM {by_uuid[chart['dataset_uuid']]['table_name']} WHERE plant LIKE 'sample%'{where} "
            f"GROUP BY {', '.join(['plant', *groups])}"
        )
    with postgres.reading() as rows:
        assert [query for query in queries if not rows(query)] == []
