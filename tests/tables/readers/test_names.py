"""Questions about names, and what each answer does."""

import numpy as np
import pytest

from interim_app.notes import DOUBT, WARNING, Notes
from interim_app.tables.readers import names
from interim_app.tables.readers.names import Spellings, questions_in
from interim_app.tables.readers.newest import is_newer
from interim_app.tables.readers.similar import suggestions

KNOWN = [
    "Olivia Bennett",
    "Tom Whitaker",
    "Mohammed Al-Farsi",
    "Accident & Emergency",
    "P1",
    "P10x",
]
FIRST, SECOND = "Ann (a@x.org)", "Ann (b@x.org)"


def spellings(same=(), different=()):
    return Spellings.of(same, different, Notes())


def asked(answers):
    return [(each.kind, each.name, each.other) for each in questions_in(answers.notes.all)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Bennett, Olivia", KNOWN[:1]),
        ("Tom W", KNOWN[1:2]),
        ("Tom Whittaker", KNOWN[1:2]),
        ("Mo Alfarsi", KNOWN[2:3]),
        ("A&E", KNOWN[3:4]),
        ("P11", []),
        ("Zed", []),
        ("(", []),
    ],
)
def test_a_name_is_offered_for_its_misspellings_and_short_forms(name, expected):
    assert suggestions(name, KNOWN) == expected


def test_every_unknown_name_is_asked_about_and_only_a_near_miss_is_a_doubt():
    answers, unknown = spellings(different=[("Q0", "")]), [f"Q{k}" for k in range(9)] + ["Tom W"]
    answers.ask_about_unknown("applicant", unknown, KNOWN, str, "is dropped")
    assert [name for _, name, _ in asked(answers)] == ["Tom W", *unknown[1:9]]
    assert [note.level for note in answers.notes.all] == [DOUBT, *[WARNING] * 4]


def test_a_later_answer_may_correct_the_spelling_that_an_earlier_one_gave():
    assert spellings([("a", "b"), ("b", "c")]).apply(["a", "b", "d"]) == ["c", "c", "d"]
    assert spellings([("a", "b"), ("b", "a")]).apply(["a", "b"]) == ["b", "a"]


@pytest.mark.parametrize(
    ("answers", "senders", "questions"),
    [
        (spellings(), ["Ann"] * 3, [(names.NAMESAKES, SECOND, FIRST)]),
        (spellings(same=[(SECOND, FIRST)]), ["Ann"] * 3, []),
        (spellings(different=[(SECOND, FIRST)]), [FIRST, SECOND, FIRST], []),
        (spellings([(SECOND, "Ann B")], [(SECOND, FIRST)]), [FIRST, "Ann B", FIRST], []),
    ],
)
def test_one_name_with_two_addresses(answers, senders, questions):
    addresses = ["a@x.org", "b@x.org", "A@x.org "]
    assert answers.tell_apart("applicant", ["Ann"] * 3, addresses, str) == senders
    assert asked(answers) == questions


def test_each_list_may_mean_another_of_two_namesakes():
    answers = spellings([("Ann (listed by Kiln)", SECOND)], [(FIRST, SECOND)])
    entries = np.array([0, 0, 1]), np.array([0, 1, 0])
    written, name = answers.in_each_list(["Kiln", "Loom"], ["Ann", "Bo"], *entries)
    assert [written[k] for k in name] == [SECOND, "Bo", "Ann (listed by Loom)"]
    assert suggestions("Ann (listed by Loom)", [FIRST, "Bo", SECOND]) == [FIRST, SECOND]


@pytest.mark.parametrize(
    ("side", "senders", "expected"),
    [
        ("applicant", ["Tom", "Thomas"], [(names.SHARED_ADDRESS, "Thomas", "Tom")]),
        ("applicant", ["Ann", "Bo", "Cy", "Di"], []),
        ("position", ["Kiln", "Loom"], []),
    ],
)
def test_one_address_under_two_names(side, senders, expected):
    answers = spellings()
    assert answers.tell_apart(side, senders, ["t@x.org"] * len(senders), str) == senders
    assert asked(answers) == expected


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2031/03/24 2:15:02 午後 GMT+9", "2031/03/24 9:15:02 午前 GMT+9"),
        ("2031/03/24 下午2:15:02", "2031/03/24 上午9:15:02"),
        ("2031/03/24 2:15:02 p. m. GMT-5", "2031/03/24 9:15:02 a. m. GMT-5"),
        ("2031/03/24 9:00:00 AM GMT", "2031/03/24 5:00:00 PM GMT+9"),
        ("2031-10-26T02:10:00+01:00", "2031-10-26T02:50:00+02:00"),
        ("2031-03-24 10:00:00+09:00", "2031-03-24 09:00:00"),
    ],
)
def test_times_with_offsets_compare_as_instants(later, earlier):
    assert is_newer(later, earlier)
    assert not is_newer(earlier, later)


def test_names_that_are_not_looked_up_are_still_counted():
    answers = spellings()
    answers.ask_about_unknown("applicant", [f"Q{k}" for k in range(300)], KNOWN, str, "is dropped")
    assert answers.notes.all[-1].text.endswith("and 290 more.")
