"""Linear algebra on one thread, for the optimisers.

Their matrices are so small that threads mostly wait for each other, the longer the busier the machine. And where a
search stops depends on the order of sums, so on the number of threads.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()
_limit = ExitStack()
_users = 0


@cache
def _pools() -> Any:
    import scipy.optimize  # noqa: F401 - loads the linear algebra library that is to be limited
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """The limit is the whole process's, so it is lifted only when the last of several fits has ended."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_pools().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
