"""Running codecs on other threads, so that the caller's can show progress and hear Ctrl-C."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from threading import Thread, current_thread, main_thread
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from .._options import Progress
    from .picture import Pixels

# With a thread to spare, three frames on two cores take the time of one and a half, not two.
DECODERS = (os.cpu_count() or 1) + 1

_Result = TypeVar("_Result")
_TICK = 0.1  # seconds between reports
_STRIPS_A_THREAD = 40


def thread_count(limit: int | None) -> int:
    return limit or os.cpu_count() or 1


def in_strips(
    work: Callable[[Pixels], _Result], pixels: Pixels, rows: int, threads: int | None
) -> Iterator[_Result]:
    """The result for each strip of this many rows, from the top, with few held at a time."""
    tasks = [partial(work, pixels[top : top + rows]) for top in range(0, len(pixels), rows)]
    threads = thread_count(threads)
    step = threads * _STRIPS_A_THREAD
    for start in range(0, len(tasks), step):
        yield from in_background(tasks[start : start + step], threads, None)


def in_background(
    tasks: Sequence[Callable[[], _Result]], threads: int, progress: Progress | None
) -> list[_Result]:
    """The tasks' results, or the exception of the first in the list that fails.

    A codec cannot be stopped, so Ctrl-C abandons it. Python would wait for an executor's threads
    before it exits, but not for these. A caller with no progress or Ctrl-C to heed takes part.
    """
    queue = iter(list(enumerate(tasks)))
    results: dict[int, _Result] = {}
    errors: dict[int, BaseException] = {}

    def work() -> None:
        for index, task in queue:
            try:
                results[index] = task()
            except BaseException as error:
                errors[index] = error
            if errors:
                return

    takes_part = progress is None and current_thread() is not main_thread()
    workers = [Thread(target=work, daemon=True) for _ in tasks[takes_part:threads]]
    try:
        for worker in workers:
            worker.start()
        if takes_part:
            work()
        for worker in workers:
            while worker.is_alive():
                if progress:
                    progress(len(results) / len(tasks))
                worker.join(_TICK)
        if errors:
            raise errors[min(errors)]
        return [results[index] for index in range(len(tasks))]
    finally:
        list(queue)  # What has not begun never will.
        errors.clear()  # or their tracebacks would keep the results alive in a cycle
