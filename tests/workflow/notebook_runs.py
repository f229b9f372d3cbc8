"""Run a notebook in this process, as papermill would but without a kernel or any rendering."""

import base64
import io
from dataclasses import dataclass, field

import IPython.display
import matplotlib
import pytest
import seaborn as sns
from nbformat.v4 import new_output
from PIL import Image

import render
from study import plotting, prose

matplotlib.use("agg")

_SEABORN = "lineplot", "barplot", "pointplot", "scatterplot", "heatmap"


@dataclass
class Run:
    notebook: object
    variables: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)  # by name
    by_seaborn: set = field(default_factory=set)  # the panels in which it drew measurements
    lacking: list = field(default_factory=list)  # the titles that lacked a number

    def title(self, name):
        return " ".join(self.figures[name].get_suptitle().split())

    def legend(self, name):
        return [text.get_text() for text in self.figures[name].legends[0].get_texts()]


def _pixel():
    buffer = io.BytesIO()
    Image.new("RGB", (1, 1)).save(buffer, "png")
    return buffer.getvalue()


def run_notebook(source, parts=None, **parameters):
    run, outputs = Run(render.with_parts(source, parts or {})), []
    save, finish = plotting.save, plotting.finish

    def display(shown, metadata=None):
        metadata = metadata or {}
        if isinstance(shown, IPython.display.Image):
            data = {"image/png": base64.b64encode(shown.data).decode()}
            metadata["image/png"] = {"alt": shown.alt}
        else:
            is_html = isinstance(shown, IPython.display.HTML)
            data = {"text/html" if is_html else "text/markdown": shown.data}
        outputs.append(new_output("display_data", data, metadata=metadata))

    def record_figure(figure, output, name):
        run.figures[name] = figure
        save(figure, output, name)

    def record_title(figure, finding, *arguments, **keywords):
        if not prose.is_complete(finding):
            run.lacking.append(finding)
        finish(figure, finding, *arguments, **keywords)

    def recorded(draw):
        def record_panel(*table, **keywords):
            axes = draw(*table, **keywords)
            if table:  # a bound or a prediction is given as bare numbers
                run.by_seaborn.add(axes)
            return axes

        return record_panel

    with pytest.MonkeyPatch.context() as patch:
        for module in IPython.display, prose, plotting:
            patch.setattr(module, "display", display)
        for name in _SEABORN:
            patch.setattr(sns, name, recorded(getattr(sns, name)))
        patch.setattr(plotting, "save", record_figure)
        patch.setattr(plotting, "finish", record_title)
        patch.setattr(plotting, "_encoded", lambda *_: _pixel())
        patch.setenv(plotting.WANTED, "")
        for cell in run.notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source, run.variables)
                cell.outputs = outputs.copy()
                outputs.clear()
            if "parameters" in cell.metadata.get("tags", []):
                assert parameters.keys() <= run.variables.keys()
                run.variables |= parameters
    plotting.plt.close("all")
    return run
