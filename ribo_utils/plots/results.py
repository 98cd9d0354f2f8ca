"""Pictures of simulations, measurements and fits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from ..experiment.virtual import Experiment
from ..fitting.results import Fit
from ..kinetics.trajectories import Trajectory
from ..traffic.ring import Kymograph
from .style import CORRECT, FAINT, INK, WRONG, dots, line


def histogram(
    ax: Axes, times: ArrayLike, edges: ArrayLike, key: int | str = 0, label: str | None = None
) -> None:
    """The density of `times` as points, with the error bars of independent counts."""
    counts, edges = np.histogram(times, np.asarray(edges))
    scale = np.size(times) * np.diff(edges)
    ax.errorbar(
        (edges[:-1] + edges[1:]) / 2,
        counts / scale,
        np.sqrt(counts) / scale,
        label=label,
        **dots(key),
    )
    ax.set(xlabel="dwell time $t$ (s)", ylabel="density $f(t)$ (s$^{-1}$)")


def staircase(ax: Axes, path: Trajectory) -> None:
    """Position against time, with each hop marked by its branch and a long dwell labelled."""
    dwells, correct = path.dwells, path.correct
    hops, codons = dwells.cumsum(), np.arange(dwells.size) + 1
    ax.step(np.append(0, hops), np.append(1, codons + 1), where="post", color=INK, linewidth=1.2)
    for branch, chosen in (("correct", correct), ("wrong", ~correct)):
        style: Any = dots(branch) | {"markersize": 5}
        ax.plot(hops[chosen], codons[chosen] + 1, label=f"{branch} amino acid", **style)
    at = int(dwells[: max(3 * dwells.size // 4, 1)].argmax())  # away from the right-hand edge
    below = at + 1 - 0.03 * dwells.size
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (hops[at], below), (hops[at] - dwells[at], below), arrowprops=arrow)
    ax.annotate(
        "a dwell",
        (hops[at] - dwells[at], below),
        (4, -14),
        textcoords="offset points",
    )
    ax.set(xlabel="time (s)", ylabel="codon", ylim=(1 - 0.12 * dwells.size, 1.05 * dwells.size + 1))
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.legend(loc="upper left")


def kymograph(ax: Axes, tracks: Kymograph, duration: float | None = None) -> None:
    """Every ribosome's codon against time, for `duration` seconds. A level stretch is a wait."""
    pieces = []
    for times, codons in zip(*tracks, strict=True):
        points = np.column_stack([np.repeat(times, 2)[1:], np.repeat(codons, 2)[:-1]])
        pieces += np.split(points, np.flatnonzero(np.diff(points[:, 1]) < 0) + 1)  # round a ring
    ax.add_collection(LineCollection(pieces, color=INK, linewidth=0.7, rasterized=True))
    ax.set(xlabel="time (s)", ylabel="codon")
    ax.set(xlim=(0, duration or tracks.times[:, -1].min()), ylim=(0, tracks.codons.max()))


def pulse_trace(ax: Axes, experiment: Experiment, molecule: int = 0) -> None:
    """Both channels of one molecule, with Cy3 drawn downwards, and the accepted arrivals marked."""
    t, cy5, cy3 = experiment.trace(molecule)
    ax.step(t, cy5, where="post", color=CORRECT, linewidth=1, label="Cy5-Phe (up)")
    ax.step(t, -cy3, where="post", color=WRONG, linewidth=1, label="Cy3-Leu (down)")
    pulses, dark = experiment.pulses, experiment.bleached[molecule]
    arrivals = pulses.start[(pulses.molecule == molecule) & pulses.accepted & (pulses.start < dark)]
    ax.plot(arrivals, np.full(arrivals.size, 2.6), "v", color=INK, label="accepted arrival")
    if dark < t[-1]:
        ax.fill_between(
            [dark, t[-1]], -2.4, 2.4, color=FAINT, alpha=0.4, linewidth=0, label="bleached"
        )
    ax.set(xlabel="time (s)", ylabel="dyes on the ribosome", ylim=(-2.6, 3.9))
    ax.set_yticks(range(-2, 3), ["2", "1", "0", "1", "2"])
    ax.legend(
        loc="upper center",
        ncols=4,
        columnspacing=1,
        handletextpad=0.4,
        borderpad=0,
        borderaxespad=0.2,
    )


def fit_and_residuals(axes: Sequence[Axes], fit: Fit) -> None:
    """Survival curves on the first axes; on the second, data minus fit and ±2 standard errors."""
    for key, (concentration, curve) in enumerate(fit.survival().items()):
        t, observed, expected, error = curve
        alive = np.flatnonzero(observed > 0)
        shown = (
            np.unique(alive[np.searchsorted(t[alive], np.linspace(t[0], t[alive[-1]], 30))])
            if alive.size
            else alive
        )
        names = (
            ("data", "fit") if concentration is None else (None, f"concentration {concentration:g}")
        )
        axes[0].errorbar(t[shown], observed[shown], error[shown], label=names[0], **dots(key))
        thin = np.union1d(np.arange(0, alive.size, 1 + alive.size // 1000), shown)
        axes[0].plot(t[thin], expected[thin], label=names[1], **line(key))
        colour = line(key)["color"]
        axes[1].fill_between(
            t[thin], -2 * error[thin], 2 * error[thin], color=colour, alpha=0.15, linewidth=0
        )
        axes[1].plot(t[thin], (observed - expected)[thin], linewidth=1, **line(key))
    axes[0].set(xlabel="time $t$ (s)", ylabel="fraction of dwells longer than $t$", yscale="log")
    axes[0].legend(loc="upper right")
    axes[1].axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    axes[1].set(xlabel="time $t$ (s)", ylabel="data − fit (band: ±2 s.e.)")
