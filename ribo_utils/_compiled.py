"""Numba decorators. Modules that import this one are themselves imported only on first use.

Numba notices a change only in the file that defines a cached function. After editing a helper
that another file inlines, delete the `*.nbi` files under `__pycache__`.
"""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile `function`, and keep the machine code on disk if there is anywhere to write it."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
    except RuntimeError:  # neither the installation nor the home folder can be written to
        return numba.njit(function, nogil=True, error_model="numpy", **options)


def hot_loop(function: Callable[..., Any]) -> Any:
    """Compile a loop that makes no arrays, and so need not count references at every step."""
    return compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Mark a helper of compiled loops; a real call would cost more than its body."""
    return numba.njit(function, forceinline=True, error_model="numpy")
