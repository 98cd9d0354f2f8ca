"""A one-step TASEP with a footprint of 10, under tasep-models' fastest output."""

import json
import sys
import timeit

import numpy as np
from tasep_models.models import TASEP_SSA

question = json.load(sys.stdin)
rates = np.array([question["initiation"], *[question["hop"]] * (question["codons"] + 1)])


def run() -> np.ndarray:
    looks, probe = np.linspace(0, question["duration"], 500), np.ones(question["codons"])
    return TASEP_SSA(rates, looks, fast_output=True, first_probe_position_vector=probe)


polysome = run()[10:].mean()  # this run also compiles
print(json.dumps({"seconds": min(timeit.repeat(run, number=1, repeat=5)), "polysome": polysome}))
