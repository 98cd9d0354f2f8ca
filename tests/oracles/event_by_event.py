"""Gillespie's algorithm over every ribosome, with the exclusion rule checked at each event."""

import random

import numpy as np

from .precise import moves


def _table(rates):
    return [[(j, rate) for i, j, rate in moves(rates) if i == s and rate] for s in range(7)]


def _pick(options, rng):
    """The waiting time, and one of `options`, whose last items are their rates."""
    weights = [option[-1] for option in options]
    return rng.expovariate(sum(weights)), rng.choices(options, weights)[0]


def ring(rates, ribosomes, length, footprint, n_dwells, seed):
    rng, table = random.Random(seed), _table(rates)
    place = [i * length // ribosomes for i in range(ribosomes)]
    state, since, now, dwells = [0] * ribosomes, [0.0] * ribosomes, 0.0, []
    warmup = 200 * ribosomes
    while len(dwells) < warmup + n_dwells:
        options = [
            (k, target, rate)
            for k in range(ribosomes)
            for target, rate in table[state[k]]
            if target < 7 or (place[k] + footprint) % length not in place
        ]
        wait, (k, target, _) = _pick(options, rng)
        now, state[k] = now + wait, target % 7
        if target == 7:
            dwells.append(now - since[k])
            place[k], since[k] = (place[k] + 1) % length, now
    return np.array(dwells[warmup:])


def mrna(codon_rates, initiation, footprint, termination, n_proteins, seed):
    """For each protein after a warm-up: its exit time, its dwells, and its number of errors."""
    rng, tables, n = random.Random(seed), [_table(r) for r in codon_rates], len(codon_rates)
    ribosomes, finished, now = [], [], 0.0
    while len(finished) < 100 + n_proteins:
        taken = {r["place"] for r in ribosomes}
        options = [] if taken & set(range(footprint)) else [(None, 0, initiation)]
        for r in ribosomes:
            own = [(7, termination)] if r["place"] == n else tables[r["place"]][r["state"]]
            options += [
                (r, to, k) for to, k in own if to < 7 or r["place"] + footprint not in taken
            ]
        wait, (r, target, _) = _pick(options, rng)
        now += wait
        if r is None:
            ribosomes.append({"place": 0, "state": 0, "times": [now], "errors": 0})
            continue
        if target == 7:
            r["errors"] += r["state"] == 6
            r["place"] += 1
            r["times"].append(now)
            if r["place"] == n + bool(termination):
                finished.append(ribosomes.pop(0))
        r["state"] = target % 7
    times = np.array([r["times"] for r in finished[100:]])
    return times[:, -1], np.diff(times), np.array([r["errors"] for r in finished[100:]])
