"""A camera on a USB cable, through libgphoto2."""

import os
import signal
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from ..exposure.capture import METERED_LEVEL, CameraError, Shot, mean_level
from ..exposure.response import CameraResponse
from ..exposure.selection import Limits
from ..exposure.speeds import THIRD_STOPS, are_same, by_seconds, nearest, parse_speed
from ..exposure.sweep import positive
from ..files.formats import FORMAT_OF_SUFFIX
from ..files.pixels import upright
from ..files.reading import decode, read_header

# Each maker's driver has its own names for the settings.
_SPEED = ("shutterspeed2", "shutterspeed")  # Nikon's second rounds to 0.1 ms.
_MODE = ("expprogram", "autoexposuremode", "expmode")
_FORMAT = ("imageformat", "imagequality")

_PATIENCE = 6.0  # seconds; some cameras step through every speed on the way to a new one
_QUIET_MS = 50  # with no event for this long, the camera has no more to tell
_USUAL_SPEED = 1 / 60
_READABLE_LEVELS = (20, 230)  # the mean of a frame that selection can work from
_MAX_METERING_SHOTS = 4


class GPhoto2Camera:
    """A `Camera` for the first one that libgphoto2 finds. Use it in a `with` block, or `close` it.

    Its dial must be on manual. Only the shutter speed is changed, and closing puts that back. Each
    file is downloaded to `folder`, or else to a temporary one, and none is deleted from the camera.
    `files` are those of the last shot, starting with the one that it was read from.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._gp = _library()
        self._refusals = (self._gp.GP_ERROR_BAD_PARAMETERS, self._gp.GP_ERROR_NOT_SUPPORTED)
        self.files: list[Path] = []
        self._asked: str | None = None  # the last speed
        self._orientation: int | None = None
        self._downloads: dict[tuple[str, str], Path] = {}  # the last shot's, by place on the camera
        with ExitStack() as undo, self._explaining():
            self.folder = Path(folder or undo.enter_context(tempfile.TemporaryDirectory()))
            self._device = self._gp.Camera()
            self._device.init()
            undo.callback(self._device.exit)
            speed = self._speed_setting()
            self._speed_name, original = speed.get_name(), str(speed.get_value())
            has_list = speed.get_type() in (self._gp.GP_WIDGET_RADIO, self._gp.GP_WIDGET_MENU)
            listed = speed.get_choices() if has_list and speed.count_choices() else ()
            self._spellings = by_seconds(listed) or by_seconds(THIRD_STOPS)
            self.speeds = list(self._spellings)
            self.limits: Limits = (self.speeds[0], self.speeds[-1])
            self._metering_speed = nearest(self.speeds, parse_speed(original) or _USUAL_SPEED)
            kind = self._setting(_FORMAT)
            self._files_a_shot = 2 if kind is not None and "+" in str(kind.get_value()) else 1
            undo.callback(self._collect_files)
            undo.callback(self._restore_speed, original)
            self._undo = undo.pop_all()

    def __enter__(self) -> "GPhoto2Camera":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            self.close()
        except CameraError as second:
            if error is None:
                raise
            warnings.warn(f"on closing, {second}", RuntimeWarning, stacklevel=2)

    def close(self) -> None:
        """Puts the shutter speed back, fetches any file that is still due, and lets go."""
        with _uninterrupted(), self._explaining():
            self._undo.close()

    def meter(self) -> Shot:
        """Shoots at the speed that suited the last metering, or at first the camera's own.

        On manual nothing corrects that speed, so a frame that is nearly black or white is retaken.
        """
        to_exposure = CameraResponse.srgb().to_exposure
        self._orientation = None
        earlier_level = None
        for _ in range(_MAX_METERING_SHOTS):
            used = self._metering_speed
            shot = self.capture(used)
            level = mean_level(shot.image)
            is_readable = _READABLE_LEVELS[0] <= level <= _READABLE_LEVELS[1]
            # White hides how much light there is, so take a long step.
            step = (
                1 / 32 if level > 250 else to_exposure(METERED_LEVEL) / to_exposure(max(level, 3))
            )
            # A lens cap or a dark room must not lead to minutes of metering.
            self._metering_speed = nearest(self.speeds, min(used * float(step), max(used, 1)))
            is_stuck = self._metering_speed == used or (level == earlier_level and level < 250)
            if is_readable or is_stuck or not are_same(shot.exposure_time, used):
                break
            earlier_level = level
        return shot

    def capture(self, exposure_time: float) -> Shot:
        """Fires once at the nearest speed, and reports the time in the picture's EXIF."""
        speed = nearest(self.speeds, positive(exposure_time, "exposure_time"))
        with self._explaining():
            in_force = parse_speed(self._set_speed(self._spellings[speed]))
            with _uninterrupted():  # A shot that is only in the camera's RAM would be lost.
                place = self._device.capture(self._gp.GP_CAPTURE_IMAGE)
                self._downloads = {}
                self._download(place)
                self._collect_files(self._files_a_shot)
        return self._read(in_force or speed)

    def _read(self, speed: float) -> Shot:
        self.files = sorted(
            self._downloads.values(), key=lambda path: FORMAT_OF_SUFFIX.get(path.suffix) == "raw"
        )
        header = read_header(self.files[0])
        picture = decode(header)
        # A camera that points up or down guesses anew at each shot.
        self._orientation = self._orientation or header.orientation
        return Shot(upright(picture.pixels, self._orientation), picture.shot.exposure_time or speed)

    def _setting(self, names: tuple[str, ...]) -> Any:  # noqa: ANN401
        """The first of these that the camera has, or None."""
        for name in names:
            try:
                return self._device.get_single_config(name)
            except self._gp.GPhoto2Error as error:
                if error.code not in self._refusals:
                    raise
        return None

    def _speed_setting(self) -> Any:  # noqa: ANN401
        mode, speed = self._setting(_MODE), self._setting(_SPEED)
        if mode is not None and str(mode.get_value()).lower() not in ("m", "manual"):
            raise CameraError(f"the camera's dial is on {mode.get_value()}; turn it to manual (M)")
        if speed is None or speed.get_readonly():
            raise CameraError(
                "the camera does not let its shutter speed be set; turn its dial to manual (M)"
            )
        return speed

    def _set_speed(self, spelling: str) -> str:
        """The speed that the camera shows once it has changed, refused or taken too long."""
        deadline = time.monotonic() + _PATIENCE
        is_sent = False
        while True:
            setting = self._device.get_single_config(self._speed_name)
            shown = str(setting.get_value())
            # While another speed is on its way, the one shown will not last.
            is_set = _is_speed(shown, spelling) and self._asked in (None, spelling)
            if is_set or time.monotonic() > deadline:
                return shown
            if not is_sent:
                self._asked = spelling
                setting.set_value(spelling)
                try:
                    self._device.set_single_config(self._speed_name, setting)
                    is_sent = True
                except self._gp.GPhoto2Error as error:
                    if error.code in self._refusals:
                        return shown
                    if error.code != self._gp.GP_ERROR_CAMERA_BUSY:
                        raise
            self._collect_files()  # Some drivers learn of a change only through events.

    def _restore_speed(self, spelling: str) -> None:
        if not _is_speed(self._set_speed(spelling), spelling):
            raise CameraError(f"the camera's shutter speed could not be put back to {spelling}")

    def _collect_files(self, expected: int = 0) -> None:
        """Downloads what the camera announces, until the shot has its files and all is quiet."""
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            kind, place = self._device.wait_for_event(_QUIET_MS)
            if kind == self._gp.GP_EVENT_FILE_ADDED:
                self._download(place)
            elif kind == self._gp.GP_EVENT_TIMEOUT and len(self._downloads) >= expected:
                return

    def _download(self, place: Any) -> None:  # noqa: ANN401
        """Files in the camera's RAM all have one name, so each gets a number."""
        if (place.folder, place.name) in self._downloads:
            return
        file = self._device.file_get(place.folder, place.name, self._gp.GP_FILE_TYPE_NORMAL)
        name = Path(place.name)
        paths = (self.folder / f"{name.stem}-{n}{name.suffix.lower()}" for n in count(1))
        path = next(path for path in paths if not os.path.lexists(path))
        self.folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file.get_data_and_size())
        self._downloads[place.folder, place.name] = path

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        gp = self._gp
        try:
            yield
        except gp.GPhoto2Error as error:
            if error.code in (gp.GP_ERROR_MODEL_NOT_FOUND, gp.GP_ERROR_IO_USB_FIND):
                advice = "no camera was found; connect it by USB and switch it on"
            elif error.code in (gp.GP_ERROR_IO_USB_CLAIM, gp.GP_ERROR_IO_LOCK):
                advice = "the camera is busy; close or unmount whatever else is using it"
            elif error.code == gp.GP_ERROR_CAMERA_BUSY:
                advice = "the camera is busy; leave its menus and let it finish writing"
            else:
                advice = f"the camera failed ({error}); check its cable, battery, card and focus"
            raise CameraError(advice) from error


def _library() -> Any:  # noqa: ANN401
    try:
        import gphoto2
    except ImportError as error:
        raise ImportError(
            'to use a tethered camera, run: pip install "hdrfuse[gphoto2]"'
        ) from error
    return gphoto2


def _is_speed(shown: str, spelling: str) -> bool:
    return shown == spelling or (parse_speed(shown) or shown) == parse_speed(spelling)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds back Ctrl-C and a kill until the block ends."""
    held: list[int] = []
    try:
        with ExitStack() as handlers:
            if threading.current_thread() is threading.main_thread():
                for number in filter(signal.getsignal, (signal.SIGINT, signal.SIGTERM)):
                    previous = signal.signal(number, lambda caught, _: held.append(caught))
                    handlers.callback(signal.signal, number, previous)
            yield
    finally:
        if held:
            signal.raise_signal(held[0])
