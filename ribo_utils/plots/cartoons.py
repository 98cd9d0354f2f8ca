"""Drawings of the machinery: Figs. 1, 2 and 8. They are sketches, and not to scale."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Ellipse, FancyBboxPatch, Rectangle

from .. import _checks
from .style import CORRECT, INK, WRONG

CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}
ARROW = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.3}
TRNA, RESIDUE = "#555555", "#999999"


def _blank(ax: Axes, xlim: tuple[float, float], ylim: tuple[float, float]) -> None:
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.axis("off")


def _codons(ax: Axes, first: float, names: Sequence[str], size: float, fill: str = "white") -> None:
    for i, name in enumerate(names):
        ax.add_patch(Rectangle((first + i - 0.5, -0.25), 1, 0.5, fc=fill, ec=INK, lw=0.8, zorder=3))
        ax.text(first + i, -0.02, name, size=size, family="monospace", zorder=4, **CENTRED)


def _trna(ax: Axes, x: float, y: float = 0.3, cargo: Sequence[str] = ()) -> None:
    """A tRNA standing on its anticodon, with a chain of amino acids in the given colours."""
    ax.add_patch(Rectangle((x - 0.36, y), 0.72, 0.16, color=TRNA, zorder=4))
    ax.add_patch(Rectangle((x - 0.07, y), 0.14, 1.5, color=TRNA, zorder=4))
    for i, colour in enumerate(cargo):
        centre = x - 0.022 * i**2, y + 1.68 + 0.37 * i - 0.008 * i**2
        ax.add_patch(Circle(centre, 0.2, fc=colour, ec="white", zorder=5))


def _ribosome(ax: Axes, x: float = 0.0) -> None:
    """Both subunits, with the P site at x."""
    for y, height, fill in ((0.4, 2.1, "#F3E9D2"), (-1.0, 0.9, "#DDE8DD")):
        ax.add_patch(
            FancyBboxPatch(
                (x - 1.6, y + 0.2), 3.2, height - 0.2, "round,pad=0.4", fc=fill, ec="#888888"
            )
        )
    for offset, site in enumerate("EPA", -1):
        ax.text(x + offset, -0.7, site, weight="bold", **CENTRED)


def _label(ax: Axes, text: str, target: tuple[float, float], spot: tuple[float, float]) -> None:
    ax.annotate(
        text,
        target,
        spot,
        arrowprops={"arrowstyle": "-", "lw": 0.7, "color": INK},
        zorder=6,
        **CENTRED,
    )


def ribosome_parts(ax: Axes) -> None:
    """Fig. 1: the ribosome, its message, and the molecules that visit it."""
    _ribosome(ax)
    _codons(ax, -4, ["AUG", "GCU", "AAA", "GGC", "CUG", "UUU", "GAA", "ACC", "CGU", "UAA"], 9)
    ax.text(-4.85, 0, "5′", **CENTRED)
    ax.text(5.85, 0, "3′", **CENTRED)
    _trna(ax, 0, cargo=[RESIDUE] * 5)
    ax.add_patch(Ellipse((3.85, 2.5), 1.0, 1.2, fc="#CFE6F3", ec="#888888"))
    ax.text(3.9, 2.5, "GTP", size=8, **CENTRED)
    _trna(ax, 3.3, 1.3, [CORRECT])
    ax.annotate("", (1.2, 1.0), (2.8, 1.7), arrowprops=ARROW)
    ax.annotate("", (4.4, -0.9), (2.4, -0.9), arrowprops=ARROW)
    ax.text(3.4, -1.25, "direction of travel", size=9, **CENTRED)
    _label(ax, "large subunit:\nmakes the bond", (-1.7, 2.2), (-3.9, 2.5))
    _label(ax, "small subunit:\nreads the codon", (-1.7, -0.9), (-3.9, -1.1))
    _label(ax, "tRNA", (-0.05, 1.1), (-1.2, 1.3))
    _label(ax, "growing protein", (-0.5, 3.4), (-2.7, 3.75))
    _label(ax, "mRNA", (-3.5, 0.25), (-3.9, 1.0))
    _label(ax, "amino acid", (3.2, 3.1), (2.2, 3.75))
    _label(ax, "EF-Tu", (4.2, 2.9), (5.1, 3.5))
    _label(ax, "anticodon", (3.65, 1.38), (5.1, 1.4))
    _blank(ax, (-5.4, 6.2), (-1.6, 4.1))


def three_stages(axes: Sequence[Axes]) -> None:
    """Fig. 2: selection, bond and translocation, one on each of three axes."""
    old, new = [RESIDUE] * 3, [CORRECT, *[RESIDUE] * 3]
    stages = {
        "(i) selection\na matching tRNA enters the A site": (0, old, [CORRECT]),
        "(ii) peptide bond\nthe chain moves onto it": (0, [], new),
        "(iii) translocation\nthe ribosome moves one codon": (1, [], new),
    }
    for ax, (title, (x, first, second)) in zip(axes, stages.items(), strict=True):
        _ribosome(ax, x)
        _codons(ax, -2, ["AAA", "GGC", "CUG", "UUU", "GAA", "ACC"], 8)
        _trna(ax, 0, cargo=first)
        _trna(ax, 1, cargo=second)
        ax.set_title(title)
        _blank(ax, (-2.7, 3.7), (-1.8, 3.4))
    axes[2].annotate("", (1.5, -1.55), (0.5, -1.55), arrowprops=ARROW)


def poly_u_message(ax: Axes, n_c: int = 6, n_nc: int = 4) -> None:
    """Fig. 8: the message for the two-colour experiment, and the two labelled tRNAs."""
    n_c, n_nc = _checks.count("n_c", n_c, most=50), _checks.count("n_nc", n_nc, most=50)
    end = n_c + n_nc + 2
    ax.plot([-2.4, end], [0, 0], color=INK, linewidth=2.5, solid_capstyle="butt")
    ax.text(-2.7, 0, "5′", **CENTRED)
    ax.text(end + 0.3, 0, "3′", **CENTRED)
    ax.text(-1.5, -0.75, "UTR", va="top", ha="center")
    parts = [
        (["AUG"], "#DDE8DD", "start"),
        (["UUU"] * n_c, "#CFE6F3", f"$n_c = {n_c}$ codons, translated"),
        (["UAA"], "#F3E9D2", "stop"),
        (["UUU"] * n_nc, "white", f"$n_{{nc}} = {n_nc}$, not translated"),
    ]
    first = 0
    for names, fill, caption in parts:
        _codons(ax, first, names, min(10, 120 / end), fill)
        left, right = first - 0.42, first + len(names) - 0.58
        ax.plot([left, left, right, right], [-0.4, -0.55, -0.55, -0.4], color=INK, linewidth=0.8)
        ax.text((left + right) / 2, -0.75, caption, va="top", ha="center")
        first += len(names)
    dyes = [
        (-1, CORRECT, "Cy5-Phe\ncognate: reads UUU"),
        (1, WRONG, "Cy3-Leu\nnear-cognate:\nreads CUU"),
    ]
    for side, colour, name in dyes:
        x = (n_c + 1) / 2 + 0.9 * side
        _trna(ax, x, 1.0, [colour])
        ax.plot(x + 0.3 * side, 2, "*", color=colour, markersize=15)
        ax.text(
            x + 0.7 * side, 2, name, color=colour, va="center", ha="left" if side > 0 else "right"
        )
        ax.annotate("", (x - 0.6 * side, 0.35), (x - 0.1 * side, 0.92), arrowprops=ARROW)
    _blank(ax, (-3, end + 0.7), (-1.3, 3.1))
