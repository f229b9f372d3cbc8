"""What the results of the public functions share: a short repr, and a table."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from html import escape

import polars as pl


class Result(ABC):
    """Subclass it as `@dataclass(frozen=True, repr=False)`, since its lists can be very long."""

    @abstractmethod
    def to_frame(self) -> pl.DataFrame:
        """The result as a Polars frame."""

    def __repr__(self) -> str:
        shown = []
        for name, value in vars(self).items():
            if not isinstance(value, list | dict):
                if value is not None:
                    shown.append(f"{name}={value!r}")
            elif value:
                shown.append(f"{name}=<{len(value):,}>")
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        return f"<p><code>{escape(repr(self))}</code></p>{self.to_frame()._repr_html_()}"


def pairs_frame(pairs: Iterable[tuple[str, str]]) -> pl.DataFrame:
    return pl.DataFrame(list(pairs), {"applicant": pl.String, "position": pl.String}, orient="row")
