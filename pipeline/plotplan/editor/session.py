"""One plant being edited, by any number of tabs. Each change names the revision that it was made on."""

import itertools
import math
import threading
import time
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from plotplan.editor.background import Background, Task
from plotplan.editor.edits import Edit, Move
from plotplan.editor.fitting import fitted
from plotplan.editor.history import History, Step
from plotplan.editor.jobs import Progress, Save, Saved, Solve, Solved
from plotplan.editor.routes import Routes
from plotplan.editor.snapping import snapped
from plotplan.editor.state import Evaluated, Selection
from plotplan.editor.ties import with_ties
from plotplan.errors import InputError, PlotplanError
from plotplan.execution.options import Options
from plotplan.layout.audit import RUN_TOLERANCE
from plotplan.layout.placed import Placed
from plotplan.plant.schema import Plant
from plotplan.results.text import counted

MANY = 10  # items that the solver moves


class ConflictError(PlotplanError):
    """The request was sound, but not for the session as it is now."""


class Shown(NamedTuple):
    """The history at one moment. It never changes, so it is read without a lock."""

    revision: int
    now: Evaluated
    before: Evaluated | None  # the last layout that was another
    edit: str | None  # the words of the step that left that one
    opened: Evaluated
    undo: str | None  # the words of that step
    redo: str | None
    run_id: str | None  # if the layout is that of a run
    is_unsaved: bool


@dataclass
class Solving:
    words: str
    seconds: float
    task: Task[Solved] | None = None
    began: float | None = None  # once the solvers are loaded
    best: float | None = None
    stopping: bool = False


class Session:
    def __init__(self, plant: Plant, history: History, out: str, options: Options, notices: list[str]) -> None:
        self.plant, self.out, self.notices = plant, out, [*notices]
        self._history, self.options = history, options
        self._lock = threading.RLock()
        self._revisions, self._counting = itertools.count(1), threading.Lock()
        self.version = 0
        """Changes whenever there is something new to show."""
        self.solving: Solving | None = None
        self._background = Background()
        self.routes = Routes(self._background, self._changed)
        self._fitted: dict[int, tuple[Step, Evaluated]] = {}
        self.shown = self._show(next(self._revisions))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._background.close()

    def at(self, revision: int) -> Shown:
        shown = self.shown
        if self.solving:
            raise ConflictError("The solver is at work. Wait for it, or stop it.")
        if revision != shown.revision:
            raise ConflictError("That was not done, since another tab had changed the layout. This is how it is now.")
        return shown

    def edit(self, revision: int, edit: Edit) -> None:
        with self._lock:
            now = self.at(revision).now
            state = (snapped(now, edit)[0] if isinstance(edit, Move) else edit).applied_to(now)
            if state != now.state:
                self._history.add(edit.words, state)
                self._show(next(self._revisions))

    def step(self, revision: int, by: int) -> None:
        """Undoes one step, or redoes one."""
        with self._lock:
            self.at(revision)
            if not 0 <= self._history.cursor + by < len(self._history.steps):
                raise ConflictError(f"There is nothing to {'undo' if by < 0 else 'redo'}.")
            self._history.go_to(self._history.cursor + by)
            self._show(next(self._revisions))

    def solve(self, revision: int, selection: Selection, seconds: float) -> None:
        """All that is not pinned; or, of that, only the selection."""
        with self._lock:
            now = self.at(revision).now
            selection.check(now.plant)
            pins = _all_but(now, selection) if selection else now.state.pins
            if all(tag in pins.items or item.module in pins.modules for tag, item in now.plant.items.items()):
                raise InputError(f"All {'that is selected ' * bool(selection)}is pinned, so there is nothing to solve.")
            limits = {} if self.options.work_limit else {"time_limit": seconds}
            options = self.options.replace(seed=self._history.cursor, **limits)
            solving = Solving(f"Solve {selection.words or 'all that is not pinned'}", options.limit)

            def report(progress: Progress) -> None:
                solving.began, solving.best = solving.began or time.monotonic(), progress.cost

            job = Solve(now.plant, now.layout, self.routes.of(now), pins, options)
            solving.task = self._background.submit(job, report)
            self.solving = solving
            self.routes.want()  # the solver gets every core
            self._changed()
        solving.task.future.add_done_callback(self._solved)

    def stop(self) -> None:
        if (solving := self.solving) and solving.task:
            solving.stopping = True
            solving.task.stop()

    def save(self, revision: int, note: str) -> Saved:
        """It waits for the routes, while the editing may go on."""
        with self._lock:
            now, step, start_run_id = self.at(revision).now, self._history.current, self._history.last_run_id
        job = Save(now.plant, now.layout, self.routes.wait_for(now), self.out, note.strip() or None, start_run_id)
        saved = self._background.submit(job).future.result()
        with self._lock:
            marked = f", and marked as breaking {counted(saved.violations, 'rule')}" * bool(saved.violations)
            report = f" Its report is in {saved.report}." * bool(saved.report)
            self.notices += [f"Saved as run {saved.run_id}{marked}.{report}", *saved.notices]
            self._history.mark_saved(step, saved.run_id)
            self._show(self.shown.revision)
        return saved

    def _solved(self, future: Future[Solved]) -> None:
        with self._lock:
            assert self.solving
            try:
                self._take(future.result(), self.solving.words)
            except PlotplanError as error:
                self.notices.append(f"The layout is as it was. {error}")
            finally:
                self.solving = None
                self._show(self.shown.revision)

    def _take(self, solved: Solved, words: str) -> None:
        now = self.shown.now
        if solved.layout == now.layout:
            self.notices.append(
                f"The solver found nothing cheaper{' all in' * now.plant.is_routed}, so the layout is as it was."
            )
            return
        self._history.add(words, replace(now.state, layout=solved.layout))
        self.routes.remember(after := self._evaluated(self._history.current), solved.streets)
        moved = sum(not _stays(now.placed[tag], after.placed[tag]) for tag in now.plant.items)
        told = f"The solver has moved or turned {counted(moved, 'item')}. Undo takes that back."
        self.notices += [
            told + " To change less, select things and press Solve selection." * (moved > MANY),
            *solved.notices,
        ]
        self._show(next(self._revisions))

    def _show(self, revision: int) -> Shown:
        history = self._history
        earlier, later = history.steps[: history.cursor], history.steps[history.cursor + 1 :]
        others = [k for k, step in enumerate(earlier) if step.state.digest != history.current.state.digest][-1:]
        steps = history.current, history.last_opened, *(earlier[k] for k in others)
        now, opened, *before = map(self._evaluated, steps)
        self._fitted = {id(step): self._fitted[id(step)] for step in steps}
        self.shown = Shown(
            revision,
            now,
            before[0] if before else None,
            history.steps[others[0] + 1].words if others else None,
            opened,
            history.current.words if earlier else None,
            later[0].words if later else None,
            history.run_id_of(history.current),
            history.is_unsaved(history.current),
        )
        if not self.solving:
            self.routes.want(now, opened, *before)
        self._changed()
        return self.shown

    def _evaluated(self, step: Step) -> Evaluated:
        if id(step) not in self._fitted:
            self._fitted[id(step)] = step, fitted(self.plant, step.state)
        return self._fitted[id(step)][1]

    def _changed(self) -> None:
        with self._counting:
            self.version += 1


def _stays(before: Placed, after: Placed) -> bool:
    is_alike = (before.at.floor, before.facing) == (after.at.floor, after.facing)
    return is_alike and math.dist(before.site_box, after.site_box) <= RUN_TOLERANCE


def _all_but(now: Evaluated, selection: Selection) -> Selection:
    """And what is pinned in any case."""
    free, pins = with_ties(now, selection), now.state.pins
    opened_up = {str(now.plant.items[tag].module) for tag in free.items}
    items = {tag for name in opened_up for tag in now.layout[name].placements} - free.items
    modules = now.layout.keys() - opened_up - free.modules
    return Selection(items=pins.items | items, modules=pins.modules | modules)
