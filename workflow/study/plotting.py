"""The one style of every figure, and the few drawing helpers that the notebooks share.

The style is seaborn's, set without importing seaborn, which takes longer than most figures do.
"""

import io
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
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from interim.tables.files import write_atomically
from study.measures import MEASURES

# From seaborn's palette "colorblind", with a dark purple added.
BLUE, ORANGE, GREEN, RED, PINK = "#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"
SKY, PURPLE, BROWN, GREY, INK = "#56b4e9", "#5d3a9b", "#ca9161", "#949494", "#333333"
# For series that are not schedulers.
PALETTE = [INK, SKY, PINK, BROWN, PURPLE, GREY]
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
_SPARE_COLOURS = [BROWN, INK, "#8c1d4f", "#7a7a00"]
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


def panels(rows: int = 1, columns: int = 1, **layout: Any) -> tuple[Figure, list[Axes]]:
    """A figure that is legible at a README's width, and its panels, row by row."""
    layout.setdefault("figsize", (7.5 if columns == 1 else 9.5, 1.3 + 2.9 * rows))
    figure, axes = plt.subplots(rows, columns, squeeze=False, **layout)
    return figure, list(axes.flat)


def save(figure: Figure, output: str | Path, name: str) -> None:
    """Write figures/NAME.png and figures/NAME.pdf in a study's folder."""
    Path(output, "figures").mkdir(exist_ok=True)
    for suffix, metadata in ("png", {"Software": None}), ("pdf", {"CreationDate": None}):
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, dpi=140, metadata=metadata)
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
    """A bound or a prediction, in dark dashes. `y` may be a single number."""
    style = {"color": INK, "linestyle": "--", "linewidth": 1, "zorder": 1.9} | style
    axes.plot(x, np.broadcast_to(np.asarray(y), np.shape(x)), label=label, **style)


def log_axis(axes: Axes, which: str = "x", steps: Sequence[float] = (1,)) -> None:
    """A logarithmic axis labelled in plain numbers, at these multiples of each power of ten."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(subs=steps, numticks=30))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _plain(value)))
    axis.set_minor_formatter(NullFormatter())


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all the panels, with each label once."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def _style_of(rows: pl.DataFrame) -> dict[str, Any]:
    algorithm = rows["algorithm"][0]
    return {"color": colour(algorithm), "marker": marker(algorithm), "capsize": 2, "elinewidth": 1}


def _label_of(column: str) -> str:
    return _AXIS_LABELS.get(column) or MEASURES.get(column, column)


def _plain(value: float) -> str:
    if value < 1e4:
        return f"{value:,g}"
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
