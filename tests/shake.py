"""Known camera motions, to put into frames and to find again."""

import cv2
import numpy as np

STILL = np.eye(3)


def motion(shape, shift=(0, 0), degrees=0, scale=1, turning=False):
    """A homography about the centre. A turning camera's shift brings perspective with it."""
    height, width = shape[:2]
    cos, sin = scale * np.cos(np.radians(degrees)), scale * np.sin(np.radians(degrees))
    focal_length = 0.7 * np.hypot(height, width)
    tilt = -np.array(shift) / focal_length**2 * turning
    centre = np.array([[1, 0, width / 2], [0, 1, height / 2], [0, 0, 1]])
    centred = np.array([[cos, -sin, shift[0]], [sin, cos, shift[1]], [*tilt, 1]])
    return centre @ centred @ np.linalg.inv(centre)


def random_motion(rng, shape, turning=False):
    """Shifts up to 3% of the diagonal, rolls up to 2 degrees and scales up to 1%."""
    angle, length = rng.uniform(0, 2 * np.pi), rng.uniform(0, 0.03) * np.hypot(*shape[:2])
    shift = length * np.cos(angle), length * np.sin(angle)
    return motion(shape, shift, rng.uniform(-2, 2), rng.uniform(0.99, 1.01), turning)


def moved(frame, transform):
    return cv2.warpPerspective(
        frame, transform, frame.shape[1::-1], flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
    )


def corners(shape, transform=STILL):
    right, bottom = shape[1] - 1, shape[0] - 1
    points = np.array([[0, 0, 1], [right, 0, 1], [right, bottom, 1], [0, bottom, 1]]) @ transform.T
    return points[:, :2] / points[:, 2:]


def corner_error(shape, found, true):
    """The distance in pixels at the worst corner."""
    return np.linalg.norm(corners(shape, found) - corners(shape, true), axis=1).max()


def landscape(height, width, seed=0):
    """Radiance with detail at every scale and no repeats, over about six stops."""
    rng = np.random.default_rng(seed)
    stops = np.zeros((height, width), np.float32)
    for size in (2, 4, 8, 16, 32, 64, 128):
        noise = rng.standard_normal((height // size + 2, width // size + 2), np.float32)
        stops += 0.5 * cv2.resize(noise, (width, height), interpolation=cv2.INTER_CUBIC)
    return 2 ** (stops - 2.5)[..., None] * np.float32([1.1, 1, 0.8])


def pairs_two_stops_apart(frames, times):
    """Indices of darker and brighter frames, leaving out the nearly black and the nearly white."""
    stops = np.log2(times)
    for dark, frame in enumerate(frames):
        bright = int(np.abs(stops - stops[dark] - 2).argmin())
        usable = frame[::4, ::4].mean() > 5 and frames[bright][::4, ::4].mean() < 245
        if usable and abs(stops[bright] - stops[dark] - 2) < 0.5:
            yield dark, bright


def tripod_drift(reference, frame):
    """How a tripod's frame moved, by OpenCV's ECC on local contrast: a second opinion."""

    def contrast(picture):
        tones = np.log(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.float32) + 8)
        detail = cv2.GaussianBlur(tones, (0, 0), 1) - cv2.GaussianBlur(tones, (0, 0), 4)
        return detail / np.sqrt(cv2.GaussianBlur(detail**2, (0, 0), 6) + 1e-3)

    start, stop = (
        np.eye(2, 3, dtype=np.float32),
        (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 100, 1e-6),
    )
    _, found = cv2.findTransformECC(
        contrast(reference), contrast(frame), start, cv2.MOTION_AFFINE, stop
    )
    return np.vstack([found, [0, 0, 1]])
