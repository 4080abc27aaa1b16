# Runs the tests, and builds and tries a wheel and a binary for each platform. For a tag, it makes a
# release of those, the sources and the models that `lexhead model install NAME` fetches.
name: build

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  # Only a tag has a release to download from.
  LEXHEAD_RELEASE_URL: ${{ github.ref_type == 'tag' && format('{0}/{1}/releases/download/{2}', github.server_url, github.repository, github.ref_name) || '' }}
  FILES_URL: ${{ github.server_url }}/${{ github.repository }}/blob/${{ github.sha }}
  PYTHONUTF8: "1"

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: dtolnay/rust-toolchain@stable
      - run: |
          sudo apt-get update -qq
          sudo apt-get install -qq --no-install-recommends texlive-latex-extra
      - run: make test

  platform:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Built in these containers, both need only version 2.28 of the C library.
          - { os: ubuntu-24.04, container: quay.io/pypa/manylinux_2_28_x86_64 }
          - { os: ubuntu-24.04-arm, container: quay.io/pypa/manylinux_2_28_aarch64 }
          - { os: macos-15-intel }
          - { os: macos-15 }
          - { os: windows-2025 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - if: matrix.container
        run: echo /opt/python/cp311-cp311/bin >> "$GITHUB_PATH"
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: dtolnay/rust-toolchain@stable

      - name: Build and try the binary
        run: |
          tools/dist/binary.sh
          echo "Bees make honey ." | target/release/lexhead parse | grep -F "(VP "

      - name: Build the wheel
        run: |
          python -m pip install --requirement tools/environment/light.txt
          python tools/dist/links.py "$FILES_URL"
          python -m maturin build --release --locked --out dist

      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl
          python -m pytest --ignore-glob "*/test_spa*.py" tools/python/tests

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.os }}
          path: dist

  sources:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: dtolnay/rust-toolchain@stable
      - name: Pack the sources and the models
        run: |
          python -m pip install --requirement tools/environment/light.txt
          python tools/dist/links.py "$FILES_URL"
          python -m maturin sdist --out dist
          cargo package --workspace --exclude lexhead-python --locked --allow-dirty --no-verify
          cp target/package/*.crate dist
          while read -r name _ sha256; do
            echo "$sha256  $name.model" > "dist/$name.model.sha256"
            cp "models/$name.model" dist
          done < src/model/published.txt
          cp models/README.md dist/MODELS.md
          cd dist && sha256sum --check ./*.sha256
      - uses: actions/upload-artifact@v6
        with:
          name: sources
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: [test, platform, sources]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --notes-file dist/MODELS.md
          gh release upload "$GITHUB_REF_NAME" dist/* --clobber
