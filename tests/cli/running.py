"""Running the command as a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import hdrfuse

PLAIN = ["--method", "paper", "--no-align"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and signals")


def start(*arguments, before="", environment=None, **options):
    """`before` is Python that runs first, once hdrfuse is loaded."""
    script = f"import os, sys, hdrfuse.cli\n{before}\nsys.exit(hdrfuse.cli.main())"
    entry = ["-c", script] if before else ["-m", "hdrfuse"]
    path = {"PYTHONPATH": str(Path(hdrfuse.__file__).parents[1])}
    return subprocess.Popen(
        [sys.executable, *entry, *map(str, arguments)],
        env=os.environ | path | (environment or {}),
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def run(*arguments, **options):
    with start(*arguments, **options) as process:
        out, err = process.communicate(timeout=120)
    return process.returncode, out, err


def memory_cap(megabytes):
    """For `before`: lets the process take this much more than it has."""
    return (
        "import resource\n"
        "used = int(open('/proc/self/statm').read().split()[5]) * resource.getpagesize()\n"
        f"resource.setrlimit(resource.RLIMIT_DATA, (used + {megabytes} * 2**20,) * 2)"
    )


def only_line(text):
    (line,) = text.splitlines()
    assert line.startswith("hdrfuse: error: ")
    return line
