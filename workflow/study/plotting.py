"""The one style of every figure, and what seaborn needs to draw a summary's own intervals."""

import io
import os
import textwrap
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import polars as pl
import seaborn as sns
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike
from scipy.stats import binomtest

from interim.files import write_atomically
from study.measures import MEASURES
from study.prose import is_complete, span, unbroken
from study.results import HEADLINES, WANTED
from study.series import with_series

# From seaborn's palette "colorblind", with some dark colours added.
BLUE, ORANGE, GREEN, RED, PINK = "#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"
SKY, BROWN, GREY, PURPLE, WINE = "#56b4e9", "#ca9161", "#949494", "#5d3a9b", "#8c1d4f"
NAVY, INK = "#0b2545", "#333333"
_SCHEDULERS = {
    "sequential": BLUE,
    "hybrid": ORANGE,
    "parallel": GREEN,
    "either-side": WINE,
    "doubling": NAVY,
    "sampling": "#44aa99",
    "lookahead": RED,
    "one-shot": PINK,
    "invitations": SKY,
    "signals": PURPLE,
    "all-pairs": GREY,
}
_OTHERS = [PURPLE, SKY, BROWN, INK, PINK, GREY]
LABELS = MEASURES | {"n": "applicants, n", "m": "positions, m"}

WIDTH = 6.6  # in inches. At this width the labels can still be read on a phone.
_TITLE_LETTERS_PER_INCH = 9.8

# With these, seaborn draws each mean and interval from the three rows that `intervals` gives it.
INTERVAL: dict[str, Any] = {"estimator": "median", "errorbar": ("pi", 100)}
BARS = INTERVAL | {"saturation": 1, "err_kws": {"linewidth": 1.1}}

sns.set_theme(
    style="whitegrid",
    palette=_OTHERS,
    font="DejaVu Sans",
    font_scale=0.92,
    rc={
        "figure.constrained_layout.use": True,
        "figure.constrained_layout.h_pad": 0.06,
        "figure.constrained_layout.w_pad": 0.07,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "0.93",
        "legend.frameon": False,
        "text.parse_math": False,
        "pdf.fonttype": 42,
    },
)


def palette(labels: ArrayLike, others: Sequence[str] = _OTHERS) -> dict[str, str]:
    """A colour for each label. The first that begins with a scheduler's name gets its colour."""
    names = list(dict.fromkeys(np.asarray(labels).tolist()))
    owners: dict[str, str] = {}
    for name in names:
        if own := _SCHEDULERS.get(name.replace(",", " ").split()[0]):
            owners.setdefault(own, name)
    colours = {name: own for own, name in owners.items()}
    spare = cycle([each for each in others if each not in owners])
    return {name: colours.get(name) or next(spare) for name in names}


def line_style(labels: ArrayLike, others: Sequence[str] = _OTHERS) -> dict[str, Any]:
    """Arguments of `sns.lineplot`, for a colour and a marker each, and intervals as bars."""
    colours = palette(labels, others)
    markers = dict(zip(colours, cycle("osD^v")))
    look = {"palette": colours, "markers": markers, "markeredgewidth": 0, "markersize": 5}
    return INTERVAL | look | {"dashes": False, "err_style": "bars"}


def intervals(rows: pl.DataFrame, measure: str) -> dict[str, list[Any]]:
    """Columns for seaborn, with three rows for each mean: itself and the ends of its interval."""
    mean = pl.col(measure).cast(pl.Float64)
    if f"{measure}_low" in rows.columns:
        ends = pl.col(f"{measure}_low"), pl.col(f"{measure}_high")
    else:
        width = pl.col(f"{measure}_ci").fill_null(0)
        ends = mean - width, mean + width
    rows = rows.drop_nulls(measure)
    copies = [rows.with_columns(value.alias(measure)) for value in (mean, *ends)]
    return pl.concat(copies).to_dict(as_series=False)


def with_percent(rows: pl.DataFrame, count: pl.Expr) -> pl.DataFrame:
    """Add `percent`, a count as a share of the trials, with Wilson's 95% interval."""
    rows = rows.filter(pl.col("trials") > 0)
    counts = rows.select(count.alias("count"), "trials").rows()
    ends = [binomtest(*each).proportion_ci(method="wilson") for each in counts]
    return rows.with_columns(
        percent=100 * count / pl.col("trials"),
        percent_low=pl.Series([100 * end.low for end in ends], dtype=pl.Float64),
        percent_high=pl.Series([100 * end.high for end in ends], dtype=pl.Float64),
    )


def panels(rows: int = 1, columns: int = 1, **layout: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the usual width, and its panels, row by row."""
    layout.setdefault("figsize", (WIDTH, 1.7 + 2.7 * rows))
    figure, axes = plt.subplots(max(rows, 1), max(columns, 1), squeeze=False, **layout)
    return figure, list(axes.flat)


def lines(
    axes: Axes,
    rows: pl.DataFrame,
    x: str,
    y: str,
    hue: str = "algorithm",
    colours: Sequence[str] = _OTHERS,
    **style: Any,
) -> None:
    """seaborn's line plot of means and 95% intervals.

    Whatever else the grid varies gets lines of its own, so unlike markets are never averaged.
    """
    rows = with_series(rows.drop_nulls([x, y]), x, hue)
    if rows.height:
        style = line_style(rows["series"], colours) | style
        sns.lineplot(intervals(rows, y), x=x, y=y, hue="series", style="series", ax=axes, **style)
    axes.set(xlabel=LABELS.get(x, x), ylabel=LABELS.get(y, y))


def bound(axes: Axes, x: ArrayLike, y: ArrayLike, label: str | None, **style: Any) -> None:
    """A bound or a reference, in dark dashes. `y` may be a single number."""
    xs = np.asarray(x)
    if xs.size:
        style = {"color": INK, "linestyle": "--", "linewidth": 1.1, "zorder": 1.9} | style
        ys = np.broadcast_to(np.asarray(y), xs.shape)
        sns.lineplot(x=xs, y=ys, estimator=None, label=label, ax=axes, **style)


def prediction(axes: Axes, x: ArrayLike, y: ArrayLike, label: str | None) -> None:
    """A prediction of ours, as a broad pale line for the measurements to lie on."""
    bound(axes, x, y, label, color="0.8", linestyle="-", linewidth=4, zorder=1.8)


def has_headlines() -> bool:
    """False in a study whose configuration turns them off."""
    return os.getenv(HEADLINES) != "no"


def finish(
    figure: Figure,
    finding: str,
    subject: str = "",
    columns: int = 2,
    rows: pl.DataFrame | None = None,
) -> None:
    """Add the title, one legend below all the panels, and plain numbers on logarithmic axes.

    The title is the finding, or only the subject if the study lacks one of the finding's numbers.
    `columns` are the legend's. With 0, each panel keeps its own legend. The sizes and trials of
    `rows`, the summary's rows that were drawn, go under the title.
    """
    title = unbroken(finding if is_complete(finding) else subject or finding)
    letters = int(_TITLE_LETTERS_PER_INCH * figure.get_figwidth())
    heading = figure.suptitle(
        textwrap.fill(title, letters), x=0.012, ha="left", size=12, weight="bold"
    )
    if not has_headlines():
        heading.set(visible=False, in_layout=False)  # its words still describe the image
    elif rows is not None and rows.height:
        heading.set_text(f"{heading.get_text()}\n")  # the layout makes room only for the title
        basis = f"n = {span(rows, 'n')}, with {span(rows, 'trials')} trials for each mean"
        line = Annotation(basis, (0, 0), xycoords=heading, va="bottom", size=9, color="0.35")
        figure.add_artist(line)
    if columns:
        _one_legend(figure, columns)
    for axes in figure.axes:
        if not axes.has_data():
            axes.set(xscale="linear", yscale="linear")
        for axis in axes.xaxis, axes.yaxis:
            if axis.get_scale() == "log":
                _number_plainly(axis)


def save(figure: Figure, output: str | Path, name: str) -> None:
    """Show the figure, and write figures/NAME.png and figures/NAME.pdf in a study's folder.

    Only the pipeline replaces a figure, so that trying a notebook by hand changes no result.
    """
    if not any(axes.has_data() for axes in figure.axes):
        figure.clear()
        figure.set_figheight(0.5)
        figure.suptitle("This study has no runs for this figure")
    title = figure.get_suptitle().strip().replace("\n", " ")
    # A date or a version would change the bytes.
    picture = _encoded(figure, "png", {"Title": title, "Software": None})
    path = Path(output, "figures", f"{name}.png")
    if _is_wanted(path):
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, picture)
        figure.set_layout_engine("none")  # laying out is half the cost, and once is enough
        for_print = _encoded(figure, "pdf", {"Title": title, "CreationDate": None})
        write_atomically(path.with_suffix(".pdf"), for_print)
    plt.close(figure)
    shown = Image(picture, width=int(105 * figure.get_figwidth()), alt=title)
    display(shown, metadata={"figure": name})


def _one_legend(figure: Figure, columns: int) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if legend := axes.get_legend():
            legend.remove()
    if entries:
        figure.legend([*entries.values()], [*entries], loc="outside lower center", ncols=columns)


def _is_wanted(figure: Path) -> bool:
    if WANTED in os.environ:
        return figure.stem in os.environ[WANTED].splitlines()
    return not figure.exists()


def _encoded(figure: Figure, suffix: str, notes: dict[str, str | None]) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, dpi=170, metadata=notes)
    return buffer.getvalue()


def _number_plainly(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=30))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _short(value)))
    axis.set_minor_formatter(NullFormatter())


def _short(value: float) -> str:
    if value < 1e3:
        return f"{value:g}"
    return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
