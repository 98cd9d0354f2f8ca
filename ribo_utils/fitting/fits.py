"""The fits that users call."""

import warnings
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from .. import _checks
from ..model.rates import Rates
from ..model.scheme import RATE_NAMES
from ..table import Table
from .diagnose import FitWarning, diagnose
from .models import Cycle, Steps
from .prepare import Data, prepare
from .results import Fit, RateFit, StepFit
from .samples import Sample
from .search import Problem

F = TypeVar("F", bound=Fit)
MOST_STEPS = 20


def _remarks(samples: list[Sample]) -> list[str]:
    remarks = []
    if samples[0].concentration:
        remarks.append("omega_a is in 1/s per unit of concentration.")
    exact = [s for s in samples if not s.frame and s.starts is None]
    if any(np.unique(s.times[~s.censored]).size < 0.5 * s.counts[~s.censored].sum() for s in exact):
        remarks.append("Many times are identical. If they were counted in frames, give frame=.")
    return remarks


def _fit(kind: type[F], model: Steps | Cycle, samples: list[Sample], warn: list[str]) -> F:
    problem = Problem(model, samples)
    optima = problem.optima()
    rivals, doubts, notes = diagnose(problem, optima)
    for message in warn + doubts:
        warnings.warn(message, FitWarning, stacklevel=3)
    return kind(problem, optima[0], rivals, warn + doubts + notes + _remarks(samples))


def fit_steps(
    data: Data,
    n_steps: int = 2,
    equal: bool = False,
    *,
    t_min: float | None = None,
    t_max: float | None = None,
    frame: float | None = None,
) -> StepFit:
    """Fit `n_steps` irreversible steps in series, with one shared rate if `equal`.

    `data` is an array of seconds, a `Dwells` or a `Histogram`. Dwells shorter than `t_min` (the
    dead time) or longer than `t_max` could not have been recorded. With `frame`, the times are
    whole numbers of frames of that length, from a camera that is not in step with the dwells.
    All three are in s.
    """
    model = Steps(_checks.count("n_steps", n_steps, most=MOST_STEPS), bool(equal))
    return _fit(StepFit, model, *prepare(data, t_min, t_max, frame, labels=False))


def fit_rates(
    data: Data,
    start: Rates | None = None,
    free: Sequence[str] = ("omega_a", "omega_h2"),
    *,
    t_min: float | None = None,
    t_max: float | None = None,
    frame: float | None = None,
) -> RateFit:
    """Fit the rates named in `free`, holding the others at their values in `start`.

    `data`, `t_min`, `t_max` and `frame` are as in `fit_steps`. Colours are used if there are any.
    For several tRNA concentrations, pass `{concentration: data}`, or a `Dwells` that has them:
    `omega_a` is then the binding rate per unit of concentration. A `FitWarning` names any rates
    that the data do not determine.
    """
    start = Rates() if start is None else _checks.instance("start", start, Rates)
    listed = [free] if isinstance(free, str) or not np.iterable(free) else free
    names = [_checks.choice("rate", name, RATE_NAMES) for name in listed]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"free must name at least one rate, and each only once, not {names}.")
    return _fit(RateFit, Cycle(start, names), *prepare(data, t_min, t_max, frame, labels=True))


def compare_steps(
    data: Data,
    max_steps: int = 5,
    equal: bool = False,
    *,
    t_min: float | None = None,
    t_max: float | None = None,
    frame: float | None = None,
) -> Table:
    """AIC and BIC for one to `max_steps` steps in series. Arguments are as in `fit_steps`."""
    samples, warn = prepare(data, t_min, t_max, frame, labels=False)
    for message in warn:
        warnings.warn(message, FitWarning, stacklevel=2)
    counts = range(1, _checks.count("max_steps", max_steps, most=MOST_STEPS) + 1)
    problems = (Problem(Steps(n, bool(equal)), samples) for n in counts)
    fits = [StepFit(problem, problem.optima()[0], [], []) for problem in problems]
    aic, bic = min(fits, key=lambda fit: fit.aic), min(fits, key=lambda fit: fit.bic)
    rows = (
        {"steps": n, "ln L": fit.log_likelihood, "AIC": fit.aic, "BIC": fit.bic}
        | {"ΔAIC": round(fit.aic - aic.aic, 2), "ΔBIC": round(fit.bic - bic.bic, 2)}
        for n, fit in zip(counts, fits, strict=True)
    )
    return Table(
        rows,
        [f"Steps preferred: {fits.index(aic) + 1} by AIC, {fits.index(bic) + 1} by BIC.", *warn],
    )
