"""Opens the editor from the command line, and keeps it open until Ctrl-C."""

import gc
import time
import webbrowser
from collections.abc import Mapping
from pathlib import Path

from plotplan.editor.journal import journal_of
from plotplan.editor.opening import Opening
from plotplan.editor.server import listen, serving
from plotplan.editor.session import Session
from plotplan.execution.options import validated
from plotplan.execution.workers import in_thread
from plotplan.formats.load import load_plant
from plotplan.results.folder import Folder
from plotplan_flows.console.terminal import notify, say
from plotplan_flows.request import Request


def edit(plant_file: str, flags: Mapping[str, object], port: int, *, open_browser: bool) -> None:
    values = {"plant": plant_file, "solver": "search", **flags}
    request = validated(Request, values, label=lambda key: f"--{key.replace('_', '-')}")
    plant, folder, notices = load_plant(request.plant, notify=notify), Folder(request.out), []
    folder.check_writable()

    def tell(notice: str) -> None:
        notices.append(notice)
        notify(notice)

    def first_layout() -> None:
        from plotplan_flows.runs import Driver

        notify(f"{request.out} holds no layout of {plant.name} yet, so a first one is made.")
        Driver(request.replace(start_from=None), on_dask=False).run()

    journal = journal_of(plant.name, folder)
    with journal.held(), listen(port) as listener:
        opening = Opening(plant, _whereabouts(plant_file), folder, request.start_from, first_layout, tell)
        with Session(plant, opening.history(journal), request.out, request.options, notices) as session:
            gc.freeze()  # or a full collection, which walks all that is imported, would hold up a drag
            with serving(session, listener) as address:
                journal.leave_address(address)
                say(f"The editor is at {address}")
                notify(f"Each edit is kept in {journal.path} as it is made. Ctrl-C stops the editor.")
                if open_browser:
                    in_thread(lambda: webbrowser.open(address))  # some browsers return only as they are closed
                while True:
                    time.sleep(3600)


def _whereabouts(plant_file: str) -> str:
    """A URL may hold a password, so only its end is kept."""
    return plant_file.rpartition("@")[2].partition("?")[0] if "://" in plant_file else str(Path(plant_file).resolve())
