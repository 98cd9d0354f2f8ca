"""Rate sets and checks shared by the tests. Statistical checks allow 4.5 standard errors."""

import numpy as np
from scipy import stats

import ribo_utils as ru

SIGMAS = 4.5
DEFAULT = ru.Rates()
COMPLEX = ru.Rates(omega_p=10)
REPEATED = ru.Rates(omega_r1=0, omega_r2=0, omega_br=0, Omega_p=0, omega_p=25)
STIFF = ru.Rates(
    omega_a=1e4, omega_r1=5e3, omega_h1=0.5, omega_r2=300, omega_p=2, Omega_p=0.1, Omega_h2=0.1
)
CASES = [DEFAULT, COMPLEX, REPEATED, STIFF]
NAMES = [step.rate for step in ru.TRANSITIONS]


def one_step(rate):
    """Rates at which translocation is the only step that takes time."""
    fast = dict.fromkeys(["omega_a", "omega_h1", "omega_p", "omega_bf"], 1e9)
    return REPEATED.replace(omega_h2=rate, **fast)


def batch_mean(values, batches=30):
    """The mean of a correlated series along its first axis, and its standard error."""
    means = np.array([part.mean(axis=0) for part in np.array_split(values, batches)])
    return means.mean(axis=0), means.std(axis=0, ddof=1) / np.sqrt(batches)


def assert_within_error(value, expected, *errors):
    error = np.sqrt(sum(np.square(e) for e in errors))
    assert np.all(np.abs(value - expected) <= SIGMAS * error), (value, expected, error)


def assert_drawn_from(times, cdf):
    assert stats.kstest(times, cdf).pvalue > 1e-4
