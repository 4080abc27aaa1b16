# `make fuzz` runs each target for FUZZ_SECONDS. The flags are those of `cargo fuzz -s none`.
FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard fuzz/fuzz_targets/*.rs)))
FUZZ_HOST = $(shell rustc --print host-tuple)
FUZZ_FLAGS = --cfg fuzzing -Cpasses=sancov-module \
	$(addprefix -Cllvm-args=-sanitizer-coverage-,level=4 inline-8bit-counters pc-table trace-compares)

.PHONY: fuzz lint-fuzz
fuzz:
	RUSTFLAGS="$(FUZZ_FLAGS)" cargo build --examples --manifest-path fuzz/Cargo.toml \
		--target $(FUZZ_HOST) --target-dir fuzz/target
	set -e; for target in $(FUZZ_TARGETS); do \
		mkdir -p fuzz/corpus/$$target fuzz/artifacts; \
		fuzz/target/$(FUZZ_HOST)/debug/examples/$$target -max_total_time=$(FUZZ_SECONDS) -timeout=10 \
			-max_len=4096 -verbosity=0 -print_funcs=0 -print_final_stats=1 -artifact_prefix=fuzz/artifacts/$$target- \
			fuzz/corpus/$$target fuzz/seeds testdata/input testdata/search preprocess/languages/english; \
	done

lint-all: lint-fuzz
lint-fuzz:
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --examples --no-default-features --manifest-path fuzz/Cargo.toml -- -D warnings
