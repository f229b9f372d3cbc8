"""What a coordinator asks of the final matching, beyond the seats."""

from dataclasses import dataclass, field

from interim.errors import require_choice

STABLE, MOST_PLACED, BEST_CHOICES = GOALS = ("stable", "most-placed", "best-choices")
RULE_ARGUMENTS = ("caps", "goal", "fixed", "minimums", "close")  # keywords, and flags


@dataclass(frozen=True)
class Rules:
    """By name. The default, `Rules()`, asks for plain deferred acceptance.

    A fixed place may name an applicant who gave no list, and a position that nobody could list,
    such as a student's own project. That position has a seat for each place fixed in it.
    """

    goal: str = STABLE
    groups: dict[str, str] = field(default_factory=dict)  # by position
    caps: dict[str, int] = field(default_factory=dict)  # by group; one that is absent has none
    fixed: dict[str, str] = field(default_factory=dict)  # each applicant's position
    own_positions: dict[str, str] = field(default_factory=dict)  # the groups of those in no list
    minimums: dict[str, int] = field(default_factory=dict)  # by position, if they are switched on
    closed: tuple[str, ...] = ()  # positions that take nobody

    def __post_init__(self) -> None:
        require_choice("goal", self.goal, GOALS)

    def __bool__(self) -> bool:
        return self != Rules()

    def host(self, position: str) -> str:
        """Who meets, ranks and is written to for a position: its group, or else itself."""
        return self.groups.get(position, position)
