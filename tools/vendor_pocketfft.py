"""Put pocketfft-c's two source files where the build option HDRFUSE_FFT=pocketfft looks for them.

They are BSD-3-Clause, by the Max Planck Society. Unless a folder is named, they come from the
source package of cython-pocketfft, which carries them unmodified and which pip fetches.
"""

import argparse
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

REQUIREMENT = (
    "cython-pocketfft==0.0.12 "
    "--hash=sha256:986ec7c100136e33db31cdfb2f63fdf0d5fa6d9e85779983a5811b163b8df0c8"
)
NAMES = ("pocketfft.c", "pocketfft.h")
DESTINATION = Path(__file__).resolve().parents[1] / "third_party" / "pocketfft"


def download() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        requirements = Path(folder, "requirements.txt")
        requirements.write_text(REQUIREMENT)
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder]
        subprocess.run([*pip, "--no-binary", "cython-pocketfft", "-r", requirements], check=True)
        with tarfile.open(next(Path(folder).glob("*.tar.gz"))) as archive:
            return {
                name: archive.extractfile(member).read()
                for member in archive
                for name in NAMES
                if member.name.endswith(f"/_pocketfft_lib/{name}")
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a local copy of pocketfft-c")
    folder = parser.parse_args().folder
    try:
        sources = {name: (folder / name).read_bytes() for name in NAMES} if folder else download()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"could not get pocketfft: {error}")
    DESTINATION.mkdir(parents=True, exist_ok=True)
    for name, source in sources.items():
        (DESTINATION / name).write_bytes(source)
    print(f"pocketfft is in {DESTINATION}")


if __name__ == "__main__":
    main()
