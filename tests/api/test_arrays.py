"""Every way that a picture can be laid out in memory gives the same picture."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from PIL import Image

import hdrfuse
from tests.synthetic import bracket, largest_difference, psnr, with_alpha

DTYPES = [np.uint8, np.uint16, np.float32]


def unaligned(array):
    copy = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


LAYOUTS = {
    "fortran": np.asfortranarray,
    "turned left": lambda a: np.rot90(np.rot90(a, -1).copy()),
    "turned right": lambda a: np.rot90(np.rot90(a).copy(), -1),
    "transposed": lambda a: a.swapaxes(0, 1).copy().swapaxes(0, 1),
    "fortran, upside down": lambda a: np.asfortranarray(a[::-1])[::-1],
    "planar": lambda a: np.moveaxis(np.moveaxis(a, 2, 0).copy(), 0, 2),
    "upside down": lambda a: a[::-1].copy()[::-1],
    "mirrored": lambda a: a[:, ::-1].copy()[:, ::-1],
    "channels reversed": lambda a: a[..., ::-1].copy()[..., ::-1],
    "every other pixel": lambda a: a.repeat(2, axis=1)[:, ::2],
    "cropped": lambda a: np.pad(a, [(1, 1), (3, 2), (0, 0)])[1:-1, 3:-2],
    "spare channel after": lambda a: np.pad(a, [(0, 0), (0, 0), (0, 1)])[..., :-1],
    "spare channel before": lambda a: np.pad(a, [(0, 0), (0, 0), (1, 0)])[..., 1:],
    "unaligned": unaligned,
}


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_strides_in_and_out(layout, channels, dtype):
    frames = [
        with_alpha(frame)[..., 4 - channels - channels % 2 :]
        for frame in bracket(21, 277, dtype=dtype)
    ]
    frames = [np.ascontiguousarray(frame[..., :channels]) for frame in frames]
    expected = hdrfuse.fuse(frames)
    out = layout(np.zeros_like(expected))
    assert hdrfuse.fuse(map(layout, frames), out=out) is out
    assert largest_difference(out, expected) <= (1e-5 if dtype == np.float32 else 1)


@pytest.mark.parametrize("shape", [(331, 603), (264, 528)])
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_strides_in_a_picture_of_many_blocks(method, layout, shape):
    frames = bracket(*shape)
    expected = hdrfuse.fuse(frames, method=method)
    for given in ([*map(layout, frames)], [layout(frames[0]), *frames[1:]]):
        assert largest_difference(hdrfuse.fuse(given, method=method), expected) <= 1
    out = layout(np.zeros_like(expected))
    assert largest_difference(hdrfuse.fuse(frames, method=method, out=out), expected) <= 1


def test_labels_stay_upright_when_frames_are_turned():
    frames, labels = bracket(300, 400), np.arange(300 * 400).reshape(300, 400) // 5000 % 3
    turned = hdrfuse.fuse(map(LAYOUTS["turned left"], frames), labels=labels)
    assert largest_difference(turned, hdrfuse.fuse(frames, labels=labels)) <= 1


def test_out_leaves_the_bytes_between_its_pixels_alone():
    canvas = np.full((100, 140, 4), 77, np.uint8)
    hdrfuse.fuse(bracket(), out=canvas[2:98, 5:133, :3])
    canvas[2:98, 5:133, :3] = 77
    assert (canvas == 77).all()


def test_out_may_share_a_buffer_with_the_frames():
    frames = bracket()
    beside = np.hsplit(np.hstack([*frames, frames[0]]), 4)
    assert np.array_equal(hdrfuse.fuse(beside[:3], out=beside[3]), hdrfuse.fuse(frames))
    greys = [frame[..., 1] for frame in frames]
    *woven, out = np.moveaxis(np.dstack([*greys, greys[0]]), 2, 0)
    assert np.array_equal(hdrfuse.fuse(woven, out=out), hdrfuse.fuse(greys))


@pytest.mark.parametrize("alpha", [False, True])
def test_bgr(method, alpha):
    frames = [with_alpha(frame) if alpha else frame for frame in bracket()]
    swap = [2, 1, 0, 3][: 3 + alpha]
    bgr = hdrfuse.fuse([f[..., swap].copy() for f in frames], method=method, channel_order="bgr")
    assert largest_difference(bgr[..., swap], hdrfuse.fuse(frames, method=method)) <= 1


def test_grey_is_colour_without_chroma(method):
    greys = [frame[..., 1] for frame in bracket()]
    colour = hdrfuse.fuse([np.dstack([grey] * 3) for grey in greys], method=method)
    assert largest_difference(hdrfuse.fuse(greys, method=method), colour[..., 0]) <= 1


def test_whatever_asarray_takes():
    frames = bracket(12, 16)
    expected = hdrfuse.fuse(frames)
    for given in (np.array(frames), map(Image.fromarray, frames), [f.tolist() for f in frames]):
        assert np.array_equal(hdrfuse.fuse(given), expected)


@pytest.mark.parametrize("mode", ["P", "CMYK", "YCbCr"])
def test_pil_images_whose_channels_are_not_rgb(mode):
    images = [Image.fromarray(frame).convert(mode) for frame in bracket()]
    assert np.array_equal(hdrfuse.fuse(images), hdrfuse.fuse(i.convert("RGB") for i in images))


@pytest.mark.parametrize(
    ("dtype", "scale"), [("u2", 257), (">u2", 257), ("f4", 1 / 255), ("f8", 1 / 255)]
)
def test_deeper_frames_give_the_same_picture(method, dtype, scale):
    frames = bracket(700, 900)
    deep = hdrfuse.fuse([(f * float(scale)).astype(dtype) for f in frames], method=method)
    assert deep.dtype == dtype
    assert largest_difference(deep / scale, hdrfuse.fuse(frames, method=method)) < 0.6


def test_sixteen_bits_survive(method):
    ramp = np.tile(np.arange(20000, 24096, dtype=np.uint16), (8, 1))
    assert largest_difference(hdrfuse.fuse([ramp] * 3, method=method), ramp) <= 1
    assert len(np.unique(hdrfuse.fuse([ramp // 2, ramp, ramp * 2], method=method))) > 1000


def test_an_eight_bit_bracket_rendered_to_sixteen(method):
    deep = hdrfuse.fuse(bracket(), method=method, dtype=np.uint16)
    assert len(np.unique(deep)) > 5000
    assert psnr(deep / 257, hdrfuse.fuse(bracket(), method=method)) > 58


def test_floats_are_clipped_to_their_range(method):
    frames = [frame * 1.3 - 0.1 for frame in bracket(dtype=np.float32)]
    fused = hdrfuse.fuse(frames, method=method)
    assert np.array_equal(fused, hdrfuse.fuse(np.clip(frames, 0, 1), method=method))
    assert 0 <= fused.min() < fused.max() <= 1


@pytest.mark.parametrize("layout", [np.asarray, LAYOUTS["cropped"], LAYOUTS["planar"]])
def test_input_is_not_copied(layout):
    frames = [layout(frame) for frame in bracket(400, 500)]
    out = np.empty_like(frames[0])
    tracemalloc.start()
    hdrfuse.fuse(frames, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < out.nbytes / 10


def test_import_loads_only_numpy_and_cffi():
    script = """
import sys, numpy.typing
before = set(sys.modules)
from hdrfuse import Fuser, align, cluster_maps, fuse, select_exposures
print(*sorted({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))
"""
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert loaded.stdout.split() == ["_cffi_backend", "hdrfuse"]
