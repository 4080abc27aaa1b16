#!/usr/bin/env bash
# Builds the command, and packs it with its manual into dist/.
set -euo pipefail
cd "$(dirname "$0")/../.."

cargo build --release --locked --bin lexhead
host=$(rustc --print host-tuple)
name=lexhead-$(cargo pkgid lexhead | sed 's/.*[#@]//')-$host
program=${CARGO_TARGET_DIR:-target}/release/lexhead
[[ $host != *windows* ]] || program+=.exe

mkdir -p "dist/$name/models"
cp -R "$program" README.md LICENSE docs "dist/$name"
cp models/README.md "dist/$name/models"
tar -czf "dist/$name.tar.gz" -C dist "$name"
rm -r "dist/$name"
