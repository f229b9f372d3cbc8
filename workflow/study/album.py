"""The one style of every figure, and the few strokes that the notebooks share."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from scipy.stats import binomtest

from interim.tables.files import write_atomically
from study.measures import MEASURES
from study.results import read_summary

PALETTE = sns.color_palette("colorblind")
_SCHEDULERS = {
    "sequential": 0,
    "hybrid": 1,
    "parallel": 2,
    "lookahead": 3,
    "one-shot": 4,
    "all-pairs": 7,
}
MARKERS = "osD^vPX*"
LINES = ["-", "--", ":", "-."]

sns.set_theme(
    style="whitegrid",
    palette=PALETTE,
    font="DejaVu Sans",
    rc={
        "axes.titlesize": 11,
        "axes.labelsize": 10.5,
        "legend.fontsize": 9,
        "xtick.labelsize": 9.5,
        "ytick.labelsize": 9.5,
        "figure.titlesize": 12.5,
        "figure.titleweight": "bold",
        "grid.color": "0.92",
        "lines.markersize": 4.5,
        "lines.linewidth": 1.4,
        "text.parse_math": False,
    },
)


def colour(algorithm: str) -> Any:
    """The same for a scheduler everywhere. A new one gets a spare colour, by its name."""
    return PALETTE[_SCHEDULERS.get(algorithm, (5, 6, 8, 9)[sum(algorithm.encode()) % 4])]


class Album:
    """A study's summary, and the figures of it that a notebook was asked for."""

    def __init__(self, output: str, wanted: Sequence[str] | None) -> None:
        self.folder, self.wanted = Path(output), wanted
        self.summary = read_summary(self.folder / "data" / "summary.csv")

    def figure(
        self, name: str, title: str, rows: int = 1, columns: int = 1, **layout: Any
    ) -> Callable[[Callable[..., None]], None]:
        """Decorates a function of the panels, which is run, and its figure saved, if wanted."""

        def draw(paint: Callable[..., None]) -> None:
            if self.wanted is not None and name not in self.wanted:
                return
            size = layout.pop("figsize", (7.5 if columns == 1 else 10, 1.1 + 3 * rows))
            figure, axes = plt.subplots(
                rows, columns, figsize=size, layout="constrained", squeeze=False, **layout
            )
            figure.suptitle(title)
            paint(*axes.flat)
            for suffix in "png", "pdf":
                buffer = io.BytesIO()
                figure.savefig(buffer, format=suffix, dpi=140)
                write_atomically(self.folder / "figures" / f"{name}.{suffix}", buffer.getvalue())
            plt.show()

        return draw


def curve(axes: Axes, rows: pl.DataFrame, x: str, y: str, label: str | None, **style: Any) -> None:
    """Means with the summary's own 95% intervals, since a bootstrap would differ by run."""
    rows = rows.drop_nulls([x, y]).sort(x)
    if rows.height:
        style = {"marker": "o", "color": colour(rows["algorithm"][0])} | style
        widths = rows[f"{y}_ci"].fill_null(0).to_numpy()
        xs = rows[x].to_numpy() if rows[x].dtype.is_numeric() else rows[x].cast(pl.String).to_list()
        axes.errorbar(xs, rows[y], widths, label=label, capsize=2, elinewidth=1, **style)
    axes.set_xlabel("applicants, n" if x == "n" else MEASURES.get(x, x))
    axes.set_ylabel(MEASURES.get(y, y))


def share_curve(axes: Axes, rows: pl.DataFrame, count: pl.Expr, label: str, **style: Any) -> None:
    """A share of trials against n, with Wilson's 95% intervals."""
    rows = rows.with_columns(count=count).sort("n")
    share = (rows["count"] / rows["trials"]).to_numpy()
    tests = [binomtest(*counts) for counts in rows.select("count", "trials").rows()]
    ends = np.transpose([test.proportion_ci(method="wilson") for test in tests])
    style = {"marker": "o", "color": colour(rows["algorithm"][0])} | style
    axes.errorbar(rows["n"], share, np.abs(ends - share), label=label, capsize=2, **style)
    axes.set(xlabel="applicants, n", ylim=(-0.03, 1.03))
    log_axis(axes)


def bound(axes: Axes, x: Any, y: Any, label: str, **style: Any) -> None:
    x = np.asarray(x)
    style = {"color": "0.25", "linestyle": "--", "linewidth": 1, **style}
    axes.plot(x, np.broadcast_to(np.asarray(y), x.shape), label=label, **style)


def log_axis(axes: Axes, which: str = "x", steps: Sequence[float] = (1,)) -> None:
    """A logarithmic axis labelled in plain numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(subs=steps, numticks=30))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _plain(value)))
    axis.set_minor_formatter(NullFormatter())


def _plain(value: float) -> str:
    if value < 1e4:
        return f"{value:,g}"
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"


def parts(rows: pl.DataFrame, *keys: str) -> list[tuple[Any, pl.DataFrame]]:
    """Each value of the keys with its rows, schedulers in their usual order."""
    rank = pl.col("algorithm").replace_strict(_SCHEDULERS, default=9)
    groups = rows.sort(rank, maintain_order=True).group_by(keys, maintain_order=True)
    return [(key[0] if len(keys) == 1 else key, part) for key, part in groups]


def legend_below(*panels: Axes, columns: int = 4) -> None:
    """One legend for the whole figure."""
    entries = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    panels[0].figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
    )


def board(axes: Axes, marks: dict[str, Sequence[Sequence[str]]], side: int) -> None:
    """An applicant-by-position board with some sets of pairs marked."""
    styles: list[dict[str, Any]] = [
        {"marker": "s", "s": 1050, "color": "0.88"},
        {"marker": "s", "s": 1050, "facecolor": "none", "edgecolor": PALETTE[0], "linewidth": 2},
        {
            "marker": "s",
            "s": 760,
            "facecolor": "none",
            "edgecolor": PALETTE[3],
            "linewidth": 2,
            "linestyle": ":",
        },
    ]
    for (label, pairs), style in zip(marks.items(), styles, strict=False):
        columns, rows = ([int(pair[k][1:]) for pair in pairs] for k in (1, 0))
        axes.scatter(columns, rows, label=label, **style)
    ticks = range(1, side + 1)
    axes.set_xticks(ticks, [f"p{j}" for j in ticks])
    axes.set_yticks(ticks, [f"a{i}" for i in ticks])
    axes.set(xlim=(0.4, side + 0.6), ylim=(side + 0.6, 0.4), aspect="equal")
    axes.grid(False)
    axes.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.08),
        ncols=3,
        markerscale=0.35,
        frameon=False,
        columnspacing=0.8,
        handletextpad=0.2,
    )
