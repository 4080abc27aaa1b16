# `make dist` fills dist/ with all that a release holds, and `make check-install` tries each piece.
.PHONY: dist check-install manifest
dist:
	PYTHON="$(PYTHON)" tools/dist/build.sh

check-install:
	PYTHON="$(PYTHON)" tools/dist/check.sh

# Run it whenever a committed model changes. A test holds the manifest equal to the files.
MANIFEST = src/model/published.txt
manifest:
	set -e; for file in $$(git ls-files 'models/*.model'); do \
		echo $$(basename $$file .model) $$(wc -c < $$file) $$(sha256sum $$file | cut -d ' ' -f 1); \
	done > $(MANIFEST).part
	mv $(MANIFEST).part $(MANIFEST)
