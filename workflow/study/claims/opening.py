"""What a study found, in the few lines that open its report."""

from typing import Any

import polars as pl

from study.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE

_MAIN_THEOREMS, _CONJECTURE = (2, 9), 12
_TIES, _REPAIR = 17, 18
_CLOSED_FORMS = 28, 29

Rows = dict[int, dict[str, Any]]  # of claims.csv, by number


def findings(claims: pl.DataFrame) -> list[tuple[str, str]]:
    """What holds, what is sharper than the paper says, and what fails.

    Parameters
    ----------
    claims
        The table of `judge_all`, or data/claims.csv as read by Polars.

    Returns
    -------
    list of (str, str)
        A heading and its sentences, for each heading under which there is something to say.

    Examples
    --------
    >>> row = {"number": 7, "claim": "One side", "expected": "4m suffice", "measured": "5m"}
    >>> findings(pl.DataFrame([row | {"verdict": "contradicted", "paper": "proved"}]))
    [('What fails', 'Claim 7 says: 4m suffice. Measured: 5m.')]
    """
    rows = {int(row["number"]): row for row in claims.to_dicts()}
    sections = {
        "What holds": _holds(rows),
        "What is sharper than the paper says": _sharper(rows),
        "What fails": _fails(rows),
        "What this run cannot tell": _open(rows),
    }
    return [(heading, " ".join(lines)) for heading, lines in sections.items() if lines]


def _judged(rows: Rows, verdict: str) -> Rows:
    return {number: row for number, row in rows.items() if row["verdict"] == verdict}


def _stated(row: dict[str, Any]) -> str:
    return f"Claim {row['number']} says: {row['expected']}. Measured: {row['measured']}."


def _holds(rows: Rows) -> list[str]:
    papers = {number: row for number, row in rows.items() if row["paper"] != "ours"}
    held = _judged(papers, CONSISTENT)
    if not held:
        return []
    count = (
        f"Of the paper's {len(papers)} statements that we test, the runs are consistent with "
        f"{len(held)}, each against a nearby false world that they exclude."
    )
    return [count, *(_stated(held[key]) for key in (*_MAIN_THEOREMS, _CONJECTURE) if key in held)]


def _sharper(rows: Rows) -> list[str]:
    held = _judged(rows, CONSISTENT)
    lines = [_stated(held[number]) for number in _CLOSED_FORMS if number in held]
    return ["These formulas are ours, and partly heuristic.", *lines] if lines else []


def _fails(rows: Rows) -> list[str]:
    held, failed = _judged(rows, CONSISTENT), _judged(rows, CONTRADICTED)
    lines = []
    for number, row in failed.items():
        lines.append(_stated(row))
        if number == _TIES:
            lines.append("That extension is a footnote's; the proofs assume continuous values.")
        if number == _TIES and _REPAIR in held:
            repair = held[_REPAIR]["measured"]
            lines.append(f"Breaking ties toward the scheduler's matching repairs it: {repair}.")
    return lines


def _open(rows: Rows) -> list[str]:
    numbers = ", ".join(map(str, _judged(rows, INCONCLUSIVE)))
    return [f"The sizes or trials are too few to judge these claims: {numbers}."] if numbers else []
