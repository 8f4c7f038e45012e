"""Find the brackets in a folder, and in those below it, and fuse each.

Brackets are told apart by their EXIF and their pictures. One that was fused
before is kept, so running the command again resumes it. A bracket that fails
does not stop the others.

examples:
  hdrfuse batch card/DCIM -o fused --dry-run
  hdrfuse batch card/DCIM -o fused --report
  hdrfuse batch scans -o fused --count 3 --format tif --json
"""

import ctypes
import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from ..files import Batch, fuse_batch
from ..files.batch.folder import PREFERENCES
from ..files.batch.report import check_report, write_report
from ..files.formats import WRITTEN
from .messages import complain, say, warn
from .options import add_shared_options, shared_keywords

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # options of mallopt
_LARGE_BYTES = 2**22


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder of photographs")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder for results")
    add("--count", type=int, metavar="N", help="take the files in sets of N, whatever they show")
    add("--by-name", action="store_true", help="go by the files' names, not the camera's clock")
    add("--prefer", choices=PREFERENCES, default="jpeg", help="of a RAW+JPEG pair (default: jpeg)")
    add("--format", choices=WRITTEN, help="default: that of the frames, and tif for RAW")
    add("--reference", type=int, metavar="N", help="the frame to follow, from 0 in shooting order")
    add("--jobs", type=int, default=2, metavar="N", help="brackets in memory at once (default: 2)")
    add("--dry-run", action="store_true", help="list the brackets, and fuse nothing")
    add("--json", action="store_true", help="print the outcome as JSON")
    add(
        "--report",
        nargs="?",
        const="",
        metavar="PAGE",
        help="write a web page of frames and results (default: report.html among the results)",
    )
    add_shared_options(parser)


def run(args: Namespace) -> int:
    report = None if args.report is None else Path(args.report or args.output / "report.html")
    if report:
        check_report(report, overwrite=args.overwrite)
    own = ("count", "by_name", "prefer", "format", "reference", "jobs", "dry_run")
    keywords = {name: getattr(args, name) for name in own} | shared_keywords(args)
    _free_frames_promptly()
    with _progress_bar() as progress:
        batch = fuse_batch(args.folder, args.output, progress=progress, **keywords)
    if args.json:
        _print_json(batch)
    else:
        _print_lines(batch)
    _print_trouble(batch)
    if report:
        report.parent.mkdir(parents=True, exist_ok=True)
        write_report(batch, report, overwrite=args.overwrite)
    if not batch.brackets:
        complain(f"{args.folder}: no brackets found")
    return 0 if batch.ok and batch.brackets else 1


def _free_frames_promptly() -> None:
    """Left to itself, glibc keeps freed blocks of up to 32 MB, apart for each thread."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            for option in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
                ctypes.CDLL(None).mallopt(option, _LARGE_BYTES)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc="looking for brackets", unit="bracket", leave=False) as bar:

        def show(done: int, total: int) -> None:
            if done == 0:
                bar.set_description("fusing", refresh=False)
                bar.reset(total)
            bar.update(done - bar.n)

        yield show


def _print_json(batch: Batch) -> None:
    outcome = {
        "brackets": [asdict(bracket) for bracket in batch.brackets],
        "skipped": [{"path": path, "reason": why} for path, why in batch.skipped.items()],
        "unreadable": [{"path": path, "error": why} for path, why in batch.unreadable.items()],
        "doubtful": batch.doubtful,
    }
    print(json.dumps(outcome, indent=2, default=str))


def _print_lines(batch: Batch) -> None:
    for bracket in batch.brackets:
        say(f"{bracket.status} {bracket.output}: {', '.join(path.name for path in bracket.inputs)}")
    for path, reason in batch.skipped.items():
        say(f"skipped {path}: {reason}")
    counts: Counter[str] = Counter(bracket.status for bracket in batch.brackets)
    counts.update(skipped=len(batch.skipped), unreadable=len(batch.unreadable))
    say(", ".join(f"{count} {what}" for what, count in counts.items() if count) or "no photographs")


def _print_trouble(batch: Batch) -> None:
    for bracket in batch.brackets:
        for warning in bracket.warnings:
            warn(warning)
    for first, *rest in batch.doubtful:
        names = ", ".join([str(first), *(path.name for path in rest)])
        warn(f"{names}: unsure whether these are one bracket; if they are, use hdrfuse fuse")
    for error in batch.unreadable.values():
        complain(error)
    for bracket in batch.brackets:
        if bracket.error:
            complain(f"{bracket.output.name} failed: {bracket.error}")
