"""Three steps in series by phasedist's EM algorithm, until it converges or its time is up."""

import json
import sys
import time
import warnings
from typing import Any

import numpy as np
import phasedist

warnings.filterwarnings("ignore", "Algorithm terminated")  # we report the iterations instead
question = json.load(sys.stdin)
times = np.array(question["times"])
rates = np.array([13, 13 / 3, 13 / 9]) / times.mean()  # the first start of fit_steps
generator = np.diag(rates[:-1], 1) - np.diag(rates)


def fit(iterations: int) -> tuple[Any, float]:
    start = time.perf_counter()
    result = phasedist.fit(
        obs=times,
        nphases=3,
        dtype="custom",
        randominit=False,
        initdist=np.eye(3)[0],
        initphgen=generator.copy(),
        initexitrates=-generator.sum(axis=1),
        itermax=iterations,
    )
    return result, time.perf_counter() - start


each = fit(4)[1] / 4
iterations = max(int(question["budget"] / each), 5)
result, seconds = fit(iterations)
print(
    json.dumps(
        {"seconds": seconds, "iterations": iterations, "log_likelihood": float(result.getloglik())}
    )
)
