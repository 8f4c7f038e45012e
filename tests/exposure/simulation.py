"""Cameras and scenes with known answers. The curves are formulas, independent of CameraResponse."""

import itertools

import numpy as np

from hdrfuse.exposure import CameraResponse, select_exposures


def srgb(light):
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def s_curve(light):
    encoded = light ** (1 / 2.2)
    return encoded**2 * (3 - 2 * encoded)


def film(light):
    """A long shoulder: the last 15 levels span more than a stop."""
    return light**1.2 / (light**1.2 + 0.12**1.2) * (1 + 0.12**1.2)


CURVES = {"gamma": lambda light: light ** (1 / 2.2), "srgb": srgb, "s_curve": s_curve, "film": film}
_LIGHT = np.linspace(0, 1, 4097) ** 4


def response_of(curve):
    return CameraResponse.from_tone_curve(np.c_[_LIGHT, curve(_LIGHT).clip(0, 1)])


def photograph(scene, seconds, curve=srgb, noise=0.0):
    """An 8-bit frame in which a light of 1 is white. `noise` is in levels."""
    levels = 255 * curve((scene * seconds).clip(0, 1))
    levels += np.random.default_rng(round(seconds * 1e6)).normal(0, noise, levels.shape)
    return np.rint(levels).clip(0, 255).astype(np.uint8)


def wide_scene(stops=12, seed=0, shape=(180, 240)):
    """Tinted light that rises from left to right, with grain; its middle is at 0.18."""
    random = np.random.default_rng(seed)
    ramp = np.linspace(-stops / 2, stops / 2, shape[1])[:, None]
    grey = 0.18 * 2 ** (ramp + random.normal(0, 0.2, (*shape, 1)))
    return grey * random.uniform(0.85, 1.15, (*shape, 3))


def curve_error(response, curve):
    """The worst error in EV over levels 16..240."""
    truth = np.log(np.interp(np.arange(16, 241) / 255, curve(_LIGHT), _LIGHT))
    return np.abs(response.log_exposure[16:241] - truth + truth[128 - 16]).max() / np.log(2)


def luminance(frame):
    return frame @ np.array([0.299, 0.587, 0.114])


def worst_miss(curve, response):
    """How far from 128 an unclipped cluster's mean lands in its frame, over several scenes."""
    misses = []
    for stops, metered in itertools.product((2, 4, 6, 9), (0.25, 0.5, 1, 2)):
        scene = wide_scene(stops, shape=(60, 240))
        metering = photograph(scene, metered, curve, noise=1)
        chosen = select_exposures(metering, metered, response=response)
        clipped = (metering.max(axis=2) == 255) | (metering.min(axis=2) == 0)
        for label, time in enumerate((chosen.over, chosen.normal, chosen.under)):
            cluster = chosen.labels == label
            if clipped[cluster].mean() < 0.02:
                misses.append(abs(luminance(photograph(scene, time, curve))[cluster].mean() - 128))
    assert len(misses) > 30
    return max(misses)
