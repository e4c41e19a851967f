"""The commands. Each imports what it needs as it runs, so that the light ones start at once."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from plotplan.errors import ImpossibleError, InputError
from plotplan.publishing.target import set_password_aside, target_of
from plotplan.version import __version__
from plotplan_flows.cli import examples
from plotplan_flows.cli.flags import PlantFile, takes_request
from plotplan_flows.console import summaries
from plotplan_flows.console.exits import run_and_exit
from plotplan_flows.console.terminal import notify, say, show, show_json, table
from plotplan_flows.request import DEFAULT, Request

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Out = Annotated[str, Argument(metavar="OUT", help="The folder or URL that holds the results.")]
Direct = Annotated[bool, Option("--direct", help="Without Prefect, and on threads unless --scheduler is given.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"plotplan {__version__}")
        raise typer.Exit


@app.callback()
def plotplan(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Lays out process plants, floor by floor and module by module, with a proven bound on cost."""


@app.command()
@takes_request
def run(request: Request, direct: Direct = False) -> None:
    """Lay out a plant, and write the tables and the report."""
    from plotplan_flows.cli.launch import launch

    launch(request, direct=direct)


@app.command()
@takes_request
def sweep(
    request: Request,
    settings: Annotated[list[str], Option("--set", metavar="KEY=A,B,C", help="A plant key or an option; repeatable.")],
    direct: Direct = False,
) -> None:
    """Lay out every combination of some values, and plot capital cost against risk."""
    from plotplan_flows.cli.launch import launch

    launch(request, settings, direct=direct)


@app.command()
@takes_request
def serve(
    request: Request,
    cron: Annotated[str | None, Option(metavar="SCHEDULE", help='As in "0 2 * * *". Else on demand only.')] = None,
    timezone: Annotated[str, Option(metavar="ZONE", help="Of the schedule, as in Asia/Seoul.")] = "UTC",
    name: Annotated[str | None, Option(help="Of the deployment; the plant's if left out.")] = None,
    protect: Annotated[bool, Option("--protect", help="Give the embedded server a password, kept in a file.")] = False,
) -> None:
    """Serve a Prefect deployment that runs on a schedule or on demand."""
    from plotplan_flows.cli.serving import serve

    serve(request, cron, timezone, name, protect=protect)


@app.command()
def publish(
    out: Out, url: Annotated[str, Argument(metavar="URL", help="postgresql://user@host/database, or FILE.duckdb")]
) -> None:
    """Load the runs that a database lacks, for BI tools."""
    from plotplan.faults import retried
    from plotplan.publishing.target import check
    from plotplan.results.folder import Folder
    from plotplan_flows.publication import publish_runs

    check(target := target_of(url))
    retried(Folder(out).find, notify)
    if refused := retried(lambda: publish_runs(out, target), notify):
        raise InputError("\n  ".join(refused))


@app.command()
def dashboard(
    url: Annotated[str, Argument(metavar="URL", help="The PostgreSQL database, as Superset reaches it.")],
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put the file.")] = Path(),
) -> None:
    """Write a dashboard for Apache Superset to import, and print its path."""
    from plotplan.formats.convert import write_whole
    from plotplan.publishing.superset import FILE_NAME, bundle

    write_whole(bundle(target_of(url)), folder / FILE_NAME)
    say(str(folder / FILE_NAME))


@app.command()
def check(plant_file: PlantFile, as_json: AsJson = False) -> None:
    """Read a plant and say what is in it, or wrong with it."""
    from plotplan.formats.convert import as_document
    from plotplan.formats.load import load_plant
    from plotplan.plant.conflicts import plain_conflicts

    plant = load_plant(plant_file, notify=notify)
    if as_json:
        show_json(as_document(plant))
    else:
        summaries.show_plant(plant)
    if conflicts := plain_conflicts(plant):
        raise ImpossibleError.of(conflicts)


@app.command()
def evaluate(
    plant_file: PlantFile,
    layout_file: Annotated[str, Argument(metavar="LAYOUT", help="A run's layout.csv, or a CSV like it.")],
    as_published: Annotated[bool, Option("--as-published", help="Price risk as the 2018 paper prints it.")] = False,
    as_json: AsJson = False,
    tolerance: Annotated[float, Option(metavar="METRES", help="Forgive rounded coordinates.")] = 0.02,
    report: Annotated[str | None, Option(metavar="FOLDER", help="Write the report, with violations marked.")] = None,
    out: Annotated[str | None, Option(metavar="FOLDER", help="Store the layout there as a manual run.")] = None,
    note: Annotated[str | None, Option(metavar="TEXT", help="With --out, what to say of the run.")] = None,
) -> None:
    """Price a layout, and list the rules that it breaks."""
    from plotplan_flows.cli.evaluation import evaluate

    if evaluate(plant_file, layout_file, as_published, as_json, tolerance, report, out, note):
        raise typer.Exit(1)


@app.command()
def edit(
    plant_file: PlantFile,
    out: Annotated[str, Option(metavar="FOLDER", help="Where the runs are, and where edits are kept.")] = DEFAULT.out,
    start_from: Annotated[str | None, Option(metavar="LAYOUT", help="Open latest, a run id or a layout.csv.")] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For a first layout, if there is none.")] = 20,
    work_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop every search by counted work.")] = None,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="On this machine; 0 is any free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Move things by hand in the browser, and see what it costs."""
    from plotplan_flows.cli.editing import edit

    flags = {"out": out, "start_from": start_from, "time_limit": time_limit, "work_limit": work_limit}
    edit(plant_file, flags, port, open_browser=not no_browser)


@app.command()
def report(
    out: Out,
    run_id: Annotated[str | None, Argument(metavar="RUN_ID", help="The latest if left out.")] = None,
    against: Annotated[
        str | None, Option(metavar="RUN_A", help="Cloud what has changed since this run, not since its start.")
    ] = None,
    sheets: Annotated[bool, Option("--sheets", help="Draw the sheets, however large the plant.")] = False,
) -> None:
    """Make a run's report and drawings again, from its tables."""
    from plotplan.api import Result, start_run_in
    from plotplan.report.deliverables import render
    from plotplan.results.folder import Folder

    folder = Folder(out)
    tables = folder.read(run_id)
    earlier = start_run_in(folder, tables, notify) if against is None else folder.read(against)
    files = render(tables, notify, against=earlier, sheets=True if sheets or against else None)
    say(f"Report: {folder.write_files(f'reports/{Result(tables).run_id}', files)}")


@app.command()
def compare(
    out: Out,
    first: Annotated[str | None, Argument(metavar="RUN_A", help="The last but one if left out.")] = None,
    second: Annotated[str | None, Argument(metavar="RUN_B", help="The latest if left out.")] = None,
) -> None:
    """Set two runs side by side: their costs, and what moved."""
    from plotplan.results.compare import compare, renderable
    from plotplan.results.folder import Folder

    folder = Folder(out)
    later = folder.read(second)
    if first is None and len(folder.run_ids()) < 2:
        raise InputError(f"{out}: holds only one run, and two are needed")
    show(renderable(compare(folder.read(first or folder.run_ids()[-2]), later)))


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
        say(f"Wrote {' and '.join(map(str, examples.copy_example(name, folder)))}")


@app.command()
def convert(
    source: Annotated[str, Argument(metavar="IN", help="A plant file, or a DWSIM or DEXPI file.")],
    target: Annotated[Path, Argument(metavar="OUT", help="Its ending picks the form: .yaml .json .xlsx .graphml")],
    overwrite: Annotated[bool, Option("--overwrite", help="Replace OUT if it exists.")] = False,
) -> None:
    """Write a plant or a flowsheet in another form."""
    from plotplan.formats.convert import convert

    convert(source, target, notify=notify, overwrite=overwrite)
    say(f"Wrote {target}")


@app.command()
def schema() -> None:
    """Print the plant file's JSON Schema, for editors."""
    from plotplan.formats.json_schema import json_schema

    show_json(json_schema())


def dispatch(arguments: list[str]) -> None:
    # First of all, so that not even a usage error can repeat a password.
    app([set_password_aside(argument) for argument in arguments])


def main() -> None:
    run_and_exit(lambda: dispatch(sys.argv[1:]))
