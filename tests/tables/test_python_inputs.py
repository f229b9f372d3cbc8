import sys

import numpy as np
import pandas as pd
import pytest

import interim

pytestmark = pytest.mark.filterwarnings("error::interim.InputWarning")

SCORES = [[5.0, 3.0, 1.5], [2.0, 4.0, 6.0]]
PAIRS = {
    "applicant": ["a", "b"],
    "position": ["x", "x"],
    "applicant_prior": [7, 7.5],
    "position_prior": [0.5, "no"],
    "applicant_value": [7, 7.5],
    "position_value": [1, None],
}
NAMED = pd.DataFrame(SCORES, index=["a1", "a2"], columns=["p1", "p2", "p3"])


@pytest.mark.parametrize(
    "matrix",
    [SCORES, np.array(SCORES), pd.DataFrame(SCORES), NAMED, NAMED.reset_index(), NAMED.T.to_dict()],
)
def test_a_matrix_has_a_row_for_each_applicant(matrix):
    pairs = interim.pairs_from_matrices(applicant_priors=matrix, position_priors=np.array(SCORES))
    expected = [(f"a{i + 1}", f"p{j + 1}", SCORES[i][j]) for i in range(2) for j in range(3)]
    assert pairs[:, :3].rows() == expected


@pytest.mark.parametrize(
    "pairs",
    [
        PAIRS,
        pd.DataFrame(PAIRS),
        pd.DataFrame(PAIRS).set_index(["applicant", "position"]),
        pd.DataFrame(PAIRS).convert_dtypes(),
        pd.DataFrame(PAIRS).to_dict("records"),
        [list(PAIRS), *zip(*PAIRS.values(), strict=True)],
    ],
)
def test_pairs(pairs, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert interim.next_round(pairs).matching == [("a", "x")]


def test_a_result_goes_straight_into_check():
    matching = interim.replay(PAIRS, algorithm="all-pairs").matching
    assert interim.check(PAIRS, matching).stable
    assert interim.check(PAIRS, dict(matching)).stable
    assert interim.check(PAIRS, []).blocking == [("a", "x")]


@pytest.mark.parametrize("thing", [object(), 7, None, b"applicant", {1, 2}])
def test_an_unknown_type_is_refused(thing):
    with pytest.raises(interim.InputError, match="must be a path, a frame"):
        interim.next_round(thing)
