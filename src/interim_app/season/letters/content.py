"""What each person is told. No rank, score, advice or note reaches this module."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple
from unicodedata import normalize

from interim.market.columns import NAMES
from interim_app.season.times.spans import Pair, Span

Person = tuple[str, str]  # a side and a name

_LONGEST_FILE_NAME = 50  # characters, each of up to 4 of the 255 bytes that file systems allow
_RESERVED_BY_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


@dataclass(frozen=True)
class News:
    """A wave's interviews, or the final matching if there is one."""

    applicants: Sequence[str]
    positions: Sequence[str]
    interviews: Sequence[Pair] = ()
    times: Mapping[Pair, Span] = field(default_factory=dict)
    matching: Sequence[Pair] | None = None
    emails: Mapping[Person, str] = field(default_factory=dict)
    withdrawn: Collection[Person] = ()
    wave: int | None = None


class Partner(NamedTuple):
    name: str
    pair: Pair
    span: Span | None

    @property
    def when(self) -> str:
        if self.span is None:
            return ""
        start, end = self.span
        last = f"{end:%H:%M}" if end.date() == start.date() else _moment_text(end)
        return f"{_moment_text(start)} to {last}"


@dataclass(frozen=True)
class Letter:
    side: str
    name: str
    email: str
    subject: str
    message: str
    partners: list[Partner]
    file_stem: str

    @property
    def page_file(self) -> str:
        return f"{self.side}s/{self.file_stem}.html"

    @property
    def calendar_file(self) -> str | None:
        has_times = any(partner.span for partner in self.partners)
        return f"{self.side}s/{self.file_stem}.ics" if has_times else None


def letters_for(news: News) -> list[Letter]:
    """One for everyone. People are in the order of their names, which reveals no preference."""
    is_final = news.matching is not None
    partners: dict[Person, list[Partner]] = defaultdict(list)
    for pair in news.interviews if news.matching is None else news.matching:
        span = None if is_final else news.times.get(pair)
        for side, name, other in zip(NAMES, pair, reversed(pair), strict=True):
            partners[side, name].append(Partner(other, pair, span))

    subject = "Your result" if is_final else "Your interviews"
    if news.wave and not is_final:
        subject += f" in wave {news.wave}"
    letters = []
    for side, names in zip(NAMES, (news.applicants, news.positions), strict=True):
        stems = _file_stems(names)
        for name in sorted(names, key=_name_order):
            person = side, name
            own = sorted(partners[person], key=_by_time_then_name)
            if person in news.withdrawn and not own:
                message = "Our records show that you have withdrawn. If not, please tell us."
            else:
                message = _result(side, len(own)) if is_final else _invitation(len(own))
            email = news.emails.get(person) or ""
            letters.append(Letter(side, name, email, subject, message, own, stems[name]))
    return letters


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


def _moment_text(moment: datetime) -> str:
    return f"{moment:%A} {moment.day} {moment:%B %Y, %H:%M}"


def _by_time_then_name(partner: Partner) -> tuple[datetime, tuple[str, str]]:
    return partner.span.start if partner.span else datetime.max, _name_order(partner.name)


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
