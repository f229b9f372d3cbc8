"""`snakemake --logger brief`: one progress bar, any warnings and errors, and a closing summary."""

import csv
import logging
import shutil
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

_PROGRESS_LINES = 10  # where there is no terminal to draw a bar on
_MOST_FIGURES_NAMED = 8
_BAR = "{percentage:3.0f}%|{bar}| {n} of {total} jobs, {elapsed}"


class LogHandler(LogHandlerBase):
    """Snakemake's own log file still gets everything."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = True

    def __post_init__(self) -> None:
        self._bar: tqdm[Any] | None = None
        self._lines = 0
        self._study = Path()
        self._has_report = False
        self._figures: list[Path] = []
        self._is_brief = self._interrupted = False

    def emit(self, record: logging.LogRecord) -> None:
        fields, message = vars(record), record.getMessage()
        event = fields.get("event")
        if "study" in fields:  # from rules/common.smk
            self._study = fields["study"]
        elif event == LogEvent.RULEGRAPH:
            self._has_report = {"rule": "report"} in fields["rulegraph"]["nodes"]
            settings = self.common_settings
            self._is_brief = not (settings.dryrun or settings.printshellcmds or settings.verbose)
        elif not self._is_brief:  # as for --dry-run, and for all that runs no job, such as --list
            if event != LogEvent.WORKFLOW_STARTED:
                stream = sys.stdout if self.common_settings.dryrun else sys.stderr
                print(self.format(record), file=stream)
        elif event == LogEvent.JOB_INFO:
            self._figures += [Path(path) for path in fields["output"] if path.endswith(".png")]
        elif event == LogEvent.RUN_INFO:
            self._show_progress(0, fields["stats"]["total"])
        elif event == LogEvent.PROGRESS:
            self._show_progress(fields["done"], fields["total"])
        elif message.startswith("Nothing to be done"):
            self._say("Nothing to be done: all is up to date.", *self._summary())
        elif message.startswith("Terminating processes") or "Signals.SIGINT" in message:
            self._interrupted = True  # a job may die of Ctrl-C before Snakemake notices it
        elif "advice" in fields:  # from rules/common.smk
            self._say(message)
        elif record.levelno > logging.INFO and not self._interrupted:
            # A failed job is reported twice, and only its second report shows its log.
            if "CalledProcessError" not in message.partition(" in file")[0]:
                self._say(self.format(record))

    def _say(self, *lines: str) -> None:
        for line in lines:
            tqdm.write(line, file=sys.stderr)

    def _show_progress(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            if self._bar is None:
                columns, rows = shutil.get_terminal_size()  # tqdm hides where none is reported
                self._bar = tqdm(total=total, bar_format=_BAR, ncols=columns, nrows=rows)
            self._bar.n = done
            self._bar.refresh()
        elif done * _PROGRESS_LINES >= self._lines * total:
            self._lines = done * _PROGRESS_LINES // total + 1
            self._say(f"{done} of {total} jobs done")
        if done == total:
            if self._bar is not None:
                self._bar.close()
            self._say(*self._summary())

    def _summary(self) -> list[str]:
        """Only of what this run covered, since any other file may be stale."""
        if len(self._figures) > _MOST_FIGURES_NAMED:
            lines = [f"Figures: {len(self._figures)} in {self._study / 'figures'}"]
        else:
            lines = [f"Figure: {path.resolve()}" for path in sorted(self._figures)]
        if self._has_report:
            if verdicts := _verdicts(self._study / "data" / "claims.csv"):
                counts = (f"{count} {verdict}" for verdict, count in verdicts.most_common())
                lines.append(f"Claims: {', '.join(counts)}")
            lines.append(f"Report: {self._study / 'report.html'}")
        return lines


def _verdicts(claims: Path) -> Counter[str]:
    """A claim that excludes nothing was not tested: the study lacks its experiments."""
    if not claims.exists():
        return Counter()
    with claims.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        return Counter(row["verdict"] for row in rows if row["excludes"] != "nothing")
