"""What counts as white in a bracket's frames."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._options import Progress
from .background import in_background
from .errors import FileError, blaming
from .formats import reader_for
from .picture import Header, Picture
from .pixels import has_colour

_ADVICE = "give --white-level"
_SENSOR_BITS = (8, 10, 12, 14)
_FAR_ABOVE_WHITE, _MOST_FAR_ABOVE = 4, 0.25  # a float sample, and a share of them
_STEP = 8  # pixels between those that are looked at first


def is_raw(header: Header) -> bool:
    return hasattr(reader_for(header.path), "unpack")


def with_one_development(
    headers: list[Header], threads: int, progress: Progress | None
) -> list[Header]:
    """Unpacks the RAW frames, and gives them one white balance and one saturation level.

    Automatic white balance drifts between frames, and the darker ones may not show the level.
    """
    headers = in_background([partial(_unpacked, header) for header in headers], threads, progress)
    balances = [header.white_balance for header in headers if header.white_balance]
    balance = tuple(np.median(balances, axis=0).tolist()) if balances else None
    level = max(header.white_level or 0 for header in headers) or None
    return [
        replace(header, white_balance=balance, white_level=level) if header.sensor else header
        for header in headers
    ]


def _unpacked(header: Header) -> Header:
    if not is_raw(header):
        return header
    from .formats import raw

    with blaming(header.path, "read"):
        return raw.unpack(header)


def settle_levels(headers: list[Header], pictures: list[Picture]) -> list[str]:
    """Clips floats in place. Refuses, or warns of, frames whose white is not their type's."""
    for header, picture in zip(headers, pictures, strict=True):
        if picture.pixels.dtype.kind == "f":
            if np.mean(picture.pixels[::_STEP, ::_STEP, 0] > _FAR_ABOVE_WHITE) > _MOST_FAR_ABOVE:
                raise FileError(f"{header.name}: has float samples far above 1; {_ADVICE}")
            picture.pixels.clip(0, 1, out=picture.pixels)
    deep = [
        (header, picture.pixels[..., : 3 if has_colour(picture.pixels) else 1])
        for header, picture in zip(headers, pictures, strict=True)
        if picture.pixels.dtype == np.uint16 and not (header.sensor or header.white_level)
    ]
    for step in (_STEP, 1):
        top = max((int(colours[::step, ::step].max()) for _, colours in deep), default=0)
        if top >= 2 ** _SENSOR_BITS[-1]:
            return []
    if top == 0:
        return []
    bits = next(bits for bits in _SENSOR_BITS if top < 2**bits)
    return [
        f"{deep[0][0].name}: no 16-bit frame has a sample above {top}, so the result is dark; "
        f"if they hold {bits} bits, {_ADVICE} {2**bits - 1}"
    ]
