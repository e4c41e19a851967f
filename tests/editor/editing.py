"""A small plant with a layout, and ways to edit it."""

from contextlib import contextmanager
from typing import NamedTuple

import pytest
from plants import NO_HURRY, item, line, plant_of

from plotplan.editor.fitting import fitted
from plotplan.editor.journal import journal_of
from plotplan.editor.opening import Opening
from plotplan.editor.server import listen, serving
from plotplan.editor.session import Session
from plotplan.editor.state import Evaluated, Selection, State
from plotplan.execution.options import Options
from plotplan.layout.layout import ModuleLayout, Placement, Pose
from plotplan.layout.pricing import price
from plotplan.results.folder import Folder
from plotplan.results.tables import tabulate_evaluation

COUNTED = Options(solver="search", time_limit=NO_HURRY, work_limit=0.3)


def small_plant(*more, structure=None, **keys):
    """A, B and C in module m, and D in n."""
    items = item("A", 4, 2), item("B"), item("C"), item("D", module="n")
    structure = {"floors": 2, "min_gap": 1, "edge_margin": 0.5} | (structure or {})
    usual = {"prices": {"land": 10}, "site": {"module_gap": 3}, "connections": [line("A", "B"), line("B", "D")]}
    return plant_of(*items, *more, structure=structure, **usual | keys)


def small_layout(*orientation):
    placements = {"A": Placement(2.5, 1.5, 1), "B": Placement(8.5, 1.5, 1), "C": Placement(1.5, 6.5, 1)}
    return {
        "m": ModuleLayout(10, 8, placements, Pose(0, 0, *orientation)),
        "n": ModuleLayout(3, 3, {"D": Placement(1.5, 1.5, 1)}, Pose(30, 0)),
    }


def evaluated(plant=None, layout=None):
    return fitted(plant or small_plant(), State(layout or small_layout()))


def items(*tags):
    return Selection(items=tags)


def modules(*names):
    return Selection(modules=names)


def edited(now, *edits):
    for edit in edits:
        now = Evaluated(now.plant, edit.applied_to(now))
    return now


def places(now, *tags):
    """On the site."""
    placed = (now.placed[tag] for tag in tags or now.plant.items)
    return {p.id: (*(round(at, 5) for at in p.site_box.centre), p.at.floor, p.facing) for p in placed}


def store(out, plant, layout):
    """As a run; gives its id."""
    Folder(out).write(tables := tabulate_evaluation(plant, layout, price(plant, layout), []))
    return tables["runs"]["run_id"][0].as_py()


@contextmanager
def session_of(plant, out, start_from=None, plant_file="plant.yaml"):
    folder, notices = Folder(out), []
    with (journal := journal_of(plant.name, folder)).held():
        history = Opening(plant, plant_file, folder, start_from, pytest.fail, notices.append).history(journal)
        with Session(plant, history, str(out), COUNTED, notices) as session:
            yield session


class Served(NamedTuple):
    session: Session
    address: str


@contextmanager
def served(plant, out, start_from=None):
    with session_of(plant, out, start_from) as session, listen() as listener, serving(session, listener) as address:
        yield Served(session, address)
