"""Decides what the editor opens with: the edits in its journal, a run, a layout file or a first layout.

Another layout is opened as one more step of the history, so Undo always leads back to what was there.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256

from plotplan.editor.fitting import homes_in
from plotplan.editor.history import History, PlantRecord
from plotplan.editor.journal import SUFFIX, Journal
from plotplan.editor.state import Selection, State
from plotplan.errors import InputError
from plotplan.execution.outcome import Start
from plotplan.formats.draft import listed
from plotplan.plant.schema import Plant
from plotplan.results import earlier
from plotplan.results.folder import Folder

_AS_IT_IS = "Costs and rules follow it as it is now."


@dataclass(frozen=True)
class Opening:
    plant: Plant
    plant_file: str
    folder: Folder
    start_from: str | None
    first_layout: Callable[[], object]  # adds a run to the folder
    notify: Callable[[str], None]

    def history(self, journal: Journal) -> History:
        """The journal must be held."""
        history = self._replayed(journal)
        try:
            start = self._start()
        except InputError as error:
            if self.start_from or not history.steps:
                raise
            self.notify(f"The latest run cannot be opened. {error}")  # which must not bar the way to the edits
            start = None
        if not (start or history.steps):
            self.first_layout()
            start = self._start()
        digest = sha256(self.plant.model_dump_json().encode()).hexdigest()[:24]
        record = PlantRecord(file=self.plant_file.encode(errors="replace").decode(), digest=digest)
        has_changed = bool(history.plant and history.plant.digest != digest)
        if record != history.plant:
            history.write(record)
        if start and not self._resumes(history, start):
            self._open(history, start)
        else:
            self._tell_of_resuming(history, start, has_changed)
        self._tell_of_other_items(history.current.state)
        return history

    def _replayed(self, journal: Journal) -> History:
        if not journal.path.exists():
            self._take_over(journal)
        history, lines = History(journal), journal.lines()
        sound = history.replay(lines)
        if history.steps and not self._is_of_this_plant(history):
            self.notify(f"The earlier edits are of a plant with other items. They are kept in {journal.copy_aside()}.")
            history, sound = History(journal), 0
        elif sound < len(lines):
            copy = journal.copy_aside()
            self.notify(f"Line {sound + 1} of {copy} is damaged. The edits before it are back, and none after it.")
        journal.keep_only(lines[:sound])
        return history

    def _take_over(self, journal: Journal) -> None:
        """A journal goes by the plant's name, so that of a plant that was renamed is found by its file."""
        for other in map(Journal, sorted(journal.path.parent.glob(f"*{SUFFIX}"))):
            with suppress(InputError, OSError), other.held():
                (history := History(other)).replay(other.lines())
                if history.plant and history.plant.file == self.plant_file and self._is_of_this_plant(history):
                    other.path.rename(journal.path)
                    return

    def _is_of_this_plant(self, history: History) -> bool:
        return bool(history.steps and homes_in(history.current.state.layout).keys() & self.plant.items.keys())

    def _start(self) -> Start | None:
        source = self.start_from or earlier.LATEST
        notify = self.notify if source != earlier.LATEST else lambda notice: None
        return earlier.start_from(source, self.plant, self.folder.name, None, notify)

    def _resumes(self, history: History, start: Start) -> bool:
        if not history.steps:
            return False
        source = _source(start)
        if self.start_from is None:
            return source in history.sources or history.has_unsaved_edits
        if history.has_unsaved_edits:  # as when the same command is given again, after the server was killed
            return source in (history.last_opened.opened, history.last_run_id)
        return source == (history.run_id_of(history.current) or history.last_opened.opened)

    def _open(self, history: History, start: Start) -> None:
        what = f"run {start.run_id}" if start.run_id else "a layout file"
        if history.steps and history.has_unsaved_edits:
            self.notify(f"This is {what}. Undo leads back to your unsaved edits.")
            history.go_to(len(history.steps) - 1)  # so that those which were undone stay too
        if start.plant and _unlabelled(start.plant) != _unlabelled(self.plant):
            self.notify(f"The plant file has changed since {what}. {_AS_IT_IS}")
        pins = history.current.state.pins if history.steps else Selection()
        history.add(f"Open {what}", State(start.layout, pins), opened=_source(start), is_a_run=bool(start.run_id))

    def _tell_of_resuming(self, history: History, start: Start | None, has_changed: bool) -> None:
        if history.has_unsaved_edits:
            self.notify("Your unsaved edits are back, with their history.")
        if start and _source(start) not in history.sources:
            self.notify(f"The latest run, {start.run_id}, is another layout. `--start-from latest` opens it.")
        if has_changed:
            self.notify(f"The plant file has changed since the last edit. {_AS_IT_IS}")

    def _tell_of_other_items(self, state: State) -> None:
        known = homes_in(state.layout)
        if new := [tag for tag in self.plant.items if tag not in known]:
            self.notify(
                f"New in the plant, and put beside the rest for now: {listed(new, most=8)}. "
                "Move each to its place, or select it and solve again."
            )
        if gone := [tag for tag in known if tag not in self.plant.items]:
            self.notify(f"No longer in the plant: {listed(gone, most=8)}.")


def _unlabelled(plant: Plant) -> str:
    return plant.model_dump_json(exclude={"equipment": {"__all__": {"module"}}}, exclude_none=True)


def _source(start: Start) -> str:
    return start.run_id or State(start.layout).digest
