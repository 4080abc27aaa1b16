# The figures of docs/ebl.md.
.PHONY: bench-ebl
bench-all: bench-ebl
bench-ebl: $(LEXHEAD)
	$(PYTHON) tools/bench/ebl.py --lexhead $(LEXHEAD) --treebanks $(TREEBANKS)
	$(PYTHON) tools/bench/ltag.py --lexhead $(LEXHEAD) $(TREEBANKS)/masc/train.mrg $(TREEBANKS)/craft/train.mrg
