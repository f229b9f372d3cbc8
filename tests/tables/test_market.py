"""Whatever the headings say, and whichever way the numbers run, nothing is misread in silence."""

import random

import pytest
from mapped_markets import random_files

from interim_app.notes import DOUBT, ERROR
from interim_app.tables.market import try_reading

MARKETS = 60


def as_sets(lists):
    return {owner: list(map(set, tiers)) for owner, tiers in lists.items()}


def read(file, files, mapping=None):
    """The reading, whether it has exactly the lists that were written, and its doubts or error."""
    paths = {argument: file(text, argument) for argument, (_, text, _) in files.items()}
    reading = try_reading(**paths, mapping=mapping)
    found = {each.argument: each.lists and as_sets(each.lists()) for each in reading.files}
    is_right = found == {argument: as_sets(lists) for argument, (lists, _, _) in files.items()}
    return reading, is_right, [note for note in reading.messages if note.level in (DOUBT, ERROR)]


def about_the_reading(notes):
    """A market may rightly raise a question about two of its names."""
    return [str(note) for note in notes if not note.question]


def check_complete(file, seed):
    files = random_files(random.Random(seed), "misleading")
    _, is_right, notes = read(file, files, {name: each[2] for name, each in files.items()})
    assert (is_right, about_the_reading(notes)) == (True, []), files


def check_one_field(file, seed):
    """Returns whether the files were read, and the field not refused aloud."""
    rng = random.Random(seed)
    files = random_files(rng, rng.choice(["silent", "misleading"]))
    argument = rng.choice(list(files))
    name, value = rng.choice(
        [each for each in files[argument][2].stated().items() if each[1] != ()]
    )
    reading, _, notes = read(file, files, {argument: {name: value}})
    if reading.error or "unused-best" in [note.kind for note in notes]:
        return False
    (mapping,) = [each.mapping for each in reading.files if each.argument == argument]
    if name == "ignore":  # more may be ignored
        assert set(value) <= set(mapping.ignore), files
    else:
        assert (getattr(mapping, name), mapping.basis_of(name)) == (value, "given"), (name, files)
    return True


def check_unaided(file, seed):
    """Returns whether the reading was right."""
    files = random_files(random.Random(seed), "silent")
    reading, is_right, notes = read(file, files)
    # Lists of the ids 1, 2, 3 under words are, cell for cell, a documented grid of ranks.
    shapes = [(each.shape, files[each.argument][2].shape) for each in reading.files]
    assert is_right or notes or shapes == [("grid", "lists")], files
    return is_right


def check_clean(file, seed):
    files = random_files(random.Random(seed), "plain")
    # A grid with ties, or one headed by ids, is refused until it is said to hold ranks.
    ranks = {name: {"best": "low"} for name, each in files.items() if each[2].shape == "grid"}
    _, is_right, notes = read(file, files, ranks)
    assert (is_right, about_the_reading(notes)) == (True, []), files


@pytest.mark.parametrize("check", [check_complete, check_clean])
def test_a_complete_mapping_or_plain_headings_give_the_market_with_no_doubt(file, check):
    for seed in range(MARKETS):
        check(file, seed)


def test_any_one_given_field_is_obeyed(file):
    assert sum(check_one_field(file, seed) for seed in range(MARKETS)) > MARKETS / 2


def test_an_unaided_reading_is_right_or_doubted(file):
    assert sum(check_unaided(file, seed) for seed in range(MARKETS)) > MARKETS / 2


def test_ids_that_pass_for_the_headings_of_rows_draw_a_doubt(file):
    reading = try_reading(applicant_lists=file("Q7,Feld,Kolonne\nA1,P2,P1\nA2,P1,P2\n", "lists"))
    (doubt,) = (note for note in reading.messages if note.level == DOUBT)
    assert "--applicant-layout rows" in str(doubt)
