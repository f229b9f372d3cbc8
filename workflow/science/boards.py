"""Small markets drawn as boards, with a row for each applicant and a column for each position."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from study.plotting import BLUE, RED

Pair = Sequence[str]  # such as ("a1", "p2")

_MET = "0.87"
_MATCHED: dict[str, Any] = {"edgecolor": BLUE, "linewidth": 2.2, "fill": False}
_FAULTY: dict[str, Any] = {"edgecolor": RED, "linewidth": 1.8, "fill": False, "linestyle": ":"}


def board(
    axes: Axes,
    side: int,
    met: Sequence[Pair],
    matched: Sequence[Pair],
    faulty: Sequence[Pair] = (),
    fault: str = "blocking",
    texts: Mapping[tuple[str, str], object] | None = None,
) -> None:
    """Shade the pairs that met, and frame those matched and those with the fault named."""
    has_met, written = np.zeros((side, side)), np.full((side, side), "", dtype=object)
    for pair in met:
        has_met[_cell(pair)] = 1
    for pair, text in (texts or {}).items():
        written[_cell(pair)] = text
    sns.heatmap(
        has_met,
        vmin=0,
        vmax=1,
        cmap=["0.975", _MET],
        cbar=False,
        square=True,
        linewidths=2,
        annot=written,
        fmt="",
        annot_kws={"size": 9},
        xticklabels=[f"p{j + 1}" for j in range(side)],
        yticklabels=[f"a{i + 1}" for i in range(side)],
        ax=axes,
    )
    axes.tick_params(labelrotation=0, pad=0)

    axes.add_patch(Rectangle((0, 0), 0, 0, color=_MET, linewidth=0, label="met"))  # for the legend
    frames = ("matched", matched, 0.04, _MATCHED), (fault, faulty, 0.15, _FAULTY)
    for label, pairs, margin, style in frames:
        for row, column in map(_cell, pairs):
            corner, width = (column + margin, row + margin), 1 - 2 * margin
            axes.add_patch(Rectangle(corner, width, width, label=label, **style))


def _cell(pair: Pair) -> tuple[int, int]:
    return int(pair[0][1:]) - 1, int(pair[1][1:]) - 1
