"""What MEF-SSIM cannot see: subjects left too dark or too bright, and false colour."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._pictures import Floats, Picture, as_frames_and_result, grey_levels, levels

_STRIP_ROWS = 32
_REC_601 = (0.299, 0.587, 0.114)

_SRGB_TO_XYZ = np.array(
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
)


def lost_share(frames: Iterable[ArrayLike], fused: ArrayLike) -> float:
    """How much of what the frames show well `fused` leaves dark or washed out: 0 to 1.

    Luminance is taken in 0..255 and blurred over 5x5 pixels. Of the pixels that some frame has in
    80..190, this is the share that `fused` has under 48 or over 224, or 0 if there are none.
    Pictures are as for `mef_ssim`, of any size.

    >>> dark, good = np.full((2, 8, 8), [[[20]], [[120]]], np.uint8)
    >>> lost_share([dark, good], dark), lost_share([dark, good], good)
    (1.0, 0.0)
    """
    pictures = as_frames_and_result(frames, fused, smallest_side=1)
    shown_count = lost_count = 0
    for sources, result in _blurred_strips(*pictures, 5, lambda p: grey_levels(p, _REC_601)):
        shown = ((sources >= 80) & (sources <= 190)).any(axis=0)
        shown_count += int(shown.sum())
        lost_count += int((shown & ((result < 48) | (result > 224))).sum())
    return lost_count / max(shown_count, 1)


def colour_error(frames: Iterable[ArrayLike], fused: ArrayLike) -> float:
    """How far the colours of `fused` are from the camera's own at that lightness, in a*b* units.

    Pictures are taken as sRGB and blurred over 3x3 pixels in L*a*b*. The camera's colour is
    interpolated between the two frames whose L* lie either side of the result's. This is the mean
    distance from it, where its chroma is over 12 and L* is in 15..70, or 0 if that is nowhere.
    Pictures are as for `mef_ssim`, of any size.

    >>> dark, bright = np.full((2, 8, 8, 3), [[[[80, 30, 20]]], [[[200, 90, 60]]]], np.uint8)
    >>> round(colour_error([dark, bright], np.full((8, 8), 90, np.uint8)))
    45
    """
    pictures = as_frames_and_result(frames, fused, smallest_side=1)
    total, count = 0.0, 0
    for sources, result in _blurred_strips(*pictures, 3, _lab):
        lightness = result[..., 0]
        rises = sources[..., 0] - lightness
        darker = _nearest(sources, np.where(rises <= 0, -rises, np.inf))
        lighter = _nearest(sources, np.where(rises >= 0, rises, np.inf))
        part = (lightness - darker[..., 0]) / np.maximum(lighter[..., 0] - darker[..., 0], 1e-9)
        expected = (darker + part[..., None] * (lighter - darker))[..., 1:]

        counted = (rises.min(axis=0) <= 0) & (rises.max(axis=0) >= 0)
        counted &= (np.linalg.norm(expected, axis=-1) > 12) & (lightness >= 15) & (lightness <= 70)
        total += float(np.linalg.norm((result[..., 1:] - expected)[counted], axis=-1).sum())
        count += int(counted.sum())
    return total / max(count, 1)


def _nearest(sources: Floats, distances: Floats) -> Floats:
    nearest: Floats = np.take_along_axis(sources, distances.argmin(axis=0)[None, ..., None], 0)[0]
    return nearest


def _lab(picture: Picture) -> Floats:
    encoded = np.broadcast_to(levels(picture) / 255, (*picture.shape[:2], 3))
    linear = np.where(encoded > 0.04045, ((encoded + 0.055) / 1.055) ** 2.4, encoded / 12.92)
    xyz = linear @ _SRGB_TO_XYZ.T / _SRGB_TO_XYZ.sum(axis=1)
    roots = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * 841 / 108 + 4 / 29)
    x, y, z = np.moveaxis(roots, -1, 0)
    return np.dstack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def _blurred_strips(
    sources: list[Picture], result: Picture, side: int, convert: Callable[[Picture], Floats]
) -> Iterator[tuple[Floats, Floats]]:
    """The frames and the result, converted and then box-blurred, a few rows at a time."""
    height, width = result.shape[:2]
    columns = (np.arange(width + side - 1) - side // 2).clip(0, width - 1)
    for top in range(0, height, _STRIP_ROWS):
        count = min(_STRIP_ROWS, height - top)
        rows = (np.arange(count + side - 1) + top - side // 2).clip(0, height - 1)
        strips = np.stack([convert(picture[rows][:, columns]) for picture in (*sources, result)])
        down = np.add.reduce([strips[:, y : y + count] for y in range(side)])
        blurred = np.add.reduce([down[:, :, x : x + width] for x in range(side)]) / side**2
        yield blurred[:-1], blurred[-1]
