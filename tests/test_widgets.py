import io
import re

import numpy as np
import pytest
from matplotlib.image import imread

from ribo_utils import plots, widgets


def draw(ax, omega_a):
    if omega_a > 500:
        raise ValueError("too <fast>")
    if omega_a < 2:
        raise KeyError("a bug")
    ax.plot([0, 1], [0, omega_a], label="line")
    ax.errorbar([0.5], [1], [omega_a])
    ax.legend()


def pixels(panel):
    return imread(io.BytesIO(panel.picture.value))


def test_a_redraw_leaves_nothing_behind():
    panel = widgets.Panel(draw, "omega_a")
    panel.redraw()
    first = pixels(panel)
    panel.controls["omega_a"].value = 400
    assert not np.array_equal(pixels(panel), first)
    panel.reset()
    np.testing.assert_array_equal(pixels(panel), first)


def test_a_refusal_is_a_message_and_a_bug_is_raised():
    panel = widgets.Panel(draw, "omega_a")
    panel.controls["omega_a"].value = 1000
    assert "too &lt;fast&gt;" in panel.message.value
    panel.reset()
    assert not panel.message.value
    with pytest.raises(KeyError):
        panel.controls["omega_a"].value = 1


def test_sliders_carry_symbols_and_escape_markup():
    label = widgets.Panel(draw, "omega_a").controls["omega_a"].description
    assert re.fullmatch(r"ω<span .*>a</span> \(s⁻¹\)", label)
    assert widgets.slider("<i>", 1, 0, 2).description == "&lt;i&gt;"


def test_saved_figures_are_reproducible(tmp_path):
    def saved():
        fig, ax = plots.figure()
        plots.scheme(ax)
        ax.set_title(plots.plain(r"$\notacommand$"))
        plots.save(fig, "x")
        return [(tmp_path / "figures" / name).read_bytes() for name in ("x.png", "x.pdf")]

    assert saved() == saved()
