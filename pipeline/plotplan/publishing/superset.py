"""Packs the dashboard, its charts, their datasets and the database's address as Superset exports them."""

import io
import uuid
import zipfile
from collections.abc import Iterator

import yaml

from plotplan.errors import InputError
from plotplan.formats.draft import Document
from plotplan.publishing.dashboard import ROWS, Chart
from plotplan.publishing.schema import SQL_TYPES
from plotplan.publishing.target import Server, Target
from plotplan.publishing.views import VIEWS

FILE_NAME = "plotplan-superset.zip"
_NAMESPACE = uuid.UUID("6f6c7074-706c-4f74-8000-706c616e0001")


def bundle(target: Target) -> bytes:
    """It holds no password. Superset knows things by their uuids, so importing it twice doubles nothing."""
    if not isinstance(target, Server):
        raise InputError(
            f"{target}: the dashboard reads PostgreSQL; give a URL such as postgresql://user@host/database"
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, document in _documents(target):
            text = yaml.safe_dump(document | {"version": "1.0.0"}, sort_keys=False)
            archive.writestr(f"plotplan/{name}.yaml", text)
    return buffer.getvalue()


def _documents(server: Server) -> Iterator[tuple[str, Document]]:
    yield "metadata", {"type": "Dashboard"}
    database = {"database_name": "plotplan", "sqlalchemy_uri": str(server), "expose_in_sqllab": True, "extra": {}}
    yield "databases/plotplan", database | {"uuid": _uuid("database")}
    for name in VIEWS:
        yield f"datasets/plotplan/{name}", _dataset(name)
    for number, chart in enumerate(chart for _, charts in ROWS for chart in charts):
        yield f"charts/{number}", _chart(chart)
    yield "dashboards/plotplan", _dashboard()


def _uuid(*names: str) -> str:
    return str(uuid.uuid5(_NAMESPACE, "/".join(names)))


def _dataset(name: str) -> Document:
    columns = [
        {"column_name": column, "type": SQL_TYPES[kind], "is_dttm": kind == "time", "groupby": True, "filterable": True}
        for column, (kind, _) in VIEWS[name].columns.items()
    ]
    return {
        "table_name": name,
        "description": f"A row is {VIEWS[name].row}.",
        "main_dttm_col": "started_at",
        "columns": columns,
        "metrics": [{"metric_name": "count", "expression": "COUNT(*)"}],
        "uuid": _uuid("dataset", name),
        "database_uuid": _uuid("database"),
    }


def _chart(chart: Chart) -> Document:
    return {
        "slice_name": chart.title,
        "viz_type": chart.form["viz_type"],
        "params": chart.form,
        "uuid": _uuid("chart", chart.title),
        "dataset_uuid": _uuid("dataset", chart.view),
    }


def _dashboard() -> Document:
    # One plant at a time, since plants may count in different currencies.
    plant = {
        "id": "NATIVE_FILTER-plant",
        "name": "Plant",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "targets": [{"datasetUuid": _uuid("dataset", "latest_runs"), "column": {"name": "plant"}}],
        "controlValues": {"multiSelect": False, "enableEmptyFilter": True, "defaultToFirstItem": True},
        "requiredFirst": True,
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "cascadeParentIds": [],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": []},
    }
    return {
        "dashboard_title": "plotplan",
        "description": "Costs, the take-off, proven gaps and exposures of the published runs.",
        "slug": "plotplan",
        "published": True,
        "uuid": _uuid("dashboard"),
        "position": _positions(),
        "metadata": {
            "native_filter_configuration": [plant],
            "filter_bar_orientation": "HORIZONTAL",
            "cross_filters_enabled": False,
            "color_scheme": "supersetColors",
        },
    }


def _positions() -> Document:
    """A tree, laid out flat: each node names its children and all its ancestors."""
    nodes: Document = {}

    def add(kind: str, name: str, parent: Document | None, **meta: object) -> Document:
        parents = [*parent["parents"], parent["id"]] if parent else []
        nodes[name] = {"type": kind, "id": name, "children": [], "parents": parents, "meta": meta}
        if parent:
            parent["children"].append(name)
        return nodes[name]

    grid = add("GRID", "GRID_ID", add("ROOT", "ROOT_ID", None))
    for height, charts in ROWS:
        row = add("ROW", f"ROW-{len(nodes)}", grid, background="BACKGROUND_TRANSPARENT")
        for chart in charts:
            place = {"width": chart.width, "height": height, "sliceName": chart.title}
            add("CHART", f"CHART-{len(nodes)}", row, chartId=len(nodes), uuid=_uuid("chart", chart.title), **place)
    return nodes | {"DASHBOARD_VERSION_KEY": "v2"}
