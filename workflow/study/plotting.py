"""The one style of every figure, and the few drawing helpers that the notebooks share.

The style is seaborn's, set without importing seaborn, which takes longer than most figures do.
"""

import io
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import polars as pl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike, NDArray

from interim.runs.interface import write_atomically
from study.measures import MEASURES
from study.results import DECLARED
from study.series import describe, series_columns

# From seaborn's palette "colorblind", with a dark purple added.
BLUE, ORANGE, GREEN, RED, PINK = "#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"
SKY, PURPLE, BROWN, GREY, INK = "#56b4e9", "#5d3a9b", "#ca9161", "#949494", "#333333"
# For series that are not schedulers.
PALETTE = [PURPLE, SKY, BROWN, INK, PINK, GREY]
MARKERS = "osD^vPX*"
LINES = ["-", "--", ":", "-."]

_SCHEDULERS = {
    "sequential": (BLUE, "o"),
    "hybrid": (ORANGE, "s"),
    "parallel": (GREEN, "D"),
    "lookahead": (RED, "^"),
    "one-shot": (PINK, "v"),
    "invitations": (SKY, "P"),
    "signals": (PURPLE, "X"),
    "all-pairs": (GREY, "*"),
}
_SPARE_COLOURS = [BROWN, INK, "#8c1d4f", "#c9b400"]
_UNKNOWN = "?"
_AXIS_LABELS = {"n": "applicants, n", "m": "positions, m"}

plt.style.use("seaborn-v0_8-whitegrid")
plt.rcParams.update(
    {
        "font.family": "DejaVu Sans",
        "font.size": 10.5,
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.titlesize": 11,
        "legend.fontsize": 9.5,
        "figure.titlesize": 12.5,
        "figure.titleweight": "bold",
        "figure.constrained_layout.use": True,
        "figure.constrained_layout.h_pad": 0.07,
        "figure.constrained_layout.w_pad": 0.07,
        "grid.color": "0.92",
        "lines.markersize": 4.5,
        "lines.linewidth": 1.4,
        "text.parse_math": False,
        "pdf.fonttype": 42,
    }
)


def colour(algorithm: str) -> str:
    """The same for a scheduler everywhere. A new one gets a spare colour, by its name."""
    if algorithm in _SCHEDULERS:
        return _SCHEDULERS[algorithm][0]
    return _SPARE_COLOURS[zlib.crc32(algorithm.encode()) % len(_SPARE_COLOURS)]


def marker(algorithm: str) -> str:
    return _SCHEDULERS[algorithm][1] if algorithm in _SCHEDULERS else "h"


def variant(number: int) -> dict[str, Any]:
    """A colour, marker and line for one of several series that are not schedulers."""
    return {
        "color": PALETTE[number % len(PALETTE)],
        "marker": MARKERS[number % len(MARKERS)],
        "linestyle": LINES[number // len(PALETTE) % len(LINES)],
    }


def at_largest(rows: pl.DataFrame, measure: str, digits: int = 2) -> str:
    """For a title: the mean at the largest n, with its interval unless that rounds to zero."""
    rows = rows.drop_nulls(measure).sort("n", maintain_order=True)
    if rows.is_empty():
        return _UNKNOWN
    mean, width = rows[measure][-1], round(rows[f"{measure}_ci"][-1] or 0, digits)
    return f"{mean:,.{digits}f}" + (f" ± {width:.{digits}f}" if width else "")


def largest(rows: pl.DataFrame) -> str:
    """For a title: the largest size, as "n = 1,000"."""
    return f"n = {max(rows['n']):,}" if rows.height else f"n = {_UNKNOWN}"


def title(figure: Figure, finding: str, subject: str) -> None:
    """The finding, or only the subject if the study lacks one of the finding's numbers."""
    figure.suptitle(subject if _UNKNOWN in finding else finding)


def sizes(rows: pl.DataFrame, smallest: int = 1) -> NDArray[np.float64]:
    """Enough values of n, over the range of these rows, to draw a smooth line."""
    n = rows["n"].filter(rows["n"] >= smallest).to_numpy()
    return np.geomspace(n.min(), n.max()) if n.size else np.array([])


def panels(rows: int = 1, columns: int = 1, **layout: Any) -> tuple[Figure, list[Axes]]:
    """A figure that is legible at a README's width, and its panels, row by row."""
    layout.setdefault("figsize", (7.5 if columns == 1 else 9.5, 1.3 + 2.9 * rows))
    figure, axes = plt.subplots(rows, columns, squeeze=False, **layout)
    return figure, list(axes.flat)


def save(figure: Figure, output: str | Path, name: str) -> None:
    """Write figures/NAME.png and figures/NAME.pdf in a study's folder.

    Only the pipeline replaces a figure, so that trying a notebook by hand changes no result.
    """
    if not any(axes.has_data() for axes in figure.axes):
        figure.suptitle("")  # which keeps it out of the report
    for axes in figure.axes:
        if axes.axison and not axes.has_data():
            axes.text(0.5, 0.5, "not in this study", ha="center", transform=axes.transAxes)
            axes.set_axis_off()
    if DECLARED not in os.environ and Path(output, "figures", f"{name}.png").exists():
        print(f"figures/{name}.png is kept. ./reproduce redraws it from the saved notebook.")
        return
    Path(output, "figures").mkdir(exist_ok=True)
    # The report lists the figures by title. A date or a version would change the bytes.
    notes = {"Title": figure.get_suptitle().replace("\n", " ")}
    for suffix, left_out in ("png", "Software"), ("pdf", "CreationDate"):
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, dpi=140, metadata=notes | {left_out: None})
        write_atomically(Path(output, "figures", f"{name}.{suffix}"), buffer.getvalue())
        # Laying out is half the cost of drawing, and once is enough.
        figure.set_layout_engine("none")


def parts(rows: pl.DataFrame, *keys: str) -> list[tuple[Any, pl.DataFrame]]:
    """Each value of the keys with its rows, schedulers in their usual order."""
    places = {name: place for place, name in enumerate(_SCHEDULERS)}
    place = pl.col("algorithm").replace_strict(places, default=len(places))
    groups = rows.sort(place, maintain_order=True).group_by(keys, maintain_order=True)
    return [(key[0] if len(keys) == 1 else key, part) for key, part in groups]


def curve(
    axes: Axes, rows: pl.DataFrame, x: str, y: str, label: str | None = None, **style: Any
) -> None:
    """Means with the summary's own 95% intervals, in their scheduler's colour and marker."""
    rows = rows.drop_nulls([x, y]).sort(x)
    if rows.height:
        widths = rows[f"{y}_ci"].fill_null(0).to_numpy()
        xs = rows[x] if rows[x].dtype.is_numeric() else rows[x].cast(pl.String)
        axes.errorbar(xs.to_list(), rows[y], widths, label=label, **_style_of(rows) | style)
    axes.set(xlabel=_label_of(x), ylabel=_label_of(y))


def curves(axes: Axes, rows: pl.DataFrame, y: str, apart: float = 1, **style: Any) -> None:
    """A `curve` against n for each scheduler, and for whatever else a grid has made to vary.

    Each is drawn `apart` times as far to the right as the one before, so that neither hides.
    """
    keys = ["algorithm", *(key for key in series_columns(rows, "n") if key != "algorithm")]
    for place, (_, scheduler) in enumerate(parts(rows, "algorithm")):
        shift = apart ** (place - (rows["algorithm"].n_unique() - 1) / 2)
        for number, (_, part) in enumerate(parts(scheduler, *keys)):
            other = {"marker": MARKERS[number % len(MARKERS)], "mfc": "white"} if number else {}
            moved = part.with_columns(pl.col("n") * shift)
            curve(axes, moved, "n", y, describe(part, keys), **style | other)


def share_curve(
    axes: Axes, rows: pl.DataFrame, x: str, count: pl.Expr, label: str | None = None, **style: Any
) -> None:
    """A count as a percentage of the trials, with Wilson's 95% intervals."""
    rows = rows.with_columns(count=count).drop_nulls([x, "count"]).sort(x)
    if rows.height:
        share = (rows["count"] / rows["trials"]).to_numpy()
        bars = np.abs(wilson(rows["count"], rows["trials"]) - share)
        axes.errorbar(rows[x], 100 * share, 100 * bars, label=label, **_style_of(rows) | style)
    axes.set(xlabel=_label_of(x), ylabel="% of trials")


def wilson(count: ArrayLike, trials: ArrayLike) -> Any:
    """The lower and upper ends of a share's 95% interval."""
    count, trials, z = np.asarray(count, float), np.asarray(trials, float), 1.959964
    width = z * np.sqrt(count * (trials - count) / trials + z**2 / 4)
    return (count + z**2 / 2 + np.array([-width, width])) / (trials + z**2)


def bound(axes: Axes, x: ArrayLike, y: ArrayLike, label: str | None, **style: Any) -> None:
    """A bound or a reference, in dark dashes. `y` may be a single number."""
    xs = np.asarray(x)
    if xs.size:
        order, ys = xs.argsort(), np.broadcast_to(np.asarray(y), xs.shape)
        dashes: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1, "zorder": 1.9}
        axes.plot(xs[order], ys[order], label=label, **dashes | style)


def prediction(axes: Axes, x: ArrayLike, y: ArrayLike, label: str | None, **style: Any) -> None:
    """A prediction of ours, as a broad pale line for the measurements to lie on."""
    style = {"color": "0.78", "linestyle": "-", "linewidth": 3.5, "zorder": 1.8} | style
    bound(axes, x, y, label, **style)


def label_right(axes: Axes, y: float, text: str) -> None:
    """Name a level line in the right margin."""
    place = axes.get_yaxis_transform()
    axes.annotate(text, (1, y), (5, 0), place, "offset points", va="center", size=9.5)


def legend(axes: Axes, **layout: Any) -> None:
    """The measurements first, then the lines that they are held against."""
    entries = _legend_entries([axes])
    if entries:
        axes.legend(entries.values(), entries, **layout)


def log_axis(axes: Axes, which: str = "x", steps: Sequence[float] | None = None) -> None:
    """A logarithmic axis labelled in plain numbers, at these multiples of each power of ten.

    By default the steps suit the range of what has been drawn.
    """
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    if steps is None:
        low, high = axis.get_view_interval()
        steps = (1, 2, 5) if high < 100 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=30))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _plain(value)))
    axis.set_minor_formatter(NullFormatter())


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all the panels, with each label once."""
    entries = _legend_entries(figure.axes)
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def _legend_entries(all_axes: Sequence[Axes]) -> dict[str, Any]:
    entries = {
        label: handle
        for axes in all_axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    return dict(sorted(entries.items(), key=lambda entry: isinstance(entry[1], Line2D)))


def _style_of(rows: pl.DataFrame) -> dict[str, Any]:
    algorithm = rows["algorithm"][0]
    return {"color": colour(algorithm), "marker": marker(algorithm), "capsize": 2, "elinewidth": 1}


def _label_of(column: str) -> str:
    return _AXIS_LABELS.get(column) or MEASURES.get(column, column)


def _plain(value: float) -> str:
    if value < 1e4:
        return f"{value:,g}"
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
