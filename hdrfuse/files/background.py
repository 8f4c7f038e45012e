"""Running codecs on other threads, so that the caller's can show progress and hear Ctrl-C."""

from __future__ import annotations

import os
import weakref
from _thread import start_new_thread
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from threading import Lock, get_ident, main_thread
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from .._options import Progress
    from .picture import Pixels

# With a thread to spare, three frames on two cores take the time of one and a half, not two.
DECODERS = (os.cpu_count() or 1) + 1
TICK = 0.1  # seconds between reports

_Result = TypeVar("_Result")
_STRIPS_A_THREAD = 40


class Worker:
    """A thread that Python does not wait for at exit. If it cannot start, its work is not done.

    `threading.Thread.start` would wait for ever on a thread that has no memory for its first call.
    """

    def __init__(self, work: Callable[[], object]) -> None:
        self._busy = Lock()
        self._busy.acquire()
        call = partial(self._run, work)
        self._call = weakref.ref(call)  # Only the thread holds it, so it goes however that ends.
        with suppress(RuntimeError):
            start_new_thread(call, ())

    @property
    def is_alive(self) -> bool:
        return self._call() is not None

    def join(self, meanwhile: Callable[[], object] = lambda: None) -> None:
        while self.is_alive:
            meanwhile()
            if self._busy.acquire(timeout=TICK):
                return

    def _run(self, work: Callable[[], object]) -> None:
        try:
            work()
        finally:
            self._busy.release()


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

    A codec cannot be stopped, so Ctrl-C abandons it. A caller with no progress or Ctrl-C to heed
    takes part, and any caller does what no thread could be had for.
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

    def report() -> None:
        if progress:
            progress(len(results) / len(tasks))

    takes_part = progress is None and get_ident() != main_thread().ident
    try:
        workers = [Worker(work) for _ in tasks[takes_part:threads]]
        if takes_part:
            work()
        for worker in workers:
            worker.join(report)
        if not errors:
            work()
        if errors:
            raise errors[min(errors)]
        return [results[index] for index in range(len(tasks))]
    finally:
        list(queue)  # What has not begun never will.
        errors.clear()  # or their tracebacks would keep the results alive in a cycle
