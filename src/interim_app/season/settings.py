"""How a season is planned and told. Each field is a row of the workbook's settings sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, get_args, get_type_hints

from interim.errors import InputError, require_choice, require_count
from interim.options import MAX_SLOTS, Options
from interim_app.store.recorded import NO, YES
from interim_app.tables.sheet import quoted

REFUSED, UNMET = LEFT_OFF = ("refused", "unmet")  # what it means to leave a partner off a list
ENDING = ("finish", "use_priors", "without_interviews")  # how a final season came to its end
OF_PLANNING = ("slots", "min_interviews", "optimism", "last", "proposing", "seed", *ENDING)
_TRUTHS = {YES: True, "true": True, NO: False, "false": False}


def about(meaning: str, default: Any) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Settings:
    slots: int = about("Interviews in a wave for each applicant and each seat", 1)
    min_interviews: int = about("Interviews for each applicant over the season, at least", 0)
    optimism: float = about("Plan as if pairs that have not met were this much better", 0.0)
    last: bool = about("No wave follows the latest one", False)
    proposing: str = about("The side that is favoured: applicants or positions", "applicants")
    seed: int | None = about("A number breaks ties by lottery, and a blank by table order", None)
    left_off: str | None = about("A partner left off a revised list is: refused, or unmet", None)
    time_zone: str | None = about("For all who have none of their own, such as Europe/London", None)
    paragraph: str | None = about("Your own words, for invitations and reminders", None)
    final_paragraph: str | None = about("Your own words, for the letters with the result", None)
    finish: bool = about("The final matching was made from the interviews held so far", False)
    use_priors: bool = about("In it, an earlier answer stands in for a late one", False)
    without_interviews: bool = about("It was made from the lists, whoever had met", False)
    shared_order: str | None = about("The side, if any, that began with one order for all", None)
    season_id: str | None = about("Keeps this season's calendar entries apart. Leave it.", None)

    def __post_init__(self) -> None:
        Options(slots=self.slots, proposing=self.proposing, optimism=self.optimism)
        require_count("min_interviews", self.min_interviews, 0, MAX_SLOTS)
        if self.seed is not None:
            require_count("seed", self.seed, 0, 2**63 - 1)
        if self.use_priors and not self.finish:
            raise InputError("use_priors only applies to the final matching. Add finish.")
        if self.left_off is not None:
            require_choice("left_off", self.left_off, LEFT_OFF)

    @classmethod
    def of(cls, cells: Mapping[str, str]) -> "Settings":
        """From text. A blank is the default."""
        kinds = get_type_hints(cls)
        typed = {name: text for name in kinds if (text := cells.get(name, "").strip())}
        return cls(**{name: _value(name, text, kinds[name]) for name, text in typed.items()})

    def rows(self) -> list[tuple[str, str, str]]:
        """Each setting's name, text and meaning."""
        return [
            (each.name, setting_text(getattr(self, each.name)), each.metadata["meaning"])
            for each in fields(self)
        ]

    def part(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def reopened(self, **changes: Any) -> "Settings":
        return replace(self, **(Settings().part(*ENDING) | changes))

    def flags(self, *names: str) -> list[str]:
        """Those of these fields that are not at their defaults."""
        flags = []
        for name, value in self.part(*names).items():
            flag = f"--{name.replace('_', '-')}"
            if value != getattr(Settings, name):
                flags.append(flag if value is True else f"{flag} {value}")
        return flags


def setting_text(value: object) -> str:
    if isinstance(value, bool):
        return YES if value else NO
    return "" if value is None else str(value)


def _value(name: str, text: str, kind: Any) -> Any:
    kind = (*get_args(kind), kind)[0]
    try:
        return _TRUTHS[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        wanted = {bool: f"{YES} or {NO}", int: "a whole number", float: "a number"}[kind]
        raise InputError(f"{name} must be {wanted}, not {quoted(text)}") from None
