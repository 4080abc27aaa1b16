# docs/corpora.md has the recipe.
MASC_URL ?= https://github.com/oanc/masc
CRAFT_URL ?= https://github.com/UCDenver-ccp/CRAFT
MAKE_CORPUS = PYTHONPATH=tools/corpora $(PYTHON) -m lexhead_corpora \
	--output build/corpora --cache build/repositories

.PHONY: corpora corpus-masc corpus-craft test-corpora
corpora: corpus-masc corpus-craft

corpus-masc build/corpora/masc/train.mrg:
	@$(MAKE_CORPUS) tools/corpora/masc.txt --url="$(MASC_URL)"

corpus-craft build/corpora/craft/train.mrg:
	@$(MAKE_CORPUS) tools/corpora/craft.txt --url="$(CRAFT_URL)"

test-all: test-corpora
ifeq ($(CI)$(shell $(PYTHON) -c 'import pytest; print(1)' 2>/dev/null),)
test-corpora:
	@echo "SKIPPED: the tests of make corpora need $(PYTHON) with pytest (tools/environment/requirements.txt)"
else
test-corpora:
	$(PYTHON) -m pytest tools/corpora/tests
endif
