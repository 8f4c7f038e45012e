"""What worked in Python and on the command line in the last release still does."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import griffe
import numpy as np
import pytest

import hdrfuse
from hdrfuse import cli
from hdrfuse.files import FileError, FusionWarning, fuse_batch, read_picture, write_picture

from .record import RELEASED, parser_of, python_interface

# The keywords that the lists of arguments hide behind **options, with values that are not defaults.
SETTINGS = {
    **{"method": "paper", "exact": True, "lam": 2.0, "radius": 2, "eps": 0.5, "downsample": 4},
    **{"wrap": "horizontal", "deghost": True, "reference": 1, "threads": 1},
    **{"brightness": 0.2, "contrast": -0.2, "saturation": 0.3},
}

# Defaults changed on purpose since the release, as (before, now).
MEANT = [
    # None aligns as True did, but leaves a stitcher's layers where they are.
    ("method='detail', align=True", "method='detail', align=None"),
]


def released(name):
    text = (RELEASED / name).read_text("utf-8")
    for before, now in MEANT:
        text = text.replace(before, now)
    return text.splitlines()


def as_module(lines):
    """For griffe: a function for each line with arguments, and a variable for each other line."""
    source = ""
    for line in lines:
        # With **options, griffe would take any keyword to be still there.
        path, bracket, arguments = line.replace(", **options)", ")").partition("(")
        name = path.replace(".", "·")  # which a name may contain
        source += f"def {name}({arguments}: ...\n" if bracket else f"{name} = ...\n"
    return griffe.visit("interface", filepath=Path("python.txt"), code=source)


def test_python_names_arguments_and_defaults():
    old, new = as_module(released("python.txt")), as_module(python_interface())
    assert len(old.members) > 100
    breaks = [found.explain() for found in griffe.find_breaking_changes(old, new)]
    assert not breaks, "\n".join(breaks)


def test_one_import_reaches_the_subpackages():
    script = "import hdrfuse; hdrfuse.files.fuse_batch, hdrfuse.metrics.tmqi"
    subprocess.run([sys.executable, "-c", script], cwd=RELEASED.parents[2], check=True)


def test_what_catches_errors_and_warnings():
    assert issubclass(FileError, ValueError)
    assert issubclass(FusionWarning, UserWarning)


@pytest.mark.filterwarnings("ignore::hdrfuse.files.FusionWarning")
def test_settings_are_passed_on_to_fusion(tmp_path):
    light = np.geomspace(0.02, 20, 64) * np.linspace(1, 2, 48)[:, None]
    camera = hdrfuse.SimulatedCamera(np.dstack([light] * 3))
    capture = hdrfuse.capture_hdr(camera, **SETTINGS)
    frames = [shot.image for shot in capture.shots]
    expected = hdrfuse.fuse(frames, **SETTINGS)
    assert np.array_equal(hdrfuse.Fuser((48, 64), **SETTINGS).fuse(frames), expected)
    labelled = hdrfuse.fuse(frames, labels=capture.selection.labels, **SETTINGS)
    assert np.array_equal(capture.image, labelled)

    grey = np.full((24, 32), 128, np.uint8)
    luma, *_ = hdrfuse.fuse_yuv([(frame[..., 1], grey, grey) for frame in frames], **SETTINGS)
    assert np.abs(luma - expected[..., 1].astype(int)).mean() < 1

    (tmp_path / "card").mkdir()
    paths = [tmp_path / "card" / f"{number}.png" for number in range(3)]
    for path, frame in zip(paths, frames, strict=True):
        write_picture(path, frame)
    options = {**SETTINGS, "align": False, "crop": False}
    single = hdrfuse.fuse_files(paths, tmp_path / "fused.png", **options)
    (bracket,) = fuse_batch(tmp_path / "card", tmp_path / "fused", count=3, **options).brackets
    for result in (single, bracket.output):
        assert np.array_equal(read_picture(result).pixels, expected)


def test_commands_flags_and_choices(capsys):
    parser_for = cache(parser_of)
    refused = []
    for line in released("command.txt"):
        command, *words = line.split()
        try:
            parser_for(command).parse_intermixed_args(words)
        except SystemExit:
            refused.append(f"{line}: {capsys.readouterr().err}")
    assert not refused, "".join(refused)


def test_the_version_flag(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"hdrfuse {hdrfuse.__version__}\n"


def test_a_response_file_of_version_1_opens_whole():
    path = RELEASED / "response-1.json"  # written by 1.0.0, and never recorded again
    stored = json.loads(path.read_text("utf-8"))["log_exposure"]
    response = hdrfuse.CameraResponse.load(path)
    assert response.log_exposure.tolist() == stored
    assert response.to_exposure(np.arange(256)) == pytest.approx(np.exp(stored))
