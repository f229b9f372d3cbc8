"""The row of panels that shows what further waves buy, for a model or for a user's table."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl
from matplotlib.axes import Axes

from study import plotting as plot
from study.waves import EACH, VALUE, efficient_rows

LABELS = {
    EACH: "interviews per applicant",
    VALUE: "match value",
    "seats_filled": "seats filled, %",
    "to_remove": "agents to remove for stability, %",
}
_BASELINES = ("invitations", "signals")
# One wave is one-shot's pink. More are ever darker shades of lookahead's colour.
_LOOKS = {
    1: (plot.PINK, "v"),
    2: ("#f3a95c", "o"),
    3: (plot.RED, "^"),
    4: ("#8f3b00", "s"),
    5: ("#431c00", "D"),
}


def with_percentages(rows: pl.DataFrame) -> pl.DataFrame:
    """A summary with `seats_filled` and `to_remove`, and their intervals."""
    agents = pl.col("n") + pl.col("m")
    for end in "", "_ci":
        rows = rows.with_columns(
            (100 * pl.col(f"share_seats_filled{end}")).alias(f"seats_filled{end}"),
            (100 * pl.col(f"agents_to_remove{end}") / agents).alias(f"to_remove{end}"),
        )
    return rows


def draw_waves(panels: Sequence[Axes], rows: pl.DataFrame) -> None:
    """Match value, seats filled and agents to remove, for one market's rows from `with_waves`."""
    rows = with_percentages(rows)
    for axes, measure in zip(panels, [VALUE, "seats_filled", "to_remove"], strict=True):
        for label, plans, style in _series(rows):
            plot.curve(axes, efficient_rows(plans), EACH, measure, label, capsize=0, **style)
        axes.set_ylabel(LABELS[measure])
        if axes.has_data():
            plot.log_axis(axes, steps=(1, 2, 5))


def _series(rows: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame, dict[str, Any]]]:
    ours = rows.filter(~pl.col("algorithm").is_in(_BASELINES))
    keys = "last_planned", "waves"
    limited = ours.drop_nulls("waves").sort(keys, maintain_order=True)
    for (planned, waves), plans in limited.group_by(keys, maintain_order=True):
        colour, marker = _LOOKS.get(waves, (plot.GREY, "h"))
        style = {"color": colour, "marker": marker, "markersize": 3.5}
        label = "1 wave, coordinated" if waves == 1 else f"{waves} waves"
        if planned:
            label = f"{waves} waves, the last for the unmatched"
            style |= {"linestyle": "--", "markerfacecolor": "white", "markersize": 5}
        yield label, plans, style
    until_stable = ours.filter(pl.col("waves").is_null(), algorithm="lookahead")
    yield "lookahead until stable", until_stable, {"color": plot.GREY, "marker": "*", "ms": 8}
    for name in _BASELINES:
        yield f"1 wave of {name}", rows.filter(algorithm=name), {"linestyle": ":"}
