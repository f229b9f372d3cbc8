"""A coordinator who does things at random on the pages, and tells the model what she did."""

import copy
import random

from season_model import Model
from tab import Tab

from interim_app.web.app import create_app

APPLICANTS, LATE_APPLICANTS = ["Ann", "Boris", "Cyril", "Dido", "Edgar"], ["Fatima", "Gus"]
SEATS, LATE_POSITIONS = {"Kiln": 1, "Loom": 2, "Forge": 1}, ["Quay"]
ACTIONS = {  # with how often each is taken
    "plan": 5,
    "record_results": 5,
    "send_lists": 4,
    "keep_lists": 2,
    "toggle_away": 2,
    "toggle_withdrawn": 2,
    "set_limit": 1,
    "add_late_person": 2,
    "cancel": 1,
    "match_now": 2,
    "undo": 1,
    "restart_server": 1,
    "start_afresh": 0.5,
}


def as_csv(lists):
    width = max(map(len, lists.values()))
    rows = [["Name", *(f"Choice {k + 1}" for k in range(width))]]
    rows += [[name, *ranked, *[""] * (width - len(ranked))] for name, ranked in lists.items()]
    return "\n".join(map(",".join, rows))


class Coordinator:
    def __init__(self, folder, seed):
        self.folder, self.random = folder, random.Random(seed)
        # Seasons that each lack some actions go further with the others.
        self.actions = [name for name in ACTIONS if name == "plan" or self.random.random() < 0.75]
        self.details, self.questions, self.earlier, self.told = [], [], [], ""
        self.tab = Tab(create_app(folder))
        first = {name: self._some(SEATS) for name in APPLICANTS}
        first |= {name: self._some(APPLICANTS) for name in SEATS}
        self.first = Model(list(APPLICANTS), dict(SEATS), first)
        self.model, self.left_off = self.first, self.random.choice(["refused", "unmet"])
        self.start_afresh()

    def act(self):
        """Take one action that is possible now, and return its name with its details."""
        self.questions, self.has_acted = [], False
        while not self.has_acted:
            self.details = self.random.choices(self.actions, [ACTIONS[a] for a in self.actions])
            getattr(self, self.details[0])()
        return self.details

    def plan(self):
        self.tab.open("/plan")
        slots = self._note(self.random.randint(1, 2))
        self.tab.fill("Interviews each, in this wave", str(slots))
        if self._step("Plan wave"):
            self.model.slots = slots

    def record_results(self):
        """Now and then she corrects an earlier one."""
        states = ["booked"] if self.random.random() < 0.85 else ["booked", "met"]
        share = self.random.choice([0.5, 1, 1])
        pairs = [p for p in sorted(self.model.in_state(*states)) if self.random.random() < share]
        self._mark({pair: "met" if self.random.random() < 0.8 else "missed" for pair in pairs})

    def cancel(self):
        if booked := sorted(self.model.in_state("booked")):
            self._mark({self.random.choice(booked): "cancelled"})

    def send_lists(self):
        model = self.model
        side = self.random.choice([model.applicants, list(model.seats)])
        senders = [name for name in side if name not in model.withdrawn]
        senders = [name for name in senders if self.random.random() < 0.6]
        self._send({name: self._some(self._present_partners(name)) for name in senders})

    def add_late_person(self):
        """On her own list, or first on someone else's."""
        model = self.model
        late = [name for name in LATE_APPLICANTS + LATE_POSITIONS if name not in model.everyone]
        if not late:
            return
        name = self.random.choice(late)
        partners = model.applicants if name in LATE_POSITIONS else model.seats
        partners = [each for each in partners if each not in model.withdrawn]
        if partners and self.random.random() < 0.5:
            sender = self.random.choice(partners)
            ranked = self._some(self._present_partners(sender))
            ranked.insert(self.random.randint(0, len(ranked)), name)
            self._send({sender: ranked}, newcomer=name)
        else:
            self._send({name: self._some(partners)}, newcomer=name)

    def keep_lists(self):
        self.tab.open("/revised")
        owing = sorted(self.model.owing() & self.model.lists.keys())
        kept = self._note([name for name in owing if self.random.random() < 0.8])
        for name in kept:
            self.tab.tick(f"No change from {name}")
        if kept and self._step("Save", within="#silent"):
            for name in kept:
                self.model.keep_list(name)

    def toggle_away(self):
        self._toggle("away", "is away")

    def toggle_withdrawn(self):
        self._toggle("withdrawn", "has withdrawn")

    def set_limit(self):
        name, limit = self._note(
            (self.random.choice(self.model.everyone), self.random.randint(1, 2))
        )
        self.tab.open("/plan")
        self.tab.fill(f"Limit this wave for {name}", str(limit))
        if self._step("Save"):
            self.model.limits[name] = limit

    def match_now(self):
        self.tab.open("/matching")
        button = self.tab.page.select_one("button[name=match]")
        if button and (self.model.wave or self.random.random() < 0.3):
            self._step(button.text)

    def undo(self):
        self.tab.open("/history")
        if self.earlier and self._press("Undo"):
            self.model = self.earlier.pop()

    def restart_server(self):
        self.tab, self.has_acted = Tab(create_app(self.folder)), True

    def start_afresh(self):
        lists = self.first.lists
        self.tab.open("/lists")
        self.tab.drop("Applicants' lists", as_csv({name: lists[name] for name in APPLICANTS}))
        self.tab.drop("Positions' lists", as_csv({name: lists[name] for name in SEATS}))
        seats = "".join(f"{name},{count}\n" for name, count in SEATS.items())
        self.tab.drop("Seats (optional)", f"Position,Seats\n{seats}")
        self.tab.open("/lists/check")
        if self._step("Looks right"):
            self.model = copy.deepcopy(self.first)

    def _mark(self, states):
        states = {p: s for p, s in states.items() if s != self.model.interviews[p].state}
        if not states:
            return
        self.tab.open("/results")
        for pair, state in self._note(states).items():
            radio = self.tab.page.select_one(
                f"[aria-label='{' with '.join(pair)}'] [value={state}]"
            )
            assert radio, f"no way to mark an interview as {state}"
            self.tab.choose(radio)
        if self._step("Save"):
            for pair, state in states.items():
                self.model.record(pair, state)

    def _toggle(self, mark, label):
        marked = sorted(getattr(self.model, mark))
        returns = marked and self.random.random() < 0.6
        name = self._note(self.random.choice(marked if returns else self.model.everyone))
        self.tab.open("/plan")
        self.tab.tick(f"{name} {label}", name not in marked)
        if self._step("Save"):
            getattr(self.model, mark).symmetric_difference_update({name})

    def _send(self, lists, newcomer=None):
        tab, lists = self.tab, self._note({name: each for name, each in lists.items() if each})
        if not lists:
            return
        is_position = next(iter(lists)) in [*SEATS, *LATE_POSITIONS]
        tab.open("/revised")
        if len(lists) == 1:
            ((name, ranked),) = lists.items()
            tab.fill("The list is from", "a position" if is_position else "an applicant")
            tab.fill("Name", name)
            tab.fill("The whole list", "\n".join(ranked))
            tab.press("Check this list")
        else:
            tab.drop(
                f"{'Positions' if is_position else 'Applicants'}' revised lists", as_csv(lists)
            )
        answers = [each for each in ("new", self.left_off) if self._answer(each)]
        if self._step("Save these lists"):
            if self.left_off in answers:
                self.model.left_off = self.left_off
            if newcomer:
                self.model.join(newcomer, newcomer in LATE_POSITIONS)
            for name, ranked in lists.items():
                self.model.send_list(name, ranked)

    def _answer(self, value):
        if radio := self.tab.page.select_one(f"[type=radio][value={value}]"):
            self.tab.choose(radio)
            self.tab.press("Save answers")
        return bool(radio)

    def _step(self, button, within="body"):
        """Press a button that may save a step. False if she was asked, and declined."""
        steps, before = len(list(self.folder.glob("*.xlsx"))), copy.deepcopy(self.model)
        agreed = self._press(button, within)
        added = len(list(self.folder.glob("*.xlsx"))) - steps
        assert added <= agreed, "a step was saved twice, or against her will"
        if added and steps:
            self.earlier.append(before)
        return agreed

    def _press(self, button, within="body"):
        self.tab.press(button, within=within)
        self.has_acted = True
        while form := self.tab.page.select_one("#confirm"):
            self.questions.append(self.tab.text("h1"))
            if self.random.random() < 0.2:
                self.details.append("declined")
                self.tab.press("No, ")
                return False
            self.tab.press(form.button.text, within="#confirm")
        assert not self.tab.texts(".notice.error:not(.verdict)"), self.tab.text(".error")
        self.told = self.tab.text(".notice")
        return True

    def _present_partners(self, name):
        return [each for each in self.model.partners(name) if each not in self.model.withdrawn]

    def _some(self, names):
        """Most of them, in any order."""
        count = max(len(names) - self.random.choice([0, 0, 1]), min(len(names), 1))
        return self.random.sample(list(names), count)

    def _note(self, details):
        self.details.append(details)
        return details
