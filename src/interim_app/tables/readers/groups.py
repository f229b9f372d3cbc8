"""A group's one list, which stands for each of its positions."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from interim.market.priors import indices
from interim_app.tables.headings import POSITION
from interim_app.tables.readers.lists import Lists
from interim_app.tables.readers.names import Spellings


def by_position(lists: Lists, groups: Mapping[str, str], spellings: Spellings) -> Lists:
    """`groups` is by position. A position that gives its own list keeps that."""
    members = defaultdict(list)
    for position, group in groups.items():
        members[group].append(position)
    strangers = ["" if name in groups else name for name in lists.owners]
    meant = spellings.respell(POSITION, strangers, list(members), lambda _: lists.label)
    if members.keys().isdisjoint(meant):
        return lists
    giver: dict[str, int] = {}
    for number, (owner, group) in enumerate(zip(lists.owners, meant, strict=True)):
        if group in members:
            giver |= {name: giver.get(name, number) for name in members[group]}
        else:
            giver[owner] = number
    order = np.argsort(lists.owner, kind="stable")
    of_giver = np.split(order, np.searchsorted(lists.owner[order], range(1, len(lists.owners))))
    parts = [of_giver[number] for number in giver.values()]
    entries = np.concatenate(parts)
    return replace(
        lists,
        owners=list(giver),
        owner=indices(np.repeat(range(len(parts)), list(map(len, parts)))),
        name=lists.name[entries],
        rank=lists.rank[entries],
        at=lambda entry: lists.at(int(entries[entry])),
    )
