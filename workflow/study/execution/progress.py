"""What a run prints: one progress bar in place of Snakemake's account, and a closing summary."""

import csv
import logging
import shutil
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from tqdm import tqdm

_LINES = 10  # of progress, where there is no terminal
_FIGURES_NAMED = 8


class Progress(logging.Filter):
    """A filter for Snakemake's console. Warnings and errors pass, and its log file gets all."""

    def __init__(self, workflow: Any, brief: bool) -> None:
        super().__init__()
        self._workflow, self._brief = workflow, brief
        self._running = self._succeeded = False
        self._bar: tqdm[Any] | None = None
        self._lines = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", "")).lower().rpartition(".")[2]
        if event == "workflow_started":
            self._running = not self._workflow.output_settings.dryrun
        if not self._running:
            return True
        if str(record.msg).startswith("Nothing to be done"):
            record.msg = f"Nothing to be done: all is up to date.\n{self._summary()}".strip()
            return True
        if self._succeeded:
            return False  # the summary has the last word
        if not self._brief:
            return True
        if record.levelno > logging.INFO or str(record.msg).startswith("Complete log"):
            if self._bar is not None:
                self._bar.clear()
            return True
        if event == "run_info":
            self._show(0, vars(record)["stats"]["total"])
        elif event == "progress":
            self._show(vars(record)["done"], vars(record)["total"])
        return False

    def finish(self) -> None:
        """After a run that succeeded."""
        self.close()
        self._succeeded = True
        print(self._summary(), file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _show(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            if self._bar is None:
                layout = "{percentage:3.0f}%|{bar}| {n} of {total} jobs, {elapsed}"
                columns, rows = shutil.get_terminal_size()  # tqdm hides where none is reported
                self._bar = tqdm(
                    total=total, bar_format=layout, ncols=columns, nrows=rows, miniters=1
                )
            self._bar.update(done - self._bar.n)
        elif done * _LINES >= self._lines * total:
            self._lines = done * _LINES // total + 1
            print(f"{done} of {total} jobs done", file=sys.stderr)

    def _summary(self) -> str:
        """Only of what this run covered, since any other file may be stale."""
        outputs = sorted(Path(path) for job in self._workflow.dag.jobs for path in job.output)
        return summary_of(outputs)


def summary_of(outputs: list[Path]) -> str:
    by_name = {path.name: path for path in outputs if path.parent.name != "summaries"}
    figures = [path for path in outputs if path.suffix == ".png"]
    lines = []
    if len(figures) > _FIGURES_NAMED:
        lines.append(f"Figures: {len(figures)} in {figures[0].parent.resolve()}")
    else:
        lines += [f"Figure: {path.resolve()}" for path in figures]
    if "claims.csv" in by_name:
        with by_name["claims.csv"].open(encoding="utf-8", newline="") as file:
            verdicts = Counter(row["verdict"] for row in csv.DictReader(file))
        lines.append("Claims: " + ", ".join(f"{n} {word}" for word, n in verdicts.most_common()))
    if "report.html" in by_name:
        lines.append(f"Report: {by_name['report.html'].resolve()}")
    return "\n".join(lines)
