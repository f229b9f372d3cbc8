import pytest

import interim


@pytest.mark.parametrize(
    ("numbers", "ranks", "choice"),
    [
        ([1, 3, 5], True, 5),  # as she gave it
        ([0, 1, 2], True, 3),
        ([1, 1.5, 2], True, 3),
        ([9, 9, 2], False, 2),  # two first choices, and then the second
        ([9, 7, 2], False, 3),
    ],
)
def test_a_choice_counts_the_positions_that_refuse_her_too(numbers, ranks, choice):
    pairs = {
        "applicant": ["Ann"] * 3,
        "position": ["Kiln", "Loom", "Dyes"],
        "applicant_prior": numbers,
        "position_prior": ["no", "no", "1"],
    }
    summary = interim.match(pairs, ranks=ranks).summary
    assert (summary["choices"], summary["sum_of_ranks"]) == ([0] * (choice - 1) + [1], choice)
