"""What is known of one photograph when brackets are looked for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from ..errors import FileError
from ..metadata.exif import CameraSettings
from ..picture import Pixels
from ..pixels import upright_view
from ..plausibility import same_stops
from ..reading import decode, read_header
from ..thumbnail import OTHER_SCENE, likeness, thumbnail

_AUTO_EXPOSURE, _AUTO_BRACKET = 0, 2  # EXIF's ExposureMode
_AUTOMATIC_PROGRAMS = range(2, 9)  # EXIF's ExposureProgram: all but "not defined" and "manual"


@dataclass(frozen=True)
class Shot:
    """Each fact is None where the file does not say."""

    path: Path
    camera: str = ""
    size: tuple[int, int] = (0, 0)  # the shorter side first
    time: float | None = None  # seconds, by the camera's clock
    duration: float | None = None  # seconds
    stops: float | None = None  # from the time, ISO and aperture
    bias: float | None = None
    focal_length: float | None = None
    bracketing: bool | None = None  # whether the camera was set to shoot brackets
    automatic: bool = False  # whether it chose the exposure, and was not bracketing

    @classmethod
    def of(cls, path: Path, settings: CameraSettings, width: int, height: int) -> "Shot":
        mode, taken = settings.exposure_mode, settings.taken
        is_program = mode is None and settings.program in _AUTOMATIC_PROGRAMS
        return cls(
            path,
            camera=settings.camera,
            size=(min(width, height), max(width, height)),
            time=(taken - datetime.min).total_seconds() if taken else None,
            duration=settings.exposure_time,
            stops=settings.stops,
            bias=settings.bias,
            focal_length=settings.focal_length,
            bracketing=None if mode is None else mode == _AUTO_BRACKET,
            automatic=mode == _AUTO_EXPOSURE or is_program,
        )

    def pause_before(self, later: "Shot") -> float | None:
        """The least time for which the camera was idle.

        Some cameras stamp the start of an exposure and some its end, and noise reduction follows a
        long one with a dark frame that takes as long again.
        """
        if self.time is None or later.time is None:
            return None
        own = self.duration or 0
        return max(0.0, later.time - self.time - own - max(own, later.duration or 0))

    def differs_in_bias(self, other: "Shot") -> bool:
        return None not in (self.bias, other.bias) and not same_stops(self.bias, other.bias)


@dataclass(frozen=True)
class Glimpse:
    """A file's thumbnail as it is stored, and the EXIF turn that it needs."""

    cells: Pixels = field(repr=False)
    orientation: int = 1

    @classmethod
    def of(cls, path: Path, page: int = 0, white_level: float | None = None) -> "Glimpse | None":
        """None if the file cannot be read: left in its bracket, it is reported with it."""
        try:
            header = replace(read_header(path, page), white_level=white_level)
            return cls(thumbnail(decode(header, rough=True).pixels), header.orientation)
        except FileError:
            return None

    def likeness(self, other: "Glimpse") -> float | None:
        """Either of two tags that differ may be wrong: a camera that points down guesses."""
        scores = [likeness(self.cells, other.cells)]
        if self.orientation != other.orientation:
            turned = (upright_view(one.cells, one.orientation) for one in (self, other))
            scores.append(likeness(*turned))
        return max((score for score in scores if score is not None), default=None)


def changes_of_scene(glimpses: Iterable[Glimpse | None]) -> int:
    """How many pictures show another scene than the next darker one."""
    rising = sorted(filter(None, glimpses), key=lambda glimpse: glimpse.cells.mean())
    scores = (darker.likeness(brighter) for darker, brighter in pairwise(rising))
    return sum(score is not None and score < OTHER_SCENE for score in scores)


Look = Callable[[list[Path]], Iterable[Glimpse | None]]
