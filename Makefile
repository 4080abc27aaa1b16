# docs/development.md lists the targets.
LEXHEAD ?= $(or $(CARGO_TARGET_DIR),target)/release/lexhead
# What `make corpora` fetches, or else treebanks beside the clone.
TREEBANKS ?= $(firstword $(wildcard build/corpora ../shared/treebanks) build/corpora)

sources = $(shell find $(1) -type f)

# Cargo, and the tests that run make, are not part of this make's jobs.
unexport MAKEFLAGS MFLAGS

.DELETE_ON_ERROR:
.PHONY: all test test-all test-build test-rust test-arm lint lint-all lint-rust bench-all clean

all: $(LEXHEAD)

$(LEXHEAD): Cargo.toml Cargo.lock $(call sources,src preprocess/src preprocess/languages $(filter-out %.model,$(wildcard models/*)))
	cargo build --release
	@touch $@

# Unless PYTHON names an environment, these make their own.
ifeq ($(origin PYTHON),undefined)
PYTHON = python3
test lint:
	@$(MAKE) $(MFLAGS) $@-all PYTHON="$$(tools/environment/make.sh || echo python3)"
else
test lint: %: %-all
endif

test-all: test-rust
test-build:
	cargo test --workspace --no-run
test-rust: test-build
	PYTHON="$(PYTHON)" cargo test --workspace

# The guide's tests on an emulated ARM processor, but for one that trains too long for that.
test-arm:
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu" \
		cargo test --target aarch64-unknown-linux-gnu --no-default-features --features encoder \
		--lib guide:: -- --skip silver_trees

lint-all: lint-rust
lint-rust:
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings

clean:
	rm -rf build dist

include models/model.mk fuzz/fuzz.mk $(wildcard tools/*/*.mk)
