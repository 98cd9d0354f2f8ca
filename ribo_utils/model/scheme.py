"""The table of transitions that defines the model, and its form as a matrix of rates."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._checks import Array


class Transition(NamedTuple):
    """One arrow of a kinetic scheme."""

    source: str
    target: str
    rate: str
    meaning: str
    gtp: int = 0


STATES = ("1", "2", "3", "4", "5", "4*", "5*")
# Both ends are state 1 of the next codon; they differ in the amino acid that was added.
ENDS = ("correct", "wrong")
TRANSITIONS = (
    Transition("1", "2", "omega_a", "tRNA binding"),
    Transition("2", "1", "omega_r1", "first rejection"),
    Transition("2", "3", "omega_h1", "GTP hydrolysis on EF-Tu", gtp=1),
    Transition("3", "1", "omega_r2", "proofreading rejection"),
    Transition("3", "4", "omega_p", "correct peptide bond"),
    Transition("4", "5", "omega_bf", "rotation"),
    Transition("5", "4", "omega_br", "back-rotation"),
    Transition("5", "correct", "omega_h2", "translocation", gtp=1),
    Transition("3", "4*", "Omega_p", "wrong peptide bond"),
    Transition("4*", "5*", "Omega_bf", "rotation after an error"),
    Transition("5*", "4*", "Omega_br", "back-rotation after an error"),
    Transition("5*", "wrong", "Omega_h2", "translocation after an error", gtp=1),
)
RATE_NAMES = tuple(transition.rate for transition in TRANSITIONS)


class Scheme:
    """Transitions with their rates, cut down to the states that a ribosome can reach.

    The cycle starts in `states[0]`. `matrix[i, j]` is the rate from state i to entry j of
    `states + ends`. `cells` gives the rows and the columns of `transitions` in that matrix.
    """

    def __init__(
        self,
        transitions: tuple[Transition, ...],
        values: Sequence[float],
        ends: tuple[str, ...] = ENDS,
    ) -> None:
        layout = _layout(transitions, tuple(map(bool, values)), ends)
        self.states, self.transitions, kept, self.cells = layout
        self.values = np.array(values, dtype=float)[kept]
        self.matrix = np.zeros((len(self.states), len(self.states) + len(ends)))
        self.matrix[self.cells] = self.values


def _reach(origins: Iterable[str], arrows: list[tuple[str, str]]) -> set[str]:
    found = set(origins)
    while new := {head for tail, head in arrows if tail in found} - found:
        found |= new
    return found


@lru_cache(maxsize=256)
def _layout(
    transitions: tuple[Transition, ...], active: tuple[bool, ...], ends: tuple[str, ...]
) -> tuple[tuple[str, ...], tuple[Transition, ...], Array, tuple[Array, Array]]:
    """Which states and transitions are live. This depends only on which rates are zero."""
    arrows = [(t.source, t.target) for t, on in zip(transitions, active, strict=True) if on]
    reached = _reach([transitions[0].source], arrows)
    if trapped := reached - _reach(ends, [(head, tail) for tail, head in arrows]):
        zeros = [t.rate for t in transitions if t.source in trapped and t[:2] not in arrows]
        raise ValueError(
            f"The cycle cannot complete: with {' = '.join(zeros)} = 0 the ribosome is trapped "
            f"in state {', '.join(sorted(trapped))}. Give the way out a rate above zero."
        )
    kept = [i for i, t in enumerate(transitions) if active[i] and t.source in reached]
    live = tuple(transitions[i] for i in kept)
    states = tuple(dict.fromkeys(t.source for t in live))
    index = (states + ends).index
    cells = np.array([index(t.source) for t in live]), np.array([index(t.target) for t in live])
    return states, live, np.array(kept), cells
