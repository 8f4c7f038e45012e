"""The start of a JPEG XL codestream (ISO 18181-1), of which imagecodecs tells nothing."""

from .. import profiles

# A field is two bits that choose one of four pairs: an offset, and how many bits to add to it.
_Field = tuple[tuple[int, int], ...]
_SIDE = ((1, 9), (1, 13), (1, 18), (1, 30))
_PREVIEW_EIGHTHS = ((16, 0), (32, 0), (1, 5), (33, 9))
_PREVIEW_SIDE = ((1, 6), (65, 8), (321, 10), (1345, 12))
_INTEGER_BITS = ((8, 0), (10, 0), (12, 0), (1, 6))
_FLOAT_BITS = ((32, 0), (16, 0), (24, 0), (1, 6))
_EXTRA_CHANNELS = ((0, 0), (1, 0), (2, 4), (1, 12))
_SHIFT = ((0, 0), (3, 0), (4, 0), (1, 3))
_NAME_BYTES = ((0, 0), (0, 4), (16, 5), (48, 10))
_ENUM = ((0, 0), (1, 0), (2, 4), (18, 6))
_COORDINATE = ((0, 19), (2**19, 19), (2**20, 20), (2**21, 21))

_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_WHITES = {1: profiles.SRGB[:2], 10: (1 / 3, 1 / 3), 11: profiles.GAMUTS[11][:2]}
_CUSTOM = 2
_RGB, _GREY = 0, 1


class JxlHeader:
    def __init__(self, codestream: bytes) -> None:
        self._rest = int.from_bytes(codestream[2:], "little")
        self.width, self.height = self._size()
        self.orientation, self.bits = 1, 8
        self.is_premultiplied = self.has_profile = False
        self.is_xyb = True  # coded in JPEG XL's own colour space, as lossy pictures are
        self.gamut: profiles.Gamut = profiles.SRGB
        self.curve: float | str = "sRGB"
        if self._take(1):
            return
        if self._take(1):
            self._read_extra_fields()
        self.bits = self._depth()
        self._take(1)
        self._read_alpha()
        self.is_xyb = bool(self._take(1))
        if not self._take(1):
            self._read_colour_space()

    def _take(self, bits: int) -> int:
        self._rest, value = divmod(self._rest, 1 << bits)
        return value

    def _field(self, choices: _Field) -> int:
        offset, bits = choices[self._take(2)]
        return offset + self._take(bits)

    def _size(self) -> tuple[int, int]:
        is_small = self._take(1)

        def side() -> int:
            return 8 * (1 + self._take(5)) if is_small else self._field(_SIDE)

        height = side()
        if ratio := self._take(3):
            return height * _RATIOS[ratio - 1][0] // _RATIOS[ratio - 1][1], height
        return side(), height

    def _read_extra_fields(self) -> None:
        self.orientation = 1 + self._take(3)
        if self._take(1):  # the size to show it at
            self._size()
        if self._take(1):
            side = _PREVIEW_EIGHTHS if self._take(1) else _PREVIEW_SIDE
            self._field(side)
            if not self._take(3):
                self._field(side)
        if self._take(1):
            raise ValueError("it is an animation")

    def _depth(self) -> int:
        if not self._take(1):
            return self._field(_INTEGER_BITS)
        bits = self._field(_FLOAT_BITS)
        self._take(4)
        return bits

    def _read_alpha(self) -> None:
        count = self._field(_EXTRA_CHANNELS)
        if count == 0 or (count == 1 and self._take(1)):
            return
        if count > 1 or self._field(_ENUM):
            raise ValueError("it has channels besides colour and alpha")
        self._depth()
        self._field(_SHIFT)
        self._take(8 * self._field(_NAME_BYTES))
        self.is_premultiplied = bool(self._take(1))

    def _read_colour_space(self) -> None:
        self.has_profile = bool(self._take(1))
        space = self._field(_ENUM)
        if space not in (_RGB, _GREY):
            raise ValueError("its colours are neither RGB nor grey")
        if self.has_profile:
            return
        code = self._field(_ENUM)
        white = self._coordinates(2) if code == _CUSTOM else _WHITES[code]
        code = self._field(_ENUM) if space == _RGB else 1
        self.gamut = white + (
            self._coordinates(6) if code == _CUSTOM else profiles.GAMUTS[code][2:]
        )
        self.curve = 1e7 / self._take(24) if self._take(1) else profiles.CURVES[self._field(_ENUM)]

    def _coordinates(self, count: int) -> tuple[float, ...]:
        """Millionths, with the sign in the lowest bit."""
        packed = [self._field(_COORDINATE) for _ in range(count)]
        return tuple((-(one + 1) if one % 2 else one) / 2e6 for one in packed)
