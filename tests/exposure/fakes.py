"""Stand-ins for the camera libraries, with the habits that are told of real cameras."""

import io
from collections import deque
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import IFDRational

from .simulation import photograph, wide_scene

SCENE = 100 * wide_scene(10, shape=(48, 64))  # mid-grey in 1/100 s


def jpeg(pixels, seconds=None):
    exif, file = Image.Exif(), io.BytesIO()
    if seconds:
        exif.get_ifd(IFD.Exif)[Base.ExposureTime] = IFDRational(round(seconds * 1e6), 10**6)
    Image.fromarray(pixels).save(file, "JPEG", quality=95, exif=exif)
    return file.getvalue()


class Picamera2:
    """A change takes the buffer count and `extra_lag` frames, unless it is made while stopped."""

    extra_lag = 4

    def __init__(self):
        self.camera_controls = {
            "ExposureTime": (60, 2_000_000, 20_000),
            "AnalogueGain": (1.0, 8.0, 1.0),
            "FrameDurationLimits": (33_333, 2_000_100, None),
        }
        self.controls = {"FrameDurationLimits": (33_333, 33_333)}
        self.scene, self.frames, self.is_started, self.is_open = SCENE, [], False, True
        self._automatic = 1000.0  # microseconds times gain, which creeps to the right value

    def create_still_configuration(self, main, buffer_count=1):
        return {"main": main, "buffer_count": buffer_count}

    def configure(self, config):
        self._config = config

    def start(self):
        self.is_started = True
        self._queue = deque([self.controls] * (self._config["buffer_count"] + self.extra_lag))

    def stop(self):
        self.is_started = False

    def close(self):
        self.is_open = False

    def set_controls(self, controls):
        self.controls = self.controls | controls
        if controls.get("AwbEnable"):
            self.controls.pop("ColourGains")

    @contextmanager
    def captured_request(self):
        assert self.is_started and self.is_open
        self._queue.append(self.controls)
        controls = self._queue.popleft()
        if controls.get("ExposureTime"):
            time = min(controls["ExposureTime"], controls["FrameDurationLimits"][1])
            gains = (controls["AnalogueGain"], 1.0)
        else:
            self._automatic *= (0.18e6 / np.median(self.scene) / self._automatic) ** 0.5
            time, gains = round(self._automatic / 2.5), (2.0, 1.25)
        metadata = dict(zip(("AnalogueGain", "DigitalGain"), gains, strict=True))
        drifting = (1.5 + len(self.frames) / 100, 2.0)
        metadata.update(ExposureTime=time, ColourGains=controls.get("ColourGains", drifting))
        self.frames.append(metadata)
        pixels = photograph(self.scene, time / 1e6 * gains[0] * gains[1])
        order = {"BGR888": 1, "RGB888": -1}[self._config["main"]["format"]]
        yield SimpleNamespace(
            get_metadata=lambda: metadata, make_array=lambda _: pixels[..., ::order]
        )


class Setting:
    def __init__(self, gp, name, value, choices):
        self.value = value
        self.get_name, self.get_value = lambda: name, lambda: self.value
        self.get_choices, self.count_choices = lambda: iter(choices), lambda: len(choices)
        self.get_type = lambda: gp.GP_WIDGET_RADIO if choices else gp.GP_WIDGET_TEXT
        self.get_readonly = lambda: False

    def set_value(self, value):
        self.value = value


class Tethered:
    """For gphoto2.Camera. It shoots to RAM, and takes `slowness` events to change its speed."""

    def __init__(self, gp):
        self.speeds = {f"1/{2**n}": 2.0**-n for n in range(1, 13)} | {"10/10": 1, "2": 2}
        self.choices = ["Bulb", *self.speeds]
        self.settings = {"shutterspeed": "1/128", "expprogram": "M", "imagequality": "JPEG Fine"}
        self.scene, self.fired, self.slowness, self.is_open = SCENE, [], 0, False
        self.before_download = lambda: None
        self._gp, self._events, self._changes = gp, deque(), deque()

    def init(self):
        self.is_open = True

    def exit(self):
        self.is_open = False

    def get_single_config(self, name):
        if name not in self.settings:
            raise self._gp.GPhoto2Error(self._gp.GP_ERROR_BAD_PARAMETERS)
        choices = self.choices if name == "shutterspeed" else []
        return Setting(self._gp, name, self.settings[name], choices)

    def set_single_config(self, name, setting):
        self._changes = deque([{}] * self.slowness + [{name: setting.value}])
        self.settings |= self._changes.popleft()

    def capture(self, _):
        self.fired.append(self.speeds[self.settings["shutterspeed"]])
        names = ["capt0000.jpg"]
        if "+" in self.settings["imagequality"]:
            names.insert(0, "capt0000.nef")
        first, *later = (SimpleNamespace(folder="/", name=name) for name in names)
        for place in later:
            self._events += [
                (self._gp.GP_EVENT_TIMEOUT, None),
                (self._gp.GP_EVENT_FILE_ADDED, place),
            ]
        return first

    def wait_for_event(self, _):
        if self._changes:
            self.settings |= self._changes.popleft()
        return self._events.popleft() if self._events else (self._gp.GP_EVENT_TIMEOUT, None)

    def file_get(self, folder, name, kind):
        self.before_download()
        seconds = self.fired[-1]
        data = jpeg(photograph(self.scene, seconds), seconds) if name.endswith("jpg") else b"raw"
        return SimpleNamespace(get_data_and_size=lambda: memoryview(data))
