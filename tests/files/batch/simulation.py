"""Whole memory cards, made from a seed, and which of their shots are brackets.

`python -m tests.files.batch.simulation 0 1000` groups those seeds and lists the mistakes.

Left out are the cases that the files cannot settle: one view shot again by hand at other exposures,
a trial shot before a pair, fading light in a time-lapse with a fixed exposure and no EXIF, and
brackets in steps under a stop that are shot slowly and have no bias tags.
"""

import math
import random
import sys
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import IFDRational

from hdrfuse.files.batch.grouping import group
from hdrfuse.files.batch.shot import Glimpse, Shot
from hdrfuse.files.metadata.exif import CameraSettings

from ..cards import NOON, save

SIDE, MARGIN = 48, 12  # of a picture, and of the view around it
AUTO, MANUAL, BRACKETING = 0, 1, 2
ORDERS = {
    "rising": lambda rungs: rungs,
    "falling": lambda rungs: rungs[::-1],
    "alternating": lambda rungs: sorted(rungs, key=lambda rung: (abs(rung), rung)),
    "alternating, bright first": lambda rungs: sorted(rungs, key=lambda rung: (abs(rung), -rung)),
    "metered, then rising": lambda rungs: sorted(rungs, key=lambda rung: (rung != 0, rung)),
    "down, then up": lambda rungs: sorted(rungs, key=lambda rung: (rung > 0, abs(rung))),
}


@dataclass
class Frame:
    name: str
    pixels: np.ndarray
    settings: CameraSettings
    episode: str


@dataclass
class Card:
    frames: list = field(default_factory=list)
    brackets: list = field(default_factory=list)  # of names

    def write(self, folder):
        for frame in self.frames:
            save(folder / frame.name, frame.pixels, quality=90, exif=exif_block(frame.settings))


def exif_block(settings):
    def ratio(value):
        return value if value is None else IFDRational(Fraction(value).limit_denominator(100_000))

    exif, taken = Image.Exif(), settings.taken
    if taken:
        tags = {
            Tag.DateTimeOriginal: f"{taken:%Y:%m:%d %H:%M:%S}",
            Tag.SubsecTimeOriginal: f"{taken:%f}"[:2],
            Tag.ExposureTime: ratio(settings.exposure_time),
            Tag.ISOSpeedRatings: settings.iso,
            Tag.ExposureBiasValue: ratio(settings.bias),
            Tag.ExposureMode: settings.exposure_mode,
            Tag.ExposureProgram: settings.program,
        }
        exif[Tag.Model] = settings.camera
        exif[IFD.Exif] = {tag: value for tag, value in tags.items() if value is not None}
    return exif.tobytes()


def view(seed):
    """A scene's light in stops about mid-grey: a sky above, shapes, and texture of some scale."""
    rng, side = np.random.default_rng(seed), SIDE + 2 * MARGIN

    def noise(cells):
        coarse = Image.fromarray(rng.normal(size=(cells, cells)).astype(np.float32))
        return np.asarray(coarse.resize((side, side), Image.BICUBIC))

    sky = np.arange(side)[:, None] < side * rng.uniform(0, 0.6) + 3 * noise(6)[0]
    ground = noise(rng.integers(5, 12)) + rng.uniform(0.2, 0.8) * noise(rng.integers(14, 40))
    light = np.where(sky, rng.uniform(0.5, 3) + 0.2 * noise(5), rng.uniform(0.5, 1.6) * ground)
    return light - light[MARGIN:-MARGIN, MARGIN:-MARGIN].mean()


class Photographer:
    """One camera with its habits, and a person who uses it. Exposures are in stops from 1 s."""

    def __init__(self, rng, card, model):
        self.rng, self.card, self.model = rng, card, model
        self.noise = np.random.default_rng(rng.getrandbits(32))
        self.has_exif = model != "A" or rng.random() > 0.1
        self.bias_tag = rng.choice(["of each frame"] * 3 + ["always 0", None])
        self.mode_tag = rng.choice(["true"] * 2 + ["never bracketing", None, None])
        self.has_program_tag = rng.random() < 0.6
        self.tick = rng.choice([1, 1, 0.01])
        self.stamps_the_end, self.takes_dark_frames = rng.random() < 0.3, rng.random() < 0.3
        self.limits = math.log2(rng.choice([1 / 8000, 1 / 4000, 1 / 2000])), math.log2(30)
        self.pace = rng.choice([0.1, 0.2, 0.35, 0.6, 1.0])
        self.order = ORDERS[rng.choice(list(ORDERS))]
        self.contrast = rng.uniform(0.9, 1.4)
        self.now, self.number = rng.uniform(0, 60), rng.randrange(1, 9000)

    def spend_a_day(self, episodes):
        kinds = [self.bursts] * 4 + [self.walk] * 2
        kinds += [self.by_hand, self.plain_burst, self.time_lapse, self.bracketed_time_lapse]
        for episode in self.rng.choices(kinds, k=episodes):
            self.episode, self.manual = episode.__name__, False
            self.turn_to_a_new_view()
            episode()
            self.now += self.rng.choice([3, 5, 10, 30, 120, 1000])

    def turn_to_a_new_view(self, near=False):
        rng = self.rng
        self.view = view(rng.getrandbits(32))
        self.shake, self.has_mover = rng.choice([0, 0, 1, 2]), rng.random() < 0.25
        if near:
            self.metered = float(np.clip(self.metered + rng.gauss(0, 0.7), -12, 4))
        else:
            self.metered = rng.choice([rng.uniform(-10, -3)] * 4 + [rng.uniform(-12, -10), 3.5])

    def shoot(self, exposure, bias=0.0, bracketing=False):
        exposure = float(np.clip(round(3 * exposure) / 3, *self.limits))
        duration = 2**exposure
        stamp = (self.now + duration * self.stamps_the_end) // self.tick * self.tick
        self.now += duration * (1 + (self.takes_dark_frames and duration >= 1))
        mode = BRACKETING if bracketing and self.mode_tag == "true" else int(self.manual)
        settings = dict.fromkeys(CameraSettings.__dataclass_fields__) | {"camera": ""}
        if self.has_exif:
            settings.update(
                exposure_time=nominal(duration),
                iso=100,
                bias={"of each frame": round(bias, 1), "always 0": 0.0}.get(self.bias_tag),
                taken=NOON + timedelta(seconds=stamp),
                camera=self.model,
                exposure_mode=mode if self.mode_tag else None,
                program=(1 if self.manual else 3) if self.has_program_tag else None,
            )
        self.number += 1
        name = f"{self.model}{self.number:04}.jpg"
        pixels = self.picture(exposure - self.metered)
        self.card.frames.append(Frame(name, pixels, CameraSettings(**settings), self.episode))
        return name

    def picture(self, stops):
        top, left = (MARGIN + self.rng.randint(-self.shake, self.shake) for _ in "yx")
        light = self.view[top : top + SIDE, left : left + SIDE] + stops
        if self.has_mover:
            left = self.rng.randrange(SIDE - 8)
            light[22:44, left : left + 8] = stops - 1
        linear = 0.18 * 2 ** (self.contrast * light) + 0.0005  # with a little flare
        levels = 255 * linear ** (1 / 2.2) + self.noise.normal(0, 0.7, light.shape)
        return levels.clip(0, 255).round().astype(np.uint8)

    def pattern(self):
        """Biases that the shutter can mostly follow, and that leave something to see."""
        while True:
            count = self.rng.choice([2, 3, 3, 3, 3, 5, 5, 7, 9])
            step = self.rng.choice([1 / 3, 2 / 3, 1, 1, 2, 2, 3])
            rungs = [step * (index - (count - 1) / 2) for index in range(count)]
            if (2 if count == 2 or not self.has_exif else 0.6) <= rungs[-1] - rungs[0] <= 8:
                return self.order(rungs)

    def bracket(self, biases, pauses, bracketing=True):
        metered = round(3 * (self.metered + self.rng.gauss(0, 0.15))) / 3
        # Nobody brackets where the shutter can follow no more than half of the frames.
        middle = sorted(biases)[(len(biases) - 1) // 2], sorted(biases)[len(biases) // 2]
        metered = float(np.clip(metered, self.limits[0] - middle[0], self.limits[1] - middle[1]))
        if max(biases) < 1:
            metered = float(np.clip(metered, self.limits[0] + 1, self.limits[1] - 1))
        names = []
        for bias in biases:
            tagged = bias if bracketing or not self.manual else 0
            names.append(self.shoot(metered + bias, tagged, bracketing))
            self.now += pauses()
        self.card.brackets.append(names)

    def bursts(self):
        """Brackets by the camera, of one view or of several, perhaps after a trial shot."""
        rng, biases = self.rng, self.pattern()
        self.manual = rng.random() < 0.3
        is_wide = min(np.diff(sorted(biases))) > 0.9 or self.bias_tag == "of each frame"
        pace = 3 if is_wide and rng.random() < 0.2 else self.pace  # 3: a press for each frame
        if self.has_exif and pace < 1 and len(biases) > 2 and rng.random() < 0.2:
            self.shoot(self.metered)
            self.now += rng.uniform(4, 15)
        for _ in range(rng.choice([1, 1, 2, 3, 6])):
            self.bracket(biases, lambda: pace * rng.uniform(0.9, 1.1))
            self.now += rng.choice([2, 3, 8, 40])
            if rng.random() < 0.7:
                self.turn_to_a_new_view(near=True)

    def bracketed_time_lapse(self):
        biases, fading = self.pattern(), self.rng.uniform(-0.4, 0.4)
        wait = self.rng.choice([0, 1, 5, 30])
        for _ in range(self.rng.randint(2, 5)):
            self.bracket(biases, lambda: self.pace)
            self.now += wait
            self.metered = float(np.clip(self.metered + fading, -12, 4))

    def by_hand(self):
        """The shutter or the compensation is dialled for each frame, and not always evenly."""
        rng = self.rng
        self.manual, self.metered = rng.random() < 0.7, rng.uniform(-7, 0)
        count, step = rng.choice([3, 3, 4, 5, 6]), rng.choice([1, 1.5, 2])
        rungs = [step * (index - count // 2) for index in range(count)]
        rungs[-1] += rng.choice([0, 0, 1 / 3, 1])
        self.manual |= self.bias_tag != "of each frame"
        pace = rng.choice([4, 10, 30])
        order = ORDERS[rng.choice(list(ORDERS))]
        self.bracket(order(rungs), lambda: pace * rng.uniform(0.5, 2), bracketing=False)

    def walk(self):
        """Single shots on automatic exposure, some of them taken twice or with compensation."""
        rng, pace, bias = self.rng, self.rng.choice([2, 4, 8, 30]), 0
        for _ in range(rng.randint(1, 8)):
            for _ in range(rng.choice([1, 1, 1, 2])):
                self.shoot(self.metered + bias + rng.gauss(0, 0.1), bias)
                self.now += pace * rng.uniform(0.7, 1.5)
            self.turn_to_a_new_view(near=True)
            bias = rng.choice([bias] * 4 + [0, -2 / 3, 1])

    def plain_burst(self):
        """The light and the metering both wander."""
        for _ in range(self.rng.randint(2, 8)):
            self.shoot(self.metered + self.rng.gauss(0, 0.06))
            self.now += self.pace
            self.metered += self.rng.gauss(0, 0.25)

    def time_lapse(self):
        """A sunset or a dawn, followed by the meter, or with an exposure that stays."""
        rng = self.rng
        self.manual = self.has_exif and rng.random() < 0.3
        self.metered = start = rng.uniform(-8, -3)
        fading, wait = rng.choice([-1 / 3, 0, 0.1, 1 / 3, 0.5]), rng.choice([1, 2, 10, 60])
        for _ in range(rng.randint(4, 12)):
            self.shoot(start if self.manual else self.metered + rng.gauss(0, 0.05))
            self.now += wait
            self.metered += fading


def nominal(duration):
    """As cameras round it: 1/125 for 1/128."""
    return 1 / float(f"{1 / duration:.2g}") if duration < 0.3 else float(f"{duration:.2g}")


def make_card(seed):
    rng, card = random.Random(seed), Card()
    for model in "AB"[: rng.choice([1, 1, 1, 2])]:
        Photographer(rng, card, model).spend_a_day(rng.randint(2, 4))
    return card


def grouped(card):
    """The brackets that are found from the card's tags and pictures, without files in between."""
    glimpses = {one.name: Glimpse(one.pixels[..., None] / np.float32(255)) for one in card.frames}
    shots = [Shot.of(Path(one.name), one.settings, SIDE, SIDE) for one in card.frames]
    groups = group(shots, lambda paths: [glimpses[path.name] for path in paths])
    return sorted([path.name for path in paths] for paths in groups.brackets)


def mistakes(seeds):
    """For each card that is not grouped exactly, the brackets that were missed or made up."""
    wrong = {}
    for seed in seeds:
        card = make_card(seed)
        if differences := {*map(tuple, grouped(card))} ^ {*map(tuple, card.brackets)}:
            wrong[seed] = sorted(differences)
    return wrong


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:]))
    failed = mistakes(seeds)
    print(*failed.items(), f"{len(seeds) - len(failed)} of {len(seeds)} are exact", sep="\n")
    sys.exit(len(failed) > len(seeds) / 100)
