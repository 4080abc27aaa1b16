#!/usr/bin/env bash
# Installs lexhead in every way that is offered, outside the checkout, and parses with each.
set -euo pipefail
cd "$(dirname "$0")/../.."

# The packaging is on trial, not the speed: all builds share their dependencies, unoptimised.
export CARGO_TARGET_DIR=$PWD/target/install-check CARGO_TERM_QUIET=true
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
unset PYTHONPATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

sentence='The cat chased the dog .'
tree='(TOP (S (NP (DT The) (NN cat)) (VP (VBD chased) (NP (DT the) (NN dog))) (. .)))'

fail() {
    echo "installation check: $*" >&2
    exit 1
}

step() {
    echo "== $* (at ${SECONDS}s)"
}

expect_tree() {
    local found
    found=$("$@" <<<"$sentence")
    [[ $found == "$tree" ]] || fail "$1 gave: $found"
}

check_command() {
    expect_tree "$1" parse
    "$1" serve --help >/dev/null
    "$1" model verify >/dev/null
}

check_pip() {
    venv/bin/pip install --quiet --no-cache-dir "$@"
    expect_tree venv/bin/python -c 'import lexhead; print(lexhead.Parser().parse(input()))'
    check_command venv/bin/lexhead
    venv/bin/pip uninstall --quiet --yes lexhead
}

check_cargo() {
    cargo install --root installed "$@"
    check_command installed/bin/lexhead
    rm -r installed
}

check_size() {
    (($(wc -c <"$1") < $2 * 1000 * 1000)) || fail "$1 is over $2 MB"
}

step "a repository of the files as they are now"
git init --quiet "$work/repository"
git --git-dir "$work/repository/.git" --work-tree . add --all
git -C "$work/repository" -c user.name=check -c user.email=check@localhost -c commit.gpgsign=false \
    commit --quiet --message "The installation check"
cd "$work"
git clone --quiet repository source
"${PYTHON:-python3}" -m venv venv

step "make dist"
venv/bin/pip install --quiet maturin
make -C source --no-print-directory dist PYTHON="$work/venv/bin/python"
mv source/dist .
rm -rf source

step "the wheel"
check_size dist/*-abi3-*.whl 100
check_pip --no-index dist/*.whl

step "the source distribution"
check_pip dist/lexhead-*[0-9].tar.gz

step "pip install git+file://"
check_pip "git+file://$work/repository"

step "the binary"
tar -xzf dist/*-"$(rustc --print host-tuple)".tar.gz
check_command lexhead-*/lexhead

step "cargo install --git file://"
check_cargo --locked --git "file://$work/repository"

step "the Rust packages"
mkdir crates
echo '[patch.crates-io]' >patch.toml
for crate in dist/*.crate; do
    check_size "$crate" 10
    name=$(basename "${crate%-*}")
    mkdir "crates/$name"
    tar -xzmf "$crate" -C "crates/$name" --strip-components 1
    [[ -s crates/$name/LICENSE ]] || fail "$crate has no licence"
    [[ $name == lexhead ]] || echo "$name.path = '$work/crates/$name'" >>patch.toml
done
check_cargo --path crates/lexhead --config patch.toml

step "a program that uses only the library"
mkdir -p program/src
cat - patch.toml >program/Cargo.toml <<'END'
[package]
name = "program"
edition = "2024"

[dependencies]
lexhead = { path = "../crates/lexhead", default-features = false }
END
cat >program/src/main.rs <<'END'
use lexhead::{Model, Options, Parser};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let line = std::io::read_to_string(std::io::stdin())?;
    let words: Vec<&str> = line.split_whitespace().collect();
    let mut parser = Parser::new(&Model::english(), Options::default())?;
    println!("{}", parser.parse(&words)?);
    Ok(())
}
END
cd program
expect_tree cargo run --release
dependencies=$(cargo tree --prefix none)
if grep -E '^(anyhow|clap|http|hyper|indicatif|plotters|pyo3|rustls|tokio|ureq)' <<<"$dependencies"; then
    fail "the library pulls in the crates above"
fi

step "a program that opens only its own models"
sed -i 's/default-features = false/&, features = ["no-english"]/' Cargo.toml
sed -i 's/Model::english()/Model::load("english")?/' src/main.rs
cargo build --release
check_size "$CARGO_TARGET_DIR/release/program" 30

step "every installation works"
