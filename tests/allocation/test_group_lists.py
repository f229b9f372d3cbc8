import numpy as np

from interim_app.allocation.group_lists import merge_lists


def merged(*lists):
    """Each list is a string of applicants, best first. Returns the ties, and if they disagree."""
    entries = [(j, ord(name), -k) for j, names in enumerate(lists) for k, name in enumerate(names)]
    position, applicant, score = np.array(entries).T
    merger = merge_lists(0 * position, position, applicant, score.astype(float))
    levels = sorted(set(merger.score), reverse=True)
    ties = ["".join(map(chr, np.unique(applicant[merger.score == level]))) for level in levels]
    return ties, bool(merger.disagreeing)


def test_lists_that_agree_keep_their_orders():
    assert merged("acb", "b") == (["a", "c", "b"], False)
    assert merged("abc", "dc") == (["ad", "b", "c"], False)
    assert merged("ab", "cd") == (["ac", "bd"], False)


def test_where_lists_disagree_the_best_mean_rank_goes_first():
    assert merged("abc", "bca") == (["b", "a", "c"], True)
