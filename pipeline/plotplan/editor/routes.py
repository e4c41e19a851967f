"""Keeps the routes, racks and roads of the latest layouts, and has those planned that are wanted and missing."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future

from plotplan.editor.background import Background, Task
from plotplan.editor.jobs import Route
from plotplan.editor.state import Evaluated
from plotplan.errors import PlotplanError
from plotplan.layout.streets import NO_STREETS, Streets

MOST_KEPT = 64


class Routes:
    """One layout is routed at a time. One that is no longer wanted first is stopped, and the next starts as it ends."""

    def __init__(self, background: Background, on_change: Callable[[], None]) -> None:
        self._background, self._on_change = background, on_change
        self._known: OrderedDict[str, Streets | PlotplanError] = OrderedDict()  # by the layout's digest
        self._wanted: list[Evaluated] = []
        self._awaited: list[Evaluated] = []
        self._running: tuple[str, Task[Streets | None]] | None = None
        self._changed = threading.Condition()

    def of(self, layout: Evaluated) -> Streets | None:
        return found if isinstance(found := self.outcome_of(layout), Streets) else None

    def outcome_of(self, layout: Evaluated) -> Streets | PlotplanError | None:
        return self._known.get(layout.state.digest) if layout.plant.is_routed else NO_STREETS

    def want(self, *layouts: Evaluated) -> None:
        """In this order, and no others."""
        with self._changed:
            self._wanted = [*layouts]
            for digest in self._known.keys() & {each.state.digest for each in layouts}:
                self._known.move_to_end(digest)
            self._go_on()

    def remember(self, layout: Evaluated, streets: Streets) -> None:
        with self._changed:
            self._keep(layout.state.digest, streets)

    def wait_for(self, layout: Evaluated) -> Streets:
        """It goes before all others. If it failed before, it is tried again."""
        with self._changed:
            if isinstance(self.outcome_of(layout), PlotplanError):
                del self._known[layout.state.digest]
            self._awaited.append(layout)
            self._go_on()
            while (found := self.outcome_of(layout)) is None:
                self._changed.wait()
            self._awaited.remove(layout)
        if isinstance(found, PlotplanError):
            raise found
        return found

    def _go_on(self) -> None:
        first = next((each for each in (*self._awaited, *self._wanted) if self.outcome_of(each) is None), None)
        if self._running:
            if not first or self._running[0] != first.state.digest:
                self._running[1].stop()
        elif first:
            try:
                task = self._background.submit(Route(first.plant, first.layout))
            except PlotplanError as error:
                self._keep(first.state.digest, error)
                self._go_on()
            else:
                self._running = first.state.digest, task
                task.future.add_done_callback(self._finish)

    def _finish(self, future: Future[Streets | None]) -> None:
        with self._changed:
            assert self._running
            digest, self._running = self._running[0], None
            if isinstance(error := future.exception(), PlotplanError):
                self._keep(digest, error)
            elif (streets := future.result()) is not None:
                self._keep(digest, streets)
            self._go_on()
        self._on_change()

    def _keep(self, digest: str, found: Streets | PlotplanError) -> None:
        self._known[digest] = found
        if len(self._known) > MOST_KEPT:
            self._known.popitem(last=False)
        self._changed.notify_all()
