"""What each person is told."""

import hashlib
import re
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from unicodedata import normalize

from interim.market.columns import NAME_COLUMNS
from interim_app.season.letters.news import News, Owed, Person
from interim_app.season.times import Pair, Span, on_clock

_LONGEST_FILE_NAME = 50  # characters, each of up to 4 of the 255 bytes that file systems allow
_RESERVED_BY_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """Someone whom a letter names."""

    name: str
    when: str = ""
    detail: str = ""  # an interview's place, or a match's group or position


@dataclass(frozen=True)
class Event:
    uid: str
    sequence: int
    partner: str
    span: Span
    place: str
    is_cancelled: bool


@dataclass(frozen=True)
class Letter:
    side: str
    name: str
    email: str
    file_stem: str
    paragraph: str
    subject: str = ""
    message: str = ""
    partners: Sequence[Line] = ()
    cancelled: Sequence[Line] = ()
    events: Sequence[Event] = ()
    own_list: Sequence[str] = ()  # numbered lines

    @property
    def page_file(self) -> str:
        return f"{self.side}s/{self.file_stem}.html"

    @property
    def calendar_file(self) -> str | None:
        return f"{self.side}s/{self.file_stem}.ics" if self.events else None


def letters_for(news: News) -> list[Letter]:
    """One for everyone. People are in the order of their names, which reveals no preference."""
    interviews = _by_person(news, news.interviews if news.matching is None else ())
    cancelled, matches = _by_person(news, news.cancelled), _matches(news)
    letters = []
    for letter in _addressed(news):
        person = letter.side, letter.name
        if news.matching is None:
            partners = [_interview(news, person, pair) for pair in interviews[person]]
            subject = f"Your interviews in wave {news.wave}" if news.wave else "Your interviews"
            message = _invitation(len(partners))
            if letter.side == "applicant" and letter.name in news.fixed and not partners:
                message = "You need no interview. We will write to you with the result."
        else:
            partners = matches[person]
            subject, message = "Your result", _result(letter.side, len(partners))
        if person in news.withdrawn and not partners:
            message = "Our records show that you have withdrawn. If not, please tell us."
            letter = replace(letter, paragraph="")
        dropped = [
            Line(_other(person, pair), _when(news, person, pair, news.former_times.get(pair)))
            for pair in cancelled[person]
        ]
        events = list(_events(news, person, interviews[person] + cancelled[person]))
        letter = replace(letter, subject=subject, message=message, partners=partners)
        letters.append(replace(letter, cancelled=dropped, events=events))
    return letters


def reminders_for(news: News) -> list[Letter]:
    """One for each person who owes an answer. The only ranks in it are her own."""
    return [
        _reminder(letter, news.owed[letter.side, letter.name])
        for letter in _addressed(news)
        if (letter.side, letter.name) in news.owed
    ]


def _addressed(news: News) -> Iterator[Letter]:
    for side, names in zip(NAME_COLUMNS, (news.applicants, news.positions), strict=True):
        stems = _file_stems(names)
        for name in sorted(names, key=_name_order):
            yield Letter(side, name, news.emails.get((side, name), ""), stems[name], news.paragraph)


def _by_person(news: News, pairs: Sequence[Pair]) -> dict[Person, list[Pair]]:
    """By time, and then by name."""

    def order(pair: Pair) -> tuple[object, ...]:
        span = news.times.get(pair)
        return span is None, span, *map(_name_order, pair)

    found = defaultdict(list)
    for pair in sorted(pairs, key=order):
        for person in zip(NAME_COLUMNS, pair, strict=True):
            found[person].append(pair)
    return found


def _matches(news: News) -> dict[Person, list[Line]]:
    found = defaultdict(list)
    for applicant, position in sorted(news.matching or (), key=lambda pair: _name_order(pair[0])):
        group = news.groups.get(position)
        found["applicant", applicant].append(Line(position, detail=group or ""))
        line = Line(applicant, detail=position if group else "")
        found["position", group or position].append(line)
    return found


def _other(person: Person, pair: Pair) -> str:
    return pair[1] if person[0] == "applicant" else pair[0]


def _interview(news: News, person: Person, pair: Pair) -> Line:
    when = _when(news, person, pair, news.times.get(pair))
    if not when and (news.times or news.former_times):
        when = "Time to be arranged"
    return Line(_other(person, pair), when, news.places.get(pair, ""))


def _events(news: News, person: Person, pairs: Sequence[Pair]) -> Iterator[Event]:
    for pair in pairs:
        if span := news.times.get(pair) or news.former_times.get(pair):
            # The same for a pair all season, so that a calendar moves an interview, not copies it.
            uid = uuid.uuid5(uuid.NAMESPACE_OID, repr((news.season_id, person[0], pair)))
            sequence, place = news.sequences.get(pair, 0), news.places.get(pair, "")
            is_cancelled = pair not in news.times
            yield Event(str(uid), sequence, _other(person, pair), span, place, is_cancelled)


def _invitation(interviews: int) -> str:
    if interviews == 0:
        return "You have no interview in this wave."
    if interviews == 1:
        return "You have one interview in this wave, with:"
    return f"You have {interviews} interviews in this wave, with:"


def _result(side: str, matches: int) -> str:
    if matches:
        return "The matching is final. You are matched with:"
    other = "a position" if side == "applicant" else "an applicant"
    return f"The matching is final. We are sorry to say that you are not matched with {other}."


def _reminder(letter: Letter, owed: Owed) -> Letter:
    partners = [Line(name) for name in sorted(owed.partners, key=_name_order)]
    if owed.lists is None:
        subject, message = "We are waiting for your scores", "Please send us your score for:"
        return replace(letter, subject=subject, message=message, partners=partners)
    message = "Please send us your whole list, best first"
    message += ", even if it has not changed." if owed.lists else "."
    if partners:
        message += " We need to know where you now place:"
    numbered = {owner: _numbered(tiers) for owner, tiers in sorted(owed.lists.items())}
    lines = next(iter(numbered.values()), [])
    if any(own != lines for own in numbered.values()):
        lines = [line for owner, own in numbered.items() for line in (f"For {owner}:", *own)]
    subject = "We are waiting for your list"
    return replace(letter, subject=subject, message=message, partners=partners, own_list=lines)


def _numbered(tiers: Sequence[Sequence[str]]) -> list[str]:
    lines: list[str] = []
    for tied in tiers:
        number = f"{len(lines) + 1}{'=' if len(tied) > 1 else '.'}"
        lines += [f"{number} {name}" for name in tied]
    return lines


def _when(news: News, reader: Person, pair: Pair, span: Span | None) -> str:
    """On the reader's own clock, or failing that the position's. It names the clock."""
    if span is None:
        return ""
    zone = news.zones.get(reader) or news.zones.get(("position", pair[1])) or span.start.tzinfo
    return span_words(span, zone)


def span_words(span: Span, zone: tzinfo | None) -> str:
    zone = zone if span.has_zone else None
    start, end = (on_clock(moment, zone) for moment in span)
    last = f"{end:%H:%M}" if end.date() == start.date() else _moment_words(end)
    return f"{_moment_words(start)} to {last}" + (f", {zone_words(zone)}" if zone else "")


def zone_words(zone: tzinfo) -> str:
    _, has_region, city = str(zone).rpartition("/")
    return f"{city.replace('_', ' ')} time" if has_region else city


def _moment_words(moment: datetime) -> str:
    return f"{moment:%A} {moment.day} {moment:%B %Y, %H:%M}"


def _name_order(name: str) -> tuple[str, str]:
    """As people look names up: ann before Bob, and A9 before A10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _file_stems(names: Sequence[str]) -> dict[str, str]:
    """Safe on any file system, and distinct even on one that ignores case."""
    stems = {}
    for name in names:
        words = re.findall(r"[^\W_]+", normalize("NFKC", name))
        stems[name] = "-".join(words)[:_LONGEST_FILE_NAME]
    uses = Counter(stem.upper().casefold() for stem in stems.values())
    for name, stem in stems.items():
        if not stem or uses[stem.upper().casefold()] > 1 or _RESERVED_BY_WINDOWS.fullmatch(stem):
            stems[name] = f"{stem}_{hashlib.sha256(name.encode()).hexdigest()[:10]}"
    return stems
