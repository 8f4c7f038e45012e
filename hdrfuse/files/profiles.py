"""ICC profiles for the colour spaces that files mark in other ways. None stands for sRGB."""

import struct
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Gamut = tuple[float, ...]  # x and y of white, red, green and blue

_D65, _ILLUMINANT_C = (0.3127, 0.329), (0.31, 0.316)
_P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
_SMPTE_C = (0.63, 0.34, 0.31, 0.595, 0.155, 0.07)
SRGB: Gamut = (*_D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
ADOBE_RGB: Gamut = (*_D65, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
ADOBE_GAMMA = 563 / 256

# The codes are those of ITU-T H.273, which PNG's cICP, HEIF's nclx and JPEG XL all use.
GAMUTS: dict[int, Gamut] = {
    **dict.fromkeys((0, 1, 2), SRGB),
    4: (*_ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*_D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06),
    **dict.fromkeys((6, 7), (*_D65, *_SMPTE_C)),
    8: (*_ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),
    9: (*_D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    11: (0.314, 0.351, *_P3),
    12: (*_D65, *_P3),
    22: (*_D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077),
}
CURVES: dict[int, float | str] = {
    **dict.fromkeys((0, 1, 2, 6, 7, 11, 12, 13, 14, 15), "sRGB"),  # as browsers show video's curve
    **{4: 2.2, 5: 2.8, 8: 1.0, 16: "PQ", 17: 2.6, 18: "HLG"},
}
_NAMES = {SRGB: "sRGB", ADOBE_RGB: "Adobe RGB (compatible)", GAMUTS[9]: "BT.2020", GAMUTS[12]: "P3"}
_HDR_CURVES = {"PQ": 16, "HLG": 18}
_LEAST_LIGHT = 1e-7
_HEADER_BYTES = 128
_DATE = struct.pack(">6H", 2000, 1, 1, 0, 0, 0)  # in place of the time, so that results repeat


def from_codes(primaries: int, transfer: int) -> tuple[bytes | None, tuple[str, ...]]:
    """The profile for H.273's codes, and a warning if it falls short."""
    if primaries not in GAMUTS or transfer not in CURVES:
        return None, (
            f"its colour space (codes {primaries}, {transfer}) is unknown; taken as sRGB",
        )
    return from_description(GAMUTS[primaries], CURVES[transfer])


def from_description(
    gamut: Sequence[float], curve: float | str
) -> tuple[bytes | None, tuple[str, ...]]:
    """The profile for a curve that is a gamma or one of CURVES, and a warning if it falls short."""
    known = (one for one in (ADOBE_RGB, *GAMUTS.values()) if np.allclose(one, gamut, atol=0.002))
    gamut = next(known, tuple(gamut))
    # Writers that can give only a gamma give 2.2 for sRGB.
    if gamut == SRGB and (curve == "sRGB" if isinstance(curve, str) else abs(curve - 2.2) < 0.03):
        return None, ()
    try:
        profile = make(gamut, curve)
    except RuntimeError:
        return None, ("its colour space is impossible; taken as sRGB",)
    warning = f"is HDR ({curve}), and so is the result; viewers without HDR clip its highlights"
    return profile, (warning,) if curve in _HDR_CURVES else ()


@lru_cache
def make(gamut: Gamut = SRGB, curve: float | str = "sRGB") -> bytes:
    import imagecodecs

    white, *primaries = ([*gamut[at : at + 2], 1.0] for at in range(0, 8, 2))
    profile = imagecodecs.cms_profile(
        "rgb",
        whitepoint=white,
        primaries=[part for primary in primaries for part in primary],
        gamma=None if isinstance(curve, str) else curve,
        transferfunction=_table(curve) if isinstance(curve, str) else None,
    )
    shape = f"{curve} curve" if isinstance(curve, str) else f"gamma {curve:.3g}"
    name = f"{_NAMES.get(gamut, 'RGB')}, {shape}".encode("utf-16-be")
    tags = {b"desc": struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", len(name), 28) + name}
    code = next((code for code, one in GAMUTS.items() if code and one == gamut), None)
    if code and isinstance(curve, str) and curve in _HDR_CURVES:
        tags[b"cicp"] = struct.pack(">4s4x4B", b"cicp", code, _HDR_CURVES[curve], 0, 1)
    return _rebuilt(profile, _tags(profile) | tags)


def hdr_codes(profile: bytes | None) -> bytes | None:
    """H.273's primaries, curve, matrix and range, from a profile that gives them for HDR."""
    with suppress(struct.error, KeyError):
        codes = _tags(profile or b"")[b"cicp"][8:]
        return codes if len(codes) == 4 and codes[1] in _HDR_CURVES.values() else None
    return None


def for_grey(profile: bytes) -> bytes:
    """A grey profile with the curve of one from `make`."""
    tags = _tags(profile)
    kept = {name: tags[name] for name in (b"desc", b"cprt", b"wtpt", b"chad")}
    return _rebuilt(profile[:16] + b"GRAY" + profile[20:], kept | {b"kTRC": tags[b"gTRC"]})


def gamut_of(profile: bytes | None) -> Gamut | None:
    """None for a profile that has no primaries."""
    if profile is None:
        return SRGB
    with suppress(struct.error, KeyError, ValueError):
        own = _colorants(profile)
        for gamut in (SRGB, ADOBE_RGB, GAMUTS[12], GAMUTS[9]):
            if np.allclose(own, _colorants(make(gamut)), atol=0.002):
                return gamut
        points = np.vstack([own.sum(axis=0), own])
        if points.sum(axis=1).all():
            return tuple((points[:, :2] / points.sum(axis=1, keepdims=True)).ravel().tolist())
    return None


def white_last(gamut: Gamut) -> tuple[float, ...]:
    """The order that radiance files have."""
    return (*gamut[2:], *gamut[:2])


def white_first(points: Sequence[float]) -> Gamut:
    return (*points[6:], *points[:6])


def light_of_levels(profile: bytes | None) -> NDArray[np.float64] | None:
    """The light of each of 256 greys, rising. None for sRGB's, or if the profile cannot say."""
    if profile is None:
        return None
    levels = np.arange(256).clip(0.25) / 255  # 0 stands for what rounds to it
    if codes := hdr_codes(profile):
        return _light(str(CURVES[codes[1]]), levels)
    import imagecodecs

    is_grey = profile[16:20] == b"GRAY"
    greys = np.float32(levels[None] if is_grey else np.dstack([levels] * 3))
    with suppress(RuntimeError, ValueError):
        light = imagecodecs.cms_transform(
            greys,
            profile,
            make(SRGB, 1.0),
            colorspace="gray" if is_grey else "rgb",
            outcolorspace="rgb",
            intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        )[0, :, 1]
        # A table of 16 bits is too coarse in the shadows to stand in for the formula.
        if light[-1] > 2 * light[0] >= 0 and not np.allclose(
            light, _light("sRGB", levels), 0, 1e-3
        ):
            return np.maximum.accumulate(light.clip(_LEAST_LIGHT), dtype=np.float64)
    return None


def _colorants(profile: bytes) -> NDArray[np.float64]:
    """X, Y and Z of red, green and blue, which a profile gives as adapted to D50."""
    tags = _tags(profile)
    numbers = [struct.unpack_from(">3i", tags[name], 8) for name in (b"rXYZ", b"gXYZ", b"bXYZ")]
    return np.array(numbers, np.float64) / 2**16


def _table(curve: str) -> NDArray[np.uint16]:
    """A profile ends at white."""
    light = _light(curve, np.linspace(0, 1, 1024))
    table: NDArray[np.uint16] = np.rint(light.clip(0, 1) * 65535).astype(np.uint16)
    return table


def _light(curve: str, level: NDArray[np.floating]) -> NDArray[np.float64]:
    """1 is white, which for HDR is that of ITU-R BT.2408."""
    if curve == "PQ":
        power = level ** (32 / 2523)
        ratio = np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)
        light = ratio ** (8192 / 1305) * 10000 / 203
    elif curve == "HLG":
        upper = (np.exp((level - 0.55991073) / 0.17883277) + 0.28466892) / 12
        light = np.where(level <= 0.5, level**2 / 3, upper) ** 1.2 * 1000 / 203
    else:
        light = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    return np.asarray(light, np.float64)


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, _HEADER_BYTES)
    rows = struct.iter_unpack(">4sII", profile[_HEADER_BYTES + 4 :][: 12 * count])
    return {name: profile[start : start + size] for name, start, size in rows}


def _rebuilt(profile: bytes, tags: dict[bytes, bytes]) -> bytes:
    """The profile with these tags. Those that are equal share their bytes."""
    start = _HEADER_BYTES + 4 + 12 * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    places: dict[bytes, int] = {}
    for name, data in tags.items():
        if data not in places:
            places[data] = start + len(body)
            body += data + bytes(-len(data) % 4)
        table += struct.pack(">4sII", name, places[data], len(data))
    size = struct.pack(">I", start + len(body))
    return size + profile[4:24] + _DATE + profile[36:_HEADER_BYTES] + table + body
