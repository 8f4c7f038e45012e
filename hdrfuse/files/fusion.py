"""From a bracket's files to one fused file."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

import hdrfuse

from .._options import Progress, part_of
from .atomic import check_output
from .errors import FusionWarning
from .frames import Frames, Loading, load_frames
from .metadata.provenance import fingerprint
from .picture import Encoding, PathLike, Picture
from .pixels import SAMPLE_TYPES, depth_of, upright
from .writing import check_encoding, choose_depth, save

_FOR_ARRAYS_ONLY = ("channel_order", "dtype", "labels", "out")
_DEFAULTS: dict[str, Any] = {
    "method": "detail",
    "align": None,
    "deghost": True,
    "reference": None,
    "crop": False,
}
_DECODED, _ALIGNED, _FUSED = 0.4, 0.5, 0.7  # shares of the progress


def fuse_files(
    paths: Iterable[PathLike],
    output: PathLike,
    *,
    method: str = "detail",
    align: bool | None = None,
    deghost: bool = True,
    reference: int | None = None,
    depth: int | None = None,
    quality: int | None = None,
    compression: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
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
            "lzw", "packbits" or "none" for TIFF; "lossy" or "lossless" for WebP. The first is the
            default.
        overwrite: whether an existing `output` may be replaced.
        align: by default, frames are aligned and a stitcher's layers are not.
        progress: called now and then with the share that is done, up to 1. An exception from it
            cancels the call, as Ctrl-C does.
        method, deghost, options: as for `hdrfuse.fuse`, such as `crop`, `balance` and `threads`.

    Raises:
        FileError: a ValueError that names a file which cannot be read, used or written.

    Warns:
        FusionWarning: when depth is lost, or the files do not look like one bracket.
    """
    if isinstance(paths, str | bytes | os.PathLike):
        raise TypeError("paths must be a list of the bracket's files, not one path")
    options.update(method=method, align=align, deghost=deghost, reference=reference)
    job = Job(options, Encoding(depth, quality, compression), overwrite)
    for message in job.run([Path(path) for path in paths], Path(output), progress):
        warnings.warn(message, FusionWarning, stacklevel=2)
    return Path(output)


@dataclass(frozen=True)
class Job:
    """All that is asked of a fusion but its files."""

    options: dict[str, Any]  # for hdrfuse.fuse, with the defaults of fuse_files
    encoding: Encoding
    overwrite: bool
    loading: Loading = field(default_factory=Loading)
    camera_tags: bool = True  # whether the result inherits EXIF and XMP

    def check(self, count: int, output: Path) -> None:
        """Refuses wrong options before any file is decoded, by trying them on tiny frames."""
        check_encoding(output, self.encoding)
        options = _DEFAULTS | self.options
        for name in _FOR_ARRAYS_ONLY:
            if name in options:
                raise TypeError(f"{name} is an option for arrays, not for files")
        if (align := options.pop("align")) not in (True, False, None):
            raise TypeError(f"align must be True or False, not {align!r}")
        tiny = [np.zeros((1, 1), np.uint8)] * count
        hdrfuse.fuse(tiny, reference=options["reference"], crop=options.pop("crop"))
        hdrfuse.Fuser((1, 1), **options)  # Unlike a fusion, it gives no warning that would repeat.

    def run(
        self, paths: Sequence[Path], output: Path, progress: Progress | None = None
    ) -> list[str]:
        """Writes `output`, and returns the warnings."""
        if len(paths) < 2 and self.loading.bracket:
            given = f"only {paths[0]}" if paths else "none"
            raise ValueError(f"a bracket has two files or more, but {given} was given")
        self.check(len(paths), output)
        check_output(output, overwrite=self.overwrite, inputs=paths)
        picture, orientation = self._fuse(paths, output, progress)
        picture = replace(picture, pixels=upright(picture.pixels, orientation))
        losses = save(
            output,
            picture,
            self.encoding,
            overwrite=self.overwrite,
            fingerprint=fingerprint(paths),
            progress=part_of(progress, _FUSED, 1),
        )
        if progress:
            progress(1.0)
        return [*picture.warnings, *losses]

    def _fuse(
        self, paths: Sequence[Path], output: Path, progress: Progress | None
    ) -> tuple[Picture, int]:
        """The result and the turn that it needs. The frames' memory is free once this returns."""
        options = _DEFAULTS | self.options
        chosen = {"reference": options["reference"], "threads": options.get("threads")}
        frames = load_frames(paths, self.loading, progress=part_of(progress, 0, _DECODED), **chosen)
        if options.get("wrap") == "horizontal":
            frames = _stood_upright(frames)
        depth, losses = choose_depth(output, depth_of(frames.pixels[0]), self.encoding.depth)
        notes = [*frames.warnings, *losses]
        reference = frames.reference
        if options["align"] is None:
            options["align"] = not frames.are_layers
        if options["align"]:  # Left to choose, it passes over a middle frame that matches nothing.
            options["align"] = alignment = hdrfuse.align(
                frames.pixels, progress=part_of(progress, _DECODED, _ALIGNED), **chosen
            )
            reference = alignment.reference
            notes += [
                f"{frames.names[index]}: could not be aligned; used as it is"
                for index in alignment.unmatched
            ]
        options.update(reference=reference, dtype=SAMPLE_TYPES[depth])
        fused = hdrfuse.fuse(frames.pixels, progress=part_of(progress, _ALIGNED, _FUSED), **options)
        metadata = frames.metadata[reference]
        if not self.camera_tags:
            metadata = replace(metadata, exif=metadata.exif.without_camera(), xmp=None)
        picture = Picture(np.atleast_3d(fused), metadata, tuple(dict.fromkeys(notes)))
        return picture, frames.orientation


def _stood_upright(frames: Frames) -> Frames:
    pixels = [upright(frame, frames.orientation) for frame in frames.pixels]
    return replace(frames, pixels=pixels, orientation=1)
