"""Choose the exposures of a bracket and fuse its frames.

examples:
  hdrfuse fuse dark.jpg normal.jpg bright.jpg -o fused.jpg
  hdrfuse batch card/DCIM -o fused
  hdrfuse fuse --help
"""

import argparse
import gc
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import NoReturn

import hdrfuse

from ..files.errors import describe
from .messages import complain, only_our_lines

__all__ = ["main"]

# Each is a module here with add_arguments(parser) and run(args). Its docstring is its help.
_COMMANDS = {
    "fuse": "fuse the frames of one bracket",
    "batch": "find the brackets in a folder and fuse each",
    "capture": "meter, shoot and fuse with a connected camera",
    "select": "choose a bracket's exposure times from one picture",
    "calibrate": "measure a camera's response from a bracket",
    "score": "measure the quality of a fused picture",
    "demo": "make a synthetic bracket and fuse it",
}
_FAILED, _MISUSED, _INTERRUPTED = 1, 2, 130
_OBJECTS_A_COLLECTION = 100_000


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None) -> None:
        super().__init__(
            prog,
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        # By itself argparse would take -0,5 and -1/3 for options.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")

    def error(self, message: str) -> NoReturn:
        complain(f"{message} (see {self.prog} --help)")
        sys.exit(_MISUSED)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    return run_as_program(_dispatch, argv)


def run_as_program(work: Callable[[list[str]], int], argv: Sequence[str] | None) -> int:
    """Gives `work` the arguments, and turns its failure into one line and an exit status."""
    # The threads that NumPy's BLAS starts would spin on the cores that the decoders need.
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with (
            _little_collecting() if argv is None else nullcontext(),
            _kill_as_interrupt(),
            only_our_lines(),
        ):
            status = work(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            return status
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, TypeError, OSError, MemoryError, ImportError, RuntimeError) as error:
        complain(describe(error))
    return _FAILED


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in _COMMANDS:
        _explain(words)
    command = import_module(f"{__name__}.{words[0]}")
    parser = _Parser(f"hdrfuse {words[0]}", command.__doc__)
    command.add_arguments(parser)
    return int(command.run(parser.parse_intermixed_args(words[1:])))


def _explain(words: list[str]) -> NoReturn:
    """Gives the help or the version, or says what is wrong with the command's name."""
    listing = "".join(f"  {name:<11}{summary}\n" for name, summary in _COMMANDS.items())
    parser = _Parser("hdrfuse", f"{__doc__}\ncommands:\n{listing}")
    parser.add_argument("command", choices=_COMMANDS, metavar="COMMAND", help="one of the above")
    parser.add_argument("--version", action="version", version=f"hdrfuse {hdrfuse.__version__}")
    parser.parse_args(words[:1] or ["--help"])
    parser.error("the command comes first")


@contextmanager
def _little_collecting() -> Iterator[None]:
    """Searching the modules for garbage, as they load and at exit, is a tenth of a short run."""
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    try:
        yield
    finally:
        gc.freeze()


@contextmanager
def _kill_as_interrupt() -> Iterator[None]:
    """Makes a kill clean up as Ctrl-C does."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler) if is_main else None
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)
