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

test-heavy: test-corpora
test-corpora:
	$(call if_python_has,pytest,$(PYTHON) -m pytest tools/corpora/tests)
