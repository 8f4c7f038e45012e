"""Calls into the C core, and the checks that Python values need before they can cross over."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hdrfuse._core import ffi, lib

__all__ = ["call", "choice", "ffi", "flag", "integer", "lib", "real", "thread_count", "wrap_mode"]

_ERROR = ffi.typeof("hdrfuse_error *")
_FLAGS = (int, np.bool_)
_WRAPS = {
    "none": lib.HDRFUSE_WRAP_NONE,
    "horizontal": lib.HDRFUSE_WRAP_HORIZONTAL,
    "both": lib.HDRFUSE_WRAP_BOTH,
}


def call(function: Callable[..., int], *arguments: Any) -> None:  # noqa: ANN401
    """Call a core function, without the GIL, and raise its error as an exception."""
    error = ffi.new(_ERROR)
    status = function(*arguments, error)
    if status:
        kind = MemoryError if status == lib.HDRFUSE_ERROR_MEMORY else ValueError
        raise kind(ffi.string(error.message).decode())


def choice(name: str, value: object, choices: Mapping[str, int]) -> int:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[value]


def flag(name: str, value: object) -> bool:
    if not isinstance(value, _FLAGS):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def integer(name: str, value: object, least: int = 0) -> int:
    """A C int. The core checks the upper limit."""
    if isinstance(value, bool) or not isinstance(value, (int, np.integer)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    if value >= 2**31:
        raise ValueError(f"{name} is too large: {value}")
    return int(value)


def real(name: str, value: object) -> float:
    """A C double. The core checks the range."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


def thread_count(threads: object) -> int:
    return 0 if threads is None else integer("threads", threads, least=1)


def wrap_mode(wrap: object) -> int:
    return choice("wrap", wrap, _WRAPS)
