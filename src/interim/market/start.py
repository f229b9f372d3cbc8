"""Where a run begins, if not from nothing."""

from dataclasses import dataclass

from interim.market.priors import Indices


@dataclass(frozen=True)
class Start:
    """Distinct listed pairs that met before the run, with the matched ones last."""

    applicant: Indices
    position: Indices
    matched: int = 0
