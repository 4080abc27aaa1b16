# treebank -> teacher -> silver trees -> taught model. docs/teaching.md explains the variables.
# Each step goes on from where it stopped, and is quick once it is done.
TEXT ?= $(TREEBANKS)/../text
ENCODER ?= FacebookAI/roberta-base
SILVER_TOKENS ?= 3000000
TAUGHT_MODEL ?= build/taught.model
TEACHING ?= build/teaching
TEACHER_FLAGS ?=
LABEL_FLAGS ?=
TEACHER = PYTHONPATH=tools/teacher $(PYTHON) -m lexhead_teacher

.PHONY: taught-model test-teacher
taught-model: $(LEXHEAD) $(TREEBANK) $(TEXT)
	$(TEACHER) train $(TREEBANK) --encoder $(ENCODER) --lexhead $(LEXHEAD) \
		-o $(TEACHING)/teacher $(TEACHER_FLAGS)
	$(TEACHER) label $(TEACHING)/teacher $(TEXT) --tokens $(SILVER_TOKENS) --lexhead $(LEXHEAD) \
		-o $(TEACHING)/silver $(LABEL_FLAGS)
	$(TEACHER) vectors $(TEACHING)/teacher $(TEXT) -o $(TEACHING)/vectors.txt
	$(LEXHEAD) train $(TREEBANK) --silver $(TEACHING)/silver/trees \
		--vectors $(TEACHING)/vectors.txt -o $(TAUGHT_MODEL) $(TRAIN_FLAGS)
	@echo "The model is $(TAUGHT_MODEL). Use it with: lexhead parse --model $(TAUGHT_MODEL)"

test-all: test-teacher
HAS_TEACHER = import importlib.util as u; assert all(map(u.find_spec, ["pytest", "torch", "transformers"])); print(1)
ifeq ($(CI)$(shell $(PYTHON) -c '$(HAS_TEACHER)' 2>/dev/null),)
test-teacher:
	@echo "SKIPPED: the teacher's tests need $(PYTHON) with pytest, torch and transformers (tools/environment/requirements.txt)"
else
test-teacher: test-build
	LEXHEAD=$(abspath $(or $(CARGO_TARGET_DIR),target))/debug/lexhead PYTHONPATH=tools/teacher \
		$(PYTHON) -m pytest tools/teacher/tests
endif
