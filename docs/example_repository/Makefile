# One result folder for each file in data/. Run: make -j2
PLSMGA ?= plsmga
RESULTS := $(patsubst data/%.csv,results/%/run.json,$(wildcard data/*.csv))

# A failed check still writes run.json. This has make delete it, so that the next make fails too.
.DELETE_ON_ERROR:
.PHONY: all
all: $(RESULTS)

# make -j runs the data sets side by side, so each takes one core.
results/%/run.json: data/%.csv spec.yaml
	$(PLSMGA) run spec.yaml --data $< --out $(@D) --jobs 1 --quiet --report md \
		--junit $(@D)/junit.xml --depfile $(@D)/inputs.d

-include $(wildcard results/*/inputs.d)
