"""A metering frame's labels, at no cost until they are wanted.

Labelling or copying a large frame takes many times longer than choosing its exposures, but a
camera may refill the buffer before the labels are read. So a small snapshot is kept. It tells
whether the frame is still there to be labelled exactly, and stands in for it if not.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .._images import Array, ChannelOrder, interleaved
from .._native import ffi
from ..stages import label

COPIED_WHOLE = 2**20  # pixels
SNAPSHOT_PIXELS = 2**16


class LazyLabels:
    def __init__(
        self, frame: Array, thresholds: tuple[int, int], channel_order: ChannelOrder
    ) -> None:
        pixels = frame.shape[0] * frame.shape[1]
        self._thresholds, self._channel_order = thresholds, channel_order
        self._step = math.ceil(math.sqrt(pixels / SNAPSHOT_PIXELS))
        self._frame = np.atleast_3d(frame.copy() if pixels <= COPIED_WHOLE else frame)
        self._snapshot = self._sample()
        self._labels: NDArray[np.uint8] | None = None

    def get(self) -> NDArray[np.uint8]:
        if self._labels is None:
            labels = self._label(self._frame)
            # Checking afterwards also catches a refill during the labelling.
            if self._sample().tobytes() != self._snapshot.tobytes():
                rows, columns = (np.arange(side) // self._step for side in labels.shape)
                labels = self._label(self._snapshot)[rows][:, columns]
            self._labels = labels
        return self._labels

    def _sample(self) -> Array:
        """The middle pixel of each block. NumPy gathers fastest a channel at a time."""
        top, left = (((side - 1) % self._step) // 2 for side in self._frame.shape[:2])
        grid = self._frame[top :: self._step, left :: self._step]
        return grid.transpose(2, 0, 1).copy().transpose(1, 2, 0)

    def _label(self, pixels: Array) -> NDArray[np.uint8]:
        clusters = ffi.new("hdrfuse_clusters *", self._thresholds)
        return label(interleaved([pixels], self._channel_order), clusters)
