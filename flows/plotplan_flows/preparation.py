"""All that comes before solving: reading the plant, refusing what cannot work, and seeing whether anything changed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from plotplan import stages
from plotplan.errors import InputError, PlotplanError
from plotplan.execution.options import what_to_keep
from plotplan.execution.store import request_hash
from plotplan.faults import is_passing
from plotplan.formats.load import load_plant
from plotplan.publishing import target
from plotplan.results.catalogue import MANUAL
from plotplan.results.earlier import LATEST, start_from
from plotplan.results.folder import Folder
from plotplan_flows.request import Request, flag_of
from plotplan_flows.variants import Variant, variants_of


class Prepared(NamedTuple):
    variants: list[Variant]
    unchanged_since: str | None
    """If the request is to be skipped, the id of the earlier run or sweep that had the same inputs."""


def prepare(request: Request, settings: Sequence[str], notify: Callable[[str], None]) -> Prepared:
    keep = what_to_keep(request.keep, request.keep_unchanged, bool(request.start_from), flag_of)
    if request.publish:
        target.check(target.target_of(request.publish))
    variants = variants_of(load_plant(request.plant, notify=notify), request.options, settings)
    for variant in variants:
        try:
            stages.screen(variant.plant, variant.options)
        except PlotplanError as error:
            raise type(error)(f"--set {variant.label}: {error}") if settings else error from None
    folder = Folder(request.out)
    folder.check_writable()
    start = None
    if request.start_from:
        start = start_from(request.start_from, variants[0].plant, request.out, keep, notify)
    # What `latest` stands for changes with every run, which is no change in the request.
    from_latest = request.start_from == LATEST
    origin = (LATEST, keep) if from_latest else start
    variants = [replace(v, start=start, request_hash=request_hash(v.plant, v.options, origin)) for v in variants]
    may_skip = request.skip_unchanged and not request.fresh
    return Prepared(variants, _unchanged_since(folder, variants, bool(settings), from_latest) if may_skip else None)


def refuse_temporary_outputs(request: Request) -> None:
    """Unless it is given a working folder, a Prefect process worker runs in one that it deletes afterwards."""
    here = Path.cwd()
    if not any(re.fullmatch(r"tmp\w{8}prefect", part) for part in here.parts):
        return
    out = None if "://" in request.out else Path(request.out).expanduser()
    database = target.target_of(request.publish) if request.publish else None
    for key, path in {"out": out, "publish": database}.items():
        if isinstance(path, Path) and not path.is_absolute():
            raise InputError(f"{key}: {path} would be deleted with the worker's folder {here}; give a whole path")


def _unchanged_since(folder: Folder, variants: Sequence[Variant], is_sweep: bool, from_latest: bool) -> str | None:
    """Compares a run with the plant's last run, and a sweep with its last sweep. Those must still be readable.

    A manual run since then is a change only to a request that starts from it.
    """
    names, newest_first = {variant.plant.name for variant in variants}, folder.run_ids()[::-1]
    for run_id in newest_first:
        last = folder.summary(run_id)
        counts = from_latest if last.get("solver") == MANUAL else bool(last.get("sweep_id")) == is_sweep
        if not last or (last.get("plant") in names and counts):
            break
    else:
        return None
    earlier = {run_id: last}
    if sweep_id := last.get("sweep_id"):
        since = {each: folder.summary(each) for each in takewhile(lambda each: each > sweep_id[:19], newest_first)}
        earlier = {each: summary for each, summary in since.items() if summary.get("sweep_id") == sweep_id}
    if {summary.get("request_hash") for summary in earlier.values()} != {variant.request_hash for variant in variants}:
        return None
    try:
        for each in earlier:
            folder.read_listed(each)
    except InputError as error:
        if is_passing(error):
            raise
        return None
    return sweep_id or run_id
