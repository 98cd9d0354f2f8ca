"""Our matrices are tiny. BLAS threads gain nothing on them, and on a busy machine cost tenfold."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


@functools.cache
def _controller() -> Any:
    import scipy.optimize  # noqa: F401  (SciPy's own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def single_threaded(function: Callable[P, T]) -> Callable[P, T]:
    """Run `function` with one BLAS thread."""

    @functools.wraps(function)
    def limited(*args: P.args, **options: P.kwargs) -> T:
        with _controller().limit(limits=1, user_api="blas"):
            return function(*args, **options)

    return limited
