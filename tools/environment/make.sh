#!/usr/bin/env bash
# Makes the Python environment of the tests in build/venv, and prints the path of its interpreter.
set -euo pipefail
cd "$(dirname "$0")"
venv=$(cd ../.. && pwd)/build/venv
python=$venv/bin/python

# uv is several times as fast, but knows nothing of a mirror in pip's settings.
install() {
    "$python" -m uv pip install --quiet --native-tls --python "$python" "$@" ||
        "$python" -m pip install --quiet --no-compile "$@"
}

if ! cat make.sh requirements.txt | cmp -s - "$venv/made-from"; then
    echo "Making the tests' Python environment in build/venv. It takes some GB, and is made once."
    python3 -m venv "$venv"
    "$python" -m pip install --quiet uv
    install --requirement requirements.txt
    # The oldest Spark that is supported, to be put before the newest on the module path.
    install --target "$venv/spark-3.5" --upgrade 'pyspark~=3.5.0'
    cat make.sh requirements.txt >"$venv/made-from"
fi >&2
echo "$python"
