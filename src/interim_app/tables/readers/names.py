"""Which names are one agent: what the user has answered, and what to ask her.

Every answer is a pair in `same_names`, as (written, right), or in `different_names`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from interim.market.priors import Indices, indices
from interim_app.notes import DOUBT, WARNING, Note, Notes, Remedy, Where, note
from interim_app.tables.cells import folded, lookalikes
from interim_app.tables.headings import APPLICANT
from interim_app.tables.kinds import as_id, is_email, is_nothing
from interim_app.tables.readers.similar import is_slip, one_edit_apart, suggestions
from interim_app.tables.sheet import listing, quoted

SHOWN = 5  # notes of one kind. The last one carries the rest of the questions.
MOST_QUESTIONS = 200
NOBODY_KNOWN = ""  # a name that is different from this one means none of the known names

# The kinds of question, and of the notes that ask them.
RESPELT, ALIKE, UNKNOWN = "respelt-name", "alike-names", "unknown-name"
NAMESAKES, SHARED_ADDRESS = "namesakes", "shared-address"

_MOST_NAMES_TO_AN_ADDRESS = 3  # more than that, and an office has filled in the form
_MOST_COMPARISONS = 500_000  # of unknown names with known ones, which take about a second
_WITH_ADDRESS = re.compile(r"(.+) \(\S+@\S+\)")


@dataclass(frozen=True)
class Question:
    """Whether `name` is the same agent as one of the `others`."""

    kind: str
    side: str
    name: str
    others: tuple[str, ...]  # the likeliest first
    where: Where
    text: str
    known: Sequence[str] = field(default=(), repr=False)  # all that an unknown name could mean

    @property
    def other(self) -> str:
        return self.others[0] if self.others else NOBODY_KNOWN

    @property
    def is_doubt(self) -> bool:
        """There is a likely answer that would change the matching."""
        return bool(self.others) and self.kind != RESPELT


def questions_in(notes: Iterable[Note]) -> list[Question]:
    """Each once, though several files may raise it."""
    asked: dict[frozenset[str], Question] = {}
    for each in notes:
        for question in each.question or ():
            asked.setdefault(frozenset((question.name, question.other)), question)
    return list(asked.values())


def as_ids(names: Sequence[str]) -> list[str]:
    """1.0 becomes 1 among whole numbers. Beside 2.1 or a word, 2.0 is a name as it stands."""
    ids = [as_id(name) if "." in name else name for name in names]
    if ids == names or all(each.isdecimal() or is_nothing(each) for each in ids):
        return ids
    written = set(names)
    return [each if each in written else name for name, each in zip(names, ids, strict=True)]


@dataclass(frozen=True)
class Spellings:
    """`different` is None where she has no way to answer."""

    same: dict[str, str] = field(default_factory=dict)
    different: set[frozenset[str]] | None = None
    notes: Notes = field(default_factory=lambda: Notes(aloud=True))

    @classmethod
    def of(
        cls,
        same_names: Iterable[Sequence[object]] | None,
        different_names: Iterable[Sequence[object]] | None,
        notes: Notes,
    ) -> "Spellings":
        steps = {str(name): str(other) for name, other in same_names or ()}
        same = {name: _last_spelling(name, steps) for name in steps}
        pairs = [tuple(map(str, pair)) for pair in different_names or ()]
        respelt = [tuple(same.get(name, name) for name in pair) for pair in pairs]
        return cls(same, set(map(frozenset, pairs + respelt)), notes)

    def apply(self, names: Sequence[str]) -> list[str]:
        return [self.same.get(name, name) for name in as_ids(names)]

    def are_different(self, name: str, other: str) -> bool:
        return frozenset((name, other)) in (self.different or ())

    def ask(
        self, questions: Sequence[Question], shown: int = SHOWN, unasked: Sequence[str] = ()
    ) -> None:
        for place, first in enumerate(questions[:shown], 1):
            asked, text = [first], first.text
            if place == shown < len(questions):
                rest = questions[shown:]
                asked += rest[:MOST_QUESTIONS]
                text += f" Likewise {listing([*(question.name for question in rest), *unasked])}."
            level = DOUBT if first.is_doubt else WARNING
            told = note(level, first.kind, first.where, text, *self._remedies(first))
            self.notes.add(replace(told, question=tuple(asked)))

    def _remedies(self, question: Question) -> list[Remedy]:
        if self.different is None or not question.others:
            return []
        pair = [(question.name, question.other)]
        one = Remedy("If they are one", {"same_names": pair})
        two = Remedy("If they are two", {"different_names": pair})
        return [two] if question.kind == RESPELT else [one, two]

    def respell(
        self,
        side: str,
        names: Sequence[str],
        known: Sequence[str],
        at: Callable[[int], Where],
        shown: int = SHOWN,
    ) -> list[str]:
        """With each unknown name that looks like just one known name, such as 'kiln', as that."""
        roll = set(known)
        meant = lookalikes([name for name in names if name and name not in roll], list(known))
        meant = {name: each for name, each in meant.items() if not self.are_different(name, each)}
        told = [name for name, each in meant.items() if as_id(name) != as_id(each)][:MOST_QUESTIONS]
        self.ask([_respelt(side, name, meant[name], at(names.index(name))) for name in told], shown)
        return [meant.get(name, name) for name in names]

    def merge_cases(
        self, side: str, where: Where, names: list[str], agent: Indices, partner: Indices
    ) -> list[str]:
        """Each name, or an earlier one from which only letter case or spacing parts it.

        `agent` and `partner` are by pair. Two spellings that share a partner are two agents.
        """
        first: dict[str, int] = {}
        meant, questions = list(names), []
        for place, name in enumerate(names):
            earlier = first.setdefault(" ".join(name.casefold().split()), place)
            if earlier == place or self.are_different(name, names[earlier]):
                continue
            is_code = sum(map(str.isalpha, name)) < 3  # in which case may matter
            if not is_code and not share_a_partner(agent, partner, earlier, place):
                meant[place] = names[earlier]
                questions.append(_respelt(side, name, names[earlier], where))
        self.ask(questions)
        return meant

    def ask_about_slips(
        self, side: str, where: Where, names: list[str], are_two: Callable[[int, int], bool]
    ) -> None:
        """Of one side's names, those that look alike, or are one keystroke apart.

        `are_two` says, of two places in `names`, whether the files show them to be two agents.
        """
        plain, questions = folded(names), []
        for first, second in one_edit_apart(plain):
            name, other = names[second], names[first]
            is_alike = plain[first] == plain[second]
            if not is_alike and (not is_slip(name, other) or are_two(first, second)):
                continue
            if not self.are_different(name, other):
                both = f"{quoted(other)} and {quoted(name)}"
                text = f"{both} look alike, and count as different names."
                questions.append(Question(ALIKE, side, name, (other,), where, text))
            if len(questions) == MOST_QUESTIONS:
                break
        self.ask(questions)

    def ask_about_unknown(
        self,
        side: str,
        names: Sequence[str],
        known: Sequence[str],
        at: Callable[[int], Where],
        fate: str,
    ) -> None:
        """Whom each of these names means. `fate` says what has become of it, as in "is dropped"."""
        questions = []
        unanswered = [
            k for k, name in enumerate(names) if not self.are_different(name, NOBODY_KNOWN)
        ]
        most = _most_to_look_up(known)
        for place in unanswered[:most]:
            name = names[place]
            near = suggestions(name, known)
            if near and self.is_settled(name, near[0]):
                near = []
            text = f"{quoted(name)} {fate}." + (f" Did you mean {quoted(near[0])}?" if near else "")
            questions.append(Question(UNKNOWN, side, name, tuple(near), at(place), text, known))
        questions.sort(key=lambda question: not question.others)
        self.ask(questions, unasked=[names[place] for place in unanswered[most:]])

    def ask_about_unshared(
        self, side: str, rows: Mapping[str, Where], agents: Sequence[str], label: str
    ) -> None:
        """A table with a row for each agent may spell some otherwise than the lists do."""
        roll = set(agents)
        strangers = [name for name in rows if name not in roll]
        lacking = [name for name in agents if name not in rows]
        if len(lacking) == len(agents) > 1:
            return  # it is the wrong table, or the wrong column
        if 0 < len(strangers) <= len(lacking):
            fate = f"is not among the {side}s in the lists"
            self.ask_about_unknown(side, strangers, lacking, lambda k: rows[strangers[k]], fate)
        elif strangers:
            self.ask_about_unknown(side, lacking, strangers, lambda _: label, "has no row here")
        else:  # some list may have a second name for one that has a row
            known = list(rows)
            near = [name for name in lacking[: _most_to_look_up(known)] if suggestions(name, known)]
            self.ask_about_unknown(side, near, known, lambda _: label, "has no row here")

    def is_settled(self, name: str, other: str) -> bool:
        """She has said that these two are not one."""
        pairs = (name, other), (name, NOBODY_KNOWN), (other, NOBODY_KNOWN)
        return any(self.are_different(*pair) for pair in pairs)

    def tell_apart(
        self, side: str, names: list[str], addresses: Sequence[str], at: Callable[[int], Where]
    ) -> list[str]:
        """By row, the sender. Two people of one name each get their address after it."""
        apart = {name for pair in self.different or () for name in pair}
        senders, questions = list(names), []
        rows_of_name: dict[str, dict[str, int]] = defaultdict(dict)
        rows_of_address: dict[str, dict[str, int]] = defaultdict(dict)
        for row, (name, written) in enumerate(zip(names, addresses, strict=False)):
            address = written.strip().casefold()
            if name and is_email(address) and name.casefold() != address:
                (full,) = self.apply([f"{name} ({address})"])
                senders[row] = full if full in apart else name
                rows_of_name[name].setdefault(full, row)
                rows_of_address[address].setdefault(senders[row], row)
        for name, rows in rows_of_name.items():
            for later, first in self._unsettled(rows):
                text = f"{quoted(name)} has answered from two addresses, and counts as one {side}."
                questions.append(Question(NAMESAKES, side, later, (first,), at(rows[later]), text))
        for address, rows in rows_of_address.items():
            if side == APPLICANT and len(rows) <= _MOST_NAMES_TO_AN_ADDRESS:
                for later, first in self._unsettled(rows):
                    both = f"{quoted(first)} and {quoted(later)}"
                    text = f"{both} share the address {quoted(address)}, and count as two people."
                    asked = Question(SHARED_ADDRESS, side, later, (first,), at(rows[later]), text)
                    if len(set(folded([first, later]))) > 1:  # or the spelling is asked about
                        questions.append(asked)
        self.ask(questions)
        return senders

    def _unsettled(self, names: Iterable[str]) -> list[tuple[str, str]]:
        first, *later = names
        return [(each, first) for each in later if not self.are_different(each, first)]

    def in_each_list(
        self, owners: list[str], names: list[str], owner: Indices, name: Indices
    ) -> tuple[list[str], Indices]:
        """`names` and `name`, with a name that two people share made into one for each list.

        It is then unknown until she says whom that list means.
        """
        pairs = ([_WITH_ADDRESS.fullmatch(each) for each in pair] for pair in self.different or ())
        shared = {found[1] for pair in pairs for found in pair if found}
        places = [place for place, each in enumerate(names) if each in shared]
        if not places:
            return names, name
        entries, name = np.flatnonzero(np.isin(name, places)), name.copy()
        own = [f"{names[name[k]]} (listed by {owners[owner[k]]})" for k in entries]
        name[entries] = len(names) + np.arange(len(own))
        return renumbered(names + self.apply(own), name)


def _most_to_look_up(known: Sequence[str]) -> int:
    """One more than is shown at least, so that the last note says that there are more."""
    return max(SHOWN + 1, min(MOST_QUESTIONS, _MOST_COMPARISONS // max(len(known), 1)))


def _last_spelling(name: str, steps: dict[str, str]) -> str:
    """One answer may correct the spelling that another gave."""
    seen = [name]
    while seen[-1] in steps and steps[seen[-1]] not in seen:
        seen.append(steps[seen[-1]])
    return seen[-1]


def _respelt(side: str, name: str, meant: str, where: Where) -> Question:
    text = f"{quoted(name)} is taken to mean {quoted(meant)}."
    return Question(RESPELT, side, name, (meant,), where, text)


def share_a_partner(agent: Indices, partner: Indices, first: int, second: int) -> bool:
    return bool(np.isin(partner[agent == first], partner[agent == second]).any())


def renumbered(names: list[str], places: Indices) -> tuple[list[str], Indices]:
    """The distinct names, and where the `places` in `names` now point."""
    distinct = {name: place for place, name in enumerate(dict.fromkeys(names))}
    if len(distinct) == len(names):
        return names, places
    return list(distinct), indices([distinct[name] for name in names])[places]
