import math
import os

import pytest

from hdrfuse.files.formats import memory


@pytest.mark.parametrize(("slow", "setting"), [(math.inf, "1"), (-1, "0")])
def test_huge_pages_are_given_up_once_they_are_slow(monkeypatch, slow, setting):
    monkeypatch.setenv("NUMPY_MADVISE_HUGEPAGE", "1")
    monkeypatch.setattr(memory, "_SLOW", slow)
    size = 2**24 + 3
    assert memory.touched_memory(size).read() == bytes(size)
    assert os.environ["NUMPY_MADVISE_HUGEPAGE"] == setting
