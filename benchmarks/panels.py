"""Each notebook's panels, against the same drawing under `ipywidgets.interactive_output`."""

import itertools
import json
import os
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from .timing import Result, best_times

ROOT = Path(__file__).parents[1]
SIMULATING = {"draw_steps", "draw_saturation", "draw_ring", "draw_trace", "draw_queue"}


def time_panels(outputs: Iterable[object]) -> None:
    """In a kernel: seconds from a move to a sent PNG, ours and with a new inline figure."""
    import ipywidgets
    import matplotlib.pyplot as plt

    from ribo_utils import plots, widgets

    def compare(panel: widgets.Panel) -> list[float]:
        name, ours = next((n, c) for n, c in panel.controls.items() if hasattr(c, "min"))
        values = {n: control.value for n, control in panel.controls.items()}

        def plain(value: float) -> None:
            axes = plots.figure(len(panel._figure.axes), height=3.2)[1]
            panel.draw(axes, **(values | {name: value}))
            plt.show()

        theirs = ipywidgets.FloatText(ours.value)
        ipywidgets.interactive_output(plain, {"value": theirs})
        moves = [itertools.cycle([2 * ours.value, ours.value]) for _ in range(2)]
        return best_times(
            lambda: setattr(ours, "value", next(moves[0])),
            lambda: setattr(theirs, "value", next(moves[1])),
            rounds=9,
        )

    quick = [p for p in outputs if isinstance(p, widgets.Panel) and not p.slow]
    print(json.dumps([(panel.draw.__name__, *compare(panel)) for panel in quick]))


def redraws() -> Iterator[Result]:
    timing = "from benchmarks.panels import time_panels; time_panels(Out.values())"
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        notebook = nbformat.read(path, 4)
        notebook.cells.append(nbformat.v4.new_code_cell(timing))
        with tempfile.TemporaryDirectory() as folder:
            client = NotebookClient(notebook, extra_arguments=["--IPKernelApp.log_level=ERROR"])
            client.execute(
                cwd=folder, env=os.environ | {"RIBO_FIGURES": folder, "PYTHONPATH": str(ROOT)}
            )
        printed = "".join(output.get("text", "") for output in notebook.cells[-1].outputs)
        for name, new, old in json.loads(printed):
            check = ("< 1 s", new < 1) if name in SIMULATING else ("≤ 0.6", new <= 0.6 * old)
            figure = f"{1000 * new:.0f} ms, {new / old:.2f} of plain ({1000 * old:.0f} ms)"
            yield Result(f"{path.stem[:2]} {name}", figure, *check)
