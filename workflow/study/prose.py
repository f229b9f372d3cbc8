"""Sentences whose numbers come from the data.

A number that a study lacks is NaN, which passes through any arithmetic and prints as "nan". So a
small study needs no special cases: a sentence or a title that has such a number is left out.
"""

import html
import math
import re
import textwrap

import polars as pl
from IPython.display import HTML, Markdown, display

LEFT_OUT = "*This study lacks the runs for a result that would stand here.*"


def at_largest(rows: pl.DataFrame, measure: str) -> float:
    """The measure at the largest n."""
    rows = rows.drop_nulls(measure).sort("n", maintain_order=True)
    return float(rows[measure][-1]) if rows.height else math.nan


def estimate(rows: pl.DataFrame, measure: str, digits: int = 2) -> str:
    """The mean at the largest n, with its 95% interval unless that rounds to zero."""
    mean = f"{at_largest(rows, measure):,.{digits}f}".replace("-", "−")
    widths = rows.drop_nulls(measure).with_columns(pl.col(f"{measure}_ci").fill_null(0))
    width = round(at_largest(widths, f"{measure}_ci"), digits)
    return f"{mean} ± {width:,.{digits}f}" if width > 0 else mean


def largest(rows: pl.DataFrame) -> str:
    """The largest size, as "n = 1,000"."""
    return f"n = {at_largest(rows, 'n'):,.0f}"


def size_and_trials(rows: pl.DataFrame) -> str:
    """What a result at the largest size rests on, as "200 trials at n = 1,000"."""
    return f"{at_largest(rows, 'trials'):,.0f} trials at {largest(rows)}"


def span(rows: pl.DataFrame, column: str) -> str:
    """The least and the greatest, as "2 to 1,000"."""
    ends = min(rows[column], default=math.nan), max(rows[column], default=math.nan)
    return " to ".join(dict.fromkeys(f"{end:,.0f}" for end in ends))


def total(rows: pl.DataFrame, count: str | pl.Expr) -> float:
    """A count of trials, summed over the rows."""
    return float(rows.select(count).to_series().sum()) if rows.height else math.nan


def is_complete(text: str) -> bool:
    """Whether the study had every number in the text."""
    return not re.search(r"(?<![A-Za-z_])(nan|inf)(?![A-Za-z_])", text)


def unbroken(text: str) -> str:
    """Keep "n = 100" and "2n + 3.2 ± 0.3" each on one line."""
    return re.sub(r"\s([=±+−])\s", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def say(text: str) -> None:
    """Show Markdown, without the paragraphs that lack a number."""
    paragraphs = textwrap.dedent(text).strip().split("\n\n")
    shown = [each if is_complete(each) else LEFT_OUT for each in paragraphs]
    display(Markdown("\n\n".join(dict.fromkeys(shown))))


def finding(text: str) -> None:
    """Show one of the study's main results. The report repeats these on its first screen."""
    if is_complete(text):
        display(Markdown(" ".join(text.split())), metadata={"finding": True})
    else:
        say(text)


def table(rows: pl.DataFrame) -> None:
    """Show a whole table, without the types and quotes that Polars adds."""
    header = "".join(f"<th>{html.escape(name)}</th>" for name in rows.columns)
    lines = [f"<tr>{header}</tr>"]
    for row in rows.cast(pl.String).fill_null("").rows():
        cells = "".join(f"<td>{html.escape(cell)}</td>" for cell in row)
        lines.append(f"<tr>{cells}</tr>")
    if rows.height:
        display(HTML(f"<table>{''.join(lines)}</table>"))
