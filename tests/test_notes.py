"""Notes as values, and how they reach the user."""

import pickle
import warnings

import pytest

import interim
from interim_app import notes
from interim_app.notes import Notes, Place, Remedy


def test_a_remedy_is_worded_as_flags_and_kept_apart_from_the_sentence():
    remedy = Remedy("If so", {"ranks": True, "a_choices": [2, "b c"], "same_names": [("x", "y")]})
    note = notes.note(notes.DOUBT, "kind", Place("a.csv", "row 2"), "odd.", remedy)
    assert (note.file, note.place, note.sentence) == ("a.csv", "row 2", "a.csv, row 2: odd.")
    assert str(note).endswith('If so, pass --ranks --a-choices 2 "b c" --same-names x y.')


def test_notes_are_heard_only_if_aloud_and_by_the_nearest_listener():
    with notes.listening() as outer:
        Notes().warn("quiet", "", "one")
        Notes(aloud=True).doubt("aloud", "", "two")
        with notes.listening() as inner:
            notes.say("three", "remark")
            warnings.warn("four", interim.InputWarning, stacklevel=1)
    assert [note.kind for note in outer.all] == ["aloud"]
    assert [note.level for note in inner.all] == [notes.REMARK, notes.WARNING]


def test_a_fault_is_laid_on_the_innermost_input():
    kept = Notes()

    def read():
        with kept.about("outer"), kept.about("seats") as of_seats:
            of_seats.warn("kind", "s.csv", "odd")
            raise interim.InputError("bad")

    with pytest.raises(interim.InputError) as refused:
        read()
    assert (kept.all[0].argument, refused.value.note.argument) == ("seats", "seats")
    assert pickle.loads(pickle.dumps(refused.value)).note == refused.value.note
