"""From what a user passes to a fit, to samples with their windows and frames checked."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..measurements import Dwells, Histogram, NoDataError
from .samples import CORRECT, UNKNOWN, WRONG, Sample

Data: TypeAlias = Dwells | Histogram | ArrayLike | Mapping[float, Any]
COLOURS = {
    **dict.fromkeys(["correct", "cy5", "red", "phe", "cognate", "true"], CORRECT),
    **dict.fromkeys(["wrong", "cy3", "green", "leu", "near-cognate", "false"], WRONG),
    "cy5-phe": CORRECT,
    "cy3-leu": WRONG,
    "": UNKNOWN,
}
SLACK = 1e-9  # in frames or bins: what rounding may have done to a time on a boundary


def _colour_codes(labels: Array) -> Array:
    names, index = np.unique(labels, return_inverse=True)
    known = [_checks.choice("colour", str(name).strip().lower(), COLOURS) for name in names]
    return np.array([COLOURS[name] for name in known])[index]


def _whole_frames(times: Array, frame: float) -> Array:
    frames = np.round(times / frame)
    if (off := np.flatnonzero(np.abs(times / frame - frames) > 0.2)).size:
        raise ValueError(
            f"The time {times[off[0]]:g} s is not a whole number of frames of {frame:g} s. "
            "Give frame= in seconds with all its digits, or leave it out for exact times."
        )
    return frames * frame


def _from_dwells(
    data: Dwells, t_min: float, t_max: float, frame: float | None, labels: bool, warn: list[str]
) -> list[Sample]:
    times, censored = data.times, data.censored
    low, high = t_min or -1.0, t_max
    if frame := frame or data.frame:
        times = _whole_frames(times, frame)
        # A dwell of no frames leaves no trace, unless the data show that such dwells were kept.
        least = int(not (times[~censored] == 0).any())
        low = (max(math.ceil(t_min / frame - SLACK), least) - 1) * frame
        high = np.floor(t_max / frame + SLACK) * frame
    inside = (times > low) | ((times == low) & (censored | (not frame)))
    if not censored.any():
        inside &= times <= high
    elif high < math.inf:
        # Censored dwells might have outlasted the window, so it cannot be conditioned on.
        if not (times >= high).any():
            warn.append(
                "With censored data, dwells that outlast t_max must be kept, marked as "
                "censored. None is."
            )
        times, censored, high = np.minimum(times, high), censored | (times > high), math.inf
    if not inside.all():
        warn.append(
            f"{(~inside).sum():,} of {inside.size:,} dwells lie outside t_min to t_max and "
            "are left out."
        )
    use_colours = labels and data.colours is not None
    colours = _colour_codes(data.colours) if use_colours else np.full(times.size, UNKNOWN)
    levels = [] if data.concentration is None else np.unique(data.concentration[inside]).tolist()
    if len(levels) > 1 and not labels:
        warn.append(
            f"Dwells from {len(levels)} concentrations are pooled; fit_rates keeps them apart."
        )
    groups = (
        {c: inside & (data.concentration == c) for c in levels}
        if labels and levels
        else {None: inside}
    )
    blank: Any = np.empty(0)
    return [
        Sample(blank, blank, blank, blank, low, high, frame, level).holding(
            times[m], censored[m], colours[m]
        )
        for level, m in groups.items()
        if m.any()
    ]


def _from_histogram(
    data: Histogram, t_min: float, t_max: float, frame: float | None, warn: list[str]
) -> list[Sample]:
    # An empty bin follows the last: longer dwells would have been counted, had they come.
    edges, counts = np.append(data.edges, math.inf).clip(t_min, t_max), np.append(data.counts, 0)
    if frame:  # a bin holds the records above one multiple of the frame time, and up to another
        edges = (np.ceil(edges / frame - SLACK) - 1) * frame
        if edges[1] > 0 or not counts[0]:
            edges = edges.clip(0)
    inside = np.diff(edges) > SLACK * np.diff(data.edges).min()
    if lost := counts[~inside].sum():
        reason = "outside t_min to t_max" + (
            ", or in bins that hold no whole frame," if frame else ""
        )
        warn.append(f"{lost:,} of {counts.sum():,} dwells lie {reason} and are left out.")
    if not counts[inside].any():
        return []
    starts, ends, n = edges[:-1][inside], edges[1:][inside], inside.sum()
    records = ends, counts[inside], np.zeros(n, bool), np.full(n, UNKNOWN)
    return [Sample(*records, starts[0], ends[-1], frame, None, starts)]


def prepare(
    data: Data, t_min: float | None, t_max: float | None, frame: float | None, *, labels: bool
) -> tuple[list[Sample], list[str]]:
    """Samples and warnings. `labels` says whether the model uses colours and concentrations."""
    low = _checks.number("t_min", 0 if t_min is None else t_min, zero=True)
    high = math.inf if t_max in (None, math.inf) else _checks.number("t_max", t_max)
    frame = None if frame is None else _checks.number("frame", frame)
    if low >= high:
        raise ValueError(f"t_max = {high:g} s must be above t_min = {low:g} s.")
    if isinstance(data, Mapping) and not labels:
        raise ValueError(
            "Steps in series know no concentration. Fit each set alone, or use fit_rates."
        )
    samples: list[Sample] = []
    warn: list[str] = []
    sets: Mapping[Any, Any] = data if isinstance(data, Mapping) else {None: data}
    for level, given in sets.items():
        if isinstance(given, Histogram):
            found = _from_histogram(given, low, high, frame, warn)
        else:
            dwells = given if isinstance(given, Dwells) else Dwells(given)
            found = _from_dwells(dwells, low, high, frame, labels, warn)
        for sample in found:
            if level is not None or sample.concentration is not None:
                concentration = sample.concentration if level is None else level
                vars(sample)["concentration"] = _checks.number("A concentration", concentration)
        samples += found
    if not any((s.counts * ~s.censored * (s.times > 0)).any() for s in samples):
        raise NoDataError(
            "There is no complete dwell above 0 s to fit. Check the unit, t_min and t_max."
        )
    return samples, warn
