import threading

import imagecodecs
import numpy as np
import pytest
import tifffile
from isal import isal_zlib
from PIL import Image

import hdrfuse
from hdrfuse.files import FileError, FusionWarning, fuse_files, read_picture, write_picture

from .cards import bracket, error, exif_of, save, scene, write_dng

pytestmark = pytest.mark.filterwarnings("error")

FRAMES = [scene(stops=stop) for stop in (-2, 0, 2)]
PLAIN = {"method": "paper", "align": False, "deghost": False}


def fused(paths, output, **options):
    return read_picture(fuse_files(paths, output, **{**PLAIN, **options})).pixels


def pngs(folder, frames=FRAMES, each=({}, {}, {})):
    pairs = enumerate(zip(frames, each, strict=True))
    return [save(folder / f"{index}.png", frame, **options) for index, (frame, options) in pairs]


def test_the_default_is_the_detail_method_with_alignment_and_deghosting(tmp_path):
    wide = [scene(stops=stop, size=(400, 300)) for stop in (-2, 0, 2)]
    frames = [
        frame[at : at + 280, at : at + 380] for at, frame in zip((0, 5, 9), wide, strict=True)
    ]
    output = hdrfuse.fuse_files(pngs(tmp_path, frames), str(tmp_path / "out.png"))
    expected = hdrfuse.fuse(frames, method="detail", align=True, deghost=True)
    assert np.array_equal(read_picture(output).pixels, expected)


@pytest.mark.parametrize("options", [{}, {"wrap": "both"}, {"exact": True, "lam": 3.0}], ids=str)
def test_files_fuse_as_their_pixels_do(tmp_path, options):
    result = fused(pngs(tmp_path), tmp_path / "out.png", **options)
    assert np.array_equal(result, hdrfuse.fuse(FRAMES, **PLAIN, **options))


def test_the_order_of_the_files_does_not_matter(tmp_path):
    paths = bracket(tmp_path)
    first = fuse_files(paths, tmp_path / "first.jpg", **PLAIN)
    second = fuse_files(paths[1:] + paths[:1], tmp_path / "second.jpg", **PLAIN)
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize(("reference", "time"), [(None, 0.01), (2, 0.04)])
def test_the_reference_frame_gives_the_metadata(tmp_path, reference, time):
    output = fuse_files(bracket(tmp_path), tmp_path / "out.jpg", reference=reference, **PLAIN)
    assert read_picture(output).shot.exposure_time == time


def test_a_stray_middle_frame_is_blamed_and_is_not_the_reference(tmp_path):
    paths = bracket(tmp_path, size=(400, 300))
    bracket(tmp_path, "stray", stops=[0], seed=7, size=(400, 300))[0].replace(paths[1])
    with pytest.warns(FusionWarning) as caught:
        output = fuse_files(paths, tmp_path / "out.jpg")
    unaligned = [str(one.message) for one in caught if "aligned" in str(one.message)]
    assert unaligned == [f"{paths[1]}: could not be aligned; used as it is"]
    assert read_picture(output).shot.exposure_time in (0.0025, 0.04)


@pytest.mark.parametrize("wrap", ["none", "horizontal"])
@pytest.mark.parametrize(
    "stored",
    [
        [(1, 6)] * 3,
        [(-1, 8)] * 3,
        [(1, 6), (0, 1), (-1, 8)],  # An editor turned some frames, and their tags are true.
        [(2, 3), (0, 1), (0, 1)],
        [(0, 6), (0, 1), (0, 3)],  # The camera pointed down and guessed, and the tags are false.
        [(1, 8), (1, 6), (1, 1)],
    ],
    ids=str,
)
def test_the_result_is_turned_upright_once(tmp_path, stored, wrap):
    frames = [np.rot90(frame, turns) for frame, (turns, _) in zip(FRAMES, stored, strict=True)]
    paths = pngs(tmp_path, frames, [{"exif": exif_of(orientation=tag)} for _, tag in stored])
    result = fused(paths, tmp_path / "out.png", wrap=wrap)
    assert error(result, hdrfuse.fuse(FRAMES, wrap=wrap, **PLAIN)) < 0.1


def test_a_frame_of_another_size_is_named(tmp_path):
    paths = pngs(tmp_path, [FRAMES[0], FRAMES[1][:, 1:], FRAMES[2]])
    with pytest.raises(FileError, match=r"1\.png: is 95x64 pixels, but .*0\.png is 96x64"):
        fused(paths, tmp_path / "out.png")


def test_mixed_frames_keep_the_most_depth_and_channels(tmp_path):
    grey = [frame[..., 1:2] for frame in FRAMES]
    paths = [tmp_path / name for name in ("grey.png", "deep.tif", "alpha.png")]
    write_picture(paths[0], grey[0])
    write_picture(paths[1], grey[1].repeat(3, axis=2) * np.uint16(257))
    write_picture(paths[2], np.dstack([grey[2], np.full_like(grey[2], 255)]))
    result = fused(paths, tmp_path / "out.png")
    assert (result.dtype, result.shape[2], result[..., 3].min()) == (np.uint16, 4, 65535)
    assert error(result[..., :1] / 257, np.atleast_3d(hdrfuse.fuse(grey, **PLAIN))) < 0.5


@pytest.mark.parametrize(("depth", "dtype"), [(16, np.uint16), (32, np.float32)])
def test_a_deeper_result_has_levels_that_the_frames_lack(tmp_path, depth, dtype):
    result = fused(pngs(tmp_path), tmp_path / "out.tif", depth=depth)
    assert result.dtype == dtype
    assert len(np.unique(result)) > 2000


def test_losing_depth_gets_a_warning(tmp_path):
    paths = [tmp_path / f"{index}.tif" for index in range(3)]
    for path, frame in zip(paths, FRAMES, strict=True):
        tifffile.imwrite(path, frame * np.uint16(257))
    with pytest.warns(FusionWarning, match="16-bit samples are reduced"):
        fused(paths, tmp_path / "out.jpg")
    fused(paths, tmp_path / "asked.jpg", depth=8)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "avif"])
@pytest.mark.parametrize("padding", [0, 150_000])  # more than one JPEG segment holds
def test_the_profile_is_kept_byte_for_byte(tmp_path, suffix, padding):
    profile = imagecodecs.cms_profile("adobergb") + bytes(padding)
    paths = pngs(tmp_path, each=[{"icc_profile": profile}] * 3)
    output = fuse_files(paths, tmp_path / f"out.{suffix}", **PLAIN)
    with Image.open(output) as image:
        assert image.info["icc_profile"] == profile


def test_a_frame_with_another_profile_is_converted(tmp_path):
    srgb, adobe = imagecodecs.cms_profile("srgb"), imagecodecs.cms_profile("adobergb")
    wide = imagecodecs.cms_transform(FRAMES[2], srgb, adobe, colorspace="rgb", outcolorspace="rgb")
    paths = pngs(tmp_path, [*FRAMES[:2], wide], [{}, {}, {"icc_profile": adobe}])
    with pytest.warns(FusionWarning, match=r"2\.png: converted"):
        result = fused(paths, tmp_path / "out.png")
    expected = hdrfuse.fuse(FRAMES, **PLAIN)
    assert (
        error(result, expected) < 0.3 < error(hdrfuse.fuse([*FRAMES[:2], wide], **PLAIN), expected)
    )


@pytest.mark.parametrize(
    "pixels",
    [FRAMES[2][..., 1], np.dstack([FRAMES[2], np.full((64, 96), 255, np.uint8)])],
    ids=["grey", "alpha"],
)
def test_grey_and_alpha_frames_are_converted_too(tmp_path, pixels):
    tagged = {"icc_profile": imagecodecs.cms_profile("srgb")}
    plain = fused(pngs(tmp_path / "plain", [*FRAMES[:2], pixels]), tmp_path / "plain.png")
    paths = pngs(tmp_path, [*FRAMES[:2], pixels], [tagged, tagged, {}])
    with pytest.warns(FusionWarning, match="converted"):
        assert error(fused(paths, tmp_path / "out.png"), plain) < 1


def test_a_profile_that_cannot_be_converted_is_refused_by_name(tmp_path):
    paths = pngs(tmp_path, each=[{"icc_profile": b"nonsense" * 20}, {}, {}])
    with pytest.raises(FileError, match=r"0\.png: cannot convert its colours"):
        fused(paths, tmp_path / "out.png")


def test_raw_frames_share_one_white_balance(tmp_path):
    pytest.importorskip("rawpy")
    light = scene()[..., 1:2] / 255 * np.array([0.5, 1, 0.8])
    paths = [
        write_dng(tmp_path / f"{gain}.dng", light * gain, neutral=(red, 1, 0.8))
        for gain, red in ((0.1, 0.3), (0.3, 0.5), (0.9, 0.9))
    ]
    means = fused(paths, tmp_path / "out.tif").mean(axis=(0, 1))
    assert means == pytest.approx(means[1], rel=0.005)


@pytest.mark.parametrize(
    ("odd", "warning"),
    [(FRAMES[1], "the same exposure"), (scene(seed=1, stops=2), "different scenes")],
    ids=["exposure", "scene"],
)
def test_files_that_are_not_a_bracket_get_a_warning(tmp_path, odd, warning):
    with pytest.warns(FusionWarning, match=rf"1\.png and .*2\.png .*{warning}"):
        fused(pngs(tmp_path, [*FRAMES[:2], odd]), tmp_path / "out.png")


def test_plain_frames_are_not_taken_for_different_scenes(tmp_path):
    ramp = np.linspace(20, 80, 96) + np.random.default_rng(0).normal(0, 1, (3, 64, 96))
    frames = [(frame * gain).astype(np.uint8) for frame, gain in zip(ramp, (1, 2, 3), strict=True)]
    assert fused(pngs(tmp_path, frames), tmp_path / "out.png").shape == (64, 96, 1)


def test_nothing_is_replaced_unasked_and_an_input_never(tmp_path):
    paths = bracket(tmp_path)
    (tmp_path / "out.jpg").write_bytes(b"old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(FileError, match="already exists"):
        fused(paths, tmp_path / "out.jpg")
    with pytest.raises(FileError, match="one of the inputs"):
        fused(paths, tmp_path / ".." / tmp_path.name / paths[0].name, overwrite=True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert fused(paths, tmp_path / "out.jpg", overwrite=True).shape == (64, 96, 3)


@pytest.mark.parametrize(
    ("paths", "options", "cause"),
    [
        ("a.jpg", {}, "paths"),
        (["a.jpg"], {}, "two files or more, but only a.jpg"),
        (["a.jpg"] * 3, {"compression": 444}, "'444' for JPEG, not 444"),
        (["a.jpg"] * 3, {"method": "best"}, "method"),
        (["a.jpg"] * 3, {"reference": 3}, "reference"),
        (["a.jpg"] * 3, {"contrast": 7}, "contrast"),
        (["a.jpg"] * 3, {"colour": 1}, "colour"),
        (["a.jpg"] * 3, {"channel_order": "bgr"}, "channel_order"),
        (["a.jpg"] * 65, {}, "64"),
    ],
)
def test_wrong_arguments_are_named_before_a_file_is_opened(tmp_path, paths, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        fused(paths, tmp_path / "out.jpg", **options)


def test_progress_rises_to_one_and_can_cancel_at_any_stage(tmp_path):
    paths, shares = bracket(tmp_path, size=(400, 300)), []
    fuse_files(paths, tmp_path / "out.png", progress=shares.append).unlink()
    assert shares == sorted(shares)
    assert (shares[0] < 0.5, shares[-1]) == (True, 1)
    for stage in (0, 0.45, 0.6):

        def cancel(done, stage=stage):
            if done >= stage:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            fuse_files(paths, tmp_path / "out.png", progress=cancel)
        assert sorted(tmp_path.iterdir()) == paths


def test_cancelling_does_not_wait_for_the_codec_and_leaves_no_file(tmp_path, monkeypatch):
    paths, begun, released = bracket(tmp_path), threading.Event(), threading.Event()
    monkeypatch.setattr(isal_zlib, "compress", lambda *_: (begun.set(), released.wait(60)))

    def cancel(_):
        if begun.is_set():
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fuse_files(paths, tmp_path / "out.png", progress=cancel)
    assert sorted(tmp_path.iterdir()) == paths
    released.set()


def test_an_ignored_option_gets_one_warning(tmp_path):
    with pytest.warns(RuntimeWarning, match="ignores eps") as caught:
        fuse_files(bracket(tmp_path), tmp_path / "out.jpg", eps=0.1)
    assert len(caught) == 1
