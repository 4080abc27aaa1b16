# The Python tests run on a wheel unpacked in build/, so PYTHON's own packages stay as they are.
PYTHON_SITE = $(CURDIR)/build/python
WITH_PACKAGE = PYTHONPATH="$(PYTHON_SITE)" $(PYTHON)
PYTHON_PROFILE = dev
OLD_SPARK = $(dir $(PYTHON))../spark-3.5

.PHONY: python-package test-python lint-python stubtest bench-python bench-spark
python-package:
	rm -rf build/python build/wheel
	$(PYTHON) -m maturin build --profile $(PYTHON_PROFILE) --interpreter $(PYTHON) \
		--compression-method stored --out build/wheel
	$(PYTHON) -m zipfile --extract build/wheel/*.whl build/python

test-all: test-python
ifeq ($(CI)$(shell $(PYTHON) -c 'import maturin, pytest; print(1)' 2>/dev/null),)
test-python:
	@echo "SKIPPED: the Python tests need $(PYTHON) with maturin and pytest (tools/environment/requirements.txt)"
else
test-python: python-package
	$(WITH_PACKAGE) -m pytest tools/python/tests
	if [ -d "$(OLD_SPARK)" -o -n "$(CI)" ]; then \
		LEXHEAD_SPARK=3.5 PYTHONPATH="$(PYTHON_SITE):$(OLD_SPARK)" \
			$(PYTHON) -m pytest tools/python/tests/test_spark.py -k 'job or shipped'; \
	else echo "SKIPPED: the tests on Spark 3.5 need the environment that make test makes"; fi
endif

lint-all: lint-python
lint-python: stubtest
	cargo clippy --package lexhead-python --features extension -- -D warnings
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy

stubtest: python-package
	$(WITH_PACKAGE) -m mypy.stubtest lexhead._native

bench-all: bench-python bench-spark
bench-python bench-spark: PYTHON_PROFILE = release
bench-python bench-spark: bench-%: $(LEXHEAD) python-package
	$(WITH_PACKAGE) tools/python/bench/overhead.py $* $(LEXHEAD) $(TREEBANKS)/masc/dev.tok
