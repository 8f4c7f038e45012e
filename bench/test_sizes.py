"""Run time by size beside OpenCV, under pytest-benchmark: pytest bench"""

from collections.abc import Callable

import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import hdrfuse
from bench.workloads import SIDES, full_size, merge_mertens, square


@pytest.mark.parametrize("fuse", [hdrfuse.fuse, merge_mertens], ids=["hdrfuse", "OpenCV"])
@pytest.mark.parametrize("side", [*SIDES, None], ids=[*map(str, SIDES), "12MP"])
def test_fusion(benchmark: BenchmarkFixture, side: int | None, fuse: Callable[..., object]) -> None:
    frames = square(side) if side else full_size()
    benchmark.group = f"N = {side:4}" if side else "12 MP"
    assert benchmark(fuse, frames).shape == frames[0].shape
