"""Work shared between the cores, in constant memory."""

import os
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")

_MOST_THREADS = 16  # more would only hold more frames, and wait for the interpreter
_AT_ONCE = 4  # results taken at each waking, since to wake is to push a worker off its core


def in_order(work: Callable[[int], Result], count: int) -> Generator[Result, None, None]:
    """`work(0)`, `work(1)`, ... from every core, never far ahead of whoever takes the results."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pending: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(threads, "measure")
    try:
        for index in range(count):
            pending.append(pool.submit(work, index))
            if len(pending) > threads + _AT_ONCE + 1:
                wait([pending[_AT_ONCE - 1]])
                yield from (pending.popleft().result() for _ in range(_AT_ONCE))
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
