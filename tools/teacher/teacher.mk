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

.PHONY: taught-model xl-model test-teacher
taught-model: $(LEXHEAD) $(TREEBANK) $(TEXT)
	$(TEACHER) train $(TREEBANK) --encoder $(ENCODER) --lexhead $(LEXHEAD) \
		-o $(TEACHING)/teacher $(TEACHER_FLAGS)
	$(TEACHER) label $(TEACHING)/teacher $(TEXT) --tokens $(SILVER_TOKENS) --lexhead $(LEXHEAD) \
		-o $(TEACHING)/silver $(LABEL_FLAGS)
	$(TEACHER) vectors $(TEACHING)/teacher $(TEXT) -o $(TEACHING)/vectors.txt
	$(LEXHEAD) train $(TREEBANK) --silver $(TEACHING)/silver/trees \
		--vectors $(TEACHING)/vectors.txt -o $(TAUGHT_MODEL) $(TRAIN_FLAGS)
	@echo "The model is $(TAUGHT_MODEL). Use it with: lexhead parse --model $(TAUGHT_MODEL)"

# adapters + the hub's encoder -> teacher -> english-xl. docs/models.md says what it costs.
XL_ADAPTERS ?= models/english-xl
XL_GUIDES ?= english
XL_TEACHER ?= build/xl-teacher
XL_MODEL ?= models/english-xl.model
XL_CONFIDENCE ?= yes
XL_CREDIT = $(CREDIT); the encoder is RoBERTa-large (Meta, MIT licence)
xl-model: $(LEXHEAD) $(MASC) $(CRAFT)
	$(TEACHER) merge $(XL_ADAPTERS) -o $(XL_TEACHER) $(if $(filter no,$(XL_CONFIDENCE)),--no-confidence)
	$(LEXHEAD) train $(MASC) $(CRAFT) --annotation-from $(MASC) --teacher $(XL_TEACHER) \
		--guides-from $(XL_GUIDES) --credit '$(XL_CREDIT)' -o $(XL_MODEL)
	@echo "The model is $(XL_MODEL). Use it with: lexhead parse --model $(XL_MODEL:models/%.model=%)"

test-heavy: test-teacher
test-teacher: test-build
	$(call if_python_has,pytest torch transformers,LEXHEAD=$(abspath $(TARGET_DIR))/debug/lexhead \
		PYTHONPATH=tools/teacher $(PYTHON) -m pytest tools/teacher/tests)
