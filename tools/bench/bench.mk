# docs/performance.md explains the benchmarks. tools/bench/requirements.txt has their packages.
PEERS ?= $(TREEBANKS)/../peers
BENCH_MODEL ?= build/masc.model
BENCH = $(PYTHON) tools/bench/presets.py --lexhead $(LEXHEAD) --treebanks $(TREEBANKS)

.PHONY: bench bench-input bench-beam
bench-all: bench bench-input bench-beam

bench: $(LEXHEAD) $(BENCH_MODEL)
	$(BENCH) --model $(BENCH_MODEL) --bllip $(PEERS)/bllip-masc --plot docs/speed.svg

bench-input: $(LEXHEAD) $(BENCH_MODEL)
	$(PYTHON) tools/bench/tokens.py $(TREEBANKS)/ewt/dev.txt $(TREEBANKS)/ewt/dev.tok --lexhead $(LEXHEAD)
	$(PYTHON) tools/bench/limits.py --lexhead $(LEXHEAD) --treebanks $(TREEBANKS) --model $(BENCH_MODEL)

bench-beam:
	SENTENCES=$(abspath $(TREEBANKS)/masc/dev.tok) \
		cargo test --release --lib replay_real_traffic -- --ignored --nocapture
