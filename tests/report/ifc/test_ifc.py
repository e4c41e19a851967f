from dataclasses import replace
from itertools import pairwise

import ifcopenshell
import numpy as np
import pytest
from clashes import clashes, faults
from ifcopenshell.util import element, placement, system, unit
from pytest import approx
from results import piped_sample, sample, streets_sample
from results.streets_sample import surveyed

from plotplan.layout.streets import Streets
from plotplan.report.ifc.plant import ifc_file
from plotplan.results.run import Run


def opened(data):
    return ifcopenshell.file.from_string(data.decode())


@pytest.fixture(scope="module")
def model(piped_files):
    return opened(piped_files["plant.ifc"])


def place(product):
    return placement.get_local_placement(product.ObjectPlacement)[:3, 3]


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
    assert place(named["V-1"]) == approx([*surveyed((60, 78))[0], 0], abs=1e-6)
    assert place(named["tank"]) == approx([*surveyed((200, 84))[0], 0], abs=1e-6)
    [shell], [walls] = (named[tag].Representation.Representations[0].Items for tag in ("tank", "workshop"))
    to_survey = placement.get_local_placement(named["workshop"].ObjectPlacement)
    corners = [(to_survey @ (*at.Coordinates, 0, 1))[:2] for at in walls.SweptArea.OuterCurve.Points[:-1]]
    assert np.array(corners) == approx(np.array(surveyed(*streets_sample.WORKSHOP)), abs=1e-6)
    assert (shell.SweptArea.Radius, walls.Depth) == (13, 7)
    layers = {each.Name: len(each.AssignedItems) for each in turned.by_type("IfcPresentationLayerAssignment")}
    assert layers == {"ROADS": 4, "RACKS": 3, "EXISTING-ROADS": 1, "EXISTING-RACKS": 1}
