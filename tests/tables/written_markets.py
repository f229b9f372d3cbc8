"""Random markets, and each side's lists written in every shape that is read."""

import csv
import io
import json
from itertools import zip_longest

AWKWARD = [
    *("Lee, Ann", "O'Neil", "Zoë", "Na", "Max", "Option A", "St. Mary (East)", "A/B Lab", "007"),
    *("2.5", "Rank", "王小明", "van der Berg", "R&D", "x", "Choice Hotels", "Bo Park", "None Such"),
]
IDS = {
    "words": lambda n, m, rng: (
        "Ann Bo Cy Dee Eve Flo Gus".split()[:n],
        "Kiln Loom Yard Oven Forge".split()[:m],
    ),
    "codes": lambda n, m, rng: ([f"A{i + 1}" for i in range(n)], [f"P{j + 1}" for j in range(m)]),
    "numbers": lambda n, m, rng: (_numbers(1001, n), _numbers(11, m)),
    "overlapping": lambda n, m, rng: (_numbers(1, n), _numbers(1, m)),
    "from zero": lambda n, m, rng: (_numbers(0, n), _numbers(0, m)),
    "numbered positions": lambda n, m, rng: (
        "Ann Bo Cy Dee Eve Flo Gus".split()[:n],
        _numbers(1, m),
    ),
    "awkward": lambda n, m, rng: (
        (names := rng.sample(AWKWARD, n + m))[:n],
        names[n:],
    ),
}
EXTRAS = {
    "Timestamp": lambda k, side: f"10/{13 + k}/2026 9:00:00",
    "Email": lambda k, side: f"{side}{k}@example.org",
    "Comments": lambda k, side: "I would like to start in the spring" if k % 2 else "",
}


def _numbers(first, count):
    return [str(first + k) for k in range(count)]


def random_market(rng, ids, ties):
    """Each side's lists, as groups that tie. Everyone lists somebody, and is listed in return."""
    n, m = rng.randint(2, 7), rng.randint(2, 5)
    applicants, positions = IDS[ids](n, m, rng)
    pairs = {(i, j) for i in range(n) for j in range(m) if rng.random() < 0.7}
    pairs |= {(k % n, k % m) for k in range(max(n, m))}
    named = [(applicants[i], positions[j]) for i, j in sorted(pairs)]

    def lists(owners, entries):
        ranked = {owner: [] for owner in owners}
        for owner, partner in rng.sample(entries, len(entries)):
            if ties and ranked[owner] and rng.random() < 0.3:
                ranked[owner][-1].append(partner)
            else:
                ranked[owner].append([partner])
        return ranked

    return lists(applicants, named), lists(positions, [pair[::-1] for pair in named])


def ranks_of(lists):
    return {
        (owner, name): rank
        for owner, tiers in lists.items()
        for rank, tier in enumerate(tiers, 1)
        for name in tier
    }


def _cells(lists):
    return [[owner, *map(" = ".join, tiers)] for owner, tiers in lists.items()]


def _headed(name, choice):
    def write(lists, side):
        rows = _cells(lists)
        width = max(map(len, rows))
        header = [name or side, *(choice.format(k) for k in range(1, width))]
        return [header, *(row + [""] * (width - len(row)) for row in rows)]

    return write


def _in_a_cell(lists, side):
    return [["Name", "Ranking"], *([row[0], "; ".join(row[1:])] for row in _cells(lists))]


def _entries(header):
    def write(lists, side):
        order = 1 if side == "applicant" else -1
        rows = [[*pair, str(rank)] for pair, rank in ranks_of(lists).items()]
        return [[*header[:2][::order], header[2]], *rows]

    return write


def _grid(corner, heading="{}", label="{}"):
    def write(lists, side):
        ranks = ranks_of(lists)
        if side == "position" and heading == "{}":
            ranks = {pair[::-1]: rank for pair, rank in ranks.items()}
        down, across = (sorted({pair[k] for pair in ranks}) for k in (0, 1))
        cells = {pair: label.format(rank) for pair, rank in ranks.items()}
        rows = [[row, *(cells.get((row, column), "") for column in across)] for row in down]
        return [[corner, *map(heading.format, across)], *rows]

    return write


# With a header, a row for each agent or entry, and so room for extra columns.
HEADED = {
    "choices": _headed(None, "choice {}"),
    "choices in French": _headed("Nom", "Voeu {}"),
    "a list in a cell": _in_a_cell,
    "entries": _entries(["student", "project", "rank"]),
    "entries in German": _entries(["Schüler", "Betrieb", "Rang"]),
    "grid": _grid("Student"),
    "a form's grid": _grid("Name", "Rank them [{}]", "Choice {}"),
}
BARE = {
    "no header": lambda lists, side: _cells(lists),
    "columns": lambda lists, side: list(zip_longest(*_cells(lists), fillvalue="")),
    "grid with no corner": _grid(""),
}
SHAPES = [*HEADED, *BARE, "JSON"]


def written(lists, side, shape, extras=(), separator=",", title=(), headings=str):
    if shape == "JSON":
        plain = {name: [t if t[1:] else t[0] for t in tiers] for name, tiers in lists.items()}
        return json.dumps(plain)
    header, *rows = (HEADED | BARE)[shape](lists, side)
    if shape in HEADED and "grid" not in shape:
        header = list(map(headings, header))
    for extra in extras if shape in HEADED else ():
        place = len(header) if extra == "Comments" else 0
        owners = list(dict.fromkeys(row[0] for row in rows))
        header.insert(place, extra)
        for row in rows:
            row.insert(place, EXTRAS[extra](owners.index(row[0]), side))
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows([*title, header, *rows])
    return text.getvalue()


def random_files(rng):
    """The lists of both sides or of the applicants alone, their texts, and whether of ranks."""
    sides = random_market(rng, rng.choice(list(IDS)), ties=rng.random() < 0.5)
    sides = sides[: rng.choice([1, 2, 2])]
    # With no other file to tell, an email address is as good a name as any.
    extras = [extra for extra in EXTRAS if extra != "Email" or len(sides) == 2]
    texts, has_grid = [], False
    for lists, side in zip(sides, ("applicant", "position"), strict=False):
        shape, separator = rng.choice(SHAPES), rng.choice(",,\t;")
        texts.append(written(lists, side, shape, rng.sample(extras, rng.randint(0, 2)), separator))
        has_grid |= "grid" in shape
    return sides, texts, has_grid
