"""Layers: parts of one canvas, as panorama stitchers write them."""

from collections.abc import Sequence

import numpy as np

from .._images import check_size
from .picture import Area, Header, Pixels, Place
from .pixels import has_colour, with_channels


def are_layers(headers: Sequence[Header]) -> bool:
    """Scanners and editors record positions too, but the same one for every frame."""
    if any(header.orientation != 1 for header in headers):
        return False
    places = [header.metadata.place for header in headers if header.metadata.place]
    is_scattered = len(set(map(area_of, headers))) > 1
    return any(place.full_size or (is_scattered and (place.left or place.top)) for place in places)


def area_of(header: Header) -> Area:
    place = header.metadata.place or Place()
    return Area(place.left, place.top, header.width, header.height)


def union(areas: Sequence[Area]) -> Area:
    left, top = min(area.left for area in areas), min(area.top for area in areas)
    width = max(area.left + area.width for area in areas) - left
    height = max(area.top + area.height for area in areas) - top
    check_size("the layers' canvas", height, width)
    return Area(left, top, width, height)


def on_canvas(pixels: Pixels, area: Area, canvas: Area) -> Pixels:
    """The layer that fills `area`, transparent over the rest of the canvas."""
    if area == canvas:
        return pixels
    pixels = with_channels(pixels, colour=has_colour(pixels), alpha=True)
    padded = np.zeros((canvas.height, canvas.width, pixels.shape[2]), pixels.dtype)
    left, top = area.left - canvas.left, area.top - canvas.top
    padded[top : top + area.height, left : left + area.width] = pixels
    return padded
