import json

import numpy as np
import pytest

from hdrfuse.exposure import CameraResponse

from .simulation import CURVES, curve_error, response_of


def test_the_standard_curves_follow_their_formulas():
    assert curve_error(CameraResponse.srgb(), CURVES["srgb"]) < 1e-4
    assert curve_error(CameraResponse.gamma(2.2), CURVES["gamma"]) < 1e-4


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_levels_survive_the_round_trip(curve):
    response, levels = response_of(curve), np.linspace(0, 255, 1000)
    assert response.to_level(response.to_exposure(levels)) == pytest.approx(levels, abs=1e-6)
    assert response.to_exposure(128) == 1
    assert response.to_level([0, 1e9]).tolist() == [0, 255]


def test_a_tone_curve_may_be_androids_flat_list():
    linear = CameraResponse.from_tone_curve([0, 0, 1, 1])
    assert linear.to_exposure([32, 64]) == pytest.approx([0.25, 0.5])


def test_a_tone_curve_may_have_a_flat_toe_and_shoulder():
    response = CameraResponse.from_tone_curve([(0, 0.1), (0.1, 0.1), (0.5, 0.9), (1, 0.9)])
    assert response.to_exposure([0, 255]) == pytest.approx([1 / 3, 5 / 3], rel=0.01)


@pytest.mark.parametrize(
    ("make", "value", "cause"),
    [
        (CameraResponse, [0, 1], "256 numbers"),
        (CameraResponse, -np.arange(256) / 50, "never fall"),
        (CameraResponse, np.zeros(256), "must rise"),
        (CameraResponse, np.arange(256), "at most"),
        (CameraResponse, np.full(256, np.nan), "finite"),
        (CameraResponse, ["1"] * 256, "only numbers"),
        (CameraResponse.gamma, 0, "gamma"),
        (CameraResponse.gamma, "2.2", "gamma"),
        (CameraResponse.gamma, 22, "gamma"),
        (CameraResponse.from_tone_curve, [0, 0, 1], "pairs"),
        (CameraResponse.from_tone_curve, [(0, 0), (1,)], "lengths"),
        (CameraResponse.from_tone_curve, [(0, 0), (255, 255)], r"0\.\.1"),
        (CameraResponse.from_tone_curve, [(0, 1), (1, 0)], "never fall"),
        (CameraResponse.from_tone_curve, [(0, 0.5), (1, 0.5)], "flat"),
    ],
)
def test_bad_curves_are_refused(make, value, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        make(value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_loads_after_a_windows_editor_has_saved_it(tmp_path, encoding):
    path, response = tmp_path / "camera.json", CameraResponse.gamma(1.8)
    response.save(path)
    edited = path.read_text().replace("{", '{"note": "für außen",').replace("\n", "\r\n")
    path.write_bytes(edited.encode(encoding))
    assert np.array_equal(CameraResponse.load(path).log_exposure, response.log_exposure)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "version 1"),
        ({"format": "other"}, "format"),
        ({"log_exposure": [1, 2]}, "256 numbers"),
        ({"log_exposure": None}, "only numbers"),
    ],
)
def test_a_wrong_file_is_named_with_its_fault(tmp_path, change, cause):
    path = tmp_path / "camera.json"
    path.write_text(json.dumps(json.loads(CameraResponse.srgb().to_json()) | change))
    with pytest.raises(ValueError, match=rf"camera\.json.*{cause}"):
        CameraResponse.load(path)


@pytest.mark.parametrize(
    "content", [b"", b"[]", b'{"format": "hdrf', b"\xff\xd8\xff", b"[" * 10**5], ids=len
)
def test_a_damaged_file_is_named(tmp_path, content):
    (tmp_path / "camera.json").write_bytes(content)
    with pytest.raises(ValueError, match=r"camera\.json is not"):
        CameraResponse.load(tmp_path / "camera.json")
