"""The path of one ribosome, transition by transition."""

from dataclasses import dataclass, field

import numpy as np

from .. import _checks
from .._checks import Array, Seed
from ..distribution.dwell import first_passage
from ..model.scheme import ENDS, Scheme, Transition
from ..model.species import Model, scheme_of


@dataclass(frozen=True, eq=False)
class Trajectory:
    """At `times[k]`, in s, the ribosome made the transition `transitions[steps[k]]`."""

    times: Array = field(repr=False)
    steps: Array = field(repr=False)
    transitions: tuple[Transition, ...] = field(repr=False)

    def entering(self, *states: str) -> Array:
        """Whether each transition led to one of `states`; a hop leads to "correct" or "wrong"."""
        return np.array([t.target in states for t in self.transitions])[self.steps]

    @property
    def states(self) -> Array:
        """The state that each transition left."""
        return np.array([t.source for t in self.transitions])[self.steps]

    @property
    def dwells(self) -> Array:
        """The time spent at each codon, in s."""
        return np.diff(self.times[self.entering(*ENDS)], prepend=0.0)

    @property
    def correct(self) -> Array:
        """Whether the amino acid added at each codon was the correct one."""
        return self.entering("correct")[self.entering(*ENDS)]

    @property
    def gtp(self) -> int:
        """The number of GTP molecules spent."""
        return int(np.array([t.gtp for t in self.transitions])[self.steps].sum())


def follow(scheme: Scheme, cycles: int, rng: np.random.Generator) -> Trajectory:
    """Run `cycles` passages through a scheme, one after another."""
    events = cycles * float(first_passage(scheme).residence[0] @ scheme.matrix.sum(axis=1))
    _checks.memory(60 * events, f"About {events:.2g} transitions", "Simulate fewer codons.")
    from ._walk import walk

    cumulative, state, pieces = scheme.matrix.cumsum(axis=1), 0, []
    size = min(int(1.1 * events) + 100, 2**22)
    while cycles:
        waits, cells = np.empty(size), np.empty(size, np.int32)
        made, state, cycles = walk(cumulative, state, cycles, waits, cells, rng)
        pieces.append((waits[:made], cells[:made]))
    waits, cells = map(np.concatenate, zip(*pieces, strict=True))
    index = np.zeros(scheme.matrix.shape, np.int32)
    index[scheme.cells] = np.arange(len(scheme.transitions))
    return Trajectory(waits.cumsum(), index.ravel()[cells], scheme.transitions)


def simulate_trajectory(rates: Model, n_codons: int = 100, seed: Seed = None) -> Trajectory:
    """Follow a lone ribosome over `n_codons` identical codons, with every transition recorded."""
    return follow(scheme_of(rates), _checks.count("n_codons", n_codons), _checks.generator(seed))
