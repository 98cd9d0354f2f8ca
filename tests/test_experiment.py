import numpy as np
import pytest
from common import DEFAULT, assert_drawn_from, assert_within_error
from scipy import stats

import ribo_utils as ru

RATES = ru.Rates(omega_p=120)


def test_intervals_between_accepted_arrivals_are_dwells():
    dwells = ru.simulate_experiment(RATES, 20_000, frame=None, seed=1).dwells()
    assert len(dwells) == 20_000 * 5
    assert_drawn_from(dwells.times, ru.dwell_distribution(RATES).cdf)
    only_wrong = RATES.replace(omega_p=0, Omega_p=160)
    assert_drawn_from(dwells.times[dwells.colours == "Cy3"], ru.dwell_distribution(only_wrong).cdf)


def test_frames_keep_the_mean():
    times = ru.simulate_experiment(RATES, 20_000, frame=0.25, seed=1).dwells().times
    assert not (times % 0.25).any()
    assert_within_error(times.mean(), ru.paper.mean_from_rates(RATES), stats.sem(times))


def test_bleaching_censors_at_its_rate():
    dwells = ru.simulate_experiment(RATES, 20_000, frame=None, bleaching=0.7, seed=1).dwells()
    cut = dwells.censored.sum()
    assert_within_error(cut / dwells.times.sum(), 0.7, 0.7 / np.sqrt(cut))


def test_fidelity_and_its_wilson_interval():
    experiment = ru.simulate_experiment(RATES, 5000, frame=None, seed=1)
    phi = experiment.fidelity()
    assert_within_error(phi.value, 0.75, np.sqrt(0.75 * 0.25 / phi.n))
    wilson = stats.binomtest(round(phi.value * phi.n), phi.n).proportion_ci(method="wilson")
    assert (phi.low, phi.high) == pytest.approx(wilson)
    naive = experiment.fidelity(count_rejected=True)
    assert_within_error(
        naive.value, ru.cycle_statistics(RATES).shares["correct"], 0.5 / np.sqrt(naive.n)
    )


def test_a_trace_shows_the_pulses_until_it_bleaches():
    experiment = ru.simulate_experiment(RATES, 3, frame=0.001, seed=1)
    p, (_, cy5, _) = experiment.pulses, experiment.trace(1)
    glow = (p.end - p.start)[(p.molecule == 1) & p.correct].sum()
    assert cy5.round().sum() * 0.001 == pytest.approx(glow, abs=6 * 0.001)
    dark = ru.simulate_experiment(RATES, 3, bleaching=1e9, seed=1)
    assert not dark.trace(0)[1].round().any()
    with pytest.raises(ValueError, match="bleached"):
        dark.dwells()


def test_planned_fidelity_matches_the_binomial_formula():
    plan = ru.plan_experiment("fidelity", DEFAULT, n_c=6, seed=1, progress=False)
    assert plan.molecules == pytest.approx(1.96**2 * 0.25 / 0.02**2 / 6, rel=0.19)  # the last rung


@pytest.mark.parametrize("question", ["steps", "proofreading"])
def test_a_plan_holds_in_fresh_experiments(question):
    """The planned size is tried again with the public fits, which search more widely."""
    rates, trials = ru.Rates(omega_r2=30), 60
    plan = ru.plan_experiment(question, rates, seed=1, trials=trials, progress=False)

    def succeeds(seed):
        before, after = (
            ru.simulate_experiment(
                rates.replace(omega_r2=k), plan.molecules, seed=1000 * seed + k
            ).dwells()
            for k in (30, 60)
        )
        if question == "steps":
            return np.diff(ru.compare_steps(before, 3)["ln L"])[1] > 1.92
        fits = [ru.fit_rates(data, rates, ["omega_r2"]) for data in (before, after)]
        shared = sum(fit.profile("omega_r2", np.arange(30, 61)) for fit in fits).max()
        return sum(fit.log_likelihood for fit in fits) - shared > 1.92

    assert_within_error(np.mean([*map(succeeds, range(trials))]), 0.8, np.sqrt(2 * 0.16 / trials))


def test_a_hopeless_plan_says_so():
    plan = ru.plan_experiment(
        "steps", DEFAULT, bleaching=1e6, seed=1, max_molecules=20, progress=False
    )
    assert plan.molecules is None
    with pytest.raises(ValueError, match="Choose from: fidelity"):
        ru.plan_experiment("speed", DEFAULT)
