"""Threads for a batch's brackets."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from queue import SimpleQueue
from threading import Event
from typing import Any, ParamSpec, TypeVar

from ..background import TICK, Worker

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Pool(Executor):
    """As ThreadPoolExecutor, but of Workers, so that a lack of memory cannot make it hang."""

    def __init__(self, threads: int) -> None:
        self._tasks: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._is_served = Event()
        self._workers = [Worker(self._serve) for _ in range(threads)]
        while not self._is_served.wait(TICK):
            if not any(worker.is_alive for worker in self._workers):
                raise MemoryError

    def submit(
        self,
        work: Callable[_Arguments, _Result],
        /,
        *args: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> Future[_Result]:
        future: Future[_Result] = Future()
        self._tasks.put((future, partial(work, *args, **keywords)))
        return future

    def __exit__(self, *_: object) -> None:
        for _worker in self._workers:
            self._tasks.put(None)
        for worker in self._workers:
            worker.join()

    def _serve(self) -> None:
        self._is_served.set()
        for future, task in iter(self._tasks.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task())
                except BaseException as error:
                    future.set_exception(error)
