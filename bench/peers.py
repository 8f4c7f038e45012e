"""The fusion tools that hdrfuse is compared with, on 8-bit RGB arrays."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

Picture = NDArray[np.uint8]


def mertens(frames: Sequence[Picture]) -> Picture:
    """OpenCV's MergeMertens, with contrast, saturation and exposure weighted alike."""
    # OpenCV weighs the channels for its contrast measure as RGB, whatever its usual order.
    fused = cv2.createMergeMertens(1, 1, 1).process(list(frames))
    return np.rint(fused.clip(0, 1) * 255).astype(np.uint8)


def has_enfuse() -> bool:
    return shutil.which("enfuse") is not None


def enfuse(frames: Sequence[Picture]) -> Picture:
    """The enfuse command with its defaults, through lossless files."""
    with tempfile.TemporaryDirectory() as folder:
        inputs = [Path(folder, f"{index}.tif") for index in range(len(frames))]
        output = Path(folder, "fused.tif")
        for frame, path in zip(frames, inputs, strict=True):
            Image.fromarray(frame).save(path)
        command = ["enfuse", "--compression=none", f"--output={output}", *inputs]
        subprocess.run(command, check=True, capture_output=True)
        with Image.open(output) as image:
            return np.asarray(image.convert("RGB"))
