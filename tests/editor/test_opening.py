"""No edit is lost, whatever happens between one session and the next."""

import os

import pytest
from editor.editing import evaluated, items, modules, places, session_of, small_layout, small_plant, store
from plants import item, line

from plotplan.editor.edits import Move, Pin
from plotplan.editor.journal import journal_of
from plotplan.editor.session import ConflictError
from plotplan.errors import InputError, PlotplanError
from plotplan.plant.derive import relabelled
from plotplan.results.folder import Folder

PLANT = small_plant()


@pytest.fixture
def out(tmp_path):
    """B has been moved up twice, by a metre each time, and pinned."""
    store(tmp_path, PLANT, small_layout())
    with session_of(PLANT, tmp_path) as session:
        for edit in (Move(selection=items("B"), dx=0, dy=1),) * 2 + (Pin(selection=items("B")),):
            session.edit(session.shown.revision, edit)
    return tmp_path


def journal_in(out):
    return journal_of(PLANT.name, Folder(out)).path


def rise_of_b(session):
    return places(session.shown.now)["B"][1] - 1.5


def undo(session, times=1):
    for _ in range(times):
        session.step(session.shown.revision, -1)


def test_the_history_is_back_with_what_was_undone(out):
    with session_of(PLANT, out) as session:
        assert (rise_of_b(session), session.shown.now.state.pins, session.shown.is_unsaved) == (2, items("B"), True)
        undo(session, 3)
    with session_of(PLANT, out) as session:
        assert (rise_of_b(session), session.shown.undo, session.shown.redo) == (0, None, "Move B")
        with pytest.raises(ConflictError, match="nothing to undo"):
            undo(session)


def test_a_torn_last_record_is_dropped_and_the_next_is_sound(out):
    journal_in(out).write_bytes(journal_in(out).read_bytes()[:-20])
    with session_of(PLANT, out) as session:
        assert (rise_of_b(session), session.shown.undo) == (2, "Move B")
        session.edit(session.shown.revision, Move(selection=items("B"), dx=0, dy=1))
    with session_of(PLANT, out) as session:
        assert (rise_of_b(session), session.notices) == (3, ["Your unsaved edits are back, with their history."])


def test_a_damaged_journal_is_kept_and_named(out):
    lines = journal_in(out).read_bytes().splitlines(keepends=True)
    journal_in(out).write_bytes(damaged := b"".join([*lines[:3], b"\xff{\n", *lines[3:]]))
    with session_of(PLANT, out) as session:
        [copy] = journal_in(out).parent.glob("*.old")
        assert (rise_of_b(session), copy.read_bytes()) == (1, damaged)
        assert f"Line 4 of {copy} is damaged" in session.notices[0]


def test_an_edit_that_cannot_be_written_is_not_made(out, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    before = journal_in(out).read_bytes()
    with session_of(PLANT, out) as session:
        monkeypatch.setattr(os, "fsync", full)
        with pytest.raises(PlotplanError, match=r"Nothing was changed.*No space"):
            session.edit(session.shown.revision, Move(selection=items("B"), dx=0, dy=1))
        assert (rise_of_b(session), journal_in(out).read_bytes()) == (2, before)


def test_a_newer_run_does_not_displace_unsaved_edits(out):
    newer = store(out, PLANT, small_layout(1))
    with session_of(PLANT, out) as session:
        assert rise_of_b(session) == 2 and f"The latest run, {newer}, is another" in session.notices[1]
    with session_of(PLANT, out, "latest") as session:
        assert (session.shown.run_id, session.shown.now.layout) == (newer, small_layout(1))
        assert "Undo leads back to your unsaved edits" in session.notices[0]
        undo(session)
        assert rise_of_b(session) == 2


def test_a_newer_run_is_opened_if_nothing_is_unsaved(tmp_path):
    for layout in (small_layout(), small_layout(1)):
        run_id = store(tmp_path, PLANT, layout)
        with session_of(PLANT, tmp_path) as session:
            assert (session.shown.run_id, session.notices) == (run_id, [])


def test_the_same_command_again_resumes(out):
    for start_from in ("latest", Folder(out).find()):
        with session_of(PLANT, out, start_from) as session:
            assert rise_of_b(session) == 2


def test_the_edits_outlast_a_changed_plant(out):
    whole = small_plant(item("E", 3, 1), item("F", module="o"), item("G", module=None), connections=[line("G", "D")])
    changed = whole.replace(equipment=tuple(each for each in whole.equipment if each.id != "C"))
    with session_of(changed, out) as session:
        now, notices = session.shown.now, " ".join(session.notices)
        assert places(now, "A", "D") == places(evaluated(), "A", "D") and rise_of_b(session) == 2
        assert ([*now.layout["n"].placements], now.violations) == (["D", "G"], [])
        assert all(words in notices for words in ("has changed", "for now: E, F and G", "No longer in the plant: C"))
        session.edit(session.shown.revision, Move(selection=modules("o"), dx=1, dy=0))
        undo(session, 3)
        assert rise_of_b(session) == 1


@pytest.mark.parametrize("labels", ["xxxy", "mmnn", [None] * 4])
def test_items_stay_where_they_are_if_their_modules_change(labels):
    before = evaluated(layout=small_layout(1, True))
    after = evaluated(relabelled(PLANT, dict(zip("ABCD", labels, strict=True))), before.layout)
    assert [each.site_box for each in after.placed.values()] == [each.site_box for each in before.placed.values()]
    assert [each.module for each in after.plant.equipment] == [*(labels if labels[0] else "mmmn")]


def test_a_run_of_a_plant_that_has_changed_is_opened_and_priced_anew(tmp_path):
    store(tmp_path, PLANT, small_layout())
    with session_of(small_plant(prices={"land": 20}), tmp_path) as session:
        assert session.shown.now.pricing.plant.land == 2 * evaluated().pricing.plant.land
        assert "The plant file has changed since run" in session.notices[0]


def test_a_damaged_run_does_not_bar_the_way_to_the_edits(out):
    next((out / "equipment").iterdir()).write_bytes(b"")
    with session_of(PLANT, out) as session:
        assert rise_of_b(session) == 2 and "cannot be opened" in session.notices[0]


def test_the_edits_outlast_a_new_name(out):
    with session_of(PLANT.replace(name="../renamed"), out) as session:
        assert rise_of_b(session) == 2


def test_a_second_editor_is_refused(out):
    with session_of(PLANT, out), pytest.raises(InputError, match="Another editor"), session_of(PLANT, out):
        pass
