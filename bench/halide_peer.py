"""Mertens's exposure fusion in Halide: the fastest peer that we know how to make.

It is a yardstick for speed. It reads and writes planar bytes, which suits it best, works in single
precision, and has nine levels with 1-3-3-1 filters, so its picture is near OpenCV's but not equal.
"""

from collections.abc import Callable, Sequence

import halide as hl
import numpy as np

from bench.peers import Picture

LEVELS = 9
WEIGHT = 3  # the channel after R, G and B
LANES = 16
STRIP_ROWS = 128

# Finer levels than this live only as a few rows in the cache, and so are made twice: on the way
# down and on the way up. That is quicker than sending them through memory.
FIRST_STORED = 2

x, y, c, frame, strip, odd = map(hl.Var, ("x", "y", "c", "frame", "strip", "odd"))


class Strips:
    """A stage that is stored whole and made in parallel, with the stages that slide along in it."""

    def __init__(self, rows: int = STRIP_ROWS) -> None:
        self.stage = hl.Func()
        self._rows = rows
        self._inner: list[hl.Func] = []

    def new(self) -> hl.Func:
        self._inner.append(hl.Func())
        return self._inner[-1]

    def schedule(self) -> hl.Func:
        across = [v for v in self.stage.args() if v.name() != y.name()]
        self.stage.compute_root().reorder(*across, y).vectorize(x, LANES)
        self.stage.split(y, strip, y, self._rows, hl.TailStrategy.GuardWithIf).parallel(strip)
        for stage in self._inner:
            stage.store_at(self.stage, strip).compute_at(self.stage, y).vectorize(x, LANES)
        return self.stage


def weighed(pixels: hl.Func, count: int, strips: Strips) -> hl.Func:
    """R, G and B in 0..1, and each frame's share of the pixel."""
    grey, merit, share, level = strips.new(), strips.new(), strips.new(), hl.Func("finest")
    rgb = [hl.f32(pixels[x, y, channel, frame]) * hl.f32(1 / 255) for channel in range(3)]
    grey[x, y, frame] = (rgb[0] + rgb[1] + rgb[2]) * hl.f32(1 / 3)
    mean = grey[x, y, frame]
    around = sum(grey[x + i, y + j, frame] for i, j in ((-1, 0), (1, 0), (0, -1), (0, 1)))
    variance = sum((value - mean) * (value - mean) for value in rgb)
    off_grey = variance + 3 * (mean - hl.f32(0.5)) * (mean - hl.f32(0.5))
    exposedness = hl.fast_exp(off_grey * hl.f32(-0.5 / 0.2**2))
    merit[x, y, frame] = hl.abs(around - 4 * mean) * hl.sqrt(variance) * exposedness + hl.f32(1e-12)
    share[x, y, frame] = merit[x, y, frame] / sum(merit[x, y, i] for i in range(count))
    level[x, y, c, frame] = hl.mux(c, [*rgb, share[x, y, frame]])
    return level


def shrink(level: hl.Func, smaller: hl.Func, strips: Strips) -> hl.Func:
    def taps(at: Callable[[int], hl.Expr]) -> hl.Expr:
        return at(-1) + at(2) + 3 * (at(0) + at(1))

    rows = strips.new()
    rows[x, y, c, frame] = taps(lambda j: level[x, 2 * y + j, c, frame])
    if level.name().startswith("finest"):
        rows.unroll(c)
    smaller[x, y, c, frame] = taps(lambda i: rows[2 * x + i, y, c, frame]) * hl.f32(1 / 64)
    return smaller


def enlarge(level: hl.Func, strips: Strips) -> hl.Expr:
    """Rows are widened first, since each then serves two."""
    rest = (c, frame)[: level.dimensions() - 2]
    wide = strips.new()
    own, left, right = (hl.f32(level[(x // 2 + i, y, *rest)]) for i in (0, -1, 1))
    wide[(x, y, *rest)] = 3 * own + hl.select(x % 2 == 0, left, right)
    wide.align_bounds(x, 2).split(x, x, odd, 2).unroll(odd)
    near, far = (wide[(x, row, *rest)] for row in (y // 2, y // 2 + 2 * (y % 2) - 1))
    return (3 * near + far) * hl.f32(1 / 16)


def pipeline(source: hl.Buffer, count: int) -> hl.Func:
    pixels = hl.BoundaryConditions.repeat_edge(source, [(0, source.width()), (0, source.height())])

    def fine_levels(strips: Strips) -> list[hl.Func]:
        levels = [weighed(pixels, count, strips)]
        while len(levels) < FIRST_STORED:
            levels.append(shrink(levels[-1], strips.new(), strips))
        return levels

    output = Strips()
    levels = fine_levels(output)
    for depth in range(FIRST_STORED, LEVELS):
        strips = Strips(max(STRIP_ROWS >> depth, 8))
        finer = fine_levels(strips)[-1] if depth == FIRST_STORED else levels[-1]
        shrink(finer, strips.stage, strips)
        size = [(0, max(side >> depth, 1)) for side in (source.width(), source.height())]
        levels.append(hl.BoundaryConditions.repeat_edge(strips.schedule(), size))

    fused = None
    for depth in reversed(range(LEVELS)):
        strips = output if depth <= FIRST_STORED else Strips(max(STRIP_ROWS >> depth, 8))
        band = hl.Func()
        band[x, y, c, frame] = levels[depth][x, y, c, frame]
        if fused is not None:
            whole, band = band, hl.Func()
            band[x, y, c, frame] = whole[x, y, c, frame] - enlarge(levels[depth + 1], strips)
        value = sum(levels[depth][x, y, WEIGHT, i] * band[x, y, c, i] for i in range(count))
        if fused is not None:
            value += enlarge(fused, strips)
        fused = strips.new() if 0 < depth <= FIRST_STORED else strips.stage
        fused[x, y, c] = value if depth else hl.u8(hl.clamp(value * 255 + hl.f32(0.5), 0, 255))
        if strips is not output:
            strips.schedule()
    return output.schedule().bound(c, 0, 3)


def mertens(frames: Sequence[Picture]) -> Callable[[], Picture]:
    """A call that fuses these frames. Compiling, and making them planar, are not part of it."""
    planar = np.ascontiguousarray(np.moveaxis(frames, 3, 1))
    out = np.ones_like(planar[0])
    fusion = pipeline(hl.Buffer(planar), len(frames))
    fusion.compile_jit()

    def run(_alive: Picture = planar) -> Picture:
        fusion.realize(hl.Buffer(out))
        return np.moveaxis(out, 0, 2)

    return run
