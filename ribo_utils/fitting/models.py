"""The two families that can be fitted. Their parameters, x, are the logarithms of rates."""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from ..distribution.dwell import dwell_distribution
from ..distribution.phase_type import PhaseType
from ..model.rates import Rates


@dataclass(frozen=True)
class Steps:
    """Irreversible steps in series. Their order is unknowable, so x is kept ascending."""

    n_steps: int
    equal: bool
    ordered = True

    @property
    def names(self) -> list[str]:
        return ["k"] if self.equal else [f"k{i + 1}" for i in range(self.n_steps)]

    def distribution(self, x: Array, concentration: float | None = None) -> PhaseType:
        n = self.n_steps
        return PhaseType(np.eye(1, n)[0], np.eye(n, n + 1, k=1) * np.exp(x)[:, None])

    def starts(self, mean: float) -> list[Array]:
        """Steps that share the mean time, from nearly evenly to very unevenly."""
        if self.equal or self.n_steps == 1:
            return [np.log([self.n_steps / mean])]
        shares = (ratio ** -np.arange(self.n_steps) for ratio in (3.0, 1.3, 15.0))
        return [np.log(share.sum() / share / mean) for share in shares]


@dataclass(frozen=True)
class Cycle:
    """The paper's model, with the rates in `names` free and the rest as in `start`."""

    start: Rates
    names: list[str]
    ordered = False

    def rates(self, x: Array, concentration: float | None = None) -> Rates:
        values = vars(self.start) | dict(zip(self.names, np.exp(x).tolist(), strict=True))
        values["omega_a"] *= concentration or 1.0
        return Rates(**values)

    def distribution(self, x: Array, concentration: float | None = None) -> PhaseType:
        return dwell_distribution(self.rates(x, concentration))

    def starts(self, mean: float) -> list[Array]:
        """The user's start, and that start with each rate in turn as the slowest step."""
        given = np.log([getattr(self.start, name) or 1 / mean for name in self.names])
        slowest = np.log(np.where(np.eye(given.size), 2.0, 12.0) / mean)
        return [given, *slowest]
