"""The choices that a run of a scheduler takes."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from interim.errors import InputError, require_choice, require_count

TIE_BREAKS = ("lowest-bar", "relaxed")
RULES = ("standard", "almost-equivalent")
DECOUPLE_TIES = ("index", "matching", "shared-lottery", "lottery", "interview-order")
SIDES = ("applicants", "positions")
MAX_SLOTS = 1000
MAX_OPTIMISM = 1e100  # far from overflow when it is added to a prior


@dataclass(frozen=True, kw_only=True)
class Options:
    """Every field is also a command-line flag and a key of the pipeline's grid."""

    slots: int = 1
    max_rounds: int | None = None
    max_interviews: int | None = None
    tie_break: str = TIE_BREAKS[0]
    rule: str = RULES[0]
    proposing: str = SIDES[0]
    decouple: bool = False
    decouple_ties: str = DECOUPLE_TIES[0]
    reserve: int | None = None
    position_slots: int | None = None
    optimism: float = 0.0
    last_wave: int | None = None
    table_order: bool = False

    def __post_init__(self) -> None:
        require_count("slots", self.slots, 1, MAX_SLOTS)
        if self.position_slots is not None:
            require_count("position_slots", self.position_slots, 1, MAX_SLOTS)
        is_number = isinstance(self.optimism, Real) and not isinstance(self.optimism, bool)
        if not (is_number and 0 <= self.optimism <= MAX_OPTIMISM):
            raise InputError(f"optimism must be a finite number, 0 or more, not {self.optimism!r}")
        if self.last_wave is not None:
            require_count("last_wave", self.last_wave, 1, 10**9)
        for name in ("max_rounds", "max_interviews"):
            if getattr(self, name) is not None:
                require_count(name, getattr(self, name), 0, 10**9)
        require_choice("tie_break", self.tie_break, TIE_BREAKS)
        require_choice("rule", self.rule, RULES)
        require_choice("proposing", self.proposing, SIDES)
        for name in ("decouple", "table_order"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")
        require_choice("decouple_ties", self.decouple_ties, DECOUPLE_TIES)
        if self.decouple_ties != DECOUPLE_TIES[0] and not self.decouple:
            raise InputError("decouple_ties has no effect without decouple")
        if self.reserve is not None:
            require_count("reserve", self.reserve, 1, 10**9)

    @property
    def slots_per_seat(self) -> int:
        return self.position_slots or self.slots

    @classmethod
    def parse(cls, given: dict[str, Any]) -> "Options":
        for name in given:
            require_choice("option", name, (field.name for field in fields(cls)))
        return cls(**given)

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != _DEFAULTS[name]}


_DEFAULTS = vars(Options())
