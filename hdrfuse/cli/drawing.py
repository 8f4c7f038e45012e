"""The explanatory pictures that select and demo write."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..exposure import Selection
from ..files.picture import Pixels
from ..files.pixels import with_channels, with_depth

_BACKGROUND = (24, 24, 27)
_CLUSTER_COLOURS = np.array([(60, 110, 220), (90, 180, 110), (250, 200, 70)], np.uint8)
_GAP = 8
_PANEL_SIDE = 640
_HISTOGRAM_HEIGHT = 180


def side_by_side(panels: Sequence[tuple[Pixels, str]]) -> Image.Image:
    """RGB pictures of one size in a row, each with its caption."""
    height, width = panels[0][0].shape[:2]
    sheet = Image.new("RGB", (len(panels) * (width + _GAP) - _GAP, height), _BACKGROUND)
    for index, (pixels, caption) in enumerate(panels):
        left = index * (width + _GAP)
        sheet.paste(Image.fromarray(pixels), (left, 0))
        _caption(sheet, (left, height), caption, max(12, width // 34))
    return sheet


def cluster_chart(pixels: Pixels, selection: Selection) -> Pixels:
    """The picture beside its clusters, above its luminance histogram in the same colours."""
    step = math.ceil(max(pixels.shape[:2]) / (2 * _PANEL_SIDE))
    sample = with_channels(with_depth(pixels[::step, ::step], 8), colour=True, alpha=False)
    luminance = Image.fromarray(sample).convert("L")
    tinted = _CLUSTER_COLOURS[selection.labels[::step, ::step]]
    top = side_by_side([(_fitted(sample), "Metering frame"), (_fitted(tinted), "Clusters")])

    sheet = Image.new("RGB", (top.width, top.height + _HISTOGRAM_HEIGHT), _BACKGROUND)
    sheet.paste(top)
    _draw_histogram(sheet, np.array(luminance.histogram()), selection)
    return np.asarray(sheet)


def _fitted(pixels: Pixels) -> Pixels:
    """The picture at the panel's width, with bars at the sides if it is upright."""
    height, width = pixels.shape[:2]
    scale = _PANEL_SIDE / max(height, width)
    size = (max(1, round(width * scale)), max(1, round(height * scale)))
    panel = Image.new("RGB", (_PANEL_SIDE, size[1]), _BACKGROUND)
    panel.paste(Image.fromarray(pixels).resize(size), ((_PANEL_SIDE - size[0]) // 2, 0))
    return np.asarray(panel)


def _draw_histogram(sheet: Image.Image, counts: Pixels, selection: Selection) -> None:
    draw, bar = ImageDraw.Draw(sheet), sheet.width / 256
    # A square-root scale, so that a spike of clipped pixels does not flatten the rest.
    heights = np.sqrt(counts / counts.max()) * (_HISTOGRAM_HEIGHT - 40)
    for level, height in enumerate(heights):
        colour = _CLUSTER_COLOURS[np.searchsorted(selection.thresholds, level, side="right")]
        box = (level * bar, sheet.height - height, (level + 1) * bar, sheet.height)
        draw.rectangle(box, tuple(colour.tolist()))
    top, font = sheet.height - _HISTOGRAM_HEIGHT + 30, ImageFont.load_default(16)
    for mean, share in zip(selection.means, selection.shares, strict=True):
        if share:
            x = (mean + 0.5) * bar
            draw.line((x, top, x, sheet.height), "white")
            position = (min(max(x, 70), sheet.width - 70), top - 4)
            draw.text(position, f"{share:.0%}, mean {mean:.0f}", "white", font, anchor="mb")


def _caption(sheet: Image.Image, corner: tuple[int, int], text: str, size: int) -> None:
    """Writes on a dark plate near a panel's bottom left corner."""
    draw, font = ImageDraw.Draw(sheet, "RGBA"), ImageFont.load_default(size)
    x, y = corner[0] + 1.2 * size, corner[1] - 1.4 * size
    plate = (x - 0.6 * size, y - 0.8 * size, x + font.getlength(text) + 0.6 * size, y + 0.8 * size)
    draw.rounded_rectangle(plate, size // 3, (0, 0, 0, 170))
    draw.text((x, y), text, "white", font, anchor="lm")
