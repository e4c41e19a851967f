"""The command `evaluate`: prices and audits a given layout, and stores it if asked."""

import math

from plotplan.api import NOT_COMPARABLE, Result, add_report, streets_of
from plotplan.errors import InputError
from plotplan.faults import retried
from plotplan.formats.layout_file import read_given
from plotplan.formats.load import load_plant
from plotplan.layout.audit import audit
from plotplan.layout.pricing import price
from plotplan.layout.violation import Violation
from plotplan.results import earlier
from plotplan.results.compare import Comparison, changes, compare, since_origin
from plotplan.results.folder import Folder
from plotplan.results.rows import Tables
from plotplan.results.tables import tabulate_evaluation
from plotplan.results.text import counted
from plotplan_flows.console import summaries
from plotplan_flows.console.progress import wait_for
from plotplan_flows.console.terminal import notify, say, show, show_json


def evaluate(
    plant_file: str,
    layout_file: str,
    as_published: bool,
    as_json: bool,
    tolerance: float,
    report: str | None,
    out: str | None,
    note: str | None,
) -> list[Violation]:
    if not 0 <= tolerance < math.inf:
        raise InputError(f"--tolerance: {tolerance} is not a length of zero or more")
    if out is None and note is not None:
        raise InputError("--note is for a stored run: give --out too")
    if out is not None and as_published:
        raise InputError(f"--as-published with --out: {NOT_COMPARABLE}. --report writes its report")
    whole = load_plant(plant_file, notify=notify)
    plant, layout, stated = read_given(whole, layout_file, notify=notify)
    run_id = earlier.run_of_file(layout_file, stated)
    if out is not None:
        retried(Folder(out).check_writable, notify)
    pricing = price(plant, layout, as_published=as_published)
    streets = wait_for(lambda: streets_of(plant, layout, notify), "Planning racks, roads and routes.")
    violations = [*audit(plant, layout, tolerance), *streets.violations]
    tables = tabulate_evaluation(plant, layout, pricing, violations, streets, note=note, start_run_id=run_id)
    is_comparable = len(plant.equipment) == len(whole.equipment) and not as_published
    comparison = _since(tables, layout_file, run_id, out) if run_id and is_comparable else None
    try:
        stored = [] if out is None else _store(tables, out)  # first, so that a failure to print loses nothing
    finally:
        if as_json:
            more: dict[str, object] = {} if out is None else {"run_id": Result(tables).run_id}
            more |= {"change": changes(comparison)} if comparison else {}
            show_json(summaries.evaluation_document(plant, pricing, violations, streets) | more)
        else:
            summaries.show_evaluation(plant, pricing, violations, layout, streets)
            if comparison:
                say()
                show(since_origin(comparison))
    for line in stored:
        (notify if as_json else say)(line)
    if report is not None:
        from plotplan.report.deliverables import render

        notify(f"Report: {Folder(report).write_files('', render(tables, notify))}")
    return violations


def _since(tables: Tables, layout_file: str, run_id: str, out: str | None) -> Comparison | None:
    if origin := earlier.origin(layout_file, run_id, out):
        return compare(origin, tables, line_up=False)
    notify(f"The layout came from run {run_id}, which is not in {out or 'outputs'}, so the change since is not shown.")
    return None


def _store(tables: Tables, out: str) -> list[str]:
    """Gives what there is to say of it."""
    folder, broken = Folder(out), tables["violations"].num_rows
    retried(lambda: folder.write(tables, replace=True), notify)
    mark = f", marked as not legal with {counted(broken, 'violation')}" if broken else ""
    report = add_report(folder, tables, notify)
    return [f"Tables: {out}, run {Result(tables).run_id}{mark}", *([f"Report: {report}"] if report else [])]
