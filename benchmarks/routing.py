"""Lays out plants with `piping`, and prints how the routing went.

The peer of the routed cost is the sum of what each line would cost alone. That of the time is the first plant's:
the layouts are routed again on two Dask workers, in turns, since a machine's speed drifts, and each gets its median.
"""

import argparse
import sys
import warnings
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import ifcopenshell
from random_module import random_module

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from functools import partial

from clashes import clashes, faults

import plotplan
from plotplan import compiling, stages
from plotplan.execution.options import Options
from plotplan.execution.workers import Workers
from plotplan.formats.layout_file import read_layout
from plotplan.layout.pricing import price
from plotplan.plant.pipe_room import with_pipe_room
from plotplan.plant.records.piping import Piping
from plotplan.results.tables import tabulate_evaluation
from plotplan.routing import stage
from plotplan.site.construction.first_layout import first_layout
from plotplan_flows.services.cluster import open_cluster

TURNS = 3


def plant_of(name, min_gap):
    """A file; or `random:SEED`, for 20 items that the run partitions."""
    if name.startswith("random:"):
        plant = random_module(20, int(name.partition(":")[2]))
        unlabelled = tuple(item.replace(module=None) for item in plant.equipment)
        plant = plant.replace(equipment=unlabelled, site=plant.site.replace(module_gap=6))
    else:
        plant = plotplan.load_plant(name)
    structure = plant.structure.replace(min_gap=min_gap) if min_gap else plant.structure
    return plant.replace(structure=structure, piping=plant.piping or Piping())


def with_layout(plant, result):
    with TemporaryDirectory() as folder:
        result.tables["equipment"].to_parquet(file := Path(folder, "equipment.parquet"))
        return read_layout(plant, file)


def roughly(plant):
    """Its first layout, which knows nothing of racks and roads."""
    stages.warm_up(options := Options(solver="search"))
    with Workers(2) as workers:
        layout = first_layout(with_pipe_room(plant), stages.Context(options, workers)).layout
    tables = tabulate_evaluation(plant, layout, price(plant, layout), [])
    return plotplan.evaluate(plant, tables["equipment"].to_pandas())


def routing_seconds(plants, results):
    laid_out, warm_up = [*map(with_layout, plants, results)], partial(compiling.load, compiling.FOR_A_GIVEN_LAYOUT)
    with open_cluster(None, 2, [warm_up]) as cluster, Workers(2, cluster.call) as workers:
        cluster.wait_for_workers()
        turns = [[stage.route(*each, workers).pipework.seconds for each in laid_out] for _ in range(TURNS)]
    return [*map(median, zip(*turns, strict=True))]


def checked(result, plant, out):
    model = ifcopenshell.open(Path(result.write(out), "plant.ifc"))
    return f"{len(faults(model))} faults, {len(clashes(model, plant.piping.gap))} clashes"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="+")
    parser.add_argument("--min-gap", type=float)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rough", action="store_true", help="route the first layout, without solving")
    parser.add_argument("--ifc", metavar="OUT", help="write the results there, and check each IFC file")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    print("| Plant | Routed | Above alone | To the estimate | Racks, m | Violations | Seconds | To the first | IFC |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|---|")
    plants = [plant_of(name, given.min_gap) for name in given.plants]
    solve = partial(plotplan.solve, workers=2, time_limit=given.time_limit, seed=given.seed)
    results = [*map(roughly if given.rough else solve, plants)]
    times = routing_seconds(plants, results)
    for plant, result, seconds in zip(plants, results, times, strict=True):
        [run], racks = result.tables["runs"].itertuples(), result.tables["racks"]
        lines = result.tables["connections"].dropna(subset="routed_m")
        cells = [
            plant.name,
            f"{len(lines)} of {len(plant.connections)}",
            f"{run.routed_cost / lines.alone_cost.sum() - 1:.1%}",
            f"{run.routed_cost / (lines.cost - lines.hook_up_cost).sum():.2f}",
            f"{(racks.site_length_m * racks.site_width_m / racks.width_m).sum():,.0f}",
            str(len(result.tables.get("violations", ()))),
            f"{seconds:.1f}",
            f"{seconds / times[0]:.1f}",
            checked(result, plant, given.ifc) if given.ifc else "",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
