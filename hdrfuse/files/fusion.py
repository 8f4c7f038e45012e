"""From a bracket's files to one fused file."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import hdrfuse

from .atomic import check_output
from .errors import FusionWarning
from .frames import Frames, load_frames
from .picture import Encoding, PathLike, Picture
from .pixels import SAMPLE_TYPES, depth_of, upright
from .writing import check_encoding, choose_depth, save

_FOR_ARRAYS_ONLY = ("channel_order", "dtype", "labels", "out")


def fuse_files(
    paths: Iterable[PathLike],
    output: PathLike,
    *,
    method: str = "detail",
    align: bool = True,
    reference: int | None = None,
    depth: int | None = None,
    quality: int | None = None,
    compression: str | None = None,
    overwrite: bool = False,
    **options: Any,  # noqa: ANN401
) -> Path:
    """Fuses the frames of one bracket, in any order, into `output`, and returns its path.

    The result is upright and keeps the reference frame's EXIF, XMP and ICC profile. It appears
    whole or not at all, and never replaces an input.

    Args:
        paths: JPEG, PNG, TIFF, WebP, HEIC or camera RAW files of one size.
        output: ends in .jpg, .png, .tif or .webp.
        reference: the index in `paths` of the frame to follow; by default, a middle exposure.
        depth: 8, 16 or 32 (float) bits a sample; by default, that of the deepest frame.
        quality: 1 to 100, for JPEG and WebP.
        compression: "420", "422" or "444" for JPEG; "fast", "best" or "none" for PNG; "deflate",
            "lzw" or "none" for TIFF; "lossy" or "lossless" for WebP. The first is the default.
        overwrite: whether an existing `output` may be replaced.
        method, align, options: as for `hdrfuse.fuse`, such as `crop`, `deghost` and `threads`.

    Raises:
        FileError: a ValueError that names a file which cannot be read, used or written.

    Warns:
        FusionWarning: when depth is lost, or the files do not look like one bracket.
    """
    if isinstance(paths, str | bytes | os.PathLike):
        raise TypeError("paths must be a list of the bracket's files, not one path")
    options.update(method=method, align=align, reference=reference)
    job = Job(options, Encoding(depth, quality, compression), overwrite)
    for message in job.run([Path(path) for path in paths], Path(output)):
        warnings.warn(message, FusionWarning, stacklevel=2)
    return Path(output)


@dataclass(frozen=True)
class Job:
    """All that is asked of a fusion but its files."""

    options: dict[str, Any]  # for hdrfuse.fuse
    encoding: Encoding
    overwrite: bool

    def check(self, count: int, output: Path) -> None:
        """Refuses wrong options before any file is decoded, by trying them on tiny frames."""
        check_encoding(output, self.encoding)
        for name in _FOR_ARRAYS_ONLY:
            if name in self.options:
                raise TypeError(f"{name} is an option for arrays, not for files")
        if self.options["align"] not in (True, False):
            raise TypeError(f"align must be True or False, not {self.options['align']!r}")
        hdrfuse.fuse([np.zeros((1, 1), np.uint8)] * count, **{**self.options, "align": False})

    def run(self, paths: Sequence[Path], output: Path) -> list[str]:
        """Writes `output`, and returns the warnings."""
        if len(paths) < 2:
            given = f"only {paths[0]}" if paths else "none"
            raise ValueError(f"a bracket has two files or more, but {given} was given")
        self.check(len(paths), output)
        check_output(output, overwrite=self.overwrite, inputs=paths)
        picture, orientation = self._fuse(paths, output)
        picture = replace(picture, pixels=upright(picture.pixels, orientation))
        return [*picture.warnings, *save(output, picture, self.encoding, overwrite=self.overwrite)]

    def _fuse(self, paths: Sequence[Path], output: Path) -> tuple[Picture, int]:
        """The result and the turn that it needs. The frames' memory is free once this returns."""
        options = dict(self.options)
        frames = load_frames(paths, options.get("reference"), options.get("threads"))
        if options.get("wrap") == "horizontal":
            frames = _stood_upright(frames)
        depth, losses = choose_depth(output, depth_of(frames.pixels[0]), self.encoding.depth)
        notes = [*frames.warnings, *losses]
        reference = frames.reference
        if options["align"]:  # Left to choose, it passes over a middle frame that matches nothing.
            options["align"] = alignment = hdrfuse.align(
                frames.pixels, reference=options.get("reference"), threads=options.get("threads")
            )
            reference = alignment.reference
            notes += [
                f"{paths[i]}: could not be aligned; used as it is" for i in alignment.unmatched
            ]
        options.update(reference=reference, dtype=SAMPLE_TYPES[depth])
        fused = np.atleast_3d(hdrfuse.fuse(frames.pixels, **options))
        metadata = frames.metadata[reference]
        metadata = replace(metadata, exif=metadata.exif.as_fused())
        return Picture(fused, metadata, tuple(dict.fromkeys(notes))), frames.orientation


def _stood_upright(frames: Frames) -> Frames:
    pixels = [upright(frame, frames.orientation) for frame in frames.pixels]
    return replace(frames, pixels=pixels, orientation=1)
