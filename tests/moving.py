"""Hand-held brackets whose right result is known."""

import cv2
import numpy as np

import hdrfuse
from tests import photos

HAND_HELD = {"method": "detail", "align": True, "deghost": True}


def truth_patches():
    """For each patch of moving_truth: its frames, its true light, and their step in stops."""
    for path in sorted((photos.DATA / "moving_truth").glob("*.png")):
        frames = [np.ascontiguousarray(part) for part in np.hsplit(photos.read(path), 3)]
        encoded = (photos.read(path.parent / "truth" / path.name) + 0.5) / 255
        light = (5001**encoded - 1) / 5000
        step = min((2, 3), key=lambda e: np.abs(still_frame(light, e) * 1.0 - frames[1]).mean())
        yield frames, light, step


def still_frame(light, stops):
    return np.rint(255 * np.minimum(light * 2**stops, 1) ** (1 / 2.2)).astype(np.uint8)


def still_result(frames, light, step):
    still = [still_frame(light, 0), frames[1], still_frame(light, 2 * step)]
    return hdrfuse.fuse(still, method="detail")


def clips(frame):
    return (frame.max(axis=2) >= 250).mean() > 0.01


def pooled_psnr(squared_errors, peak=255):
    return 10 * np.log10(peak**2 / np.mean(squared_errors))


def squared_error(a, b):
    return np.mean(np.square(a.astype(np.float64) - b))


def bent(frame, seed, most=6):
    """The frame through a smooth field of up to `most` pixels, with a few waves across it."""
    height, width = frame.shape[:2]
    knots = np.random.default_rng(seed).standard_normal((4, 5, 2), np.float32)
    field = cv2.resize(knots, (width, height), interpolation=cv2.INTER_CUBIC)
    field *= most / np.linalg.norm(field, axis=2).max()
    field += np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    return cv2.remap(frame, field, None, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)


def with_outer_frames_bent(frames):
    """The bracket, and its reference frame."""
    reference = hdrfuse.reference_frame(frames)
    return [f if i == reference else bent(f, i) for i, f in enumerate(frames)], reference


def border_strips(frames, shift=12, **options):
    """The border of the result when all but the reference are shifted, and with whole frames."""
    reference = hdrfuse.reference_frame(frames)
    height, width = (side - 2 * shift for side in frames[0].shape[:2])

    def view(frame, by):
        return frame[shift + by :, shift + by :][:height, :width]

    shifts = [shift * int(np.sign(i - reference)) for i in range(len(frames))]
    transforms = np.array([[[1, 0, -by], [0, 1, -by], [0, 0, 1]] for by in shifts], float)
    alignment = hdrfuse.Alignment(transforms, reference, (), (0, 0, width, height))
    options = {"method": "detail", **options}
    shifted = hdrfuse.fuse(list(map(view, frames, shifts)), align=alignment, **options)
    whole = hdrfuse.fuse([view(frame, 0) for frame in frames], **options)
    strip = np.ones((height, width), bool)
    strip[shift:-shift, shift:-shift] = False
    return shifted[strip], whole[strip]


def radiance_error(frames, light, step):
    """The mean squared error of the merged light after the mu-law."""
    response = hdrfuse.CameraResponse.gamma(2.2)
    times = 2.0 ** (step * np.arange(3))
    merged = hdrfuse.merge_radiance(frames, times, response, align=True, deghost=True, reference=1)
    both = np.minimum([merged / response.to_exposure(255), light], 1)
    return squared_error(*np.log1p(5000 * both) / np.log(5001))
