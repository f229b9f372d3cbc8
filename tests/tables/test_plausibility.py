"""Likely mistakes draw a warning, and ordinary tables none."""

import numpy as np
import polars as pl
import pytest

import interim
from interim import models
from interim_app.store.pairs import read_table
from interim_app.tables.sheet import MAX_FAULTS

pytestmark = pytest.mark.filterwarnings("error::interim.InputWarning")

HEADER = "applicant,position,applicant_prior,position_prior,applicant_value,position_value"


def ratings(seed=0, low=1, high=5):
    rng = np.random.default_rng(seed)
    pairs = interim.generate("uniform", 12, 5)
    numbers = {name: rng.integers(low, high + 1, 60).astype(float) for name in pairs.columns[2:]}
    return pairs.with_columns(**numbers)


def with_cell(pairs, column, value):
    return pairs.with_columns(pairs[column].clone().scatter(7, value))


@pytest.mark.parametrize("model", models.NAMES)
def test_a_generated_market_draws_no_warning(model):
    for seed, n in enumerate([5, 10, 40]):
        assert len(read_table(interim.generate(model, n, seed=seed)).applicants) == n


@pytest.mark.parametrize("distribution", ["expon", "norm"])
def test_a_long_tail_draws_no_warning(distribution):
    pairs = interim.generate("equivalent", 40, parameters={"distribution": distribution})
    assert len(read_table(pairs).applicants) == 40


@pytest.mark.parametrize("scale", [(1, 3), (1, 5), (0, 10), (-2, 2), (60, 100)])
def test_ratings_draw_no_warning(scale):
    for seed in range(10):
        assert len(read_table(ratings(seed, *scale)).applicants) == 12


@pytest.mark.parametrize(
    ("column", "scale", "slip"),
    [
        ("applicant_value", (1, 5), 44),
        ("position_prior", (1, 5), 55),
        ("position_value", (60, 100), 7),
    ],
)
def test_a_value_far_outside_its_scale(column, scale, slip):
    with pytest.warns(interim.InputWarning, match=f"row 8, column {column}: {slip} is far"):
        read_table(with_cell(ratings(0, *scale), column, slip))


def test_a_whole_column_on_another_scale():
    with pytest.warns(interim.InputWarning, match="column applicant_value: .* is far"):
        read_table(ratings().with_columns(pl.col("applicant_value") * 20))


@pytest.mark.parametrize("share", [1, 0.5])
def test_zeros_from_linked_blank_cells(share):
    values = pl.col("applicant_value", "position_value") * (pl.int_range(60) >= 60 * share)
    with pytest.warns(interim.InputWarning, match="row 1, column .*_value: .* are 0"):
        read_table(ratings().with_columns(values))


def test_a_total_is_known_by_its_numbers(file):
    scores = file(",Kiln,Loom,Mill\nA1,5,3,2\nA2,2,4,4\nA3,3,5,2\nAll,10,12,8\n")
    with pytest.warns(interim.InputWarning, match="row 5: 'All' looks like a total"):
        interim.match(applicant_values=scores)


def test_all_bad_cells_are_named_at_once_up_to_a_limit(file):
    with pytest.raises(interim.InputError, match=r"row 2, column app.*\n.*row 3, column position:"):
        read_table(file(f"{HEADER}\na,x,?,1\nb,,1,1\n"))
    with pytest.raises(interim.InputError, match="and 5 more bad cells") as caught:
        read_table(file(HEADER + "".join(f"\na{i},x,?,1" for i in range(MAX_FAULTS + 5))))
    assert str(caught.value).count("\n") == MAX_FAULTS


def test_seats_in_a_column_of_the_pairs(file):
    pairs = f"{HEADER},seats\na,x,4,4,4,4,2\nb,x,4,4,4,4,"
    assert interim.next_round(file(pairs)).matching == [("a", "x"), ("b", "x")]
    with pytest.warns(interim.InputWarning, match="row 3, column seats: 'x' has 2 seats in row 2"):
        read_table(file(pairs + "3"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Ёлка", "Рё"]), ("gbk", ["陆平", "王小明", "李华"]), ("cp1250", ["Łucja", "Óš"])],
)
def test_a_file_wholly_in_another_code_page_is_not_called_mixed(file, encoding, names):
    path = file((HEADER + "".join(f"\n{name},x,4,4" for name in names)).encode(encoding))
    with pytest.warns(interim.InputWarning, match="not UTF-8, so read as.*--encoding"):
        read_table(path)
    assert read_table(path, encoding=encoding).applicants == names
