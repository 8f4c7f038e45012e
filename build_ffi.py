"""Write the C source of hdrfuse._core, the CFFI binding of hdrfuse.h. CMake runs this."""

import re
import sys
from pathlib import Path

from cffi import FFI

HEADER = Path(__file__).parent / "csrc" / "include" / "hdrfuse.h"


def declarations() -> str:
    """The header's own declarations, less the preprocessor lines that CFFI cannot read."""
    body = re.split(r"#ifdef __cplusplus\n.*\n#endif\n", HEADER.read_text(encoding="utf-8"))[1]
    return re.sub(r"(#define \w+) \((.*)\)", r"\1 \2", body).replace("HDRFUSE_API ", "")


def main(output: str) -> None:
    ffi = FFI()
    ffi.cdef(declarations())
    ffi.cdef('extern "Python" int report_progress(void *, double);')
    ffi.set_source("hdrfuse._core", "#include <hdrfuse.h>")
    ffi.emit_c_code(output)


if __name__ == "__main__":
    main(sys.argv[1])
