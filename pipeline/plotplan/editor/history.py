"""The states that can be undone and redone. It changes only by records, which go to the journal first.

A record holds what an edit led to, and not the edit, so it means the same to a later release and a changed plant.
"""

from contextlib import suppress
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, TypeAdapter

from plotplan.editor.journal import Journal
from plotplan.editor.state import Selection, State
from plotplan.layout.layout import Layout
from plotplan.plant.records.quantities import Record


class Step(NamedTuple):
    words: str
    state: State
    opened: str | None  # the id of the run, or the digest of the file's layout, if the step opened one


class PlantRecord(Record):
    record: Literal["plant"] = "plant"
    file: str
    digest: str


class _StepRecord(Record):
    record: Literal["step"] = "step"
    words: str
    changed: Layout
    removed: tuple[str, ...]
    pins: Selection
    opened: str | None
    is_a_run: bool


class _CursorRecord(Record):
    record: Literal["cursor"] = "cursor"
    step: int = Field(ge=0)


class _SaveRecord(Record):
    record: Literal["save"] = "save"
    digest: str
    run_id: str


_AnyRecord = PlantRecord | _StepRecord | _CursorRecord | _SaveRecord
_RECORDS: TypeAdapter[_AnyRecord] = TypeAdapter(Annotated[_AnyRecord, Field(discriminator="record")])


class History:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.steps: list[Step] = []
        self.cursor = -1
        self.plant: PlantRecord | None = None  # that it was last edited with
        self.sources: set[str] = set()  # all that was opened or saved
        self._runs: dict[str, str] = {}  # by the digest of a layout

    def replay(self, lines: list[bytes]) -> int:
        """Up to the first that is damaged. Gives how many were sound."""
        sound = 0
        with suppress(ValueError):
            for line in lines:
                self._apply(_RECORDS.validate_json(line))
                sound += 1
        return sound

    @property
    def current(self) -> Step:
        return self.steps[self.cursor]

    @property
    def last_opened(self) -> Step:
        return next(step for step in self.steps[self.cursor :: -1] if step.opened)

    @property
    def last_run_id(self) -> str | None:
        """Of the run that the current layout was made from."""
        for step in self.steps[self.cursor :: -1]:
            if (run_id := self.run_id_of(step)) or step.opened:
                return run_id
        return None

    def run_id_of(self, step: Step) -> str | None:
        return self._runs.get(step.state.digest)

    def is_unsaved(self, step: Step) -> bool:
        opened = (each.state.digest for each in self.steps if each.opened)
        return not self.run_id_of(step) and step.state.digest not in opened

    @property
    def has_unsaved_edits(self) -> bool:
        """Those that are undone count too, since they can be redone."""
        return any(map(self.is_unsaved, (self.current, self.steps[-1])))

    def add(self, words: str, state: State, *, opened: str | None = None, is_a_run: bool = False) -> None:
        before = self.current.state.layout if self.steps else {}
        changed = {name: module for name, module in state.layout.items() if before.get(name) != module}
        removed = tuple(before.keys() - state.layout.keys())
        self.write(
            _StepRecord(
                words=words, changed=changed, removed=removed, pins=state.pins, opened=opened, is_a_run=is_a_run
            )
        )

    def go_to(self, step: int) -> None:
        self.write(_CursorRecord(step=step))

    def mark_saved(self, step: Step, run_id: str) -> None:
        self.write(_SaveRecord(digest=step.state.digest, run_id=run_id))

    def write(self, record: _AnyRecord) -> None:
        line = record.model_dump_json(warnings=False).encode()
        as_replayed = _RECORDS.validate_json(line)
        self.journal.append(line)
        self._apply(as_replayed)

    def _apply(self, record: _AnyRecord) -> None:
        match record:
            case PlantRecord():
                self.plant = record
            case _StepRecord() if self.steps or record.opened:
                before = self.current.state.layout if self.steps else {}
                kept = {name: module for name, module in before.items() if name not in record.removed}
                state = State(dict(sorted((kept | record.changed).items())), record.pins)
                self.cursor += 1
                self.steps[self.cursor :] = [Step(record.words, state, record.opened)]
                if record.opened:
                    self.sources.add(record.opened)
                    self._runs |= {state.digest: record.opened} if record.is_a_run else {}
            case _CursorRecord() if record.step < len(self.steps):
                self.cursor = record.step
            case _SaveRecord():
                self._runs[record.digest] = record.run_id
                self.sources.add(record.run_id)
            case _:
                raise ValueError("the record does not follow from those before it")
