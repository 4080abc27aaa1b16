# The server's tests with real clients, the workbench's lint, and the load benchmark.
WEB_TESTS_NEED = pytest, nltk, requests, jsonschema, openapi_spec_validator, playwright, \
	pycorenlp, stanfordcorenlp, stanza

.PHONY: test-web lint-web bench-serve
test-all: test-web
ifeq ($(CI)$(shell $(PYTHON) -c 'import $(WEB_TESTS_NEED); print(1)' 2>/dev/null),)
test-web:
	@echo "SKIPPED: the server's client tests need $(PYTHON) with $(WEB_TESTS_NEED)"
else
test-web: test-build
	$(PYTHON) -m pytest tools/web/tests
endif

lint-all: lint-web
lint-web: tools/web/node_modules
	tools/web/node_modules/.bin/tsc --project tools/web
	tools/web/node_modules/.bin/prettier --print-width 110 --check 'src/serve/web/**/*.js'

tools/web/node_modules: tools/web/package.json
	cd tools/web && npm install --no-package-lock --no-audit --no-fund
	touch $@

bench-all: bench-serve
bench-serve: $(LEXHEAD)
	$(PYTHON) tools/web/load.py $(LEXHEAD) $(TREEBANKS)/masc/dev.tok
