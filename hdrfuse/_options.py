"""Calls the core's functions that take a list of options, and lets them be cancelled."""

from __future__ import annotations

from collections.abc import Callable
from types import TracebackType
from typing import Any

from hdrfuse._native import call, ffi, lib

Progress = Callable[[float], object]
Option = tuple[int, float, Any]  # an hdrfuse_option

# A call on fewer pixels than this ends before anyone could miss Ctrl-C.
_PIXELS_WORTH_WATCHING = 4_000_000
_END = (lib.HDRFUSE_OPTION_END, 0.0, ffi.NULL)


class _Watch:
    """The caller's function, and the exception that ended the call."""

    def __init__(self, progress: Progress | None) -> None:
        self.progress = progress
        self.raised: BaseException | None = None


def _keep_exception(_: object, exception: BaseException, traceback: TracebackType) -> None:
    """Ctrl-C can strike before a function's first line, where no `try` would catch it."""
    ffi.from_handle(traceback.tb_frame.f_locals["handle"]).raised = exception


def report_progress(handle: object, done: float) -> int:
    """Running any Python here is what lets signal handlers run."""
    if progress := ffi.from_handle(handle).progress:
        progress(done)
    return 0


ffi.def_extern(error=1, onerror=_keep_exception)(report_progress)


def call_with(
    function: Callable[..., int],
    arguments: tuple[Any, ...],
    options: list[Option],
    result: object,
    progress: Progress | None,
    pixels: int,
) -> None:
    """Call `function(*arguments, options, result)`, whose frames have `pixels` in all."""
    if progress is None and pixels < _PIXELS_WORTH_WATCHING:
        call(function, *arguments, [*options, _END] if options else ffi.NULL, result)
        return
    watch = _Watch(checked(progress))
    handle = ffi.new_handle(watch)
    reporter = ffi.new("hdrfuse_progress *", (lib.report_progress, handle))
    try:
        call(
            function,
            *arguments,
            [*options, (lib.HDRFUSE_OPTION_PROGRESS, 0.0, reporter), _END],
            result,
        )
    except ValueError:
        if watch.raised is None:
            raise
    if watch.raised is not None:
        try:
            raise watch.raised
        finally:
            watch.raised = None  # or its traceback would keep the frames alive in a cycle
    if progress:
        progress(1.0)


def checked(progress: Progress | None) -> Progress | None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {progress!r}")
    return progress


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """For a step that takes the whole job from `start` to `end`."""
    report = checked(progress)
    return None if report is None else lambda done: report(start + done * (end - start))
