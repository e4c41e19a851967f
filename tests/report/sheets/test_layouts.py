"""The sheets in the DXF's paper space."""

import pytest
import shapely
from pytest import approx
from report.rendering import read_dxf
from report.sheets.reading import layouts, viewports, written
from results import sample
from results.streets_sample import FENCE, surveyed

from plotplan.report.deliverables import render
from plotplan.results.run import Run, area_box, road_of


def on_the_grid(run, port, point):
    """From the sheet, through the viewport."""
    matrix = port.get_transformation_matrix()
    matrix.inverse()
    return run.grid.of(*matrix.transform(point).vec2)


def frame(port):
    (x, y), dx, dy = port.dxf.center.vec2, port.dxf.width / 2, port.dxf.height / 2
    return shapely.box(x - dx, y - dy, x + dx, y + dy)


def test_each_layout_is_set_up_for_its_paper(streets_dxf):
    assert [layout.name for layout in layouts(streets_dxf)] == ["01 Plot plan", "02 Module A", "03 Module B"]
    for number, layout in enumerate(layouts(streets_dxf), 1):
        assert (layout.dxf.paper_width, layout.dxf.paper_height, layout.dxf.scale_denominator) == (841, 594, 1)
        keys = {"Plant north", "Survey north", "Wind from 270° W", "KEY PLAN", "LEGEND", "Drawn", "Checked", "Approved"}
        assert keys | {f"{number} of 3", "2026-03-01", "streets"} < {*written(layout)}
        assert f"1:{1000 / viewports(layout)[0].get_scale():.0f}" in written(layout)


def test_a_viewport_shows_the_survey_square_to_the_grid(streets_dxf):
    [port] = viewports(layouts(streets_dxf)[0])
    corners = [port.get_transformation_matrix().transform(corner).vec2 for corner in surveyed(*FENCE)]
    assert [(*(corner - corners[0]) * 0.4,) for corner in corners] == [approx(corner, abs=1e-4) for corner in FENCE]
    assert frame(port).contains(shapely.Polygon(corners))


def test_a_floors_viewport_freezes_the_other_floors_and_all_text(maintained_dxf):
    space = maintained_dxf.modelspace()
    ports = viewports(layouts(maintained_dxf)[1])
    for floor, port in enumerate(ports, 1):
        shown = {entity.dxf.layer for entity in space} - {*port.frozen_layers}
        assert {layer[:3] for layer in shown if layer.startswith("F0")} == {f"F{floor:02}"}
        assert shown.isdisjoint(text.dxf.layer for text in space.query("TEXT"))
    assert len(ports) > 1


def test_the_legend_has_only_what_is_on_its_sheet(streets_dxf):
    site, module, _ = ({*written(layout)} for layout in layouts(streets_dxf))
    assert {"Fence", "New road", "New pipe rack", "Tie-in or other point"} < site
    assert "Pipe, ringed at a riser" in module - site and "Fence" not in module and "Changed" not in site


def test_each_dimension_of_the_plot_plan_spans_two_edges_in_the_tables(streets_dxf, streets_tables):
    run, layout = Run(streets_tables), layouts(streets_dxf)[0]
    boxes = [*map(area_box, run.modules.values()), *(road_of(road).box for road in run.roads)]
    rings = [run.fence, *(box.corners for box in boxes)]
    edges = [*map(shapely.LinearRing, rings), *(shape.geometry.boundary for shape in run.shapes.values())]
    figures = []
    for dimension in layout.query("DIMENSION"):
        a, b = (on_the_grid(run, viewports(layout)[0], dimension.dxf.get(key)) for key in ("defpoint2", "defpoint3"))
        assert all(any(edge.distance(shapely.Point(end)) < 3e-3 for edge in edges) for end in (a, b))
        axis, [text] = int(dimension.dxf.angle == 90), dimension.get_geometry_block().query("TEXT")
        measured = dimension.get_measurement() * dimension.override()["dimlfac"]
        assert text.dxf.text == f"{abs(a[axis] - b[axis]):.2f}" == f"{measured:.2f}"
        figures.append(float(text.dxf.text))
    # The fence's sides, between the modules, from B to the road east of it, and from A to the road south of it.
    assert {240, 165, 20, 17, 3} < {*figures}


def test_a_floors_dimensions_are_its_sides_and_its_items_centres(maintained_dxf, maintained_tables):
    run = Run(maintained_tables)
    (name, module), *_ = run.modules.items()
    dimensions = layouts(maintained_dxf)[1].query("DIMENSION")
    found = {"x": set(), "y": set(), "sides": set()}
    for dimension in dimensions:
        [text], scale = dimension.get_geometry_block().query("TEXT"), dimension.override()["dimlfac"]
        kind = "sides" if dimension.dimtype == 0 else "x" if dimension.dxf.dimtype & 64 else "y"
        measured = dimension.get_measurement() if kind == "sides" else getattr(dimension.get_measurement(), kind)
        assert float(text.dxf.text) == approx(measured * scale, abs=0.0051)
        found[kind].add(float(text.dxf.text))
    assert found == {
        "x": {0, *(round(item.site_x_m - module.site_x_m, 2) for item in run.members[name])},
        "y": {0, *(round(item.site_y_m - module.site_y_m, 2) for item in run.members[name])},
        "sides": {module.site_length_m, module.site_width_m},
    }


def test_the_schedule_has_each_items_centre_and_each_modules_sheet(streets_dxf):
    cells = " | ".join(written(layouts(streets_dxf)[0]))
    [(east, north)] = surveyed((110, 78))
    assert f"V-2 | B | 1 | 110.000 | 78.000 | 0.000 | {east:.3f} | {north:.3f}" in cells
    assert "B | 100.000 | 68.000 | 30.000 | 18.000 | 1 | 3" in cells


def test_the_sheets_keep_off_the_layers_of_model_space(streets_dxf):
    on_sheets = {entity.dxf.layer for layout in layouts(streets_dxf) for entity in layout}
    assert on_sheets.isdisjoint(entity.dxf.layer for entity in streets_dxf.modelspace())


@pytest.mark.parametrize("name", ['a/b\\c:d*e?"f"<g>|h,i;j=`k\'', "\\P{\\fArial;x}%%c\\U+0041^J", "긴" * 200])
def test_names_stay_text_and_name_no_layout_badly(name):
    item = sample.PLANT.items["V-1"].replace(id=name, name=name, module=name)
    block = {"project": name, "number": name, "revision": name}
    plant = sample.Plant.model_validate(
        {"structure": {"floors": 1, "floor_height": 5}, "title_block": block, "equipment": [item]}
    )
    files = render(
        sample.evaluation({name: sample.ModuleLayout(4, 2, {name: sample.Placement(2, 1, 1)})}, plant), pytest.fail
    )
    dxf = read_dxf(files)
    assert not dxf.audit().has_errors and not dxf.query("MTEXT")
    assert all({*layout.name}.isdisjoint('<>/\\":;?*|,=`') and len(layout.name) < 70 for layout in layouts(dxf))
    raw = " ".join(text.dxf.text for text in dxf.query("TEXT"))
    assert "\\U+0041" not in raw and "^J" not in raw and "%%c" not in raw.replace("%%%", "")
