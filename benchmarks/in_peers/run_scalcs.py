"""The density by scalcs' spectral expansion, given the finished generator."""

import json
import sys
import timeit

import numpy as np
from scalcs import pdfs, scalcslib

question = json.load(sys.stdin)
default, repeated = map(np.array, question["generators"])
times = np.array(question["times"])


def density(generator: np.ndarray, t: np.ndarray) -> np.ndarray:
    start = np.eye(1, len(generator))[0]
    decay, weights = scalcslib.ideal_dwell_time_pdf_components(generator, start)
    return pdfs.expPDF(t, 1 / decay, weights / decay)


seconds = min(timeit.repeat(lambda: density(default, times), number=1, repeat=3000))
value = float(np.real(density(repeated, np.array([0.2, 0.2]))[0]))
print(json.dumps({"seconds": seconds, "at_repeated_roots": value}))
