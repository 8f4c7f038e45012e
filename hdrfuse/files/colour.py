"""Conversion between ICC profiles. A picture without one is taken to be sRGB."""

import numpy as np

from .picture import Pixels
from .pixels import depth_of, has_colour, white_of, with_depth


def is_rgb_profile(profile: bytes) -> bool:
    return profile[16:20] == b"RGB "


def convert(pixels: Pixels, source: bytes | None, target: bytes | None, *, colour: bool) -> Pixels:
    """The same colours under another profile, as RGB or as grey. Alpha is kept."""
    count = 3 if has_colour(pixels) else 1
    if count == 1 and source and is_rgb_profile(source):
        source = None
    spaces = ("rgb" if count == 3 else "gray", "rgb" if colour else "gray")
    converted = _transform(pixels[..., :count], (source, target), spaces)
    return np.dstack([converted, pixels[..., count:]])


def in_srgb(pixels: Pixels, profile: bytes | None) -> tuple[Pixels, list[str]]:
    """For a format that cannot hold the profile. Warns unless that was sRGB's anyway."""
    if profile is None:
        return pixels, []
    try:
        converted = convert(pixels, profile, None, colour=True)
    except (RuntimeError, ValueError):
        return pixels, ["the colour profile is damaged and is left out"]
    if not has_colour(pixels):
        converted = converted[..., 2:]
    change = np.subtract(converted[::4, ::4], pixels[::4, ::4], dtype=np.float32)
    if np.abs(change).max() <= white_of(pixels.dtype) / 255:
        return pixels, []
    return converted, ["converted to sRGB, as the format cannot hold the colour profile"]


def cmyk_to_rgb(inks: Pixels, profile: bytes | None) -> Pixels:
    """sRGB from amounts of ink, through the press's profile if there is one."""
    if profile and profile[16:20] == b"CMYK":
        return _transform(inks, (profile, None), ("cmyk", "rgb"))
    white = white_of(inks.dtype)
    paper = np.subtract(white, inks, dtype=np.float32)
    return with_depth(paper[..., :3] * paper[..., 3:], depth_of(inks), white**2)


def _transform(
    pixels: Pixels, profiles: tuple[bytes | None, bytes | None], spaces: tuple[str, str]
) -> Pixels:
    import imagecodecs

    source, target = (
        profile or _default_profile(space) for profile, space in zip(profiles, spaces, strict=True)
    )
    converted = imagecodecs.cms_transform(
        np.ascontiguousarray(pixels[..., 0] if spaces[0] == "gray" else pixels),
        source,
        target,
        colorspace=spaces[0],
        outcolorspace=spaces[1],
        intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        flags=imagecodecs.CMS.FLAGS.BLACKPOINTCOMPENSATION,
    )
    return np.atleast_3d(converted)


def _default_profile(space: str) -> bytes:
    import imagecodecs

    if space == "gray":
        return bytes(imagecodecs.cms_profile("gray", gamma=2.2))
    return bytes(imagecodecs.cms_profile("srgb"))
