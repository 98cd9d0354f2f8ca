"""The notebooks as teaching material. `make test` also checks their outputs, with nbval."""

import re
from datetime import datetime
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
import nbformat
import pytest

from ribo_utils.widgets import Panel

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
pytestmark = pytest.mark.filterwarnings("ignore:More than 20 figures", "ignore::tqdm.TqdmWarning")


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def prose(path):
    return "\n".join(cell.source for cell in cells(path, "markdown"))


def solutions(path):
    return re.findall(r"(?s)<details>.*?```python\n(.*?)```.*?</details>", prose(path))


def run(path, monkeypatch, edit=lambda source: source):
    """The notebook's variables and its panels."""
    panels, build, names = [], Panel.__init__, {}

    def recorded(self, *args, **options):
        build(self, *args, **options)
        panels.append(self)

    monkeypatch.setattr(Panel, "__init__", recorded)
    for cell in cells(path, "code"):
        exec(edit(cell.source), names)
    plt.close("all")
    return names, panels


def ends(control):
    if isinstance(control, ipywidgets.FloatLogSlider):
        return [10**control.min, 10**control.max]
    return (
        [control.min, control.max] if hasattr(control, "min") else getattr(control, "options", [])
    )


def upload(name, text):
    facts = {"type": "text/csv", "size": len(text), "last_modified": datetime(2020, 1, 1)}
    return ({"name": name, "content": memoryview(text.encode())} | facts,)


def test_there_are_eight():
    assert len(NOTEBOOKS) == 8


@each_notebook
def test_form(path):
    text, code = prose(path), cells(path, "code")
    assert all(f"**{part}.**" in text for part in ["Goals", "Prerequisites", "Reading time"])
    assert len(solutions(path)) in (3, 4)
    assert all("assert" in solution for solution in solutions(path))
    assert path.stat().st_size < 1.5e6
    assert "widget-view" not in path.read_text("utf-8")
    assert "widgets" not in nbformat.read(path, 4).metadata
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert max(len(cell.source.splitlines()) for cell in code) <= 30
    assert not [out for cell in code for out in cell.outputs if out.get("name") == "stderr"]


@each_notebook
def test_solutions_run_and_panels_reach_their_ends(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, panels = run(path, monkeypatch)
    assert panels
    for panel in panels:
        first = panel.picture.value
        for name, control in panel.controls.items():
            pictures = {first}
            for value in ends(control):
                control.value = value
                assert panel.result or not panel.message.value, (name, value, panel.message.value)
                pictures.add(panel.picture.value)
            assert len(pictures) > 1 or not ends(control) or name == "kind", name
            panel.reset()
        for end in (0, -1):  # every slider at once
            for control in panel.controls.values():
                if hasattr(control, "min"):
                    control.value = ends(control)[end]
            assert panel.picture.value != first
        panel.reset()
    for solution in solutions(path):
        exec(solution, names)


@pytest.mark.parametrize(
    ("content", "edits"),
    [
        ("dwell (ms)\n" + "".join(f"{40 + 7 * (i * i % 97)}\n" for i in range(60)), {}),
        (
            "0.5,39\n1.5,36\n2.5,31\n3.5,12\n4.5,6\n5.5,3\n",
            {"HISTOGRAM = False": "HISTOGRAM = True"},
        ),
    ],
    ids=["list", "histogram"],
)
def test_notebook_7_on_a_readers_own_file(content, edits, tmp_path, monkeypatch):
    def edit(source):
        for old, new in (
            {"PATH = None": "PATH = 'mine.csv'", "n=99": "n=9", "n=200": "n=9"} | edits
        ).items():
            source = source.replace(old, new)
        return source

    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text(content)
    names, (panel,) = run(NOTEBOOKS[6], monkeypatch, edit)
    assert names["data"].name == "mine.csv"
    assert names["fit"].n == (127 if edits else 60)
    assert "omega_a" in Path("fit_results.csv").read_text("utf-8-sig")

    panel.controls["kind"].value = "histogram" if edits else "list of times"
    panel.controls["file"].value = upload("$\\x$.csv", content)
    assert panel.result.n == names["fit"].n
    panel.controls["file"].value = upload("bad.csv", "t,n\n1,2\n<b>,3\n4,5\n")
    assert panel.result is None
    assert "<b>" not in panel.message.value
    assert "In the file" in panel.message.value
