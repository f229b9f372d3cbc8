"""An engine for papermill that runs the cells in this process.

A kernel would import the libraries anew for each notebook, and needs a socket and a home folder.
"""

import base64
import traceback
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbformat.v4 import new_output
from papermill.engines import Engine, papermill_engines
from traitlets.config import Config

ENGINE = "in-process"


class _Shell(InteractiveShell):
    def enable_gui(self, gui: str | None = None) -> None:
        """Figures are drawn inline, which needs no event loop."""

    def showtraceback(self, *arguments: Any, **keywords: Any) -> None:
        """The engine records the error in the cell."""


class _InProcess(Engine):  # type: ignore[misc]
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **keywords: Any) -> None:
        shell: Any = _Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        shell.reset()
        shell.enable_matplotlib("inline")
        cells = [cell for cell in nb_man.nb.cells if cell.cell_type == "code"]
        for count, cell in enumerate(cells, 1):
            cell.execution_count = count
            cell.outputs = _run(shell, cell.source)
            if any(output.output_type == "error" for output in cell.outputs):
                return  # papermill raises it


def _run(shell: Any, source: str) -> list[Any]:
    with capture_output() as captured:
        result = shell.run_cell(source, store_history=True)
    streams = {"stdout": captured.stdout, "stderr": captured.stderr}
    outputs = [new_output("stream", name=name, text=text) for name, text in streams.items() if text]
    for shown in captured.outputs:
        outputs.append(new_output("display_data", _as_text(shown.data), metadata=shown.metadata))
    if error := result.error_before_exec or result.error_in_exec:
        lines = "".join(traceback.format_exception(error)).splitlines()
        outputs.append(
            new_output("error", ename=type(error).__name__, evalue=str(error), traceback=lines)
        )
    return outputs


def _as_text(data: dict[str, Any]) -> dict[str, Any]:
    return {
        kind: base64.b64encode(content).decode() if isinstance(content, bytes) else content
        for kind, content in data.items()
    }


papermill_engines.register(ENGINE, _InProcess)
