"""Random markets written under any headings, with the Mapping that says how."""

import csv
import io
from itertools import zip_longest

from written_markets import IDS, random_market, ranks_of

from interim_app.tables.mapping import SEPARATORS, Mapping

SIDES = ("applicant", "position")
NAMES = {"applicant": ["Name", "Student"], "position": ["Name", "Project"]}
CHOICES = ["Choice {}", "Preference {}", "Rank {}"]
NUMBERS = {
    "low": ["Rank", "Ranking"],
    "high": ["Score", "Rating (1-9)", "Total points", "Stars", "Interview score"],
}
SILENT = ["Wer", "Was", "Wert", "x", "Kolonne", "Q7", "Feld", "Antwort", "n", "Nota", "Ort"]
MISLEADING = ["Name", "Rank", "Score", "Choice 1", "Choice 2", "Capacity", "Timestamp", "Email", ""]


class Headings:
    """`tone` is plain, silent or misleading. Only the last may say what is not so."""

    def __init__(self, rng, tone):
        self.rng, self.tone, self.silent = rng, tone, rng.sample(SILENT, len(SILENT))

    def pick(self, plain):
        if self.tone == "misleading":
            return self.rng.choice(MISLEADING + SILENT)
        if self.tone == "plain" or self.rng.random() < 0.4:
            return self.rng.choice(plain)
        return self.silent.pop()

    def series(self, count):
        if self.tone == "misleading" or (self.tone == "silent" and self.rng.random() < 0.5):
            return [self.pick(["Wahl"]) if self.tone == "misleading" else self.silent.pop()
                    for _ in range(count)]  # fmt: skip
        pattern = self.rng.choice(CHOICES)
        return [pattern.format(k + 1) for k in range(count)]


def _numbers(lists, best, rng, tone):
    """Ranks; or points, which run 1, 2, 3 too; or scores."""
    ranks = ranks_of(lists)
    if best == "low":
        return ranks
    if tone != "plain" and rng.random() < 0.5:
        return {(owner, name): len(lists[owner]) + 1 - k for (owner, name), k in ranks.items()}
    return {pair: 10 - rank for pair, rank in ranks.items()}


def _columns(lists, side, rng, words):
    """The fields of the Mapping, and each column as its role, its heading and its cells."""
    shape = rng.choice(["lists", "in a cell", "entries", "grid"])
    names = ("names", words.pick(NAMES[side]), list(lists))
    cells = [list(map(" = ".join, tiers)) for tiers in lists.values()]
    if shape == "lists":
        columns = list(zip_longest(*cells, fillvalue=""))
        headed = zip(words.series(len(columns)), columns, strict=True)
        return {"shape": shape}, [names, *(("choices", *each) for each in headed)]
    if shape == "in a cell":
        joined = ("choices", words.pick(["Ranking", "Choices"]), list(map("; ".join, cells)))
        return {"shape": "lists", "list_separator": "semicolon"}, [names, joined]
    best = rng.choice(["low", "high"])
    numbers = _numbers(lists, best, rng, words.tone)
    if shape == "entries":
        pairs = rng.sample(list(numbers), len(numbers))
        return {"shape": shape, "best": best}, [
            (*names[:2], [owner for owner, _ in pairs]),
            ("choices", words.pick(NAMES[SIDES[side == SIDES[0]]][1:]), [p for _, p in pairs]),
            ("number", words.pick(NUMBERS[best]), [str(numbers[pair]) for pair in pairs]),
        ]
    # A grid has no heading that could say which way it runs, so alone it holds ranks or scores.
    if words.tone != "misleading":
        numbers = _numbers(lists, best := "low", rng, "plain")
    grid = [
        ("choices", partner, [str(numbers.get((owner, partner), "")) for owner in lists])
        for partner in dict.fromkeys(name for _, name in numbers)
    ]
    return {"shape": shape, "best": best}, [names, *grid]


def written(lists, side, rng, tone):
    """The text of a file, and its complete Mapping."""
    words = Headings(rng, tone)
    fields, columns = _columns(lists, side, rng, words)
    height, partners = len(columns[0][2]), [name for _, name in ranks_of(lists)]
    if rng.random() < 0.3:
        remarks = ["I would like to start in the spring" * (k % 2) for k in range(height)]
        columns.append(("ignore", words.pick(["Comments"]), remarks))
    if tone == "misleading":
        columns.append(("ignore", words.pick([]), rng.choices(partners, k=height)))
        columns.append(("ignore", words.pick([]), [str(rng.randint(1, 3)) for _ in range(height)]))
        order = rng.sample(range(len(columns)), len(columns))
    else:
        order = list(range(len(columns)))
    roles = {role: [] for role in ("names", "choices", "number", "seats", "time", "ignore")}
    for place, (role, _, _) in enumerate(columns):
        roles[role].append(order.index(place) + 1)
    has_header = tone == "plain" or fields["shape"] == "grid" or rng.random() < 0.8
    lines = [[columns[k][1]] * has_header + list(columns[k][2]) for k in order]
    is_turned = tone == "misleading" and fields["shape"] != "grid" and rng.random() < 0.3
    titles = [] if is_turned or rng.random() < 0.8 else [["Wishes for spring"], []]
    separator = rng.choice(["comma", "comma", "tab", "semicolon"])
    text = io.StringIO()
    writer = csv.writer(text, delimiter=SEPARATORS[separator], lineterminator="\n")
    writer.writerows(titles + (lines if is_turned else list(zip(*lines, strict=True))))
    used = {place + 1 for place, line in enumerate(lines) if any(line)}
    roles["ignore"] = [number for number in roles["ignore"] if number in used]
    has_header &= any(columns[k][1] for k in order)
    return text.getvalue(), Mapping(
        separator=separator,
        layout="columns" if is_turned else "rows",
        header=(len(titles) + 1) * has_header,
        first_row=len(titles) + 1 + (len(lines[0]) > height),
        last_row=0,
        skip_rows=(),
        **fields,
        **roles,
    )


def random_files(rng, tone):
    """By argument, each side's lists, text and Mapping. The positions may give none."""
    ids = rng.choice(["words", "codes", "numbers"] if tone == "plain" else list(IDS))
    sides = random_market(rng, ids, ties=rng.random() < 0.5)[: rng.choice([1, 2])]
    return {
        f"{side}_lists": (lists, *written(lists, side, rng, tone))
        for side, lists in zip(SIDES, sides, strict=False)
    }
