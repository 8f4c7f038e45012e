"""The least that any fusion must do: read each byte of three frames and write each byte of one."""

import ctypes
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from bench.peers import Picture

SOURCE = """
void touch(char *restrict out, const char *a, const char *b, const char *c, long size) {
    for (long i = 0; i < size; i++)
        out[i] = a[i] ^ b[i] ^ c[i];
}
"""


def toucher(frames: list[Picture], threads: int) -> Callable[[], object]:
    """A call that does that, as fast as the compiler can make it, into memory already mapped."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "touch.so")
        command = ["cc", "-O3", "-march=native", "-shared", "-fPIC", "-xc", "-", "-o", library]
        subprocess.run(command, input=SOURCE, text=True, check=True)
        touch = ctypes.CDLL(str(library)).touch
    arrays = [np.ones_like(frames[0]), *frames]
    shares = list(zip(*(np.array_split(array, threads) for array in arrays), strict=True))
    pool = ThreadPoolExecutor(threads)

    def touch_share(share: tuple[Picture, ...]) -> None:
        touch(*(ctypes.c_void_p(part.ctypes.data) for part in share), ctypes.c_long(share[0].size))

    return lambda: list(pool.map(touch_share, shares))
