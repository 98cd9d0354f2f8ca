"""Many independent runs, with the same numbers on one core, several cores or a cluster."""

import numbers
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from . import _checks
from ._checks import Seed

Value = TypeVar("Value")
Result = TypeVar("Result")


def sweep(
    function: Callable[[Value, np.random.SeedSequence], Result],
    values: Iterable[Value],
    seed: Seed = None,
    *,
    n_jobs: int | None = None,
    progress: bool = False,
    threads: bool = False,
) -> list[Result]:
    """`[function(value, its_own_seed) for value in values]`, spread over `n_jobs` workers.

    Each run's seed depends only on `seed` and the run's place in the list. `n_jobs=-1` uses every
    core, and `joblib.parallel_config` chooses another backend. `threads=True` saves starting
    processes, and suits the simulators, which release Python's lock.
    """
    from joblib import Parallel, delayed

    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or not n_jobs):
        raise ValueError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
    values = list(values)
    entropy = _checks.generator(seed).integers(2**63, size=2).tolist()
    seeds = np.random.SeedSequence(entropy).spawn(len(values))
    pool = Parallel(n_jobs, return_as="generator", prefer="threads" if threads else None)
    results = pool(delayed(function)(*run) for run in zip(values, seeds, strict=True))
    return list(progress_bar(results, len(values)) if progress else results)


def progress_bar(items: Iterable[Any] | None, total: int | None, **options: Any) -> Any:
    """A bar that suits where we run: a widget in Jupyter, text in a terminal."""
    from tqdm.auto import tqdm

    return tqdm(items, total=total, **options)
