"""The built-in FFT against pocketfft-c, which this fetches and builds into bench/out/."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "bench" / "out" / "pocketfft"


def measure(backend: str) -> dict[str, float]:
    if backend == "pocketfft":
        sys.path.insert(0, str(BUILD))
    import hdrfuse
    from bench.workloads import full_size, medians, square

    assert hdrfuse.fft_backend() == backend
    calls = {
        "12 MP": partial(hdrfuse.fuse, full_size()),
        **{
            f"exact, N = {n}": partial(hdrfuse.fuse, square(n), exact=True)
            for n in (64, 2048, 2039)
        },
    }
    return dict(zip(calls, medians(*calls.values()), strict=True))


def main() -> None:
    def run(*arguments: object) -> str:
        return subprocess.check_output([sys.executable, *map(str, arguments)], cwd=ROOT, text=True)

    run("tools/vendor_pocketfft.py")
    option = "--config-settings=cmake.define.HDRFUSE_FFT=pocketfft"
    run("-m", "pip", "install", "-q", "--upgrade", "--no-deps", "--target", BUILD, option, ".")
    builtin, pocket = (
        json.loads(run("-m", "bench.fft", name)) for name in ("builtin", "pocketfft")
    )
    for name, seconds in builtin.items():
        print(f"{name:18} fuse() takes {pocket[name] / seconds:.1f}x as long with pocketfft")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1])))
    else:
        main()
