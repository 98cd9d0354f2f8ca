"""Run notebooks from top to bottom, which writes figures/. With --save, store their outputs too."""

import argparse
import os
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Drop what needs a live kernel: progress bars go, and a panel leaves its line of text."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [
                out
                for out in cell.outputs
                if out.output_type != "display_data" or WIDGET not in out.data
            ]
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET, None)


def run(path: Path, save: bool) -> str:
    """Execute one notebook in its own folder, and say how long it took."""
    start, notebook = time.perf_counter(), nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        resources={"metadata": {"path": path.parent}},
    ).execute()
    if save:
        tidy(notebook)
        nbformat.write(notebook, path)
    return f"{path.name}: {time.perf_counter() - start:.0f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="all of them by default")
    parser.add_argument("--save", action="store_true", help="write the outputs into the notebooks")
    arguments = parser.parse_args()
    os.environ.pop("MPLBACKEND", None)  # a user's own backend would keep figures out of the cells
    paths = arguments.notebooks or sorted(FOLDER.glob("*.ipynb"))
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        for line in pool.map(partial(run, save=arguments.save), paths):
            print(line, flush=True)


if __name__ == "__main__":
    main()
