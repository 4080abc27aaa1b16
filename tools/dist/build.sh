#!/usr/bin/env bash
# Builds the wheel, the source distribution, the Rust packages and the binary into dist/.
set -euo pipefail
cd "$(dirname "$0")/../.."

python=${PYTHON:-python3}
target=${CARGO_TARGET_DIR:-target}
version=$(cargo pkgid lexhead | sed 's/.*[#@]//')

if ! "$python" -m maturin --version >/dev/null 2>&1; then
    "$python" -m venv build/maturin
    python=$PWD/build/maturin/bin/python
    "$python" -m pip install --quiet 'maturin>=1.9.4,<2'
fi

rm -rf dist
"$python" -m maturin build --release --interpreter "$python" --out dist
"$python" -m maturin sdist --out dist

# check.sh builds from the packages, so Cargo need not.
cargo package --workspace --exclude lexhead-python --no-verify --allow-dirty
cp "$target"/package/lexhead*-"$version".crate dist/

tools/dist/binary.sh
ls -l dist
