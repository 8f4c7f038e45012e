"""Writing one frame of a bracket where the reference frame lies."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import hdrfuse

from ..alignment import Alignment
from ..files import write_picture
from ..files.frames import Frames
from ..files.picture import Metadata, Place
from ..files.pixels import with_channels


def write_aligned(
    path: Path, frames: Frames, index: int, alignment: Alignment, *, crop: bool, threads: int | None
) -> None:
    """As Hugin does: a layer in LZW TIFF, transparent where the frame does not reach."""
    pixels = with_channels(frames.pixels[index], colour=False, alpha=True)
    transform = alignment.transforms[index]
    if not np.array_equal(transform, np.eye(3)):  # Fusing a lone frame only moves it.
        alone = replace(alignment, transforms=transform[None], reference=0, unmatched=())
        pixels = hdrfuse.fuse([pixels], method="paper", align=alone, threads=threads)
    full_size = (pixels.shape[1], pixels.shape[0])
    left, top, width, height = alignment.common_area if crop else (0, 0, *full_size)
    source = frames.metadata[index]
    write_picture(
        path,
        pixels[top : top + height, left : left + width],
        metadata=Metadata(
            source.exif.without_camera(), icc=source.icc, place=Place(left, top, full_size)
        ),
        compression="lzw",
        overwrite=True,
    )
