"""Work shared between the cores, in constant memory."""

import os
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

_MOST_THREADS = 16  # more would only hold more frames, and wait for the interpreter


def in_order(work: Callable[[int], Result], count: int) -> Generator[Result, None, None]:
    """`work(0)`, `work(1)`, ... from every core, never far ahead of whoever takes the results."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pending: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(threads, "measure")
    try:
        for index in range(count):
            pending.append(pool.submit(work, index))
            if len(pending) > threads + 2:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
