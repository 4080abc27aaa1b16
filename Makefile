# docs/development.md lists the targets.
TARGET_DIR = $(or $(CARGO_TARGET_DIR),target)
LEXHEAD ?= $(TARGET_DIR)/release/lexhead
# What `make corpora` fetches, or else treebanks beside the clone.
TREEBANKS ?= $(firstword $(wildcard build/corpora ../shared/treebanks) build/corpora)

sources = $(shell find $(1) -type f)

# Cargo, and the tests that run make, are not part of this make's jobs.
unexport MAKEFLAGS MFLAGS

.DELETE_ON_ERROR:
.PHONY: all test test-extras test-all test-light test-heavy test-build test-rust test-arm bench-all clean
.PHONY: lint lint-all lint-rust lint-features lint-docs lint-cross

all: $(LEXHEAD)

$(LEXHEAD): Cargo.toml Cargo.lock $(call sources,src preprocess/src preprocess/languages models/english models/part*)
	cargo build --release
	@touch $@

# Unless PYTHON names an environment, these make their own.
ifeq ($(origin PYTHON),undefined)
PYTHON = python3
in_environment = $(MAKE) $(MFLAGS) $(2) PYTHON="$$(tools/environment/make.sh $(1) || echo python3)"
test:
	+@$(call in_environment,light,test-light)
test-extras:
	+@$(call in_environment,full,test-heavy)
test-all:
	+@$(call in_environment,full,test-light test-heavy)
lint:
	+@$(call in_environment,full,lint-all)
else
test: test-light
test-extras: test-heavy
test-all: test-light test-heavy
lint: lint-all
endif

# $(call if_python_has,MODULES,COMMAND) is COMMAND, or a loud skip if PYTHON lacks a module. CI never skips.
FIND_MODULES = import importlib.util as u, sys; print(all(map(u.find_spec, sys.argv[1:])))
if_python_has = $(if $(CI)$(filter True,$(shell $(PYTHON) -c '$(FIND_MODULES)' $(1) 2>/dev/null)),$(2), \
	@echo "SKIPPED: $@ needs $(PYTHON) with: $(1) (tools/environment/ lists the packages)")

test-light: test-rust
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

lint-all: lint-rust lint-features lint-docs lint-cross
lint-rust:
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings

lint-features:
	cargo clippy --no-default-features -- -D warnings
	cargo clippy --no-default-features --features command -- -D warnings

lint-docs:
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --package lexhead --package lexhead-preprocess

# Each target whose standard library is in CROSS_SYSROOT. A check links nothing, so ring's build script,
# which would want a C compiler for the target, is overridden.
CROSS_TARGETS ?= x86_64-pc-windows-msvc aarch64-apple-darwin
CROSS_SYSROOT ?= $(shell rustc --print sysroot)
RING = $(shell cargo metadata --format-version 1 | grep -o 'ring_core_[0-9_]*' | head -n 1)
lint-cross:
	@set -e; for target in $(CROSS_TARGETS); do \
		if [ -d "$(CROSS_SYSROOT)/lib/rustlib/$$target" ]; then \
			RUSTFLAGS="--sysroot=$(abspath $(CROSS_SYSROOT))" \
				cargo check --target $$target --config "target.$$target.$(RING).rustc-cfg=[]"; \
		else echo "SKIPPED: the check for $$target needs: rustup target add $$target"; fi; \
	done

clean:
	rm -rf build dist

include models/model.mk fuzz/fuzz.mk $(wildcard tools/*/*.mk)
