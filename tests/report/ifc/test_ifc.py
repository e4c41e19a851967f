from dataclasses import replace
from itertools import cycle, pairwise
from typing import get_args

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from clashes import clashes, faults
from ifcopenshell.util import element, geolocation, placement, system, unit
from pytest import approx
from results import piped_sample, sample, streets_sample
from results.streets_sample import surveyed

from plotplan.layout.streets import Streets
from plotplan.plant.records.equipment import ItemShape
from plotplan.report.ifc.plant import ifc_file
from plotplan.results.run import Run


def opened(data):
    return ifcopenshell.file.from_string(data.decode())


@pytest.fixture(scope="module")
def model(piped_files):
    return opened(piped_files["plant.ifc"])


def place(product):
    return placement.get_local_placement(product.ObjectPlacement)[:3, 3]


def in_survey(model, point):
    return geolocation.auto_xyz2enh(model, *point[:3])


def test_it_is_valid_and_nothing_clashes(model):
    assert (model.schema, unit.calculate_unit_scale(model)) == ("IFC4", 1)
    assert faults(model) == []
    assert clashes(model, gap=0.1) == set()


def test_clashes_that_are_planted_are_found():
    outcome = piped_sample.outcome()
    feature = outcome.plant.features["tank"]
    in_the_tank = tuple((feature.x + 2 + step, feature.y + 4, 5) for step in (0, 3))
    routes = {0: outcome.streets.pipework.routes[0], 1: outcome.streets.pipework.routes[0], 2: in_the_tank}
    tables = sample.tables(
        replace(outcome, streets=Streets(replace(outcome.streets.pipework, routes=routes, racks=())))
    )
    found = clashes(opened(ifc_file(Run(tables))), gap=0.1)
    assert {frozenset({"line 1", "line 2"}), frozenset({"line 3", "tank"})} <= found


def test_equipment_stands_on_its_floor_with_its_tag_and_properties(model, piped_tables):
    pumps = {each.Tag: each for each in model.by_type("IfcPump")}
    assert len(pumps) == len(piped_tables["equipment"])
    for item in piped_tables["equipment"].to_pylist():
        pump, storey = pumps[item["id"]], element.get_container(pumps[item["id"]])
        assert place(pump) == approx([item["site_x_m"], item["site_y_m"], item["elevation_m"]], abs=1e-6)
        assert (storey.Elevation, element.get_aggregate(storey).Name) == (item["elevation_m"], item["module"])
        assert (pump.Description, element.get_psets(pump)["plotplan_Equipment"]["Height"]) == (
            item["name"],
            item["height_m"],
        )
    assert len(model.by_type("IfcElementAssembly")) == len(piped_tables["racks"])


def test_a_nozzle_leads_from_each_route_to_the_shell_of_a_round_tank(model):
    outcome, [tank] = piped_sample.outcome(), model.by_type("IfcTank")
    shell, *nozzles = tank.Representation.Representations[0].Items
    lines, routes = outcome.plant.connections, outcome.streets.pipework.routes.items()
    ends = [route[0 if lines[k].source == "tank" else -1] for k, route in routes if "tank" in dict(lines[k]).values()]
    assert len(nozzles) == len(ends) > 0
    for nozzle, end in zip(nozzles, ends, strict=True):
        start, way = np.array(nozzle.Position.Location.Coordinates), np.array(nozzle.Position.Axis.DirectionRatios)
        assert place(tank) + start == approx(end, abs=1e-6)
        assert np.hypot(*(start + nozzle.Depth * way)[:2]) <= shell.SweptArea.Radius


def test_each_line_is_joined_port_to_port_from_nozzle_to_nozzle(model):
    routes = piped_sample.outcome().streets.pipework.routes
    systems = {
        element.get_psets(each)["plotplan_Line"]["Line"] - 1: each for each in model.by_type("IfcDistributionSystem")
    }
    assert (systems.keys(), systems[1].Name) == (routes.keys(), sample.KOREAN)
    first, last = (element.get_psets(systems[k])["plotplan_Line"] for k in (0, max(routes)))
    assert (first["Service"], first["PipingClass"], "InsulationThickness" in first) == ("Gas", "CS", False)
    assert (last["OutsideDiameter"], last["InsulationThickness"]) == approx((0.32385, 0.04))
    for k, route in routes.items():
        parts = sorted(system.get_system_elements(systems[k]), key=lambda part: int(part.Tag.partition(".")[2]))
        ports = [system.get_ports(part) for part in parts]
        assert sum(part.is_a("IfcPipeFitting") for part in parts) == len(route) - 2
        assert np.array([place(ports[0][0]), place(ports[-1][1])]) == approx(np.array([route[0], route[-1]]), abs=1e-6)
        for (_, outlet), (inlet, _) in pairwise(ports):
            assert system.get_connected_port(outlet) == inlet
            assert place(outlet) == approx(place(inlet), abs=0.002)


def test_a_plant_without_routes_has_its_file_too_and_keeps_its_ids(files, tables):
    first, again = opened(files["plant.ifc"]), opened(ifc_file(Run(sample.tables())))
    assert {each.Tag for each in first.by_type("IfcBuildingElementProxy")} == set(tables["equipment"]["id"].to_pylist())
    assert [each.GlobalId for each in first.by_type("IfcElement")] == [
        each.GlobalId for each in again.by_type("IfcElement")
    ]
    assert clashes(first, gap=0.1) == set()


def test_access_spaces_are_spaces_and_the_decks_above_are_open(maintained_files):
    model = opened(maintained_files["plant.ifc"])
    pull, *others = model.by_type("IfcSpace")
    assert (pull.Name, element.get_aggregate(pull).Name, len(others)) == ("E-1, front", "Floor 1", 3)
    assert (place(pull), pull.is_a("IfcElement")) == (approx([28, 29, 0]), False)
    pump = model.by_type("IfcPump")[0]
    assert placement.get_local_placement(pump.ObjectPlacement)[:3, 0] == approx([-1, 0, 0])
    assert element.get_psets(pump)["plotplan_Equipment"]["Row"] == "P-1A, P-1B"
    profiles = [slab.Representation.Representations[0].Items[0].SweptArea for slab in model.by_type("IfcSlab")]
    assert [len(getattr(profile, "InnerCurves", ())) for profile in profiles] == [0, 0, 1]


@pytest.fixture(scope="module")
def turned(streets_files):
    return opened(streets_files["plant.ifc"])


def test_a_turned_site_with_roads_is_valid_and_nothing_clashes(turned):
    assert faults(turned) == []
    assert clashes(turned, gap=0.1) == set()


def test_it_lies_on_the_survey_with_true_shapes(turned):
    named = {each.Name: each for each in turned.by_type("IfcElement")}
    assert place(named["V-1"]) == approx([60, 78, 0], abs=1e-6)
    assert in_survey(turned, place(named["V-1"])) == approx([*surveyed((60, 78))[0], 0], abs=1e-6)
    assert in_survey(turned, place(named["tank"])) == approx([*surveyed((200, 84))[0], 0], abs=1e-6)
    [shell], [walls] = (named[tag].Representation.Representations[0].Items for tag in ("tank", "workshop"))
    to_grid = placement.get_local_placement(named["workshop"].ObjectPlacement)
    points = walls.SweptArea.OuterCurve.Points[:-1]
    corners = [in_survey(turned, to_grid @ (*at.Coordinates, 0, 1))[:2] for at in points]
    assert np.array(corners) == approx(np.array(surveyed(*streets_sample.WORKSHOP)), abs=1e-6)
    assert (shell.SweptArea.Radius, walls.Depth) == (13, 7)
    layers = {each.Name: len(each.AssignedItems) for each in turned.by_type("IfcPresentationLayerAssignment")}
    assert layers == {"ROADS": 4, "RACKS": 3, "EXISTING-ROADS": 1, "EXISTING-RACKS": 1}


def test_a_crs_is_named_and_takes_the_large_coordinates_out_of_the_model(piped_tables):
    run = Run(piped_tables)
    run.summary.crs = "EPSG:32640"
    model = opened(ifc_file(run))
    assert geolocation.get_crs(model)["Name"] == "EPSG:32640"
    for pump in model.by_type("IfcPump"):
        item = run.items[pump.Tag]
        assert abs(place(pump)).max() < 1000 < item.easting_m
        assert in_survey(model, place(pump)) == approx([item.easting_m, item.northing_m, item.elevation_m], abs=1e-6)


def test_everything_is_placed_from_its_container(turned):
    products = [each for each in turned.by_type("IfcProduct") if not each.is_a("IfcSite") and not each.is_a("IfcPort")]
    assert {each.is_a() for each in products} >= {"IfcBuildingStorey", "IfcPipeSegment", "IfcCivilElement"}
    for product in products:
        parent = element.get_aggregate(product) or product.ContainedInStructure[0].RelatingStructure
        assert product.ObjectPlacement.PlacementRelTo == parent.ObjectPlacement


def test_pipes_and_racks_keep_their_ids_wherever_the_lists_have_them(piped_tables):
    def ids(run):
        model = opened(ifc_file(run))
        parts = (*model.by_type("IfcPipeSegment"), *model.by_type("IfcElementAssembly"))
        return {part.GlobalId: place(part).round(6).tolist() for part in parts}, model.by_type("IfcRoot")

    run, (before, rooted) = Run(piped_tables), ids(Run(piped_tables))
    assert len({each.GlobalId for each in rooted}) == len(rooted)
    run.routes = {number + 1: route for number, route in run.routes.items()}
    for line in run.lines:
        line.line += 1
    for rack in run.racks:
        rack.rack += 1
    assert ids(run)[0] == before


def test_every_shape_is_a_solid_within_its_box_and_its_class_follows_its_noun(piped_tables):
    run = Run(piped_tables)
    for item, shape in zip(run.items.values(), cycle(get_args(ItemShape)[1:])):
        item.shape, item.type = shape, "Compressor suction drum" if "vessel" in shape else "pump house"
    assert len({item.shape for item in run.items.values()}) == len(get_args(ItemShape)) - 1
    model = opened(ifc_file(run))
    for each in (each for each in model.by_type("IfcElement") if each.Tag in run.items):
        item, mesh = run.items[each.Tag], ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), each)
        points = np.reshape(mesh.geometry.verts, (-1, 3))
        assert each.is_a() == ("IfcTank" if "vessel" in item.shape else "IfcBuildingElementProxy")
        assert (np.abs(points[:, :2]) <= (item.site_length_m / 2 + 1e-6, item.site_width_m / 2 + 1e-6)).all()
        assert (points[:, 2].min(), points[:, 2].max()) == approx((0, item.height_m), abs=0.02)
    assert clashes(model, gap=0.1) == set()
