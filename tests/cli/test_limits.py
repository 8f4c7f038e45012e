"""Huge pictures, true and false, under a cap on memory."""

import numpy as np
import pytest
import simplejpeg

from hdrfuse.files import fuse_files
from hdrfuse.files.reading import read_header
from tests.files.cards import bracket, claim_size, save, scene

from .running import PLAIN, linux_only, memory_cap, only_line, run

pytestmark = linux_only


@pytest.mark.parametrize(
    ("suffix", "width", "height", "cause"),
    [
        ("jpg", 65000, 65000, "the limit is"),
        ("jpg", 16320, 12240, "too large for a file of"),
        ("png", 40000, 40000, "too large for a file of"),
        ("png", 2**31 - 1, 1, "the limit is"),
        ("tif", 40000, 40000, "too large for a file of"),
    ],
)
def test_a_tiny_file_that_claims_to_be_huge_is_refused(tmp_path, suffix, width, height, cause):
    path = save(tmp_path / f"tiny.{suffix}", scene())
    claim_size(path, width, height)
    arguments = ["fuse", path, path, path, "-o", tmp_path / "out.jpg", *PLAIN]
    status, _, err = run(*arguments, before=memory_cap(100))
    assert status == 1
    assert f"{path}: claims to be {width}x{height} pixels" in only_line(err)
    assert cause in err


@pytest.fixture(scope="module")
def huge(tmp_path_factory):
    """The smallest file that a 200 MP phone could write: a blank frame."""
    path = tmp_path_factory.mktemp("huge") / "huge.jpg"
    path.write_bytes(simplejpeg.encode_jpeg(np.full((12240, 16320, 1), 90, np.uint8), 50, "GRAY"))
    return path


def test_real_200_megapixel_frames_are_fused(huge, tmp_path):
    arguments = ["fuse", huge, huge, huge, "-o", tmp_path / "out.jpg", *PLAIN]
    status, _, err = run(*arguments, before=memory_cap(1600))
    assert status == 0, err
    header = read_header(tmp_path / "out.jpg")
    assert (header.width, header.height) == (16320, 12240)


def test_too_little_memory_is_a_clean_error(huge, tmp_path):
    arguments = ["fuse", huge, huge, huge, "-o", tmp_path / "out.jpg", *PLAIN]
    status, _, err = run(*arguments, before=memory_cap(150))
    assert status == 1
    assert "not enough memory" in only_line(err)
    assert not list(tmp_path.iterdir())


def test_a_batch_fits_in_less_memory_than_its_thirty_frames(tmp_path):
    first = bracket(tmp_path / "first", size=(2400, 1600))  # 11 MB a frame
    (tmp_path / "card").mkdir()
    for number in range(30):
        (tmp_path / "card" / f"{number}.jpg").symlink_to(first[number % 3])
    (tmp_path / "card" / "0.jpg").unlink()  # Without times, --count goes by name.
    save(tmp_path / "card" / "0.jpg", scene(stops=-2, size=(2400, 1600)))
    arguments = ["batch", tmp_path / "card", "-o", tmp_path / "out", "--count", 3, "--threads", 2]
    status, _, err = run(*arguments, *PLAIN, before=memory_cap(250))
    assert (status, err) == (0, "")
    assert len(list((tmp_path / "out").iterdir())) == 10


# The C library keeps the stack of a thread that has ended, so the next one starts with no memory.
WITH_NO_MEMORY_FOR_A_THREAD = """
import resource, time
from hdrfuse.files.background import Worker, in_background
from hdrfuse.files.batch.pool import Pool
threads = len(os.listdir("/proc/self/task"))
Worker(int)
while len(os.listdir("/proc/self/task")) > threads:
    time.sleep(0.01)
resource.setrlimit(resource.RLIMIT_AS, (0, resource.getrlimit(resource.RLIMIT_AS)[1]))
try:
    print({})
except MemoryError:
    print("refused")
sys.exit()
"""


@pytest.mark.parametrize(
    ("work", "outcomes"),
    [
        ("in_background([int], 1, None)", ["[0]"]),
        ("Pool(1).submit(int).result()", ["0", "refused"]),
    ],
)
def test_nothing_waits_for_a_thread_that_dies_as_it_starts(work, outcomes):
    status, out, err = run(before=WITH_NO_MEMORY_FOR_A_THREAD.format(work))
    assert status == 0, err
    assert out.strip() in outcomes


def test_a_bracket_is_fused_when_no_thread_can_be_had(tmp_path):
    paths, huge_stacks = bracket(tmp_path), "import threading; threading.stack_size(2**30)\n"
    arguments = ["fuse", *paths, "-o", tmp_path / "alone.jpg"]
    assert run(*arguments, before=huge_stacks + memory_cap(500)) == (0, "", "")
    expected = fuse_files(paths, tmp_path / "expected.jpg")
    assert (tmp_path / "alone.jpg").read_bytes() == expected.read_bytes()
