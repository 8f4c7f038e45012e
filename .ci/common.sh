# Sourced by the scripts here. Each runs from the project's root and builds under build/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
python=${PYTHON:-$root/.venv/bin/python}

step() { printf '\n== [%d s] %s\n' "$SECONDS" "$*"; }

# build NAME [CMAKE OPTION...]: the core, with warnings as errors, in build/NAME
build() {
    cmake -S . -B "build/$1" -G Ninja -DHDRFUSE_WERROR=ON "${@:2}" >/dev/null
    ninja -C "build/$1" --quiet
}

# build_and_test NAME [CMAKE OPTION...]
build_and_test() {
    build "$@" -DHDRFUSE_TESTS=ON
    ctest --test-dir "build/$1" --parallel "$(nproc)" --output-on-failure --no-tests=error
}
