# `make dist` fills dist/ with all that a release holds, and `make check-install` tries each piece.
.PHONY: dist check-install
dist:
	PYTHON="$(PYTHON)" tools/dist/build.sh

check-install:
	PYTHON="$(PYTHON)" tools/dist/check.sh
