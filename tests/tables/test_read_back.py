"""A market that is written in any shape is read back exactly, or refused, but never misread."""

import random

import pytest
from written_markets import SHAPES, random_files, random_market, ranks_of, written

import interim
from interim_app.notes import DOUBT, WARNING, listening

SIDES = ("applicant", "position")
SAVED = {
    "semicolons in capitals": {"separator": ";", "headings": str.upper},
    "tabs under a title": {"separator": "\t", "title": [["Wishes for spring", "second round"], []]},
    "bars under a title": {"separator": "|", "title": [["Spring season"]], "headings": str.lower},
}


def read_and_written(file, sides, texts, ranks):
    """Each pair's two ranks as they are read, and as they were written. Also any warnings."""
    paths = [file(text, f"{side}s") for side, text in zip(SIDES, texts, strict=False)]
    with listening() as heard:
        pairs = interim.pairs_from_lists(*paths, ranks=ranks)
    read = {(a, p): (int(hers), int(its)) for a, p, hers, its, _ in pairs.rows()}
    hers, its = ranks_of(sides[0]), ranks_of(sides[1]) if sides[1:] else {}
    return (
        read,
        {(a, p): (hers[a, p], its.get((p, a), 1)) for a, p in hers},
        heard.at(WARNING, DOUBT),
    )


def test_random_markets_in_every_shape(file):
    markets, refused = 120, 0
    for seed in range(markets):
        sides, texts, ranks = random_files(random.Random(seed))
        try:
            read, truth, _ = read_and_written(file, sides, texts, ranks)
        except interim.InputError:
            refused += 1
        else:
            assert read == truth, texts
    assert refused <= markets / 20


@pytest.mark.parametrize(
    "seed", [617, 705, 782, 1077, 1231, 1290, 6143, 6365, 10714, 20105, 20359, 20526]
)
def test_markets_that_come_close_to_another_shape(file, seed):
    """With names such as Rank or 2.5, or with columns of ids that look like a grid."""
    read, truth, _ = read_and_written(file, *random_files(random.Random(seed)))
    assert read == truth


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_however_it_is_saved(file, shape):
    sides = random_market(random.Random(3), "awkward", ties=True)
    for encoding, saved in zip(("utf-16", "utf-8-sig", "utf-8"), SAVED.values(), strict=True):
        texts = [
            written(lists, side, shape, **saved).encode(encoding)
            for lists, side in zip(sides, SIDES, strict=True)
        ]
        read, truth, warnings = read_and_written(file, sides, texts, "grid" in shape)
        assert (read, warnings) == (truth, []), saved
