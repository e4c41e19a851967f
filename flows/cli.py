"""The commands. Each imports what it needs as it runs, so that the light ones start at once."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from plotplan import __version__
from plotplan.errors import InputError, PlotplanError
from plotplan.flows import examples, summaries
from plotplan.flows.terminal import notify, say, show, show_json, table
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

PlantFile = Annotated[Path, Argument(metavar="PLANT", help="A plant file: YAML, JSON, a workbook or GraphML.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"plotplan {__version__}")
        raise typer.Exit


@app.callback()
def plotplan(
    version: Annotated[bool, Option("--version", callback=_print_version, is_eager=True, help="Print it.")] = False,
) -> None:
    """Lays out process plants, floor by floor and module by module, with a proven bound on cost."""


@app.command()
def check(plant_file: PlantFile, as_json: AsJson = False) -> None:
    """Read a plant and say what is in it, or wrong with it."""
    from plotplan.plant.convert import as_document
    from plotplan.plant.load import load_plant

    plant = load_plant(plant_file, notify=notify)
    if as_json:
        show_json(as_document(plant))
    else:
        summaries.show_plant(plant)


@app.command()
def evaluate(
    plant_file: PlantFile,
    layout_file: Annotated[Path, Argument(metavar="LAYOUT", help="A CSV of id,x,y,floor,rotated.")],
    as_published: Annotated[bool, Option("--as-published", help="Price risk as the 2018 paper prints it.")] = False,
    as_json: AsJson = False,
    tolerance: Annotated[float, Option(metavar="METRES", help="Forgive rounded coordinates.")] = 0.02,
) -> None:
    """Price a layout, and list the rules that it breaks."""
    from plotplan.layout.reading import read_layout
    from plotplan.plant.load import load_plant

    if not 0 <= tolerance < math.inf:
        raise InputError(f"--tolerance: {tolerance} is not a length of zero or more")
    plant, layout = read_layout(load_plant(plant_file, notify=notify), layout_file)
    pricing, violations = price(plant, layout, as_published=as_published), audit(plant, layout, tolerance)
    if as_json:
        show_json(summaries.evaluation_document(pricing, violations))
    else:
        summaries.show_evaluation(plant, pricing, violations)
    if violations:
        raise typer.Exit(1)


@app.command()
def example(
    name: Annotated[str | None, Argument(metavar="NAME", help="Leave it out to list the examples.")] = None,
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put it.")] = Path(),
) -> None:
    """List the example plants, or copy one."""
    if name is None:
        rows = [[title, examples.description(file)] for title, file in examples.bundled().items()]
        show(table(["Example", "Plant"], rows, text_columns=(0, 1)))
    else:
        say(f"Wrote {examples.copy_example(name, folder)}")


@app.command()
def convert(
    source: Annotated[Path, Argument(metavar="IN", help="A plant file, or a DWSIM or DEXPI file.")],
    target: Annotated[Path, Argument(metavar="OUT", help="Its ending picks the form: .yaml .json .xlsx .graphml")],
) -> None:
    """Write a plant or a flowsheet in another form."""
    from plotplan.plant.convert import convert

    convert(source, target, notify=notify)
    say(f"Wrote {target}")


@app.command()
def schema() -> None:
    """Print the plant file's JSON Schema, for editors."""
    from plotplan.plant.reference import json_schema

    show_json(json_schema())


def main() -> None:
    try:
        app()
    except PlotplanError as error:
        notify(str(error))
        sys.exit(error.exit_status)
