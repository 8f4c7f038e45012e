"""From a bracket's files to one fused file."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

import hdrfuse

from .._native import flag, real
from .._options import Progress, part_of
from .atomic import check_output
from .errors import FusionWarning
from .formats import is_radiance
from .frames import Frames, Loading, load_frames
from .metadata import xmp
from .picture import Area, Encoding, Metadata, PathLike, Picture, Pixels
from .pixels import SAMPLE_TYPES, depth_of, upright, upright_view
from .provenance import fingerprint
from .reading import count_frames
from .sphere import even_poles
from .writing import check_encoding, choose_depth, save

_FOR_ARRAYS_ONLY = ("channel_order", "dtype", "labels", "out")
_DEFAULTS: dict[str, Any] = {
    "method": "detail",
    "align": None,
    "deghost": True,
    "reference": None,
    "crop": False,
    "wrap": None,
    "white_level": None,
    "hdr": False,
}
_OF_LIGHT = ("headroom", "times", "response")  # None, or of use only for HDR
_OF_MERGING = (
    *("align", "crop", "deghost", "reference", "wrap", "threads", "progress", "times", "response"),
)
_DECODED, _ALIGNED, _FUSED = 0.4, 0.5, 0.7  # shares of the progress


def fuse_files(
    paths: Iterable[PathLike],
    output: PathLike,
    *,
    method: str = "detail",
    align: bool | None = None,
    deghost: bool = True,
    reference: int | None = None,
    white_level: float | None = None,
    hdr: bool = False,
    headroom: float | None = None,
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
        paths: JPEG, PNG, TIFF, WebP, AVIF, JPEG XL, BMP, PNM, HEIC or camera RAW files of one
            size, or a stitcher's TIFF layers. Each page of a TIFF is a frame.
        output: ends in .jpg, .png, .tif, .webp, .avif or .ppm; or in .exr or .hdr for linear
            radiance, in which 1 is the reference frame's white.
        reference: the index of the frame to follow; by default, a middle exposure.
        white_level: the sample that is white, such as 4095 for 12 bits in a 16-bit file.
        hdr: whether a JPEG gets a gain map, for HDR displays.
        headroom: the most that the gain map brightens, in stops; 3 by default.
        depth: 8, 16 or 32 (float) bits a sample; by default, that of the deepest frame.
        quality: 1 to 100, for JPEG, WebP and AVIF.
        compression: "420", "422" or "444" for JPEG; "fast", "best" or "none" for PNG; "deflate",
            "lzw", "packbits" or "none" for TIFF; "lossy" or "lossless" for WebP and AVIF; "zip",
            "piz" or "none" for OpenEXR. The first is the default.
        overwrite: whether an existing `output` may be replaced.
        align: by default, frames are aligned and a stitcher's layers are not.
        progress: called now and then with the share that is done, up to 1. An exception from it
            cancels the call, as Ctrl-C does.
        method, deghost, options: as for `hdrfuse.fuse`, such as `crop`, `balance` and `threads`.
            Without `wrap`, a picture that is tagged as a 360-degree panorama wraps horizontally.
            For HDR, `times` and `response` take the place of what the files say.

    Raises:
        FileError: a ValueError that names a file which cannot be read, used or written.

    Warns:
        FusionWarning: when depth or metadata is lost, an option has no effect on this output, or
            the files do not look like one bracket.
    """
    if isinstance(paths, str | bytes | os.PathLike):
        raise TypeError("paths must be a list of the bracket's files, not one path")
    options.update(method=method, align=align, deghost=deghost, reference=reference)
    options.update(white_level=white_level, hdr=hdr, headroom=headroom)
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
    fuse: Callable[..., Pixels] | None = None  # in place of hdrfuse.fuse

    def check(self, count: int, output: Path) -> None:
        """Refuses wrong options before any file is decoded, by trying them on tiny frames."""
        options = _DEFAULTS | self.options
        check_encoding(output, self.encoding, gain_map=flag("hdr", options.pop("hdr")))
        for name in _FOR_ARRAYS_ONLY:
            if name in options:
                raise TypeError(f"{name} is an option for arrays, not for files")
        if (align := options.pop("align")) not in (True, False, None):
            raise TypeError(f"align must be True or False, not {align!r}")
        level = options.pop("white_level")
        if level is not None and not 0 < real("white_level", level) < math.inf:
            raise ValueError(f"white_level must be above 0, not {level}")
        options["wrap"] = options["wrap"] or "none"
        tiny = [np.zeros((1, 1), np.uint8)] * count
        hdrfuse.fuse(tiny, reference=options["reference"], crop=options.pop("crop"))
        if of_light := _given(options, _OF_LIGHT):
            hdrfuse.fuse_hdr(tiny, **of_light)
        options = {name: value for name, value in options.items() if name not in _OF_LIGHT}
        hdrfuse.Fuser((1, 1), **options)  # Unlike a fusion, it gives no warning that would repeat.

    def run(
        self, paths: Sequence[Path], output: Path, progress: Progress | None = None
    ) -> list[str]:
        """Writes `output`, and returns the warnings."""
        count = count_frames(paths)
        if count < 2 and self.loading.bracket:
            given = f"only {paths[0]}" if paths else "none"
            raise ValueError(f"a bracket has two files or more, but {given} was given")
        self.check(count, output)
        check_output(output, overwrite=self.overwrite, inputs=paths)
        mark = fingerprint(paths)  # now, while any head start is still decoding
        picture, orientation = self._fuse(paths, output, progress)
        picture = _turned(picture, orientation)
        losses = save(
            output,
            picture,
            replace(self.encoding, threads=self.options.get("threads")),
            overwrite=self.overwrite,
            fingerprint=mark,
            progress=part_of(progress, _FUSED, 1),
        )
        if progress:
            progress(1.0)
        return [*self._without_effect(output), *picture.warnings, *losses]

    def _without_effect(self, output: Path) -> list[str]:
        """A warning of the options that were set, and that this output has no use for."""
        if is_radiance(output):
            neutral = (hdrfuse.fuse.__kwdefaults__ or {}) | _DEFAULTS
            given = self.options | {"quality": self.encoding.quality}
            changed = (name for name in given if name not in (*_OF_MERGING, "white_level"))
            names = [name for name in changed if given[name] != neutral.get(name)]
            reason = "radiance is merged, not fused"
        else:
            names = [] if self.options.get("hdr") else list(_given(self.options, _OF_LIGHT))
            reason = "without --hdr there is no gain map"
        return [f"{output}: {reason}, so it ignores {', '.join(names)}"] if names else []

    def _fuse(
        self, paths: Sequence[Path], output: Path, progress: Progress | None
    ) -> tuple[Picture, int]:
        """The result and the turn that it needs. The frames' memory is free once this returns."""
        options = _DEFAULTS | self.options
        chosen = {"reference": options["reference"], "threads": options.get("threads")}
        frames = load_frames(
            paths,
            self.loading,
            white_level=options.pop("white_level"),
            progress=part_of(progress, 0, _DECODED),
            **chosen,
        )
        frames, options["wrap"] = _wrapped(frames, options["wrap"])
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
        options.update(reference=reference, progress=part_of(progress, _ALIGNED, _FUSED))
        options["dtype"] = SAMPLE_TYPES[depth]
        made = self._combine(frames, output, options)
        fused, metadata = np.atleast_3d(made.pixels), frames.metadata[reference]
        height, width = frames.pixels[0].shape[:2]
        if fused.shape[:2] != (height, width):
            metadata = _cropped(metadata, Area(*alignment.common_area), width, height)
        elif _may_have_poles(metadata, options["wrap"], width, height) and not is_radiance(output):
            even_poles(fused, frames.pixels, made.gain_map)  # A merge keeps them even by itself.
        if not self.camera_tags:
            metadata = Metadata(metadata.exif.without_camera(), None, metadata.icc, metadata.place)
        notes = list(dict.fromkeys([*notes, *made.warnings]))
        return Picture(fused, metadata, tuple(notes), made.gain_map), frames.orientation

    def _combine(self, frames: Frames, output: Path, options: dict[str, Any]) -> Picture:
        """The frames as the output asks for them: fused, fused with a gain map, or merged."""
        plain = {name: one for name, one in options.items() if name not in ("hdr", *_OF_LIGHT)}
        if not (options["hdr"] or is_radiance(output)):
            return Picture((self.fuse or hdrfuse.fuse)(frames.pixels, **plain))
        from . import light  # not sooner, as a plain fusion need not wait for it

        if is_radiance(output):
            return light.merged(frames, output, _given(options, _OF_MERGING))
        return light.with_gain_map(frames, output, plain | _given(options, _OF_LIGHT))


def _given(options: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: options[name] for name in names if options.get(name) is not None}


def _turned(picture: Picture, orientation: int) -> Picture:
    """Only views: the writers make a strip at a time contiguous, where they can."""
    gain_map = None if picture.gain_map is None else upright_view(picture.gain_map, orientation)
    return replace(picture, pixels=upright_view(picture.pixels, orientation), gain_map=gain_map)


def _wrapped(frames: Frames, wrap: str | None) -> tuple[Frames, str]:
    """Which borders meet. A panorama's borders and tags are those of the upright picture."""
    packets = [metadata.xmp for metadata in frames.metadata]
    if wrap == "horizontal" or any(map(xmp.is_panorama, packets)):
        pixels = [upright(frame, frames.orientation) for frame in frames.pixels]
        frames = replace(frames, pixels=pixels, orientation=1)
    height, width = frames.pixels[0].shape[:2]
    is_circle = any(xmp.is_full_circle(packet, width, height) for packet in packets)
    return frames, wrap or ("horizontal" if is_circle else "none")


def _may_have_poles(metadata: Metadata, wrap: str, width: int, height: int) -> bool:
    return wrap == "horizontal" and (width == 2 * height or xmp.is_panorama(metadata.xmp))


def _cropped(metadata: Metadata, area: Area, width: int, height: int) -> Metadata:
    place = metadata.place
    if place:
        place = place._replace(left=place.left + area.left, top=place.top + area.top)
    return replace(metadata, place=place, crop=xmp.Crop(area.left, area.top, width, height))
