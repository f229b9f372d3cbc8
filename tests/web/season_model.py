"""What people have said in a season on ranks, and what follows. It uses nothing of interim.

It does not plan. It is told what was booked and matched, and says whether that can be right.
"""

from dataclasses import dataclass, field

RANKED, REFUSED, UNASKED, LEFT_OFF = "ranked", "refused", "not yet asked", "left off"
ONCE_LISTED = "acceptable, but with no place on the last list"


@dataclass
class Interview:
    wave: int
    booked_as: str  # needed or spare
    state: str = "booked"


@dataclass
class Model:
    applicants: list
    seats: dict  # by position
    lists: dict  # by name, the last that each has sent
    left_off: str | None = None  # what she has said that it means: refused, or unmet
    unranked: dict = field(default_factory=dict)  # by (name, partner); UNASKED if absent
    away: set = field(default_factory=set)
    withdrawn: set = field(default_factory=set)
    limits: dict = field(default_factory=dict)  # of interviews in a wave
    interviews: dict = field(default_factory=dict)  # by (applicant, position)
    unrevised: set = field(default_factory=set)  # (name, partner): no list since they met
    slots: int = 3  # for each seat of those who have no limit
    wave: int = 0
    matching: dict | None = None  # by applicant

    def __post_init__(self):
        for name in self.everyone:
            self.unranked |= {(name, partner): REFUSED for partner in self.partners(name)}

    @property
    def everyone(self):
        return [*self.applicants, *self.seats]

    @property
    def pairs(self):
        return [(applicant, position) for applicant in self.applicants for position in self.seats]

    def partners(self, name):
        return list(self.applicants if name in self.seats else self.seats)

    def pair(self, name, partner):
        return (partner, name) if name in self.seats else (name, partner)

    def said(self, name, partner):
        if partner in self.lists.get(name, ()):
            return RANKED
        return self.unranked.get((name, partner), UNASKED)

    def in_state(self, *states):
        return {pair for pair, each in self.interviews.items() if each.state in states}

    def limit(self, name):
        return self.limits.get(name, self.slots * self.seats.get(name, 1))

    def is_possible(self, pair):
        refused = REFUSED in (self.said(*pair), self.said(*pair[::-1]))
        return not refused and self.withdrawn.isdisjoint(pair)

    # What happens

    def join(self, name, is_position):
        if is_position:
            self.seats[name] = 1
        else:
            self.applicants.append(name)

    def send_list(self, name, ranked):
        """Only someone who could have listed a partner can refuse her. A first list is whole."""
        for partner in self.partners(name):
            if partner in ranked:
                self.unrevised.discard((name, partner))
            elif partner not in self.withdrawn:
                self._leave_off(name, partner, surely=name not in self.lists)
            elif self.said(name, partner) == RANKED:
                self.unranked[name, partner] = ONCE_LISTED
                if self.pair(name, partner) in self.in_state("met"):
                    self.unrevised.add((name, partner))
        self.lists[name] = list(ranked)

    def keep_list(self, name):
        """It says nothing of someone who has withdrawn, or who has yet to choose anyone."""
        for partner in self.partners(name):
            if partner in self.lists[name]:
                self.unrevised.discard((name, partner))
            elif partner in self.lists and partner not in self.withdrawn:
                self._leave_off(name, partner)

    def _leave_off(self, name, partner, surely=False):
        surely |= self.said(name, partner) == REFUSED or self.left_off != "unmet"
        surely |= self.pair(name, partner) in self.in_state("met")
        was_listed = self.said(name, partner) in (RANKED, ONCE_LISTED)
        self.unranked[name, partner] = (
            REFUSED if surely else ONCE_LISTED if was_listed else LEFT_OFF
        )

    def book(self, kinds):
        if kinds:
            self.wave = self.next_wave()
        self.interviews |= {pair: Interview(self.wave, kind) for pair, kind in kinds.items()}

    def record(self, pair, state):
        self.interviews[pair].state = state
        both = {pair, pair[::-1]}
        self.unrevised = self.unrevised | both if state == "met" else self.unrevised - both

    def bookings_that_cannot_stand(self):
        return {
            pair
            for pair in self.in_state("booked")
            if self.matching is not None
            or not self.is_possible(pair)
            or not self.away.isdisjoint(pair)
        }

    # What follows

    def next_wave(self):
        """Planning again adds to a wave that has bookings, until one of them has been held."""
        states = {each.state for each in self.interviews.values() if each.wave == self.wave}
        return self.wave if "booked" in states and "met" not in states else self.wave + 1

    def owing(self):
        """Who has sent no list since meeting someone, or since a partner chose her unasked."""
        return {
            name
            for pair in filter(self.is_possible, self.pairs)
            for name, partner in (pair, pair[::-1])
            if (name, partner) in self.unrevised
            or (self.said(name, partner) == UNASKED and self.said(partner, name) != UNASKED)
        }

    def prefers(self, name, partner):
        """To the worst that she was given: True, False, or None if she has not said."""
        held = [other for pair in self.matching.items() if name in pair for other in pair]
        held = [other for other in held if other != name]
        ranked = self.lists.get(name, [])
        if len(held) < self.seats.get(name, 1):
            return True if self.said(name, partner) in (RANKED, ONCE_LISTED) else None
        if partner not in ranked:
            return None
        if any(ranked.index(partner) < ranked.index(other) for other in held if other in ranked):
            return True
        return False if set(held) <= set(ranked) else None

    def blocking(self):
        """The pairs that block on what people have said, and those that may."""
        certain, possible = set(), set()
        for pair in filter(self.is_possible, self.pairs):
            wishes = {self.prefers(*pair), self.prefers(*pair[::-1])}
            is_wanted = {self.said(*pair), self.said(*pair[::-1])} != {UNASKED}
            if pair not in self.matching.items() and False not in wishes and is_wanted:
                (possible if None in wishes else certain).add(pair)
        return certain, possible
