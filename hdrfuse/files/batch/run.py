"""Fusing every bracket in a folder."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, as_completed
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

from ..errors import OUT_OF_MEMORY, FileError, blaming, describe
from ..formats import DISPLAYED, FORMAT_OF_SUFFIX, WRITTEN
from ..fusion import Job
from ..picture import Encoding, PathLike
from ..writing import check_encoding
from .folder import PREFERENCES, Survey, survey
from .pool import Pool
from .results import Results, length_of
from .shot import Glimpse

_FORMAT_FOR_SOURCE = {FORMAT_OF_SUFFIX[f".{name}"]: name for name in DISPLAYED} | {"heic": "jpg"}
_Status = Literal["planned", "fused", "kept", "failed"]
_Outcome = tuple[list[str], str | None]  # the warnings and the error


@dataclass
class Bracket:
    """One set of frames, and what became of it. "kept": its output was made from them before."""

    inputs: list[Path]
    output: Path
    status: _Status = "planned"
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass
class Batch:
    brackets: list[Bracket]
    skipped: dict[Path, str]  # files in no bracket, with the reason
    unreadable: dict[Path, str]  # with the error
    doubtful: list[list[Path]] = field(default_factory=list)  # skipped, but perhaps brackets

    @property
    def ok(self) -> bool:
        return not self.unreadable and all(one.status != "failed" for one in self.brackets)


def fuse_batch(
    folder: PathLike,
    output: PathLike,
    *,
    count: int | None = None,
    by_name: bool = False,
    prefer: str = "jpeg",
    format: str | None = None,
    dry_run: bool = False,
    jobs: int = 2,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    hdr: bool = False,
    headroom: float | None = None,
    depth: int | None = None,
    quality: int | None = None,
    compression: str | None = None,
    overwrite: bool = False,
    **options: Any,  # noqa: ANN401
) -> Batch:
    """Finds the brackets in and below `folder`, and fuses each into the folder `output`.

    A bracket that fails does not stop the others: see the result's `.ok` and `.brackets`. One that
    was fused before is passed over unless `overwrite` is set, so a second call resumes the first.
    The result of other frames is never replaced.

    Args:
        count: take the files in sets of this many, in place of weighing their tags and pictures.
        by_name: take the files in the order of their names, whatever the camera's clock says.
        prefer: "jpeg" or "raw": which file of a RAW+JPEG pair is used.
        format: the results' extension, such as "jpg" or "tif"; by default that of the frames if it
            can be written, JPEG for HEIC or with `hdr`, and otherwise TIFF. "exr" and "hdr" hold
            radiance.
        dry_run: find the brackets, and write nothing.
        jobs: how many brackets are in memory at once. With two, one is read while one is written.
        executor: runs the brackets in place of `jobs` threads. Its workers must see the same paths.
        progress: called with the number of brackets that are done and the number to do.
        hdr, headroom, depth, quality, compression, overwrite, options: as for `fuse_files`.
    """
    folder, output = Path(folder), Path(output)
    _check_arguments(folder, count, prefer, format, jobs)
    options.update(hdr=hdr, headroom=headroom)
    job = Job(options, Encoding(depth, quality, compression), overwrite)
    if format := format or ("jpg" if hdr else None):
        check_encoding(output / f"*.{format}", job.encoding, gain_map=hdr)
    with Pool(jobs) as readers:
        look = partial(readers.map, partial(Glimpse.of, white_level=options.get("white_level")))
        found = survey(folder, look, leave_out=output, count=count, by_name=by_name, prefer=prefer)
    brackets = list(_plan(found, folder, output, format, job))
    pending = [bracket for bracket in brackets if bracket.status == "planned"]
    if pending:
        largest = max(pending, key=lambda bracket: length_of(bracket.inputs))
        job.check(length_of(largest.inputs), largest.output)
    if pending and not dry_run:
        with blaming(output, "make the folder"):
            output.mkdir(parents=True, exist_ok=True)
        here = Path.cwd() if executor else Path()  # Its workers may be in another folder.
        with nullcontext(executor) if executor else Pool(jobs) as pool:

            def submit(bracket: Bracket) -> Future[_Outcome]:
                inputs = [here / path for path in bracket.inputs]
                return pool.submit(_fuse_one, job, inputs, here / bracket.output)

            _run(pending, submit, progress or (lambda done, total: None))
    return Batch(brackets, found.skipped, found.unreadable, found.doubtful)


def _check_arguments(
    folder: Path, count: int | None, prefer: str, format: str | None, jobs: int
) -> None:
    if not folder.is_dir():
        raise FileError(f"{folder}: is not a folder")
    if count is not None and not (isinstance(count, int) and count >= 2):
        raise ValueError(f"count must be a whole number from 2 up, not {count!r}")
    if not (isinstance(jobs, int) and jobs >= 1):
        raise ValueError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    if prefer not in PREFERENCES:
        raise ValueError(f"prefer must be {' or '.join(PREFERENCES)}, not {prefer!r}")
    if format is not None and format not in WRITTEN:
        raise ValueError(f"format must be {' or '.join(WRITTEN)}, not {format!r}")


def _plan(
    found: Survey, folder: Path, output: Path, format: str | None, job: Job
) -> Iterator[Bracket]:
    results = Results(found.photographs(), overwrite=job.overwrite, hdr=job.options["hdr"])
    for paths in found.brackets:
        suffix = format or _default_format(paths[0], job.encoding.depth)
        place = output / paths[0].parent.relative_to(folder)
        target, exists = results.name_for(paths, place, suffix)
        lost = dict.fromkeys(filter(None, map(found.lost_neighbours.get, paths)))
        warnings = [f"{target}: may lack a frame, as {path} is unreadable" for path in lost]
        status: _Status = "kept" if exists and not job.overwrite else "planned"
        yield Bracket(paths, target, status, warnings=warnings)


def _default_format(frame: Path, depth: int | None) -> str:
    source = FORMAT_OF_SUFFIX[frame.suffix.lower()]
    return _FORMAT_FOR_SOURCE.get(source, "tif") if depth in (None, 8) else "tif"


def _run(
    brackets: list[Bracket],
    submit: Callable[[Bracket], Future[_Outcome]],
    progress: Callable[[int, int], object],
) -> None:
    futures = {}
    try:
        progress(0, len(brackets))
        for bracket in brackets:
            futures[submit(bracket)] = bracket
        for done, future in enumerate(as_completed(futures), 1):
            _record(futures[future], future)
            progress(done, len(brackets))
    finally:
        for future in futures:
            future.cancel()
    for bracket in brackets:
        if bracket.error and bracket.error.endswith(OUT_OF_MEMORY):  # It may fit by itself.
            _record(bracket, submit(bracket))


def _record(bracket: Bracket, future: Future[_Outcome]) -> None:
    try:
        warnings, bracket.error = future.result()
        bracket.warnings += warnings
    except Exception as error:  # The worker itself was lost.
        bracket.error = describe(error)
    bracket.status = "failed" if bracket.error else "fused"


def _fuse_one(job: Job, inputs: list[Path], output: Path) -> _Outcome:
    """Raises nothing: an exception's traceback would keep the frames alive."""
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        return job.run(inputs, output), None
    except Exception as error:
        return [], describe(error)
