# docs/development.md lists the targets.
PYTHON ?= python3
LEXHEAD ?= $(or $(CARGO_TARGET_DIR),target)/release/lexhead
TREEBANKS ?= ../shared/treebanks

sources = $(shell find $(1) -type f)

.DELETE_ON_ERROR:
.PHONY: all test test-rust lint lint-rust bench-all clean

all: $(LEXHEAD)

$(LEXHEAD): Cargo.toml Cargo.lock $(call sources,src preprocess/src preprocess/languages models)
	cargo build --release
	@touch $@

test: test-rust
test-rust:
	PYTHON="$(PYTHON)" cargo test --workspace

lint: lint-rust
lint-rust:
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings

clean:
	rm -rf build dist

include models/model.mk fuzz/fuzz.mk $(wildcard tools/*/*.mk)
